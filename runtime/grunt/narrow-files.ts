// Works out which staged files a multi-task's target covers.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../model/paths.js';
import {readJson} from '../system/files.js';
import {locateProject, runGit, splitRecords} from '../system/git.js';
import type {ExpandOptions, FileGroup, Grunt} from './api.js';

/** Given a folder, these linters choose files by name. Given files, they would take any. */
const FILES_OF_A_FOLDER: Record<string, RegExp | undefined> = {
  jshint: /\.js$/,
  jscs: /\.js$/,
  jslint: /\.js$/,
  eslint: /\.[cm]?[jt]sx?$/,
  stylelint: /\.(css|less|s[ac]ss)$/,
};

/** Absolute paths: the hook's changed files, or else those of the present index. */
function listChangedFiles(): string[] {
  const fromHook = readJson<{top: string; changed: string[]}>(process.env.GITHOOKS_CHANGED ?? '');
  if (fromHook && isInside(fromHook.top, process.cwd())) {
    return fromHook.changed.map((name) => path.join(fromHook.top, name));
  }
  const project = locateProject(process.cwd());
  if (!project) throw new Error('"staged:" needs a Git repository. Run the task without it.');
  const {top} = project.repository;
  const args = ['diff', '--cached', '--name-only', '-z', '--no-renames', '--diff-filter=d'];
  return splitRecords(runGit(args, {cwd: top})).map((name) => path.join(top, name));
}

/** A folder cache for Grunt's glob that shows only these files, so that it walks no tree. */
function foldersOf(staged: string[]): Map<string, string[]> {
  const folders = new Map<string, string[]>();
  for (const file of staged) {
    for (let entry = file; entry !== path.dirname(entry); entry = path.dirname(entry)) {
      const key = path.dirname(entry).split(path.sep).join('/');
      const known = folders.get(key);
      if (known) known.push(path.basename(entry));
      else folders.set(key, [path.basename(entry)]);
      if (known) break;
    }
  }
  return folders;
}

function narrowExpand(grunt: Grunt, taskName: string, staged: string[]): Grunt['file']['expand'] {
  const {expand} = grunt.file;
  const isStaged = new Set(staged);
  const folders = foldersOf(staged);
  const readsFolders = FILES_OF_A_FOLDER[taskName];

  return (options: ExpandOptions, given: string[]) => {
    const patterns = [given].flat(Infinity).filter((pattern) => typeof pattern === 'string');
    const base = path.resolve(options.cwd ?? '');
    const matching = (globs: string[]): string[] => expand({...options, cache: Object.fromEntries(folders)}, globs);
    const matches = matching(patterns);
    const found = matches.filter((name) => isStaged.has(path.resolve(base, name)));

    // A folder as a source stands for the files in it. `src/**` lists its files by itself.
    const excludes = patterns.filter((pattern) => pattern.startsWith('!'));
    const outside = excludes
      .flatMap((pattern) => [pattern, `${pattern.replace(/\/$/, '')}/**`])
      .map((pattern) => pattern.replace(/^!(\.\/)?/, ''));
    const namingFolders = patterns.filter(
      (pattern) => !pattern.startsWith('!') && !pattern.includes('**') && (readsFolders || !/\*$/.test(pattern)),
    );
    const isMatch = new Set(matches);
    for (const folder of matching(namingFolders).filter(
      (name) => isMatch.has(name) && !isStaged.has(path.resolve(base, name)),
    )) {
      const prefix = path.join(path.resolve(base, folder), path.sep);
      const inside = staged.filter((file) => file.startsWith(prefix) && (readsFolders?.test(file) ?? true));
      found.push(
        ...inside
          .map((file) => relativePath(base, file))
          .filter((name) => !grunt.file.isMatch({dot: true}, outside, name)),
      );
    }
    return [...new Set(found)];
  };
}

/** The target's file groups, as Grunt would give them, without what is not staged. */
export function narrowFileGroups(grunt: Grunt, taskName: string, target: string, data: unknown): FileGroup[] {
  const staged = listChangedFiles().filter((file) => fs.existsSync(file) && fs.statSync(file).isFile());
  const {expand} = grunt.file;
  const {process: processTemplates} = grunt.config;
  grunt.file.expand = narrowExpand(grunt, taskName, staged);
  // With `expand: true`, Grunt would evaluate <%= %> in the names that it found.
  grunt.config.process = (value) => (typeof value === 'string' && isPattern(value) ? processTemplates(value) : value);
  const groupsWithKeys = [(data as {files?: unknown} | null)?.files].flat(Infinity);
  const isPattern = (value: string): boolean =>
    value === target || groupsWithKeys.some((group) => Object.hasOwn(Object(group) as object, value));
  try {
    return grunt.task.normalizeMultiTaskFiles(data, target).filter((group) => group.src?.length);
  } finally {
    grunt.file.expand = expand;
    grunt.config.process = processTemplates;
  }
}
