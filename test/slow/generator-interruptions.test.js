import assert from 'node:assert/strict';
import {generate, plainProject} from '../support/generator.js';
import {ROOT} from '../support/repo.js';

/** Has the generator signal itself just before the file `AT` would be moved into place. */
const STOPPER = `const fs = require('fs');
const {renameSync} = fs;
fs.renameSync = (from, to) => {
  if (to.endsWith(process.env.AT)) process.kill(process.pid, process.env.SIGNAL);
  renameSync(from, to);
};`;

function stop(repo, SIGNAL, AT) {
  repo.write({'../stopper.cjs': STOPPER});
  return repo.fails(`node -r ../stopper.cjs '${ROOT}/dist/src/cli.js' --yes --skip-install`, {SIGNAL, AT});
}

describe('a generator that is stopped while it writes', () => {
  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`changes nothing, on ${signal}`, () => {
      const repo = plainProject();
      const before = repo.files();
      assert.match(stop(repo, signal, 'runtime.cjs'), /cancelled\. Nothing was changed/);
      assert.deepEqual(repo.files(), before);
      assert.ok(!repo.has('hooks'));
    });
  }

  it('is undone by the next run after SIGKILL, except where the user has edited since', async () => {
    const repo = plainProject();
    const before = repo.files();
    stop(repo, 'SIGKILL', 'package.json');
    assert.match(repo.read('Gruntfile.js'), /githooks/);
    repo.write({'hooks/data/update.json': '[]'});
    assert.match(await generate(repo, '--remove'), /Its changes were undone/);
    const {'hooks/data/update.json': edited, ...others} = repo.files();
    assert.deepEqual([edited.content, others], ['[]', before]);
    assert.doesNotMatch(repo.sh('ls .git'), /githooks/);
  });
});
