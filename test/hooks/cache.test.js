// Remembered passes, and checking ahead.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {FORMAT, hasLogged, LINT, WAIT, waitingTasks} from '../support/cached.js';
import {linkPackages, project, reusable, target, withOrigin} from '../support/project.js';
import {workOf} from '../support/promise.js';
import {until} from '../support/repo.js';

const PASSES = '.git/githooks/state/root/passes';
/** Commits, and takes the commit back, so that the same content is staged again. */
const TRY = 'git commit -qm x && git reset -q --soft HEAD^';

const ALIAS = "grunt.registerTask('all', ['say:first', 'check']);";

function cached(tasks, options = {}, more = {}) {
  const files = {
    '.gitignore': 'node_modules/\n.env\ndist/\n',
    '.env': '1',
    other: '1',
    'node_modules/dep/package.json': '1',
  };
  return project(
    {options: {cache: true}, ...target('stage', {'pre-commit': {tasks, ...options}}), ...more},
    {files, extra: ALIAS},
  );
}

function ranOn(repo, line = TRY, env = {}) {
  repo.sh(line, env);
  return repo.logged();
}

describe('a cached result', () => {
  const fresh = reusable(() => cached([LINT]).stage({'src/a': 'a'}));

  it('spares the task on the same content, and the summary says so', () => {
    const repo = fresh();
    assert.deepEqual(ranOn(repo), ['lint']);
    assert.equal(repo.write({'src/a': 'unstaged'}).sh(TRY), 'githooks: pre-commit passed: lint cached\n');
    assert.deepEqual(repo.logged(), []);
    assert.deepEqual(ranOn(repo, TRY, {GITHOOKS_CACHE: '0'}), ['lint']);
  });

  const changes = {
    'another file of the tree': (repo) => repo.stage({other: '2'}),
    "a file's mode": (repo) => repo.sh('git update-index --chmod=+x other'),
    'an ignored file': (repo) => repo.write({'.env': '2'}),
    'an installed package': (repo) => repo.write({'node_modules/dep/package.json': '2'}),
    'the files given, in the same tree': (repo) => repo.sh('git commit -qm x --no-verify src/a'),
    'the installed definition': (repo) => repo.edit('Gruntfile.js', '"name":"lint"', '$&,"env":{"A":"1"}').grunt(),
  };
  for (const [part, change] of Object.entries(changes)) {
    it(`does not hold after a change of ${part}`, () => {
      const repo = fresh().stage({'src/b': 'b'});
      assert.deepEqual(ranOn(repo, `${TRY} && ${TRY}`), ['lint']);
      change(repo);
      assert.deepEqual(ranOn(repo), ['lint']);
    });
  }

  for (const name of ['rules', '@team/rules']) {
    it(`does not hold after an edit in a package that is linked from elsewhere: ${name}`, () => {
      const repo = fresh().write({'../rules/package.json': {name}, '../rules/lib/strict.js': '1'});
      repo.sh('mkdir -p node_modules/@team ../rules/.git && ln -s "$HOME/rules" "node_modules/$1"', {}, [name]);
      assert.deepEqual(ranOn(repo, `${TRY} && touch ../rules/.git/index && ${TRY}`), ['lint']);
      assert.deepEqual(ranOn(repo.write({'../rules/lib/strict.js': '2'})), ['lint']);
    });
  }

  it('is never a failure, and is dropped when a forced run contradicts it', () => {
    const repo = fresh();
    repo.fails(TRY, {GITHOOKS_TASK: 'false'});
    repo.sh(TRY);
    repo.fails(TRY, {GITHOOKS_TASK: 'false', GITHOOKS_CACHE: '0'});
    repo.fails(TRY, {GITHOOKS_TASK: 'false'});
    assert.equal(repo.logged().length, 4);
  });

  it('costs only a run when it is damaged, and the store is bounded', () => {
    const repo = fresh();
    repo.sh(TRY);
    for (const damage of [
      `for f in ${PASSES}/*; do : >$f; done`,
      `sed -i s/false/true/ ${PASSES}/*`,
      `rm -r ${PASSES} && touch ${PASSES}`,
    ]) {
      repo.logged();
      assert.deepEqual(ranOn(repo, `${damage}; ${TRY} && ${TRY}`), ['lint'], damage);
    }
    repo.write(Object.fromEntries(Array.from({length: 600}, (_, at) => [`${PASSES}/${at}`, ''])));
    assert.deepEqual(ranOn(repo.stage({'src/a': 'new'}), `${TRY} && ${TRY}`), ['lint']);
    assert.equal(fs.readdirSync(repo.path(PASSES)).length, 500);
  });

  it("holds at the push of that commit, but not for a task that may read the push's input", () => {
    const tasks = [LINT, {run: 'echo types >>"$LOG"'}, 'say:test', {run: 'echo "remote $1" >>"$LOG"'}];
    const repo = withOrigin(cached(tasks, {}, target('run', {'pre-push': tasks})));
    assert.deepEqual(ranOn(repo.stage({'src/a': 'a'}), 'git commit -qm x'), ['lint', 'types', 'test', 'remote ']);
    assert.deepEqual(ranOn(repo, 'git push -q'), ['lint', 'remote origin']);
  });

  it('does not hold for other files, where a task has read them from its context', () => {
    const repo = cached(['context']).stage({a: '', b: ''});
    assert.equal(ranOn(repo, `${TRY} && ${TRY} && git commit -qm x --no-verify a && ${TRY}`).length, 2);
  });

  it('is not kept outside the copy, nor used for a build that a later task needs', () => {
    const repo = cached([
      {run: 'echo outside >>"$LOG"', isolate: false},
      {run: 'mkdir dist && touch dist/app'},
      {run: 'test -e dist/app', cache: false},
    ]);
    assert.deepEqual(ranOn(repo.stage({a: ''}), `${TRY} && ${TRY}`), ['outside', 'outside']);
  });

  it("is not used for a task that adds to an earlier one's build", () => {
    const repo = cached([
      {run: 'mkdir dist && touch dist/one', cache: false},
      {run: 'cp {files} dist'},
      {run: 'ls dist >>"$LOG"', cache: false},
    ]);
    assert.deepEqual(ranOn(repo.stage({a: ''}), `${TRY} && ${TRY}`), ['a', 'one', 'a', 'one']);
  });

  it('is not used for a fixer whose build a later task needs, under parallel', () => {
    const tasks = [
      {run: 'mkdir dist && touch dist/app', fix: true},
      {run: 'test -e dist/app && echo found >>"$LOG"', cache: false},
    ];
    const repo = cached(tasks, {parallel: true}).stage({a: ''});
    assert.deepEqual(ranOn(repo, `${TRY} && ${TRY}`), ['found', 'found']);
  });

  for (const [file, after] of [
    ['dist/deep/app', 'builds'],
    ['.env', 'overwrites'],
  ]) {
    it(`holds only for the same ignored file that an earlier task ${after}`, () => {
      const repo = cached([
        {run: `mkdir -p dist/deep && echo "$TEXT" >${file} && date +%s%N >.eslintcache`, cache: false},
        {run: `cat ${file} >>"$LOG"; ! grep FAULT ${file}`, name: 'test'},
      ]).stage({a: ''});
      assert.deepEqual(ranOn(repo, `${TRY} && ${TRY}`, {TEXT: 'sound'}), ['sound']);
      assert.match(repo.fails(TRY, {TEXT: 'FAULT'}), /task "test" failed/);
    });
  }

  it('of an alias does not hold once a task within it is no longer skipped', () => {
    const repo = cached(['all']).stage({'src/a': 'FAULT'});
    assert.deepEqual(ranOn(repo, `${TRY} && ${TRY}`, {GITHOOKS_SKIP: 'check'}), ['first']);
    assert.match(repo.fails(TRY), /check.* failed/);
  });

  it("has a fixer's rewrites, and the checker after it is remembered on the fixed text", () => {
    const repo = cached([FORMAT, LINT]);
    assert.deepEqual(ranOn(repo.stage({'src/a': 'ugly'})), ['format', 'lint']);
    assert.match(repo.stage({'src/a': 'ugly'}).sh('git commit -qm x'), /format \(fixed 1 file\) cached, lint cached/);
    assert.deepEqual([repo.sh('git show HEAD:src/a'), repo.read('src/a'), repo.logged()], ['tidy', 'tidy', []]);
  });
});

it('a cached checker waits for a fixer under parallel, and judges only the fixed text', () => {
  const tasks = [
    {run: 'sleep 0.2; sed -i s/ugly/FAULT/ {files}', fix: true},
    {run: 'cat {files} >>"$LOG"; ! grep FAULT {files}', name: 'lint'},
  ];
  const repo = cached(tasks, {parallel: true});
  assert.deepEqual(ranOn(repo.stage({a: 'fine\n'})), ['fine']);
  assert.match(repo.stage({a: 'ugly\n'}).fails(TRY), /task "lint" failed/);
  assert.deepEqual(repo.logged(), ['FAULT']);
});

describe('checking ahead', () => {
  const original = reusable(() => {
    const repo = cached([FORMAT, LINT, {run: 'echo uncached >>"$LOG"', cache: false}]);
    repo.sh('git config githooks.ahead true');
    repo.grunt();
    return repo;
  });
  const running = (repo) =>
    repo.try('ps axeww -o args= | grep -F "LOG=$LOG" | grep "runtime.cjs [a]head" | grep -c ^node').output.trim();
  const logHas = (repo, text) => until(() => hasLogged(repo, text));
  const ended = (repo) => until(() => running(repo) === '0');

  it('is off until a developer turns it on', () => {
    assert.ok(!cached([LINT]).has('.git/hooks/post-index-change'));
  });

  it('prints and touches nothing, and the commit takes its passes, fixes and output', async () => {
    const repo = original().write({'src/a': 'ugly'});
    assert.equal(repo.sh('git add src/a', {GITHOOKS_TASK: 'echo said'}), '');
    const before = workOf(repo);
    await logHas(repo, 'lint');
    await ended(repo);
    assert.deepEqual([workOf(repo), repo.logged()], [before, ['format', 'lint']]);

    assert.match(
      repo.sh('for n in 1 2 3; do touch other; git status -s; done; git commit -qm x'),
      /said\n.*format \(fixed 1 file\) cached, lint cached/s,
    );
    assert.deepEqual(
      [repo.sh('git show HEAD:src/a'), repo.read('src/a'), repo.logged()],
      ['tidy', 'tidy', ['uncached']],
    );
  });

  it('is joined by a commit, and is run again by one if it has failed', async () => {
    const repo = original().write({'src/a': 'a'});
    repo.sh('git add src/a', {GITHOOKS_TASK: WAIT});
    await logHas(repo, 'waiting');
    const commit = repo.start('git commit -qm x', {GITHOOKS_TASK: 'false'});
    await until(() => commit.output.includes('waiting for the check'));
    repo.write({'../go': ''});
    assert.equal(await commit.done, 0, commit.output);
    assert.match(commit.output, /said\n.*lint cached/s);

    repo.logged();
    repo.write({'src/a': 'b'}).sh('git add src/a', {GITHOOKS_TASK: 'false'});
    await logHas(repo, 'lint');
    await ended(repo);
    assert.match(repo.fails('git commit -qm x', {GITHOOKS_TASK: 'echo why; false'}), /why\n.*"lint" failed/s);
  });

  it('leaves one run after ten quick adds, which a commit of other content cancels', async () => {
    const repo = original().write({'src/a': ''});
    const GITHOOKS_TASK = `cat src/a >>"$LOG"; ${WAIT}`;
    repo.sh('for n in 0 1 2 3 4 5 6 7 8 last; do echo $n >src/a; git add src/a; done', {GITHOOKS_TASK});
    await logHas(repo, 'last\nwaiting');
    await until(() => running(repo) === '1' && waitingTasks(repo) === 1);
    repo.write({'src/a': 'other'}).sh('git commit -qam x');
    await until(() => running(repo) === '0' && waitingTasks(repo) === 0);
  });

  it('ends when its worktree is removed', async () => {
    const repo = original();
    repo.sh('git worktree add -q ../linked');
    linkPackages(repo.at('../linked')).write({'src/a': 'a'}).sh('git add src/a', {GITHOOKS_TASK: WAIT});
    await logHas(repo, 'waiting');
    repo.sh('git worktree remove --force ../linked');
    await until(() => running(repo) === '0' && waitingTasks(repo) === 0);
    assert.ok(!repo.has('.git/worktrees/linked'));
  });

  it("stays away from a stranger's commit", () => {
    const repo = withOrigin(original());
    repo.sh('git clone -q . ../fork && git -C ../fork commit -q --allow-empty -m theirs && git pull -q ../fork main');
    // Background processes inherit descriptor 9, so this waits for them too.
    repo.write({'src/a': 'theirs'}).sh('exec 9>&1; git add src/a');
    assert.ok(repo.has('.git/githooks/state/root/ahead-run'));
    assert.deepEqual(repo.logged(), []);
  });
});
