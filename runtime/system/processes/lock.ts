// A lock that heals itself: a folder holding one file, named after its owner.
// Without /proc, the owner also listens on a socket that the file names. The system closes it when the owner dies.
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import {say} from '../console.js';
import {readJson, removeIfEmpty, removePath} from '../files.js';
import {socketName} from '../platform.js';
import {HAS_PROC} from './process-table.js';
import {isAlive, RUN} from './runs.js';
import {guardFolder, stopRun} from './task-processes.js';

const POLL_MS = 50;
const QUIET_WAIT_MS = 2000;

let ownSocket: Promise<string | undefined> | undefined;

export const socketOf = (run: string): string | undefined =>
  HAS_PROC ? undefined : socketName(`githooks-${run}`, os.tmpdir());

/** Gives the socket's name, or nothing where none can be opened. */
export function listenWhileAlive(): Promise<string | undefined> {
  const name = socketOf(RUN);
  return (ownSocket ??= new Promise((resolve) => {
    if (!name) return resolve(undefined);
    const server = net.createServer((caller) => caller.on('error', () => {}).unref());
    server.on('error', () => resolve(undefined)).unref();
    server.listen(name, () => resolve(name));
    process.on('exit', () => server.close());
  }));
}

/** Follows one run. It keeps a single connection, since many would fill the queue of a busy owner. */
export function watchRun(owner: string, socket: unknown): {isAlive(): boolean; close(): void} {
  if (typeof socket !== 'string') return {isAlive: () => isAlive(owner), close() {}};

  let verdict: 'alive' | 'dead' | 'unknown' = 'alive';
  const connection = net.connect(socket).resume();
  connection.on('end', () => (verdict = 'dead'));
  connection.on('error', ({code}: NodeJS.ErrnoException) => {
    // A socket that is missing or forbidden says nothing about its owner.
    verdict = code === 'ECONNREFUSED' || code === 'ECONNRESET' ? 'dead' : 'unknown';
    if (code === 'ENOENT' && socket.startsWith('\\\\')) verdict = 'dead';
  });
  return {
    isAlive: () => (verdict === 'unknown' ? isAlive(owner) : verdict === 'alive'),
    close() {
      connection.destroy();
      if (verdict === 'dead' && path.basename(socket) === `githooks-${owner}`) fs.unlink(socket, () => {});
    },
  };
}

/** Renaming fails onto a folder that holds anything, so only one contender wins. */
function tryToTake(lock: string, socket: string | undefined): boolean {
  const claim = `${lock}.${RUN}`;
  fs.mkdirSync(claim, {recursive: true});
  try {
    fs.writeFileSync(path.join(claim, RUN), socket ? JSON.stringify({socket}) : '');
    fs.renameSync(claim, lock);
    return true;
  } catch (error) {
    removePath(claim);
    if (/^(ENOTEMPTY|EEXIST|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function releaseLock(lock: string, owner: string): void {
  removePath(path.join(lock, owner));
  removeIfEmpty(lock);
}

function ownerOf(lock: string): string | undefined {
  try {
    return fs.readdirSync(lock)[0];
  } catch {
    return undefined;
  }
}

/** Returns once the present owner has let go, or has died and been cleared away. */
async function outlastOwner(lock: string, folder: string | undefined): Promise<void> {
  const pause = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, POLL_MS));
  const owner = ownerOf(lock);
  if (owner === undefined) {
    removeIfEmpty(lock);
    return pause();
  }
  const watch = watchRun(owner, readJson<{socket?: unknown}>(path.join(lock, owner))?.socket);
  const notice = setTimeout(
    () => say(`waiting for process ${parseInt(owner)}, which is running a hook here.`),
    QUIET_WAIT_MS,
  );
  while (ownerOf(lock) === owner && watch.isAlive()) await pause();
  clearTimeout(notice);
  watch.close();
  if (ownerOf(lock) !== owner) return;
  stopRun(owner, folder);
  releaseLock(lock, owner);
}

/** Runs `work` under the lock. What a killed holder left running is stopped first, by its mark and in `folder`. */
export async function withLock<Result>(
  lock: string,
  work: () => Result | Promise<Result>,
  {folder}: {folder?: string} = {},
): Promise<Result> {
  const socket = await listenWhileAlive();
  while (!tryToTake(lock, socket)) await outlastOwner(lock, folder);
  if (folder) guardFolder(folder);
  try {
    return await work();
  } finally {
    if (folder) guardFolder(undefined);
    releaseLock(lock, RUN);
  }
}
