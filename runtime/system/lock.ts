// A lock that heals itself: a folder holding one file, named after its owner.
import fs from 'node:fs';
import path from 'node:path';
import {say} from './console.js';
import {removeIfEmpty, removePath} from './files.js';
import {isAlive, RUN, stopRun} from './processes.js';

/** Renaming fails onto a folder that holds anything, so only one contender wins. */
function tryToTake(lock: string): boolean {
  const claim = `${lock}.${RUN}`;
  fs.mkdirSync(claim, {recursive: true});
  try {
    fs.writeFileSync(path.join(claim, RUN), '');
    fs.renameSync(claim, lock);
    return true;
  } catch (error) {
    removePath(claim);
    if (/^(ENOTEMPTY|EEXIST|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function releaseLock(lock: string, owner: string): void {
  fs.rmSync(path.join(lock, owner), {force: true});
  removeIfEmpty(lock);
}

function ownerOf(lock: string): string | undefined {
  try {
    return fs.readdirSync(lock)[0];
  } catch {
    return undefined;
  }
}

/** Runs `work` under the lock. What a killed holder left running is stopped first. */
export async function withLock<Result>(lock: string, work: () => Result | Promise<Result>): Promise<Result> {
  for (let round = 0; !tryToTake(lock); round++) {
    const owner = ownerOf(lock);
    if (owner === undefined) {
      removeIfEmpty(lock);
    } else if (!isAlive(owner)) {
      stopRun(owner);
      releaseLock(lock, owner);
      continue;
    } else if (round === 40) {
      say(`waiting for process ${parseInt(owner)}, which is running a hook here.`);
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  try {
    return await work();
  } finally {
    releaseLock(lock, RUN);
  }
}
