import assert from 'node:assert/strict';
import {assertGitVersion} from '../../dist/runtime/install/git-version.js';

it('the oldest Git is named to one that is older', () => {
  for (const version of ['2.27.9', '2.9.5', '1.99.0', '2.24.3 (Apple Git-128)']) {
    assert.throws(() => assertGitVersion(`git version ${version}`), /need Git 2\.28 or later, and this is Git \d/);
  }
  for (const version of ['2.28.0', '2.100.0', '2.45.1.windows.1', '3.0.0']) {
    assert.doesNotThrow(() => assertGitVersion(`git version ${version}`));
  }
});
