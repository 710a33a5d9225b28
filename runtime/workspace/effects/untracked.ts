// Digests all that tasks can read in the copy besides its tracked files, apart from tools' caches.
import fs from 'node:fs';
import path from 'node:path';
import {relativePath} from '../../model/paths.js';
import {digestOf, inspect, listFolder} from '../../system/files.js';
import {runGit} from '../../system/git/git.js';
import {RUN} from '../../system/processes/runs.js';
import {LIST_UNTRACKED, listWritten, untrackedNames} from '../checkout/checkout.js';
import {changedFolders, overlookedByGit} from '../checkout/folder-record.js';
import {gitInCopy} from '../checkout/git-access.js';
import {hasCacheTag, isCacheName} from '../ignored/caches.js';
import type {FilledPart} from '../ignored/fill.js';

/** Beyond either, the files count as different at every look. */
const MOST_DIGESTED_FILES = 20_000;
const MOST_DIGESTED_BYTES = 64 * 1024 * 1024;

const uncacheableDigest = (): string => `${RUN} ${process.hrtime.bigint()}`;

/** By content, since a build writes the same files anew at every run. */
function describeContents(top: string, roots: string[]): string[] {
  const described: string[] = [];
  const queue = [...roots];
  let bytes = 0;
  for (const name of queue) {
    const file = path.join(top, name);
    if (isCacheName(name) || hasCacheTag(file)) continue;
    const stats = inspect(file);
    bytes += stats?.size ?? 0;
    if (queue.length > MOST_DIGESTED_FILES || bytes > MOST_DIGESTED_BYTES) return [uncacheableDigest()];
    described.push(name, String(stats?.mode));
    if (stats?.isDirectory()) for (const child of listFolder(file)) queue.push(`${name}/${child}`);
    else if (stats?.isSymbolicLink()) described.push(fs.readlinkSync(file));
    else if (stats?.isFile()) described.push(digestOf(fs.readFileSync(file)));
  }
  return described;
}

function describePart({source, copy, state, ignored}: FilledPart, isSubmodule: boolean): string[] {
  const at = gitInCopy(source, copy);
  const broughtIn = new Set(ignored.untracked);
  const madeByTasks = [
    ...untrackedNames(runGit(LIST_UNTRACKED, at)).filter((name) => !broughtIn.has(name)),
    ...[...changedFolders(copy, state.folders)].flatMap((folder) => overlookedByGit(copy, folder)),
    ...ignored.writer.findChanged().map((file) => relativePath(copy.top, file)),
    // Nothing comes back from a submodule, so its files count here.
    ...(isSubmodule ? listWritten(at) : []),
  ];
  return [
    state.rules,
    isSubmodule ? state.tree : '',
    ...ignored.writer.describe(),
    ...describeContents(copy.top, madeByTasks),
  ];
}

/** The first part is the project's, and the others are its submodules. */
export function digestUntrackedFiles(parts: FilledPart[]): string {
  try {
    return digestOf(parts.flatMap((part, position) => describePart(part, position > 0)).join('\0'));
  } catch {
    // A task has left something that cannot be read.
    return uncacheableDigest();
  }
}

/** A folder such as Cargo's target/ is too large to digest, though a later task may run what an earlier one built there. */
export function holdsTaggedBuild({source, copy}: FilledPart): boolean {
  const untracked = untrackedNames(runGit(LIST_UNTRACKED, gitInCopy(source, copy))).filter(
    (name) => !isCacheName(name),
  );
  return untracked.some((name) => hasCacheTag(path.join(copy.top, name)));
}
