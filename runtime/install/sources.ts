// The files that the hooks are made from. When one changes, they are installed again.
import fs from 'node:fs';
import path from 'node:path';
import {pathspecsOf} from '../model/globs/globs.js';
import {isInside, relativePath} from '../model/paths.js';
import {quoteRegExp} from '../model/quote.js';
import {CONFIG_FILE} from '../model/shape.js';
import {WATCH_FILE} from '../model/config/watch-list.js';
import {askGit, cleanEnv, runGit, splitRecords, type Project} from '../system/git/git.js';
import {findGruntfile} from '../system/grunt-project.js';
import {loadModule} from '../system/modules.js';
import type {HookSet} from '../system/store.js';
import {isFile} from './launchers/earlier-hook.js';
import {nodeVersionFiles} from './scripts/node-choice.js';

/** hooks/ may also hold the project's own code, which is no reason to install again. */
const ALWAYS = ['hooks/lib', 'hooks/checks', WATCH_FILE, 'package.json', '.nvmrc', '.node-version'];
const DATA_FILES = ['*.json', '*.yml', '*.yaml', '*.cson'];
const READ_BY_NAME = /\bread(?:JSON|YAML)[( ]\s*['"]([^'"\n]+)['"]/g;
const IMPORTED_BY_NAME = /\b(?:from|import)[\s(]*['"](\.\.?\/[^'"\n]+)['"]/g;

function loadedFiles({dir}: Project): string[] {
  return Object.keys(loadModule.cache)
    .filter((file) => isInside(dir, file) && !path.relative(dir, file).includes('node_modules'))
    .map((file) => relativePath(dir, file));
}

/** A module, and the project's files that it imports. Node does not list those. */
function importedFiles(file: string, found = new Set<string>()): Set<string> {
  if (found.has(file) || !isFile(file)) return found;
  found.add(file);
  for (const [, name] of fs.readFileSync(file, 'utf8').matchAll(IMPORTED_BY_NAME))
    importedFiles(path.resolve(file, '..', name!), found);
  return found;
}

/** Grunt does not tell which files it has read, so any that has one of our hooks as a key counts. */
function dataFilesWithHooks({dir}: Project, hooks: string[]): string[] {
  // "update" is too common a key to mean the hook.
  const keys = ['githooks', ...hooks.filter((hook) => hook.includes('-'))].map(quoteRegExp).join('|');
  const pattern = `(^|[^[:alnum:]_/-])(${keys})["']?[[:space:]]*:`;
  const others = [':!*package.json', ':!*lock.*', ':!.github'];
  const search = [
    'grep',
    '-lzIE',
    '--no-color',
    '--no-full-name',
    '--no-recurse-submodules',
    '--untracked',
    '-e',
    pattern,
  ];
  return splitRecords(askGit([...search, '--', ...DATA_FILES, ...others], {cwd: dir, env: cleanEnv()}) ?? '');
}

/** The data files that the Gruntfile reads by name, and that may hold a list of a hook's tasks. */
function dataFilesWithTasks({dir}: Project, loaded: string[], {manifest}: HookSet): string[] {
  const textOf = (name: string): string =>
    isFile(path.join(dir, name)) ? fs.readFileSync(path.join(dir, name), 'utf8') : '';
  const named = loaded.flatMap((name) =>
    name.endsWith('.json') ? [name] : [...textOf(name).matchAll(READ_BY_NAME)].map(([, file]) => file!),
  );
  const tasks = manifest.steps.flatMap((step) => step.words).map((task) => quoteRegExp(task));
  const mention = new RegExp(`(?<![\\w./-])(${tasks.join('|')})(?![\\w./-])`);
  return tasks.length > 0 ? named.filter((name) => mention.test(textOf(name))) : [];
}

/** As pathspecs. */
export function sourcesOf(project: Project, set: HookSet): string[] {
  const {dir, prefix, repository} = project;
  const imported = [...importedFiles(path.join(dir, CONFIG_FILE))].map((file) => relativePath(dir, file));
  const loaded = [...loadedFiles(project), ...imported, findGruntfile(dir) ?? []]
    .flat()
    .filter((name) => !name.startsWith('hooks/lib/'));
  const names = [
    ...loaded.filter((name) => !name.endsWith('.json')),
    ...splitRecords(
      runGit(['ls-files', '-z', '--', ':(glob)**/githooks.*', ':!hooks/lib'], {cwd: dir, env: cleanEnv()}),
    ),
    ...dataFilesWithHooks(
      project,
      set.manifest.steps.map(({hook}) => hook),
    ),
    ...dataFilesWithTasks(project, loaded, set),
    ...nodeVersionFiles(project).map((file) => relativePath(dir, file)),
    ...set.sources,
  ];
  const files = names
    .map((name) => path.join(dir, name))
    .filter((file) => isInside(repository.top, file) && isFile(file));
  const literals = files.map((file) => `:(top,literal)${relativePath(repository.top, file)}`);
  return [...pathspecsOf(ALWAYS, prefix), ...new Set(literals)];
}
