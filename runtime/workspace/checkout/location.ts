// Where the private copies live: one for each work tree, in the user's cache.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {digestOf, listFolder, makeFolder, readJson, realPath, removePath, writeAtomically} from '../../system/files.js';
import type {Repository} from '../../system/git/git.js';

export interface Copy {
  root: string;
  top: string;
  index: string;
  scratch: string;
}

/** Linters and test runners skip every path that has one of these parts. */
const SKIPPED_BY_TOOLS = /(^|[\\/])(\.git|node_modules)([\\/]|$)/;

export function cacheFolder(): string {
  const {XDG_CACHE_HOME, LOCALAPPDATA} = process.env;
  const choices = [XDG_CACHE_HOME, LOCALAPPDATA, path.join(os.homedir(), '.cache')];
  const cache = choices.find((choice) => choice && path.isAbsolute(choice) && !SKIPPED_BY_TOOLS.test(choice));
  return realPath(cache ? path.join(cache, 'githooks') : path.join(os.tmpdir(), `githooks-${process.getuid?.()}`));
}

/** Each copy's folder, with the work tree and the Git directory that it belongs to. */
function listCopies(cache: string): {root: string; source: unknown[]}[] {
  return listFolder(cache).flatMap((name) => {
    const source = readJson<unknown>(path.join(cache, name, 'source.json'));
    return Array.isArray(source) ? {root: path.join(cache, name), source} : [];
  });
}

export function locateCopy({top, gitDir}: Repository): Copy {
  const cache = cacheFolder();
  // Looking for it is quicker than loading Node's crypto to work out its name.
  const known = listCopies(cache).find(({source}) => source[0] === top && source[1] === gitDir);
  const root = known?.root ?? path.join(cache, digestOf(`${gitDir}\0${top}`));
  // Some tools name things after the project's folder.
  const name = SKIPPED_BY_TOOLS.test(path.basename(top)) ? 'project' : path.basename(top) || 'project';
  return {
    root,
    top: path.join(root, 'tree', name),
    index: path.join(root, 'index'),
    scratch: path.join(root, 'scratch'),
  };
}

export function openCopy(repository: Repository): Copy {
  const copy = locateCopy(repository);
  makeFolder(copy.root, 0o700);
  // Fails on a folder that someone else has put there.
  fs.chmodSync(path.dirname(copy.root), 0o700);
  const source = path.join(copy.root, 'source.json');
  if (!fs.existsSync(source)) writeAtomically(source, JSON.stringify([repository.top, repository.gitDir]));
  return copy;
}

/** Removes the copies of clones and worktrees that are gone. */
export function pruneCopies(): void {
  for (const {root, source} of listCopies(cacheFolder())) {
    if (source.every((folder) => fs.existsSync(String(folder)))) continue;
    try {
      // The record goes last, so that an interrupted removal is taken up again.
      removePath(path.join(root, 'tree'));
      removePath(root);
    } catch {
      // Another hook is removing it too.
    }
  }
}
