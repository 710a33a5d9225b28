// A lock that heals itself: a folder holding one file, named after its owner.
// Without /proc, the owner also listens on a socket that the file names. The system closes it when the owner dies.
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import {setTimeout as pause} from 'node:timers/promises';
import {say} from '../console.js';
import {inspect, readJson, removeIfEmpty, removePath} from '../files.js';
import {socketName} from '../platform.js';
import {HAS_PROC} from './process-table.js';
import {isAlive, RUN, signalRun} from './runs.js';
import {guardFolder, stopRun} from './task-processes.js';

/** What a run that nobody waits for tells those who want its lock. */
export interface BackgroundNote {
  subject: string;
  /** As in "the check that began at `git add`". */
  occasion: string;
}

export interface Claim {
  /** Only a background run has one, and so lets others end it. */
  note?: BackgroundNote;
  /** What to do about a background run that has the lock. One that is joined ends with us, as on Ctrl-C. */
  meet?(note: BackgroundNote): Promise<'wait' | 'join' | 'cancel'>;
}

interface OwnerRecord {
  socket?: string;
  note?: BackgroundNote;
}

const POLL_MS = 20;
const NOTE_POLL_MS = 200;
const QUIET_WAIT_MS = 2000;

let ownSocket: Promise<string | undefined> | undefined;

const socketOf = (run: string): string | undefined =>
  HAS_PROC ? undefined : socketName(`githooks-${run}`, os.tmpdir());

/** Gives the socket's name, or nothing where none can be opened. */
function listenWhileAlive(): Promise<string | undefined> {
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
function watchRun(owner: string, socket: unknown): {isAlive(): boolean; close(): void} {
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
function tryToTake(lock: string, record: OwnerRecord): boolean {
  const claim = `${lock}.${RUN}`;
  fs.mkdirSync(claim, {recursive: true});
  try {
    fs.writeFileSync(path.join(claim, RUN), JSON.stringify(record));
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

export const isLocked = (lock: string): boolean => isAlive(ownerOf(lock) ?? '');

/** A background run stops by itself once its note is gone. The signal is only quicker. */
function cancelOwner(lock: string, owner: string): void {
  try {
    fs.truncateSync(path.join(lock, owner));
    signalRun(owner, 'SIGTERM');
  } catch {
    // It has let go meanwhile.
  }
}

/** Returns once the present owner has let go, or has died and been cleared away. */
async function outlastOwner(lock: string, folder: string | undefined, {meet}: Claim): Promise<void> {
  const owner = ownerOf(lock);
  if (owner === undefined) {
    removeIfEmpty(lock);
    return pause(POLL_MS);
  }
  const {socket, note} = readJson<OwnerRecord>(path.join(lock, owner)) ?? {};
  const watch = watchRun(owner, socket);
  const answer = note && watch.isAlive() ? await meet?.(note) : 'wait';
  const cancel = (): void => cancelOwner(lock, owner);
  if (answer === 'cancel') cancel();
  // Otherwise a run that hangs would hold up every later commit too.
  if (answer === 'join') process.once('exit', cancel);
  const awaited =
    answer === 'join'
      ? `the check that began at ${note?.occasion} (process ${parseInt(owner)}). Ctrl-C ends it.`
      : `process ${parseInt(owner)}, which is running a hook here.`;
  const notice = setTimeout(say, QUIET_WAIT_MS, `waiting for ${awaited}`);
  while (ownerOf(lock) === owner && watch.isAlive()) await pause(POLL_MS);
  clearTimeout(notice);
  process.off('exit', cancel);
  watch.close();
  if (ownerOf(lock) !== owner) return;
  stopRun(owner, folder);
  releaseLock(lock, owner);
}

/** Runs `work` under the lock. What a killed holder left running is stopped first, by its mark and in `folder`. */
export async function withLock<Result>(
  lock: string,
  work: () => Result | Promise<Result>,
  {folder, ...claim}: Claim & {folder?: string} = {},
): Promise<Result> {
  const record = {socket: await listenWhileAlive(), note: claim.note};
  while (!tryToTake(lock, record)) await outlastOwner(lock, folder, claim);
  if (folder) guardFolder(folder);
  // On Windows, a real signal would end this process and leave its tasks running.
  const stopIfCancelled = (): unknown => inspect(path.join(lock, RUN))?.size || process.emit('SIGTERM');
  const poll = claim.note && setInterval(stopIfCancelled, NOTE_POLL_MS);
  try {
    return await work();
  } finally {
    clearInterval(poll);
    if (folder) guardFolder(undefined);
    releaseLock(lock, RUN);
  }
}
