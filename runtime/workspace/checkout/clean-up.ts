// A copy holds secrets only while a run lasts. Copies that nobody needs are removed.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, isRealFolder, listFolder, removeIfEmpty, removePath} from '../../system/files.js';
import type {Project} from '../../system/git/git.js';
import {isLocked, withLock} from '../../system/processes/lock.js';
import {removeIfKilled} from '../../system/processes/task-processes.js';
import {stateFolder} from '../../system/store.js';
import {formerCacheFolders, listCopies, type Copy} from './location.js';

const DAY_MS = 24 * 60 * 60 * 1000;
const UNUSED_DAYS = 30;

/** It exists while the copy may hold a secret. A run that finds it does not know which, and so empties the copy. */
const markerIn = (root: string): string => path.join(root, 'has-secrets');

const removedAfterRun = new Set<string>();
let stopGuarding: (() => void) | undefined;

export const removeAfterRun = (file: string): void => void removedAfterRun.add(file);

/** It also goes if we are killed. Call this before writing it. */
export function removeSecretAfterRun({root}: Copy, file: string): void {
  removeAfterRun(file);
  if (stopGuarding) return;
  fs.writeFileSync(markerIn(root), '');
  stopGuarding = removeIfKilled(['scratch', 'base', 'tree'].map((name) => path.join(root, name)));
}

function emptyRoot(root: string): void {
  const names = listFolder(root).filter((name) => !/^(lock|source\.json|has-secrets)/.test(name));
  for (const name of names) removePath(path.join(root, name));
  removePath(markerIn(root));
}

function cleanUp({root, scratch}: Copy): void {
  try {
    // A task may have put a link to the user's own folder in the place of one of the copy's.
    const folders = new Set([...new Set([...removedAfterRun].map(path.dirname))].filter(isRealFolder));
    for (const file of [...removedAfterRun].filter((one) => folders.has(path.dirname(one)))) removePath(file);
    removePath(scratch);
    removePath(markerIn(root));
  } catch {
    // A task has left a folder read-only.
    emptyRoot(root);
  }
  removedAfterRun.clear();
  stopGuarding?.();
  stopGuarding = undefined;
}

/** Call it under the copy's lock. It also cleans up after Ctrl-C. */
export async function withCleanUp<Result>(copy: Copy, work: () => Promise<Result>): Promise<Result> {
  if (inspect(markerIn(copy.root))) emptyRoot(copy.root);
  const finish = (): void => cleanUp(copy);
  process.on('exit', finish);
  try {
    return await work();
  } finally {
    process.off('exit', finish);
    finish();
  }
}

/** Removes the copies of clones and worktrees that are gone, those that are unused, and what a killed run has left. */
export async function pruneCopies({root: inUse}: Copy, project: Project): Promise<void> {
  const former = formerCacheFolders();
  for (const {root, source, isOfOldRelease} of [path.dirname(inUse), ...former].flatMap(listCopies)) {
    const idleDays = (Date.now() - (inspect(root)?.mtimeMs ?? 0)) / DAY_MS;
    // Earlier releases left secrets in their copies and cached results. Another project may still be using its copy.
    const isOwn = source[0] === project.repository.top;
    const isOutdated = isOfOldRelease && (isOwn || idleDays > 1);
    if (isOfOldRelease && isOwn) removePath(path.join(stateFolder(project), 'passes'));
    const isUnwanted = isOutdated || idleDays > UNUSED_DAYS || !source.every(fs.existsSync);
    const lock = path.join(root, 'lock');
    if (!(isUnwanted || inspect(markerIn(root))) || isLocked(lock)) continue;
    try {
      await withLock(lock, () => emptyRoot(root));
      // The record goes last, so that an interrupted removal is taken up again.
      if (isUnwanted) removePath(root);
    } catch {
      // Another hook is removing it too, or the folder is read-only.
    }
  }
  former.forEach(removeIfEmpty);
}
