// `onlyNew` in real commits and pushes. The formats of other tools are tested in test/e2e/findings.test.js.
import assert from 'node:assert/strict';
import {project, reusable, target, withOrigin} from '../support/project.js';

const COMMIT = 'git commit -qm x';
const RUN = 'node_modules/.bin/grunt githooks-run';
/** Reports each line with "bad", and with --fix tidies each with "ugly". Without files, it reads all of src. */
const LINT = `#!/bin/sh
echo "$(basename "$(dirname "$PWD")") $*" >>"$LOG"
[ "$1" != --fix ] || { shift; for f do ! grep -q ugly "$f" || sed -i s/ugly/tidy/ "$f"; done; }
[ $# -gt 0 ] || set -- src/*
! grep -q CRASH "$@" || { echo 'TypeError: it crashed'; exit 1; }
! grep -Hn bad "$@" | sed 's/^\\([^:]*:[0-9]*\\):.*\\(bad[a-z]*\\).*/\\1:1: \\2 word/' | grep .
`;
const OLD = 'one\ntwo bad\nthree\nfour\nfive\nsix\nseven\n';
const FILES = {lint: LINT, 'src/a': OLD, 'src/b': 'badly\n'};
const ON_FILES = {name: 'lint', run: './lint {files}', files: 'src/**'};
const ON_ALL = {name: 'all', run: './lint'};

const hooked = (tasks, options = {}, more = {}) =>
  project(
    {
      options: {onlyNew: true, ...options},
      ...target('stage', {'pre-commit': tasks, 'pre-merge-commit': tasks}),
      ...target('run', {'pre-push': tasks}),
    },
    {...more, files: {...FILES, ...more.files}},
  );
const onFiles = reusable(() => hooked([ON_FILES]));
const onAll = reusable(() =>
  hooked([{...ON_ALL, run: 'standard'}], {cache: true}, {files: {'node_modules/.bin/standard': LINT}}),
);

describe('onlyNew', () => {
  it('runs a passing task once, and passes old problems that have moved or been renamed', () => {
    const repo = onFiles();
    repo.stage({'src/new': 'fine\n'}).sh(COMMIT);
    repo.sh('git mv src/a src/moved');
    const output = repo.stage({'src/moved': `zero\n${OLD}`, 'src/added': ''}).sh(COMMIT);
    assert.match(output, /^githooks: pre-commit passed: lint \(1 old problem\) [\d.]+ s\n$/);
    assert.deepEqual(repo.logged(), ['tree src/new', 'tree src/added src/moved', 'base src/a']);
  });

  it('shows only the new problems, and counts the old ones', () => {
    const repo = onAll().stage({'src/a': OLD.replace('two bad', 'two').replace('seven', 'seven bad')});
    const output = repo.fails(COMMIT);
    assert.match(
      output,
      /^src\/a:7:1: bad word\ngithooks: all: 1 new problem, and 1 old problem not shown\.\n.*refused/,
    );
    repo.fails(`${RUN}:pre-commit --report=../report.json`);
    assert.deepEqual(JSON.parse(repo.read('../report.json')).tasks[0].problems, [
      {file: 'src/a', line: 7, column: 1, rule: '', message: 'bad word', isNew: true},
      {file: 'src/b', line: 1, column: 1, rule: '', message: 'badly word', isNew: false},
    ]);
  });

  it('excuses nothing that it cannot explain, even if the base fails alike', () => {
    const repo = onAll().seed({'src/b': 'CRASH'}).stage({note: ''});
    assert.match(repo.fails(COMMIT), /^TypeError: it crashed\n.*onlyNew cannot excuse this failure/);
    const chained = hooked([{run: './lint && false'}]).stage({note: ''});
    assert.match(chained.fails(COMMIT), /src\/a:2:1: bad word[^]*cannot excuse.*several commands/);
    const outside = hooked([{...ON_ALL, isolate: false}]).stage({note: ''});
    assert.match(outside.fails(COMMIT), /cannot excuse.*private copy/);
  });

  it('has no base under --all, or for a first commit', () => {
    const repo = onFiles();
    assert.match(repo.fails(`${RUN}:pre-commit --all`), /2 new problems/);
    assert.match(repo.fails(`git checkout -q --orphan first && ${COMMIT}`), /2 new problems/);
  });

  it("with cache, takes the last commit's report for the base's, and a commit's for its push", () => {
    const repo = withOrigin(onAll());
    for (const text of ['1', '2']) repo.stage({'src/new': text}).sh(COMMIT);
    assert.match(repo.sh('git push -q'), /all \(2 old problems\) cached/);
    assert.deepEqual(repo.logged(), ['tree ', 'base ', 'tree ']);
    assert.match(repo.stage({'src/new': 'bad'}).fails(COMMIT), /src\/new:1:1/);
    repo.sh('git reset -q --hard');
    repo.edit('Gruntfile.js', '"onlyNew":true', '"onlyNew":false').grunt();
    assert.match(repo.fails(`${RUN}:pre-commit --from=HEAD^`), /src\/a:2:1/);
  });

  it('judges a push, and --from, against the merge base', () => {
    const repo = withOrigin(onFiles()).seed({'src/a': `zero\n${OLD}`});
    repo.sh(`${RUN}:pre-commit --from=origin/main && git push -q`);
    repo.seed({'src/b': 'badly\nbad\n'}).seed({'src/b': 'badly\nbad\nfine\n'});
    for (const line of ['git push -q', `${RUN}:pre-commit --from=origin/main`]) {
      assert.match(repo.fails(line), /src\/b:2:1: bad word\n.*1 new problem, and 1 old/);
    }
  });

  it('in a merge, takes a problem of either parent for old', () => {
    const repo = onAll();
    repo.sh('git switch -qc topic');
    repo.seed({'src/theirs': 'bad\n'}).sh('git switch -q main');
    repo.seed({'src/ours': 'bad\n'});
    assert.match(repo.sh('git merge -q --no-edit topic'), /4 old problems/);
    repo.sh('git reset -q --hard HEAD^ && git merge -q --no-commit topic');
    assert.match(repo.stage({'src/theirs': 'bad\nbadder\n'}).fails(COMMIT), /1 new problem, and 4 old/);
    repo.stage({'src/theirs': 'bad\nfine\n'}).sh(COMMIT);
  });

  it('beside a fixer and as one, under parallel, still hands the fixes back, and none from the base', () => {
    const tasks = [
      {run: "sed -i 's/two  */two /' {files}", fix: true},
      {...ON_FILES, run: './lint --fix {files}', fix: true},
      ON_ALL,
    ];
    const repo = hooked(
      tasks,
      {parallel: true, cache: true},
      {files: {'src/a': `ugly\n${OLD}`.replace('two', 'two  ')}},
    );
    assert.match(
      repo.stage({'src/a': `${repo.read('src/a')}ugly too\n`}).sh(COMMIT),
      /lint \(fixed 1 file; 1 old problem\)/,
    );
    assert.deepEqual([repo.sh('git show HEAD:src/a'), repo.sh('git status -s')], [`tidy\n${OLD}tidy too\n`, '']);
  });

  it("reads a package script in a workspace's folder", () => {
    const files = {'web/package.json': {scripts: {lint: '../lint'}}, 'web/src/a': OLD};
    const repo = hooked([{task: 'npm:lint', cwd: '*'}], {}, {files});
    assert.match(repo.stage({'web/src/a': `zero\n${OLD}`}).sh(COMMIT), /1 old problem/);
    assert.match(repo.stage({'web/src/new': 'bad'}).fails(COMMIT), /^web\/src\/new:1:1/);
  });

  it("runs every target of a staged: Grunt task, whatever the first one's old problems", () => {
    const extra = `grunt.config('jshint', {one: ['one/*.js'], two: ['two/*.js']}); grunt.loadNpmTasks('grunt-contrib-jshint');`;
    const files = {'one/a.js': 'var a = 1\n', 'two/b.js': 'var b = 1;\n'};
    const repo = hooked(['staged:jshint'], {quiet: true}, {extra, files, packages: ['grunt-contrib-jshint']});
    repo.stage({'one/a.js': 'var first;\nvar a = 1\n', 'two/b.js': 'var b = 2\n'});
    assert.match(repo.fails(COMMIT), /^two\/b\.js:1.*Missing semicolon.*\n.*1 new problem, and 1 old/);
    assert.match(repo.stage({'two/b.js': 'var b = 2;\n'}).sh(COMMIT), /passed: staged:jshint \(1 old problem\)/);
    const output = repo.stage({'two/b.js': 'var b = 3\n'}).sh(COMMIT, {GITHOOKS_SKIP: 'jshint:two'});
    assert.match(output, /passed: staged:jshint \(skipped jshint:two\)/);
  });
});
