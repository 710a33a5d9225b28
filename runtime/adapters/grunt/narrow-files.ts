// Works out which staged files, and which folders that hold any, a multi-task's target covers.
import path from 'node:path';
import type {ExpandOptions, FileGroup, Grunt} from './api.js';
import {isFolder, type StagedFiles} from './staged-files.js';

/** Such a pattern lists the files by itself, so the folders that it also matches add nothing. */
const EVERYTHING_BELOW = /\*\*(\/\*)?$/;

const asGlobKey = (folder: string): string => folder.split(path.sep).join('/');

/** A folder cache for Grunt's glob that shows only these files, so that it walks no tree. */
function foldersOf(files: string[]): Map<string, string[]> {
  const folders = new Map<string, string[]>();
  for (const file of files) {
    for (let entry = file; entry !== path.dirname(entry); entry = path.dirname(entry)) {
      const key = asGlobKey(path.dirname(entry));
      const known = folders.get(key);
      if (known) known.push(path.basename(entry));
      else folders.set(key, [path.basename(entry)]);
      if (known) break;
    }
  }
  return folders;
}

function narrowExpand(expand: Grunt['file']['expand'], staged: StagedFiles): Grunt['file']['expand'] {
  const changedFolders = foldersOf(staged.changed);

  return (options: ExpandOptions, given: string[]) => {
    const matching = (globs: string[]): string[] =>
      expand({...options, cache: Object.fromEntries(changedFolders)}, globs);
    const patterns = [given].flat(Infinity).filter((pattern) => typeof pattern === 'string');
    const namesFolders = (pattern: string): boolean =>
      !pattern.startsWith('!') && (options.filter === 'isDirectory' || !EVERYTHING_BELOW.test(pattern));
    let namedFolders: Set<string> | undefined;

    return matching(patterns).filter((name) => {
      const file = path.resolve(options.cwd ?? '', name);
      if (staged.present.has(file)) return true;
      if (!changedFolders.has(asGlobKey(file)) || !isFolder(file)) return false;
      namedFolders ??= new Set(matching(patterns.filter(namesFolders)));
      return namedFolders.has(name);
    });
  };
}

/** The target's file groups, as Grunt would give them, without what is not staged. */
export function narrowFileGroups(grunt: Grunt, staged: StagedFiles, target: string, data: unknown): FileGroup[] {
  const {expand} = grunt.file;
  const {process: processTemplates} = grunt.config;
  const groupsWithKeys = [(data as {files?: unknown} | null)?.files].flat(Infinity);
  const isPattern = (value: string): boolean =>
    value === target || groupsWithKeys.some((group) => Object.hasOwn(Object(group) as object, value));

  grunt.file.expand = narrowExpand(expand, staged);
  // With `expand: true`, Grunt would evaluate <%= %> in the names that it found.
  grunt.config.process = (value) => (typeof value === 'string' && isPattern(value) ? processTemplates(value) : value);
  try {
    return grunt.task.normalizeMultiTaskFiles(data, target).filter((group) => group.src?.length);
  } finally {
    grunt.file.expand = expand;
    grunt.config.process = processTemplates;
  }
}
