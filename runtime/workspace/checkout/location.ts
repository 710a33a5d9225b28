// Where the private copies live: one for each work tree, at a path that no tool skips.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {isInside, upwards} from '../../model/paths.js';
import {explain, isDiskFull, Problem} from '../../model/problem.js';
import {isTextList} from '../../model/values.js';
import {debug} from '../../system/console.js';
import {
  digestOf,
  inspect,
  listFolder,
  makeFolder,
  makePrivateFolder,
  readJson,
  realPath,
  writeAtomically,
} from '../../system/files.js';
import type {Repository} from '../../system/git/git.js';

export interface Copy {
  root: string;
  top: string;
  index: string;
  scratch: string;
}

/** Linters and test runners skip a path with such a part. */
const SKIPPED_BY_TOOLS = /(^|[\\/])(\.|node_modules([\\/]|$))/;
/** Tools look for these in every folder above the project, and may run what they find. */
const READ_BY_TOOLS = /^(node_modules|package\.json|\..*rc(\..*)?|.*\.config\..*)$/;

const userId = (): number | undefined => process.getuid?.();

function oursWithin(...caches: (string | false | undefined)[]): string[] {
  return caches.flatMap((cache) => (cache && path.isAbsolute(cache) ? path.join(cache, 'githooks') : []));
}

function deviceOf(file: string): number {
  return fs.statSync(upwards(file).find(fs.existsSync)!).dev;
}

/** The user's own choice comes first, and then the places from which the project's packages can be hard-linked. */
function cacheFolders({top}: Repository): string[] {
  const {XDG_CACHE_HOME, LOCALAPPDATA} = process.env;
  const others = [
    ...oursWithin(LOCALAPPDATA, process.platform === 'darwin' && path.join(os.homedir(), 'Library/Caches')),
    ...(fs.existsSync('/var/tmp') ? [`/var/tmp/githooks-${userId()}`] : []),
    path.join(os.homedir(), 'githooks-cache'),
    path.join(os.tmpdir(), `githooks-${userId() ?? 'cache'}`),
  ];
  const isFar = (folder: string): number => Number(deviceOf(folder) !== deviceOf(top));
  return [...oursWithin(XDG_CACHE_HOME), ...others.sort((one, other) => isFar(one) - isFar(other))]
    .map(realPath)
    .filter((folder) => !SKIPPED_BY_TOOLS.test(folder) && !isInside(top, folder));
}

/** Earlier releases kept copies in folders that tools skip. */
export function formerCacheFolders(): string[] {
  const folders = oursWithin(process.env.XDG_CACHE_HOME, path.join(os.homedir(), '.cache'));
  return folders.filter((folder) => SKIPPED_BY_TOOLS.test(realPath(folder)));
}

/** Each copy's folder, with the work tree and the Git directory that it belongs to. */
export function listCopies(cache: string): {root: string; source: string[]; isOfOldRelease: boolean}[] {
  return (isPrivateFolder(cache) ? listFolder(cache) : []).flatMap((name) => {
    const source = readJson<unknown>(path.join(cache, name, 'source.json'));
    return isTextList(source) ? {root: path.join(cache, name), source, isOfOldRelease: source.length < 3} : [];
  });
}

function isPrivateFolder(folder: string): boolean {
  const stats = fs.existsSync(folder) ? inspect(folder) : undefined;
  return stats?.isDirectory() === true && stats.uid === (userId() ?? stats.uid);
}

function copyWithin(cache: string, {top, gitDir}: Repository): Copy {
  const root = path.join(cache, digestOf(JSON.stringify([top, gitDir])));
  // Some tools name things after the project's folder.
  const name = path.basename(top).replace(/^\.+|^node_modules$/, '') || 'project';
  return {
    root,
    top: path.join(root, 'tree', name),
    index: path.join(root, 'index'),
    scratch: path.join(root, 'scratch'),
  };
}

/** Where the copy is, or else where it would be made. */
export function locateCopy(repository: Repository): Copy {
  const copies = cacheFolders(repository).map((cache) => copyWithin(cache, repository));
  return copies.find(({root}) => fs.existsSync(root)) ?? copies[0]!;
}

/** Others can write to a folder such as /var/tmp, and so could make tasks run their code. */
function assertPrivate(cache: string): void {
  const shared = path.dirname(cache);
  const isStrangers = (name: string): boolean => ![0, userId()].includes(inspect(path.join(shared, name))?.uid ?? 0);
  const names = fs.statSync(shared).mode & 0o002 ? listFolder(shared).filter((name) => READ_BY_TOOLS.test(name)) : [];
  const planted = isPrivateFolder(cache) ? names.find(isStrangers) : path.basename(cache);
  if (planted) throw new Error(`${path.join(shared, planted)} belongs to another user`);
}

function openCopyWithin(cache: string, repository: Repository): Copy {
  makeFolder(cache, 0o700);
  assertPrivate(cache);
  fs.chmodSync(cache, 0o700);
  const copy = copyWithin(cache, repository);
  makePrivateFolder(copy.root);
  fs.accessSync(copy.root, fs.constants.W_OK);
  const source = path.join(copy.root, 'source.json');
  // Every release on this machine reads it as a list of paths that must exist. Those before 0.4 wrote only two.
  if (!fs.existsSync(source)) writeAtomically(source, JSON.stringify([repository.top, repository.gitDir, cache]));
  return copy;
}

export function openCopy(repository: Repository): Copy {
  const causes: string[] = [];
  for (const cache of cacheFolders(repository)) {
    try {
      return openCopyWithin(cache, repository);
    } catch (error) {
      if (isDiskFull(error)) throw error;
      debug(`the private copy cannot be in ${cache}: ${explain(error)}`);
      causes.push(`${cache}: ${explain(error)}`);
    }
  }
  throw new Problem(
    'could not make the private copy in any of its places.',
    ...causes,
    'Set XDG_CACHE_HOME to a writable folder outside the project, with no part of its path starting with a dot.',
  );
}
