// `githooks watch`: cached tasks after each save.
import assert from 'node:assert/strict';
import {cachedProject, FORMAT, GITHOOKS, hasLogged, LINT, WAIT, waitingTasks} from '../support/cached.js';
import {linkPackages, reusable, target, withOrigin} from '../support/project.js';
import {workOf} from '../support/promise.js';
import {GITS, until} from '../support/repo.js';
import {BUILD, TEST, workspace} from '../support/workspace.js';

describe('watch', () => {
  const fresh = reusable(() => cachedProject([FORMAT, LINT, {run: 'echo uncached >>"$LOG"', cache: false}]));
  const started = [];

  /** `says` waits for a pattern in what has been printed since its last match. */
  function watch(repo, env, line = `${GITHOOKS} watch`) {
    const running = repo.start(`exec ${line}`, env);
    let seen = 0;
    running.says = async (pattern) => {
      await until(() => pattern.test(running.output.slice(seen))).catch(() => assert.match(running.output, pattern));
      const match = pattern.exec(running.output.slice(seen));
      seen += match.index + match[0].length;
    };
    started.push(running);
    running.done.then(() => started.splice(started.indexOf(running), 1));
    return running;
  }
  async function watchClean(repo, env) {
    const running = watch(repo, env);
    await running.says(/nothing has changed/);
    return running;
  }
  afterEach(() => Promise.all(started.map((running) => (running.signal('SIGINT'), running.done))));

  it('gives a verdict after each save, writes nothing, and leaves passes for `commit -a`', async () => {
    const repo = fresh();
    const running = await watchClean(repo, {GITHOOKS_TASK: 'echo chatter'});
    repo.write({'src/deep/b': 'a FAULT\n'});
    await running.says(/checking src\/deep\/b\n.*a FAULT\n.*pre-commit failed: task "lint" failed/s);

    const before = workOf(repo.write({'src/deep/b': 'ugly\n'}));
    await running.says(/pre-commit passed: format \(will fix 1 file\) [\d.]+ s, lint/);
    assert.deepEqual([workOf(repo), repo.logged()], [before, ['format', 'lint', 'format', 'lint']]);
    assert.match(running.output, /left to the commit: echo/);
    assert.doesNotMatch(running.output, /chatter/);

    assert.match(repo.sh('git commit -qam x'), /format \(fixed 1 file\) cached, lint cached/);
    assert.equal(repo.sh('git show HEAD:src/deep/b'), 'tidy\n');
    await running.says(/nothing has changed/);
  });

  it('leaves passes for a commit that leaves out an untracked file', async () => {
    const repo = fresh().write({'notes.txt': ''});
    const running = watch(repo);
    await running.says(/pre-commit passed/);
    repo.write({'src/a': '2\n'});
    await running.says(/checking notes.txt, src\/a\n.*pre-commit passed/s);
    assert.match(repo.sh('git commit -qam x'), /format cached, lint cached/);
  });

  it('lets the check of a push finish', async () => {
    const test = {name: 'test', run: `echo test >>"$LOG"; ${WAIT}`};
    const repo = withOrigin(cachedProject([LINT], target('run', {'pre-push': [test]})));
    repo.sh('git config githooks.ahead true && node_modules/.bin/grunt githooks');
    const running = await watchClean(repo);
    repo.write({other: '2\n'}).sh('git commit -qam x');
    await until(() => hasLogged(repo, 'waiting'));
    repo.write({'src/a': '2\n'});
    await running.says(/checking src\/a\n.*waiting/s);
    repo.write({'../go': ''});
    await running.says(/pre-commit passed/);
    assert.match(repo.sh('git push -q'), /test cached/);
  });

  it('builds what a package needs, and leaves that for the commit', async () => {
    const repo = workspace({app: ['lib'], lib: [], other: []}, {'pre-commit': [BUILD, TEST]});
    const running = await watchClean(repo);
    repo.write({'packages/lib/src': 'anti-app\n'});
    await running.says(/failed: task "test" failed in packages\/app/);
    repo.write({'packages/lib/src': '2\n'});
    await running.says(/pre-commit passed/);
    repo.logged();
    repo.sh('git commit -qam x');
    assert.deepEqual(repo.logged(), []);
  });

  it('follows folders that are new, empty, renamed or made again', async () => {
    const repo = fresh();
    repo.sh('mkdir -p src/empty/within');
    const running = await watchClean(repo);
    const changes = [
      'echo FAULT >src/empty/within/c',
      'echo fine >src/empty/within/c',
      'mkdir -p src/x/y/z && echo FAULT >src/x/y/z/d',
      'rm -r src/x && mkdir -p src/x/y/z && echo fine >src/x/y/z/d',
      'echo FAULT >src/x/y/z/d',
      'echo mended >saved && mv saved src/x/y/z/d && mv src/x src/w',
      'echo FAULT >src/w/y/z/d',
    ];
    for (const line of changes) {
      repo.sh(line);
      await running.says(line.includes('FAULT') ? /pre-commit failed/ : /pre-commit passed/);
    }
  });

  it('runs nothing for ignored files, for a touch, or for `git add`', async () => {
    const repo = fresh().write({'src/a': '2'});
    const running = watch(repo);
    await running.says(/passed/);
    repo.sh('mkdir dist && echo 1 | tee dist/app >src/debug.log && touch src/a && git add -A && git status && sleep 1');
    repo.write({other: '2'});
    await running.says(/checking other, src\/a\n.*passed/s);
    assert.equal(running.output.match(/checking/g).length, 2);
  });

  it('ends a run that a save has made stale, and all that it started on Ctrl-C', async () => {
    const repo = fresh().write({'src/a': 'first\n'});
    const running = watch(repo, {GITHOOKS_TASK: `cat src/a >>"$LOG"; ${WAIT}`});
    await until(() => hasLogged(repo, 'first\nwaiting'));
    repo.sh('for n in 1 2 3 4 5 6 7 8 9 last; do echo $n >src/a; done');
    await until(() => hasLogged(repo, 'last\nwaiting'));
    assert.equal(waitingTasks(repo), 1);
    running.signal('SIGINT');
    assert.deepEqual([await running.done, waitingTasks(repo)], [0, 0]);
    assert.doesNotMatch(running.output, /passed|failed/);
  });

  it('leaves no task running when it is killed', async () => {
    const repo = fresh().write({'src/a': '2'});
    const running = watch(repo, {GITHOOKS_TASK: WAIT, TMPDIR: repo.path('..')});
    await until(() => hasLogged(repo, 'waiting'));
    running.signal('SIGKILL');
    await running.done;
    assert.equal(waitingTasks(repo), 0);
  });

  it('is joined by a commit of the same content', async () => {
    const repo = fresh().write({'src/a': '2'});
    watch(repo, {GITHOOKS_TASK: WAIT});
    await until(() => hasLogged(repo, 'waiting'));
    const commit = repo.start('git commit -qam x', {GITHOOKS_TASK: 'false'});
    await until(() => commit.output.includes('waiting for the check that began at the last save'));
    repo.write({'../go': ''});
    assert.equal(await commit.done, 0, commit.output);
  });

  it('makes way for a commit of other content, even while it is suspended, and then goes on', async () => {
    const repo = fresh().stage({'src/a': 'FAULT'}).write({'src/a': 'mended'});
    const running = watch(repo, {GITHOOKS_TASK: WAIT});
    await until(() => hasLogged(repo, 'waiting'));
    running.signal('SIGSTOP');
    const {output} = repo.try('git commit -qm x');
    running.signal('SIGCONT');
    assert.match(output, /task "lint" failed/);
    repo.write({'../go': ''});
    await running.says(/pre-commit passed/);
  });

  const strangers = {
    'git checkout -q FETCH_HEAD && echo 2 >src/a': /paused: commit \w+ was not made here/,
    'git restore --source=FETCH_HEAD src/a': /paused: commit \w+ was not made here/,
    'git merge -q --squash FETCH_HEAD': /paused: a merge, pick or revert is under way/,
    'git merge -q --no-ff --no-commit FETCH_HEAD': /paused: a merge, pick or revert is under way/,
    "GIT_SEQUENCE_EDITOR='echo break >' git rebase -qi HEAD && echo 2 >src/a": /paused: a rebase is under way/,
  };
  it("pauses in a merge or rebase, and on a stranger's code", async () => {
    const repo = withOrigin(fresh());
    repo.sh('git clone -q . ../fork');
    repo.at('../fork').seed({'src/a': 'theirs'});
    repo.sh('git fetch -q ../fork main');
    const running = await watchClean(repo);
    for (const [line, notice] of Object.entries(strangers)) {
      repo.sh(line);
      await running.says(notice);
      repo.sh('git reset -q --hard; git rebase --abort; git checkout -q main');
      await running.says(/nothing has changed/);
    }
    assert.deepEqual(repo.logged(), []);
  });

  it('leaves out a huge file, and stores nothing in the repository', async () => {
    const repo = fresh();
    const running = await watchClean(repo);
    const before = repo.sh('git count-objects');
    repo.sh('truncate -s 20G video && echo 2 >src/a && echo secret >.env.local');
    await running.says(/not checked: video\..*passed/s);
    assert.equal(repo.sh('git count-objects; grep -rlx secret ../cache; :'), before);
  });

  it("stays paused on a stranger's change, whatever is done to it, until it is gone or committed", async () => {
    const repo = withOrigin(fresh().seed({'src/a': 'one\n\n\n\n\ntwo\n'}));
    repo.sh('git clone -q . ../fork');
    repo.at('../fork').edit('src/a', 'one', 'theirs').seed();
    repo.edit('src/a', 'two', 'mine').seed().sh('git fetch -q ../fork main');
    const running = await watchClean(repo);
    const steps = {
      'git merge -q --squash FETCH_HEAD; git reset -q; echo 1 >other': /paused: commit.*src\/a has changes from it/,
      'git fetch -q origin; echo rewritten >src/a; sleep 1; git checkout -q .; git clean -fq': /nothing has changed/,
      'git fetch -q ../fork main; git restore -s FETCH_HEAD src/a; echo more >>src/a': /paused: commit/,
    };
    for (const [line, notice] of Object.entries(steps)) {
      repo.sh(line);
      await running.says(notice);
    }
    assert.deepEqual(repo.logged(), []);
    repo.seed().write({'src/a': 'own'});
    await running.says(/passed/);
  });

  for (const init of ['', '--ref-format=reftable']) {
    it(`sees HEAD move, also after a chmod of .git ${init}`, async function () {
      const repo = fresh();
      repo.env = {...repo.env, PATH: GITS.at(-1).PATH};
      if (init && repo.try(`git refs migrate ${init}`).status !== 0) this.skip();
      const running = await watchClean(repo.seed({'src/a': '2'}));
      repo.sh('chmod u+w .git && sleep 1 && git update-ref HEAD HEAD^');
      await running.says(/checking src\/a.*passed/s);
    });
  }

  it('fails a rewrite without `fix`, heeds githooks.skip, and runs from Grunt in a linked worktree', async () => {
    const main = cachedProject([{...FORMAT, fix: false}, LINT]);
    main.sh('git worktree add -q ../linked && git config githooks.skip lint');
    const repo = linkPackages(main.at('../linked')).write({'src/a': 'ugly FAULT'});
    const running = watch(repo, {}, 'node_modules/.bin/grunt githooks-watch');
    await running.says(/failed: task "format" failed: it would rewrite src\/a\.\n/);
    running.signal('SIGINT');
    assert.equal(await running.done, 0);
  });

  it('says what to do where it has nothing to run', () => {
    const repo = fresh();
    repo.edit('Gruntfile.js', '"cache":true', '"cache":false').grunt();
    assert.match(repo.fails(`${GITHOOKS} watch`), /has no cached task.*Set `cache: true`/s);
    repo.grunt('githooks-uninstall');
    assert.match(repo.fails(`${GITHOOKS} watch`), /no pre-commit hook is installed.*grunt githooks/s);
  });

  it("says what to do at the system's limit on watches", function () {
    const repo = fresh();
    const limited = (line) => `unshare -Ur sh -c 'echo 3 >/proc/sys/user/max_inotify_watches && ${line}'`;
    if (repo.try(limited('true')).status !== 0) this.skip();
    assert.match(
      repo.fails(limited(`${GITHOOKS} watch`)),
      /limit on file watches.*sysctl fs.inotify.max_user_watches=/s,
    );
  });
});
