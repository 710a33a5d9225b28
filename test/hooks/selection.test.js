// Which files are the user's own, in a merge and in a push.
import assert from 'node:assert/strict';
import {project, reusable, target, withOrigin} from '../support/project.js';

const LIST = {run: 'echo {files} >>"$LOG"', name: 'list'};
const QUIET = {GITHOOKS: '0'};

/** `topic` is pushed and checked out, and main has moved on since it began. */
const fresh = reusable(() => {
  const onPush = [
    LIST,
    {
      run: 'grep -q "(delete).* refs/tags/" && exit 1; echo guard >>"$LOG"',
      name: 'guard',
      deletions: true,
      only: ['branch:old'],
    },
  ];
  const repo = withOrigin(
    project(
      {...target('stage', {'pre-commit': [LIST]}), ...target('run', {'pre-push': onPush})},
      {files: {shared: 'base\n'}},
    ),
  );
  repo.sh('git switch -qc topic');
  repo.seed({pushed: ''}).sh('git push -qu origin topic && git switch -q main', QUIET);
  repo.seed({theirs: '', shared: 'theirs\n'}).sh('git push -q && git switch -q topic', QUIET);
  return repo;
});

describe('tasks get', () => {
  it('from a conflicted merge only the files that differ from both parents', () => {
    const repo = fresh().seed({shared: 'mine\n'});
    repo.fails('git merge main');
    repo.stage({shared: 'both\n'}).sh('git commit --no-edit');
    assert.deepEqual(repo.logged(), ['shared']);
  });

  it("from a rebased branch none of upstream's files", () => {
    const repo = fresh().seed({mine: ''});
    repo.sh('git rebase -q main && git push -qf');
    assert.deepEqual(repo.logged(), ['mine pushed']);
  });

  it('from a branch that has merged main only the files of its new commits', () => {
    const repo = fresh().seed({before: ''});
    repo.sh('git merge -q --no-edit main');
    repo.seed({after: ''}).sh('git push -q');
    assert.deepEqual(repo.logged(), ['after before']);
    repo.sh('git push -q origin topic:main');
    assert.deepEqual(repo.logged(), []);
  });
});

it('the deletion of a branch or tag runs only a task that asks for it, which can refuse', () => {
  const repo = fresh();
  repo.sh('git push -q origin main:old main:other main:refs/tags/v1', QUIET);
  repo.sh('git push origin :other');
  assert.deepEqual(repo.logged(), []);
  assert.match(repo.fails('git push origin :old :v1'), /"guard" failed on the deletion of (old, v1|v1, old)/);
  repo.sh('git push origin :old');
  assert.deepEqual(repo.logged(), ['guard']);
});
