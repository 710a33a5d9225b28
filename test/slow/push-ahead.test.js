// Under githooks.ahead, each commit starts the cached tasks of pre-push.
import assert from 'node:assert/strict';
import {cachedProject, hasLogged, LINT, WAIT, waitingTasks} from '../support/cached.js';
import {reusable, target, withOrigin} from '../support/project.js';
import {workOf} from '../support/promise.js';
import {until} from '../support/repo.js';

const TEST = {run: 'echo test >>"$LOG"; ! grep -r BROKEN src && eval "${GITHOOKS_TEST-}"', name: 'test'};
const INPUT = {run: 'echo "$1 $2 $(cat) $GIT_AUTHOR_NAME$GIT_EDITOR" >>"$LOG"', name: 'input'};

describe('checking a push ahead', () => {
  const fresh = reusable(() => {
    const repo = withOrigin(cachedProject([LINT], target('run', {'pre-push': [TEST, INPUT]})));
    repo.sh('git config githooks.ahead true && node_modules/.bin/grunt githooks');
    return repo;
  });
  /** Background processes inherit descriptor 9, so this waits for them too. */
  const ranFor = (repo, line, env) => (repo.sh(`exec 9>&1; ${line}`, env), repo.logged());

  for (const [before, push] of [
    [':', 'git push -q'],
    [':', 'git push -q origin HEAD'],
    ['git switch -qc new', 'git push -qu origin new'],
    ['git switch -qc mine --track origin/main && git config push.default upstream', 'git push -q'],
  ]) {
    it(`gives tasks what ${push} gives them after "${before}", and the push takes the passes`, () => {
      const repo = fresh().write({'src/a': '2'});
      const ahead = ranFor(repo, `${before} && git commit -qam x`);
      const work = workOf(repo.write({'src/a': 'BROKEN'}));
      assert.match(repo.sh(`${push} --dry-run`), /test cached, input cached/);
      assert.deepEqual([repo.logged(), workOf(repo)], [[], work]);
      assert.deepEqual(['lint', ...ranFor(repo, push, {GITHOOKS_CACHE: '0'})], ahead);
    });
  }

  it("changes no verdict: a failure is run again and shown, and so is a task that reads another push's input", () => {
    const repo = fresh().write({'src/a': 'BROKEN'});
    assert.equal(repo.sh('exec 9>&1; git commit -qam x --no-verify'), '');
    assert.match(repo.fails('git push -q'), /BROKEN\n.*"test" failed/s);
    ranFor(repo.write({'src/a': 'mended'}), 'git commit -qam x');
    assert.match(ranFor(repo, 'git push -q origin main:other').join(), /^origin .*refs\/heads\/other/);
  });

  it('is joined by the push, and ended by the next commit', async () => {
    const repo = fresh().write({'src/a': '2'});
    repo.sh('git commit -qam x', {GITHOOKS_TEST: WAIT});
    await until(() => hasLogged(repo, 'waiting'));
    repo.logged();
    repo.write({'src/a': '3'}).sh('git commit -qam x', {GITHOOKS_TEST: WAIT});
    await until(() => hasLogged(repo, 'waiting'));
    assert.equal(waitingTasks(repo), 1);

    const push = repo.start('git push -q', {GITHOOKS_TEST: 'false'});
    await until(() => push.output.includes('waiting for the check that began at `git commit`'));
    repo.write({'../go': ''});
    assert.equal(await push.done, 0, push.output);
  });

  const idle = {
    "on top of a stranger's commit":
      'git clone -q . ../fork && git -C ../fork commit -q --allow-empty -m theirs && git pull -q ../fork main',
    'on a detached HEAD': 'git switch -q --detach',
    'in a rebase': "GIT_SEQUENCE_EDITOR='echo break >' git rebase -qi HEAD",
    'with no remote': 'git remote remove origin',
    'where pre-push is skipped': 'git config githooks.skip pre-push',
    'once it is turned off': 'git config githooks.ahead false',
  };
  for (const [name, line] of Object.entries(idle)) {
    it(`does not start ${name}`, () =>
      assert.deepEqual(ranFor(fresh(), `${line} && echo 2 >other && git commit -qam x`), []));
  }
});
