import assert from 'node:assert/strict';
import {linkPackages, project, reusable, target, updateTarget, withOrigin} from '../support/project.js';
import {GITS, LANGUAGE, needs, until} from '../support/repo.js';

const LIST = 'hooks/data/update.json';
const logging = (name) => `echo ${name}=$(cat ${name}) >>"$LOG"`;
const WATCHES = ['deps', 'other'].map((file) => ({file, command: logging(file)}));
const QUIET = {GITHOOKS: '0'};

/** A clone with its hooks installed, and a branch of origin for each way that `deps` can change. */
function cloneOf(language, watches = WATCHES, files = {}) {
  const repo = withOrigin(
    project(updateTarget(language), {
      install: false,
      files: {deps: '1', other: '1', note: '1', [LIST]: watches, ...files},
    }),
  );
  repo.sh('git switch -qc theirs', QUIET);
  repo.seed({deps: '2', note: '2'}, 'theirs').sh('git push -q origin theirs && git switch -q main', QUIET);
  repo.grunt();
  return repo;
}

const own = (name, content = 'mine') => `echo ${content} >${name} && git add ${name} && git commit -qm ${name}`;
const RESOLVE = 'echo both >note && git add note';

/** What to type, and the content of `deps` at each install that it must cause. */
const MOVES = {
  'pull, fast-forward': ['git pull origin theirs', 2],
  'pull, merge': [`${own('a')} && git pull --no-edit origin theirs`, 2],
  'merge --squash, and its commit': ['git merge --squash theirs && git commit -m x', 2],
  'pull --rebase, no local commits': ['git pull --rebase origin theirs', 2],
  'pull --rebase, diverged': [`${own('a')} && ${own('b')} && git pull --rebase origin theirs`, 2],
  'rebase that fast-forwards': ['git rebase theirs', 2],
  'rebase --apply, diverged': [`${own('a')} && git rebase --apply theirs`, 2],
  'rebase --apply that fast-forwards': ['git rebase --apply theirs', 2],
  'rebase that finds every commit upstream': [
    `${own('a')} && GITHOOKS=0 sh -c 'git switch -q theirs && git cherry-pick main && git switch -q main' && git rebase theirs`,
    2,
  ],
  // A current Git fires no hook at its end.
  'rebase whose commits all become empty, by the next hook': [
    'printf 2 >note && git commit -qam x && git rebase theirs && git switch -c new',
    2,
  ],
  'rebase that drops the last commit': [
    `${own('deps')} && GIT_SEQUENCE_EDITOR="sed -i s/^pick/drop/" git rebase -i HEAD^`,
    1,
  ],
  'rebase that stops for a conflict': [
    `${own('note')} && ! git rebase theirs && test ! -e "$LOG" && ${RESOLVE} && GIT_EDITOR=true git rebase --continue`,
    2,
  ],
  'rebase that ends where it began': [`${own('deps')} && ${own('a')} && git rebase --force-rebase HEAD~2`],
  'commit after a conflicted merge': [
    `${own('note')} && ! git merge theirs && test ! -e "$LOG" && ${RESOLVE} && git commit --no-edit`,
    2,
  ],
  'cherry-pick': ['git cherry-pick theirs', 2],
  'commit after a conflicted cherry-pick': [
    `${own('note')} && ! git cherry-pick theirs && ${RESOLVE} && git commit --no-edit`,
    2,
  ],
  revert: [`${own('deps')} && git revert --no-edit HEAD`, 1],
  am: ['git format-patch -1 --stdout theirs | git am', 2],
  'switch, there and back': ['git switch theirs && git checkout main', 2, 1],
  'checkout -- FILE': ['git checkout theirs -- deps', 2],
  'reset --hard, caught up at the next hook': [`git reset --hard theirs && test ! -e "$LOG" && ${own('a')}`, 2],
  'stash pop, caught up at the next hook': [
    'printf 3 >deps && git stash && git stash pop && test ! -e "$LOG" && git switch -c new',
    3,
  ],
  'rebase --abort': [`${own('note')} && ! git rebase theirs && git rebase --abort && git switch -c new`],
  'merge --abort': [`${own('note')} && ! git merge theirs && git merge --abort && git switch -c new`],
  "the user's own commit, and its amend": [`${own('deps')} && echo more >deps && git commit --amend -am x`],
  'a deleted file': ['git switch -c gone && git rm deps && git commit -m x && git switch main && git switch gone'],
};

for (const {PATH, version} of GITS) {
  describe(`dependencies in ${LANGUAGE}, on ${version}, after`, () => {
    const fresh = reusable(() => cloneOf(LANGUAGE));
    for (const [name, [line, ...installs]] of Object.entries(MOVES)) {
      it(name, () => {
        const repo = fresh();
        // The last switch shows that nothing is left over to run.
        const output = repo.sh(`${line} && cp "$LOG" ../then 2>/dev/null; git switch -qc last`, {PATH});
        assert.deepEqual(
          repo.logged(),
          installs.map((content) => `deps=${content}`),
          output,
        );
        assert.equal(repo.has('../then') ? repo.read('../then').split('\n').length - 1 : 0, installs.length, output);
        assert.equal(output.split('deps has changed, dependencies will be updated.\n').length - 1, installs.length);
      });
    }

    for (const format of ['sha1', 'sha256']) {
      it(`worktree add, which gets its own install, under ${format}`, () => {
        const repo = project(updateTarget(LANGUAGE), {
          init: `--object-format=${format}`,
          files: {deps: '1', [LIST]: WATCHES},
        });
        repo.sh('git worktree add ../second && git switch -c a && git -C ../second switch -c b', {PATH});
        assert.deepEqual(repo.logged(), ['deps=1']);
      });
    }
  });
}

describe(`an update command in ${LANGUAGE}`, () => {
  const failing = reusable(() =>
    cloneOf(
      LANGUAGE,
      [
        {file: 'deps', command: 'echo first >>"$LOG"; eval "${TASK-}"', cwd: "it's here"},
        {file: ['note', 'deps'], command: 'echo second >>"$LOG"'},
        {file: 'n*e', command: 'echo second >>"$LOG"'},
      ],
      {"it's here/a": ''},
    ),
  );

  it('that fails is reported, stops nothing, and is tried again at a switch but not at a commit', () => {
    const repo = failing();
    const output = repo.sh('git switch theirs', {TASK: 'exit 3'});
    assert.match(output, /failed \(exit status 3\).*\n {2}Or run it yourself: \(cd 'it'\\''s here' && echo first/);
    assert.deepEqual(repo.logged(), ['first', 'second']);
    assert.equal(repo.sh(own('a')), '');
    assert.deepEqual(repo.logged(), []);
    repo.sh('git switch -c again && git switch -c done');
    assert.deepEqual(repo.logged(), ['first']);
  });

  it('that is interrupted is reported and tried again', async () => {
    const repo = failing();
    const pull = repo.start('git merge theirs', {TASK: 'touch "$HOME/started"; sleep 60'});
    await until(() => repo.has('../started'));
    pull.signal('SIGINT');
    await pull.done;
    assert.match(pull.output, /interrupted.*\n {2}(Or r|R)un it yourself/);
    repo.logged();
    repo.sh('git switch -c again');
    assert.deepEqual(repo.logged(), ['first', 'second']);
  });

  it('that rewrites a watched file, or sets off hooks, does not loop', () => {
    const repo = failing();
    repo.sh('git merge theirs', {TASK: 'echo 3 >../deps && git commit -qam lock && git switch -qc inner'});
    repo.sh('git switch -c again');
    assert.deepEqual(repo.logged(), ['first', 'second']);
  });

  it('that asks gets the terminal if there is one, and never waits without one', function () {
    needs(this, 'script');
    const TASK = 'read answer; echo "got $answer" >>"$LOG"';
    const repo = failing();
    repo.sh(
      `(echo yes; until grep -qs second "$LOG"; do sleep 0.1; done) | script -qec 'git switch theirs' /dev/null`,
      {TASK},
    );
    assert.deepEqual(repo.logged(), ['first', 'got yes', 'second']);
    repo.sh('git switch main', {TASK});
    assert.deepEqual(repo.logged(), ['first', 'got ', 'second']);
  });

  it('only prints with githooks.update=notify, and is silent with off', () => {
    const repo = failing();
    assert.match(repo.sh('git -c githooks.update=notify switch theirs'), /To update, run: echo second/);
    assert.equal(repo.sh('git -c githooks.update=off switch -qc off'), '');
    assert.match(repo.sh('git -c githooks.update=notfy switch -c wrong'), /Did you mean "notify"/);
    assert.deepEqual(repo.logged(), []);
    repo.sh('git switch -c auto');
    assert.deepEqual(repo.logged(), ['first', 'second']);
  });
});

describe(`the hooks themselves in ${LANGUAGE}`, () => {
  it('say how to remove them once a pull has removed hooks/', () => {
    const repo = cloneOf(LANGUAGE);
    repo.sh(
      'git switch -qc gone && git rm -rq hooks && git commit -qm gone && git push -q origin gone && git switch -q main',
      QUIET,
    );
    const [, line] = /To remove them, run: (.*)/.exec(repo.sh('git pull origin gone'));
    assert.equal(
      repo.sh(`${line} && ls .git/hooks | grep -v sample; ls .git | grep githooks; true`),
      'githooks: hooks removed.\n',
    );
  });

  it('follow a pull that changes the Gruntfile or a template', () => {
    const repo = withOrigin(
      project({...updateTarget(LANGUAGE), ...target('stage', {'pre-commit': 'say:old'}, LANGUAGE)}),
    );
    const pull = (change) => {
      repo.sh('git switch -qC theirs', QUIET);
      change().seed().sh('git push -qf origin theirs && git switch -q main', QUIET);
      repo.sh('git pull origin theirs');
      return repo.sh(`date +%N >a && git add a && git commit -m a`);
    };
    pull(() => repo.edit('Gruntfile.js', 'say:old', 'say:new'));
    assert.deepEqual(repo.logged(), ['new']);
    repo.edit('Gruntfile.js', 'say:new', 'say:own').sh('git commit -am own && date +%N >a && git commit -am a');
    assert.deepEqual(repo.logged(), ['own', 'own']);
    const name = `hooks/stage.${LANGUAGE === 'sh' ? 'sh' : 'js'}.hbs`;
    assert.match(
      pull(() => repo.edit(name, /$/, LANGUAGE === 'sh' ? 'echo edited' : "console.log('edited')")),
      /edited/,
    );
  });
});

describe("a package manager's install", () => {
  const manifest = (more) => ({name: 'app', version: '1.0.0', dependencies: {a: '1', b: '1'}, ...more});
  const lockfile = (version, locked = '1.0.0') => ({
    version,
    packages: {'': {version}, 'node_modules/a': {version: locked}},
  });
  const fresh = reusable(() =>
    project(updateTarget(), {
      files: {
        'package.json': manifest(),
        'package-lock.json': lockfile('1.0.0'),
        [LIST]: [...['package.json', 'package-lock.json'].map((file) => ({file, command: 'npm install'})), WATCHES[0]],
        deps: '1',
        'node_modules/.bin/npm': '#!/bin/sh\necho "npm $*" >>"$LOG"\n',
      },
    }),
  );
  const afterReset = (files) => {
    const repo = fresh().seed(files);
    repo.sh('git switch -c next');
    return repo.logged();
  };

  it('is not due after a version bump, a new script or a reordering', () => {
    const bumped = manifest({version: '2.0.0', scripts: {a: 'b'}, dependencies: {b: '1', a: '1'}});
    assert.deepEqual(afterReset({'package.json': bumped, 'package-lock.json': lockfile('2.0.0')}), []);
  });

  it('runs once when the manifest and the lockfile both change, and for the lockfile alone', () => {
    const locked = {'package-lock.json': lockfile('1.0.0', '1.1.0')};
    assert.deepEqual(afterReset({...locked, 'package.json': manifest({dependencies: {a: '2'}})}), ['npm install']);
    assert.deepEqual(afterReset(locked), ['npm install']);
  });

  it('is not taken as done by a bare `grunt githooks`, nor are the other commands by npm', () => {
    const changes = {'package.json': manifest({dependencies: {}}), deps: '2'};
    const [byHand, byNpm] = [fresh().seed(changes), fresh().seed(changes)];
    byHand.grunt();
    byNpm.grunt('githooks', {npm_lifecycle_event: 'postinstall', npm_config_user_agent: 'npm/11'});
    for (const repo of [byHand, byNpm]) repo.sh('git switch -c next');
    assert.deepEqual([byHand.logged(), byNpm.logged()], [['npm install', 'deps=2'], ['deps=2']]);
  });

  it('takes a fresh clone as installed, and prints the other commands once', () => {
    const repo = fresh();
    repo.sh('git clone -q . ../clone');
    const clone = linkPackages(repo.at('../clone'));
    const byNpm = {npm_lifecycle_event: 'postinstall', npm_config_user_agent: 'npm/11'};
    assert.match(clone.grunt('githooks', byNpm), /run them here yet, do:\n {2}echo deps=.*\n\n/);
    assert.doesNotMatch(clone.grunt('githooks', byNpm), /echo deps/);
    assert.equal(clone.sh('git switch -qc next'), '');
  });
});

it('a command whose program is missing is named once for each change, and runs once the program is there', () => {
  const repo = cloneOf('node', [{file: 'deps', command: 'some-composer install'}]);
  assert.match(
    repo.sh('git switch -q theirs'),
    /deps has changed, but .* some-composer was not found.\n {2}Install it/,
  );
  assert.equal(repo.sh('git switch -q main && git switch -q theirs'), '');
  assert.doesNotMatch(repo.sh('git switch -qc again', {GIT_TRACE: '1'}), /git config/, 'Node did not start');
  assert.match(repo.seed({deps: '3'}).sh('git switch -qc next'), /was not found/);
  repo.write({'../bin/some-composer': '#!/bin/sh\necho "$1" >>"$LOG"\n'});
  repo.sh('PATH=$HOME/bin:$PATH && git switch -qc found && git switch -qc done');
  assert.deepEqual(repo.logged(), ['install']);
});

describe('the hooks follow a section that is kept in', () => {
  const section = {...updateTarget(), all: {'pre-commit': 'say:old'}};
  const yaml = `update: ${JSON.stringify(section.update)}\nall:\n  pre-commit: say:old\n`;
  const withList = (list) => JSON.stringify(section).replace('"say:old"', list);
  const places = {
    'a required JSON file': ["require('./conf/a.json')", {'conf/a.json': section}],
    'a YAML file': ["grunt.file.readYAML('conf/' + 'a.yml')", {'conf/a.yml': yaml}],
    'package.json': [
      "grunt.file.readJSON('package.json').tools.git",
      {'package.json': {version: '1', tools: {git: section}}},
    ],
    'part in a JSON file': [withList("grunt.file.readJSON('list.json')"), {'list.json': ['say:old']}],
  };
  for (const [place, [source, files]] of Object.entries(places)) {
    it(place, () => {
      const repo = project(source, {files});
      repo
        .edit(Object.keys(files)[0], 'say:old', 'say:new')
        .seed()
        .sh(`git switch -qc next && ${own('a')}`);
      assert.deepEqual(repo.logged(), ['new']);
      assert.equal(repo.edit('package.json', '"1', '"2').seed().sh('git switch -qc bumped'), '');
    });
  }
});

describe('.gitmodules', () => {
  it('counts as changed when a submodule moves to another commit', () => {
    const repo = project(updateTarget(), {
      files: {[LIST]: [{file: '.gitmodules', command: 'git submodule update -q'}]},
    });
    repo.sh(`git init -q ../lib && cd ../lib && ${own('v', 1)} && ${own('v', 2)}`);
    repo.sh('git submodule -q add ../lib lib && git commit -qm two && git switch -qc old');
    repo.sh('git -C lib checkout -q HEAD^ && git commit -qam one && git switch -q main');
    assert.equal(repo.read('lib/v'), '2\n');
  });
});

describe('update.json', () => {
  it('as Windows saves it runs the command in its folder', () => {
    const text =
      '\uFEFF[\r\n// note\r\n{"file": ".\\\\client\\\\a.json", "command": "pwd >>$LOG", "cwd": "client"},\r\n]';
    const repo = project(updateTarget(), {files: {[LIST]: Buffer.from(text, 'utf16le'), 'client/a.json': '1'}});
    repo.seed({'client/a.json': '2'}).sh('git switch -c next');
    assert.deepEqual(repo.logged(), [repo.path('client')]);
  });

  it("with a fault is named, and Git's command succeeds", () => {
    const repo = cloneOf('node').seed({[LIST]: '[\n  {"file": "deps", "comand": "a"}\n]'});
    assert.match(
      repo.sh('git merge --no-edit theirs'),
      /update\.json, line 2: unknown key "comand"\.\n {2}Did you mean "command"/,
    );
    assert.match(repo.write({[LIST]: ' '.repeat(2 ** 20 + 1)}).sh('git switch -c next'), /too large.*1 MB/);
  });
});
