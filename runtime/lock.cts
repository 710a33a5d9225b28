// A lock that heals itself: a folder holding one file, named after its owner.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import messages = require('./messages.cjs');
import processes = require('./processes.cjs');

/** Renaming fails onto a folder that holds anything, so only one contender wins. */
function tryToTake(lock: string): boolean {
  const claim = `${lock}.${processes.RUN}`;
  fs.mkdirSync(claim, {recursive: true});
  try {
    fs.writeFileSync(path.join(claim, processes.RUN), '');
    fs.renameSync(claim, lock);
    return true;
  } catch (error) {
    files.remove(claim);
    if (/^(ENOTEMPTY|EEXIST|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) return false;
    throw error;
  }
}

function release(lock: string, owner: string): void {
  fs.rmSync(path.join(lock, owner), {force: true});
  files.removeIfEmpty(lock);
}

function ownerOf(lock: string): string | undefined {
  try {
    return fs.readdirSync(lock)[0];
  } catch {
    return undefined;
  }
}

/** Runs `work` under the lock. What a killed holder left running is stopped first. */
async function hold<Result>(lock: string, work: () => Result | Promise<Result>): Promise<Result> {
  for (let round = 0; !tryToTake(lock); round++) {
    const owner = ownerOf(lock);
    if (owner === undefined) {
      files.removeIfEmpty(lock);
    } else if (!processes.isAlive(owner)) {
      processes.stop(owner);
      release(lock, owner);
      continue;
    } else if (round === 40) {
      messages.say(`waiting for process ${parseInt(owner)}, which is running a hook here.`);
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  try {
    return await work();
  } finally {
    release(lock, processes.RUN);
  }
}

export = {hold};
