// A task on the whole project is due whenever a file that it reads differs from what was there before.
import assert from 'node:assert/strict';
import {project, reusable, target, withOrigin} from '../support/project.js';

const QUIET = {GITHOOKS: '0'};
const TASKS = [
  {run: 'echo {files} >>"$LOG"', name: 'list'},
  {run: 'echo types >>"$LOG"; ! { test -e src/uses-a && test ! -e src/a; }', name: 'types', files: 'src/**'},
];

/** `topic` is pushed and checked out. It uses a, which main has renamed since. */
const fresh = reusable(() => {
  const section = {...target('stage', {'pre-commit': TASKS}), ...target('run', {'pre-push': TASKS})};
  const repo = withOrigin(project(section, {files: {'src/a': 'a\n', notes: '1\n'}}));
  repo.sh('git init -q --bare ../fork.git && git remote add fork ../fork.git && git push -q fork main', QUIET);
  repo.sh('git switch -qc topic');
  repo.seed({'src/uses-a': ''}).sh('git push -qu origin topic && git switch -q main && git mv src/a src/b', QUIET);
  repo.seed({notes: '2\n'}).sh('git push -q && git switch -q topic', QUIET);
  return repo;
});

describe('a task without {files}', () => {
  it('judges the push of a clean merge, to its branch or to a new one', () => {
    const repo = fresh();
    repo.sh('git merge -q --no-edit main');
    for (const push of ['git push', 'git push origin topic:new', 'git push fork topic']) {
      assert.match(repo.fails(push), /"types" failed/);
      assert.deepEqual(repo.logged(), ['types'], push);
    }
  });

  it('judges the commit of a merge whose conflict was in another file', () => {
    const repo = fresh().seed({notes: '3\n'});
    repo.fails('git merge main');
    assert.match(repo.stage({notes: '4\n'}).fails('git commit --no-edit'), /"types" failed/);
    assert.deepEqual(repo.logged(), ['notes', 'types']);
  });

  for (const [push, expected] of [
    ['git push -qf origin main:topic', ['types']],
    ['git push -q fork main', ['types']],
    ['git push -q ../fork.git main:new', ['types']],
    ['git push -q origin main:new', []],
    ['echo 5 >notes && git commit -qamx --no-verify && git push -q', ['notes']],
    ['echo 5 >notes && git commit -qamx --no-verify && git push -q origin topic:new', ['notes']],
  ]) {
    it(`${expected.includes('types') ? 'is' : 'is not'} due at ${push}`, () => {
      const repo = fresh();
      repo.sh(push);
      assert.deepEqual(repo.logged(), expected);
    });
  }

  it('is due at a force push over a commit that was never fetched', () => {
    const repo = fresh();
    repo.sh('cd ../origin.git && git branch -f topic "$(git commit-tree -m other -p topic "main^{tree}")"');
    repo.sh('git push -qf');
    assert.deepEqual(repo.logged(), ['types']);
  });
});
