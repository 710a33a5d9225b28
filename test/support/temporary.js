// One temporary folder for the whole run. Mocha's workers are ended without a chance to clean up.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export function mochaGlobalSetup() {
  process.env.TEST_FOLDER = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'githooks-test-')));
}

export function mochaGlobalTeardown() {
  fs.rmSync(process.env.TEST_FOLDER, {recursive: true, force: true});
}
