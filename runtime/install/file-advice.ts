// Warns of `files` and `cwd` that match nothing in the repository, and so keep a task from ever running.
import path from 'node:path';
import type {Binding} from '../model/config/bindings.js';
import {exactMatcherOf, matcherOf} from '../model/globs/match.js';
import {seenFrom} from '../model/paths.js';
import {configName} from '../model/wording.js';
import {askGit, cleanEnv, splitRecords, type Project} from '../system/git/git.js';

/** The files that Git sees, from the top of the work tree. They are listed when first needed. */
export function filesOnDemand({repository}: Project): () => string[] {
  let names: string[] | undefined;
  const list = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  return () => (names ??= splitRecords(askGit(list, {cwd: repository.top, env: cleanEnv()}) ?? ''));
}

/** The folders that a task's `cwd` matches, relative to the project. */
export function foldersMatching(cwd: string, prefix: string, files: string[]): string[] {
  const folders = new Set(['']);
  for (const file of files) {
    for (let folder = path.posix.dirname(file); folder !== '.' && !folders.has(folder);) {
      folders.add(folder);
      folder = path.posix.dirname(folder);
    }
  }
  return [...folders].filter(exactMatcherOf(cwd, prefix)).map((folder) => seenFrom(prefix, folder) || '.');
}

/** Other tools take "*.js" to mean every folder. Here it means one. */
function depthAdvice(pattern: string, prefix: string, files: () => string[]): string[] {
  if (pattern.includes('/')) return [];
  const [, negation = '', glob = ''] = /^(!(?!\())?(.*)/s.exec(pattern)!;
  if (files().some(matcherOf([glob], prefix))) return [];
  const deeper = files().find(matcherOf([`**/${glob}`], prefix));
  if (deeper === undefined) return [];
  return [
    `"${pattern}" matches only beside ${configName()}, where no file fits it. ` +
      `To match ${seenFrom(prefix, deeper)} too, write "${negation}**/${glob}".`,
  ];
}

export function fileAdvice(
  {target, hook, files: patterns, tasks}: Binding,
  prefix: string,
  files: () => string[],
): string[] {
  const lost = tasks.filter(({cwd}) => cwd !== undefined && foldersMatching(cwd, prefix, files()).length === 0);
  return [
    ...[...patterns, ...tasks.flatMap((task) => task.files)].flatMap((pattern) => depthAdvice(pattern, prefix, files)),
    ...lost.map(
      ({name, cwd}) => `the "cwd" of "${name}", ${cwd}, matches no folder in the repository. Correct the path.`,
    ),
  ].map((advice) => `githooks.${target}, ${hook}: ${advice}`);
}
