import assert from 'node:assert/strict';
import fs from 'node:fs';
import {recordedTree} from '../../dist/runtime/system/git/index-file.js';
import {sandbox} from '../support/repo.js';

describe("the tree recorded in Git's index", () => {
  const NAMES = [...Array.from({length: 9}, (_, at) => `d/${'x'.repeat(at + 1)}`), 'TREE', 'é\nb'];
  const indexOf = (repo) => fs.readFileSync(repo.path('.git/index'));
  const staged = (init = '') => {
    const repo = sandbox().at('app');
    repo.write(Object.fromEntries(NAMES.map((name) => [name, name]))).sh(`git init -q ${init} && git add -A`);
    return repo;
  };

  it('is the one that write-tree gives, with either hash and with extended flags', () => {
    const hashes =
      sandbox().try('git init -q --object-format=sha256').status === 0 ? ['', '--object-format=sha256'] : [''];
    for (const init of hashes) {
      const repo = staged(init);
      for (const step of [':', 'git update-index --skip-worktree d/x', 'git rm -qrf --cached TREE']) {
        const tree = repo.sh(`${step} && git write-tree`).trim();
        assert.equal(recordedTree(indexOf(repo)), tree);
      }
    }
  });

  it('is not given where it is out of date, in another layout, or cut short', () => {
    for (const step of [
      'echo new >d/x && git add d/x',
      'touch new && git add -N new && git write-tree',
      'git update-index --index-version 4',
      'git update-index --split-index',
    ]) {
      const repo = staged();
      repo.sh(`git write-tree && ${step}`);
      assert.equal(recordedTree(indexOf(repo)), undefined, step);
    }
    const repo = staged();
    const tree = repo.sh('git write-tree').trim();
    const index = indexOf(repo);
    for (let length = 0; length < index.length; length++) {
      assert.ok([undefined, tree].includes(recordedTree(index.subarray(0, length))), String(length));
    }
  });
});
