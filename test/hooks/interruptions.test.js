import assert from 'node:assert/strict';
import fs from 'node:fs';
import {linkPackages, project, reusable, target} from '../support/project.js';
import {assertCommit, workOf} from '../support/promise.js';
import {LANGUAGE, until} from '../support/repo.js';

const isRunning = (repo, pid) => /^[^Z]/.test(repo.try(`ps -o stat= -p ${pid}`).output.trim());

describe(`an interrupted commit in ${LANGUAGE}`, () => {
  const fresh = reusable(() =>
    project(target('stage', {'pre-commit': 'check shell'}, LANGUAGE), {files: {'src/a': 'a'}}),
  );
  const withWork = () => fresh().stage({'src/a': 'staged'}).write({'src/a': 'unstaged FAULT', 'src/new': 'untracked'});

  /** Starts a commit whose task leaves a mess, and has a child that ignores polite signals. */
  async function startSlowCommit(repo, launch = '') {
    const TASK = `echo FAULT >src/a; echo FAULT >src/left; ${launch} sh -c 'trap "" INT TERM HUP; echo $$ >"$HOME/pid"; exec sleep 60' >/dev/null 2>&1 & wait`;
    const commit = repo.start('git commit -m x', {TASK});
    await until(() => repo.has('../pid') && repo.read('../pid') !== '');
    return {commit, pid: Number(repo.read('../pid'))};
  }

  for (const signal of ['SIGINT', 'SIGHUP', 'SIGTERM', 'SIGKILL']) {
    it(`${signal} stops the tasks and their children, loses nothing, and needs no clean-up`, async () => {
      const repo = withWork();
      const before = workOf(repo);
      const {commit, pid} = await startSlowCommit(repo);
      commit.signal(signal);
      assert.notEqual(await commit.done, 0);
      await until(() => !isRunning(repo, pid));
      assert.deepEqual(workOf(repo), before);
      assertCommit(repo, true);
    });
  }

  it('stops what a killed run left running, before the copy is used again', async () => {
    const repo = withWork();
    const {commit, pid} = await startSlowCommit(repo, 'setsid');
    commit.signal('SIGKILL');
    await commit.done;
    assert.ok(isRunning(repo, pid));
    assertCommit(repo, true);
    assert.ok(!isRunning(repo, pid));
  });

  it("never removes Git's own index.lock", async () => {
    const repo = fresh().write({'src/a': 'edited'});
    const commit = repo.start('git commit -am x', {TASK: 'touch "$HOME/started"; sleep 60'});
    await until(() => repo.has('../started'));
    commit.signal('SIGKILL');
    await commit.done;
    assert.match(repo.fails('git commit -am x'), /index\.lock/);
    fs.rmSync(repo.path('.git/index.lock'));
    assertCommit(repo, true, {command: 'git commit -am x'});
  });

  it('keeps commits in two worktrees apart', async () => {
    const repo = fresh();
    repo.sh('git worktree add -q ../linked');
    const linked = linkPackages(repo.at('../linked'));
    const commits = Object.entries({one: repo, two: linked}).map(([name, tree]) => {
      const TASK = `touch "$HOME/${name}"; until [ -f "$HOME/one" ] && [ -f "$HOME/two" ]; do sleep 0.05; done; [ "$(cat src/a)" = ${name} ]`;
      return tree.stage({'src/a': name}).start('git commit -m x', {TASK});
    });
    assert.deepEqual(await Promise.all(commits.map(({done}) => done)), [0, 0]);
  });
});
