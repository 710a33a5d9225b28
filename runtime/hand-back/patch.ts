// Saves the rewrites of a refused run as a patch, which the user may apply.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import {quoteForPeople} from '../model/quote.js';
import {makeFolder, writeAtomically} from '../system/files.js';
import {cleanEnv, spawnGit, type Repository} from '../system/git/git.js';
import {writeContent} from '../workspace/effects/file-versions.js';
import type {Replacement} from './working-files.js';

/** With folders named a and b, and no prefix, the paths come out as `git apply` expects them. */
const PATCH_COMMAND = [
  ...['-c', 'core.autocrlf=false', '-c', 'core.attributesFile=/dev/null', 'diff', '--no-index', '--no-prefix'],
  ...['--binary', '--unified=3', '--no-color', '--no-ext-diff', '--no-textconv', '--no-renames', 'a', 'b'],
];

const patchFileOf = ({gitDir}: Repository): string => path.join(gitDir, 'githooks-rewrites.patch');

/** The patch starts from the working files, so that it also applies to those that are partly staged. */
export function savePatch(repository: Repository, replacements: Replacement[], scratch: string): void {
  const folder = path.join(scratch, 'patch');
  for (const side of ['a', 'b']) makeFolder(path.join(folder, side));
  for (const {name, from, to} of replacements) {
    writeContent(path.join(folder, 'a', name), from);
    writeContent(path.join(folder, 'b', name), to);
  }
  const env = {...cleanEnv(), GIT_CEILING_DIRECTORIES: fs.realpathSync(scratch)};
  const {status, stdout, stderr} = spawnGit(PATCH_COMMAND, {cwd: folder, env});
  if (status !== 1) throw new Problem(`could not save the tasks' rewrites as a patch: ${String(stderr).trim()}`);
  writeAtomically(patchFileOf(repository), stdout, 0o600);
}

/** `git apply` passes over every file outside the folder that it runs in, so the command starts at the top. */
export function applyCommand(repository: Repository, userPrefix: string): string {
  const {top} = repository;
  const file = patchFileOf(repository);
  const toTop = userPrefix === '' ? [] : ['-C', path.posix.relative(`/${userPrefix}`, '/')];
  const words = ['git', ...toTop, 'apply', isInside(top, file) ? relativePath(top, file) : file];
  return words.map(quoteForPeople).join(' ');
}
