// One temporary folder for the whole run. Mocha's workers are ended without a chance to clean up.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const MEMORY_DISK = '/dev/shm';

/** The tests write up to 2.5 GB of small files, which is quicker in memory. TMPDIR chooses another place. */
function hasMemoryDisk() {
  if (process.env.TMPDIR || process.platform !== 'linux' || !fs.existsSync(MEMORY_DISK)) return false;
  const {bavail, bsize} = fs.statfsSync(MEMORY_DISK);
  return bavail * bsize > 6e9 && !/ \/dev\/shm .*noexec/.test(fs.readFileSync('/proc/mounts', 'utf8'));
}

export function mochaGlobalSetup() {
  process.env.TEST_FOLDER = fs.realpathSync(
    fs.mkdtempSync(path.join(hasMemoryDisk() ? MEMORY_DISK : os.tmpdir(), 'githooks-test-')),
  );
}

export function mochaGlobalTeardown() {
  fs.rmSync(process.env.TEST_FOLDER, {recursive: true, force: true});
}
