// Describes the untracked files that a run's earlier tasks have written in the copy. A later task may read them.
import fs from 'node:fs';
import path from 'node:path';
import {digestOf, inspect, listFolder, signatureOf} from '../../system/files.js';
import {splitRecords, startGit} from '../../system/git/git.js';
import {isCacheName, isReport} from '../surroundings/caches.js';
import {gitOfTasks} from './edits.js';
import type {Filled} from '../fill.js';
import type {Copy} from '../checkout/location.js';

/** Beyond either, they count as different at every look. */
const MOST_LEFTOVERS = 20_000;
const MOST_LEFTOVER_BYTES = 64 * 1024 * 1024;

const likeNoOther = (): string => `${process.pid} ${process.hrtime.bigint()}`;

/** Empty if there are no such files. */
function describeFiles(top: string, roots: string[], isLeftOut: (name: string) => boolean): string {
  const described: string[] = [];
  const queue = [...roots];
  let bytes = 0;
  for (const name of queue) {
    const file = path.join(top, name);
    const stats = isLeftOut(name) ? undefined : inspect(file);
    bytes += stats?.size ?? 0;
    if (queue.length > MOST_LEFTOVERS || bytes > MOST_LEFTOVER_BYTES) return likeNoOther();
    if (stats?.isDirectory()) for (const child of listFolder(file)) queue.push(`${name}/${child}`);
    else if (stats?.isSymbolicLink()) described.push(name, fs.readlinkSync(file));
    else if (stats?.isFile()) described.push(name, `${stats.mode} ${digestOf(fs.readFileSync(file))}`);
  }
  return described.length > 0 ? digestOf(described.join('\0')) : '';
}

/** Call it before any task runs. Under `parallel`, no task can count on another's reports. */
export function watchLeftovers(copy: Copy, {brought}: Filled, isParallel: boolean): () => Promise<string> {
  const signatureIn = (name: string): string => signatureOf(path.join(copy.top, name));
  const asBrought = new Map(brought.map(([name]) => [name, signatureIn(name)]));
  const isLeftOut = (name: string): boolean =>
    path.posix.basename(name) === 'node_modules' ||
    isCacheName(name) ||
    (isParallel && isReport(name)) ||
    (asBrought.has(name) && asBrought.get(name) === signatureIn(name));

  return async () => {
    try {
      const output = await startGit(['ls-files', '-z', '--others', '--directory'], gitOfTasks(copy));
      const roots = splitRecords(output).map((name) => name.replace(/\/$/, ''));
      const removed = [...asBrought.keys()].filter((name) => signatureIn(name) === '');
      return describeFiles(copy.top, roots, isLeftOut) + removed.join('\0');
    } catch {
      // A task that is still running has removed a file.
      return likeNoOther();
    }
  };
}
