// All that a task can change, and what becomes of it: in handing back, in remembered passes, and at the next commit.
import assert from 'node:assert/strict';
import {project, reusable, target} from '../support/project.js';
import {disturbing, workOf} from '../support/promise.js';
import {GITS} from '../support/repo.js';

const COMMIT = 'git commit -qm x';
/** Commits, and takes the commit back, so that the same content is staged again. */
const TRY = `${COMMIT} && git reset -q --soft HEAD^`;
const FILES = {
  '.gitignore': 'node_modules/\n.env\nweb/shared\nprivate/\n',
  'src/a': 'a\n',
  'src/b': 'b\n',
  'web/page': '',
  'made.txt': 'old\n',
};
const hooked = (tasks, options) => project(target('stage', {'pre-commit': {tasks, ...options}}), {files: FILES});
const logging = (name, line, more) => ({name, run: `echo ${name} >>"$LOG"; ${line}`, ...more});
const fixerThenChecker = reusable(() =>
  hooked([
    {name: 'fixer', run: 'eval "${FIX-}"', fix: true},
    {name: 'checker', run: 'eval "${CHECK-}"'},
  ]),
);

describe('an ignored symlink into the work tree', () => {
  for (const [kind, link] of Object.entries({relative: '../src', absolute: '"$PWD/src"', 'to the top': '..'})) {
    it(`leads to the same place in the copy: ${kind}`, () => {
      const repo = fixerThenChecker().stage({'src/a': 'FAULT\n'}).write({'src/a': 'mended\n'});
      repo.sh(`ln -s ${link} web/shared`);
      const file = kind === 'to the top' ? 'web/shared/src/a' : 'web/shared/a';
      const before = workOf(repo);
      repo.fails(COMMIT, {FIX: `echo spoiled >${file}; false`});
      assert.match(repo.fails(COMMIT, {CHECK: `! grep FAULT ${file}`}), /^FAULT\n/);
      assert.deepEqual(workOf(repo), before);
    });
  }

  it('is copied if it leads to an ignored file that the copy lacks', () => {
    const repo = fixerThenChecker().stage({'src/a': 'new'}).write({'private/env': 'secret'});
    repo.sh(`ln -s private/env .env && ${COMMIT}`, {CHECK: 'grep secret .env && echo spoiled >.env'});
    assert.equal(repo.read('private/env'), 'secret');
  });
});

describe('git gc during the hook', () => {
  const FIX = 'sed -i s/ugly/tidy/ src/a';
  const assertSound = (repo) => assert.equal(repo.sh('git fsck --no-dangling --no-progress --connectivity-only'), '');

  for (const {PATH, version} of GITS) {
    it(`leaves a sound commit, or under -a a refusal: ${version}`, () => {
      const repo = fixerThenChecker().stage({'src/a': 'ugly\n'});
      const env = {PATH, FIX, CHECK: `git -C '${repo.dir}' gc -q --prune=now`};
      repo.sh(COMMIT, env);
      assert.equal(repo.sh('git show HEAD:src/a'), 'tidy\n');
      repo.write({'src/a': 'ugly too\n', 'web/page': 'new'});
      assert.match(repo.fails(`${COMMIT} -a`, env), /If `git gc` ran meanwhile/);
      repo.fails(`${COMMIT} -a`, {...env, FIX: 'echo fix >src/b; git add src/b'});
      assertSound(repo);
    });
  }

  it('does not cost the fix when it runs just before the index names that', () => {
    const repo = fixerThenChecker().stage({'src/a': 'ugly\n'});
    repo.sh(COMMIT, {FIX, ...disturbing('1 fsyncSync 2 spawnSync', 'git prune --expire=now; touch ../pruned')});
    assert.deepEqual([repo.has('../pruned'), repo.sh('git show HEAD:src/a')], [true, 'tidy\n']);
    assertSound(repo);
  });
});

describe('a remembered pass repeats', () => {
  it('a write to a tracked file outside the commit', () => {
    const tasks = [logging('copy', 'cp src/a made.txt'), {name: 'diff', run: 'git diff --exit-code'}];
    const repo = hooked(tasks, {cache: true}).stage({'src/a': 'new\n'});
    for (let round = 0; round < 2; round++) assert.match(repo.fails(COMMIT), /task "diff" failed/);
    assert.deepEqual([repo.logged(), repo.read('made.txt')], [['copy'], 'old\n']);
  });

  it("a change of a file's mode, or of its line ends alone", () => {
    const tasks = [
      logging('prepare', "chmod +x src/b; sed -i 's/\\r//' src/a"),
      {run: 'test -x src/b && [ "$(cat src/a)" = new ]', cache: false},
    ];
    const repo = hooked(tasks, {cache: true});
    repo.sh('git config core.autocrlf true');
    repo.stage({'src/a': 'new\r\n'}).sh(`${TRY} && ${TRY}`);
    assert.deepEqual(repo.logged(), ['prepare']);
  });

  it('nothing that it cannot: a task that writes among the packages runs again for the next', () => {
    const tasks = [logging('make', 'echo made >node_modules/.made'), logging('read', 'grep made node_modules/.made')];
    const repo = hooked(tasks, {cache: true}).stage({'src/a': 'new\n'});
    repo.sh(`${TRY} && ${TRY}`);
    repo.edit('Gruntfile.js', 'grep made', 'grep -q made').grunt();
    repo.sh(TRY);
    assert.deepEqual(
      [repo.logged(), repo.has('node_modules/.made')],
      [['make', 'read', 'make', 'make', 'read'], false],
    );
  });
});

describe('a remembered pass is filed under', () => {
  it('the .env that its task saw, if that is edited during an earlier task', () => {
    const tasks = [{run: 'eval "${GITHOOKS_TASK-}"'}, {name: 'test', run: '! grep FAULT .env', cache: true}];
    const repo = hooked(tasks).stage({'src/a': 'new\n'}).write({'.env': 'sound'});
    repo.sh(TRY, {GITHOOKS_TASK: `echo FAULT >'${repo.path('.env')}'`});
    assert.match(repo.fails(TRY), /task "test" failed/);
  });

  it('the index too, if its task asked Git', () => {
    const tasks = [
      {run: '! grep -q ugly src/a || echo tidy >src/a', fix: true},
      {name: 'diff', run: 'git diff --exit-code'},
    ];
    const repo = hooked(tasks, {cache: true});
    repo.stage({'src/a': 'tidy\n'}).sh(TRY);
    assert.match(repo.stage({'src/a': 'ugly\n'}).fails(TRY), /task "diff" failed/);
  });

  it('what the template wrote before the tasks', () => {
    const repo = hooked([{name: 'test', run: '! grep FAULT made.txt', cache: true}]).stage({'src/a': 'new\n'});
    const write = "require('fs').writeFileSync(copy.cwd + '/made.txt', process.env.TEXT)";
    repo
      .edit(
        'hooks/stage.js.hbs',
        'await githooks.run()',
        `process.exitCode = (await githooks.withPrivateCopy((copy) => ${write} ?? githooks.runTasks(['test'], copy))) ? 0 : 1`,
      )
      .grunt();
    repo.sh(`git add hooks && ${TRY}`, {TEXT: 'sound'});
    assert.match(repo.fails(TRY, {TEXT: 'FAULT'}), /task "test" failed/);
  });
});

describe('under parallel, a fixer that stages another file', () => {
  const fixer = {name: 'fixer', run: 'sleep 0.2; cat {files} >src/b && git add src/b', files: 'src/a', fix: true};
  const checkers = {
    'the whole project': {run: '! grep FAULT src/b; status=$?; sleep 0.4; exit $status'},
    'other files': {run: ': {files}; ! grep FAULT src/b; status=$?; sleep 0.4; exit $status', files: 'web/*'},
  };
  for (const [kind, checker] of Object.entries(checkers)) {
    it(`is judged by a slower checker of ${kind}, and its fix is kept`, () => {
      const repo = hooked([fixer, {...checker, name: 'checker'}], {parallel: true, cache: true});
      assert.match(repo.stage({'src/a': 'FAULT\n', 'web/page': 'new'}).fails(COMMIT), /task "checker" failed/);
      repo.stage({'src/a': 'sound\n'}).sh(COMMIT);
      assert.deepEqual([repo.sh('git show HEAD:src/b'), repo.sh('git status -s')], ['sound\n', '']);
    });
  }
});

it('a file that a fixer has removed, and another task writes anew, refuses the commit', () => {
  const repo = fixerThenChecker().stage({'src/a': 'new\n', 'src/b': 'new\n'});
  const before = workOf(repo);
  assert.match(repo.fails(COMMIT, {FIX: 'git rm -qf src/a', CHECK: 'echo other >src/a'}), /src\/a vanished/);
  assert.deepEqual(workOf(repo), before);
});

describe('at the next commit, the copy', () => {
  const SOCKET = `node -e "net.createServer().listen('src/socket', process.exit)"`;
  const CLEAN = `[ "$(find . -path ./.git -prune -o -path ./node_modules -prune -o -path ./hooks -prune -o -print | sort | xargs)" = \
    ". ./.gitignore ./Gruntfile.js ./made.txt ./package.json ./src ./src/a ./src/b ./web ./web/page" ] &&
    [ -z "$(find src web ! -perm -600)" ] && git diff --quiet`;

  it('holds nothing that a task left there', () => {
    const repo = fixerThenChecker().write({'../outside/precious': ''});
    const messes = [
      `mkfifo pipe src/pipe && ${SOCKET}`,
      'git init -q src && git init -q new && touch web/.git',
      'mkdir -p out/in && touch out/in/x web/x && chmod 500 out/in out web && chmod 0 src',
      'rm src/b && mkfifo src/b && rm -r web && ln -s "$HOME/outside" web',
      'echo spoiled >src/b; echo left >"src/$(printf "\\351")"',
      'echo spoiled >src/b; touch src/left; kill -KILL $PPID',
    ];
    for (const [round, mess] of messes.entries()) {
      repo.stage({'src/a': `${round}\n`}).fails(COMMIT, {CHECK: `${mess}; false`});
      repo.sh(COMMIT, {CHECK: CLEAN});
    }
    assert.ok(repo.has('../outside/precious'));
  });

  it('is exact after a run was killed while it filled it', () => {
    const repo = fixerThenChecker();
    for (const step of ['2 execFile', '7 execFile', '2 copyFileSync']) {
      repo.stage({'src/a': step}).write({'.env': step});
      repo.fails(COMMIT, disturbing(step, 'kill -KILL "$HOOK_PID"'));
      repo.sh(`rm .env && ${COMMIT}`, {CHECK: CLEAN});
    }
  });
});

describe('a full disk', () => {
  it('is named where Git only says that it cannot write a file', function () {
    const repo = fixerThenChecker().stage({big: 'x'.repeat(3_000_000)});
    const onSmallDisk = `mkdir -p ../small && unshare -rm sh -c 'mount -t tmpfs -o size=1m none ../small && eval "$0"'`;
    if (repo.try(`${onSmallDisk} true`).status !== 0) this.skip();
    const output = repo.fails(`${onSmallDisk} '${COMMIT}'`, {XDG_CACHE_HOME: repo.path('../small')});
    assert.match(output, /no space left for \S+\/small\/githooks\/\w+: its disk is full\.\n.*XDG_CACHE_HOME\.\n$/);
  });

  it('is named, with what to do', () => {
    const repo = fixerThenChecker().stage({'src/a': 'new\n'});
    const fail = `const fs = require('fs'), write = fs.writeFileSync;
      fs.writeFileSync = (file, ...rest) => write(/context.json$/.test(file) ? '/dev/full' : file, ...rest);`;
    repo.write({'../full.cjs': fail});
    for (const env of [{NODE_OPTIONS: `-r ${repo.path('../full.cjs')}`}, {CHECK: 'cp src/a /dev/full'}]) {
      assert.match(repo.fails(COMMIT, env), /no space left for \/\S+: its disk is full\.\s+Free some space/);
    }
  });
});

it('a run by hand needs no installation, and leaves none', () => {
  const repo = fixerThenChecker().stage({'src/a': 'new\n'});
  repo.grunt('githooks-uninstall githooks-run:pre-commit', {CHECK: 'cat src/a >>"$LOG"'});
  assert.deepEqual([repo.logged(), repo.has('.git/githooks')], [['new'], false]);
});
