import assert from 'node:assert/strict';
import os from 'node:os';
import {project, reusable, target, template, withOrigin} from '../support/project.js';
import {LANGUAGE, needs, until} from '../support/repo.js';

const COMMIT = 'date +%N >>change && git add change && git commit -qm x';

describe('the options of grunt-githooks', () => {
  it('run several targets on one hook in order, until one fails', () => {
    const repo = project({a: {'pre-commit': 'say:a'}, b: {'pre-commit': ['say:b', 'say:c']}});
    for (const [FAIL, ran] of Object.entries({a: 'a', b: 'ab', c: 'abc'})) {
      repo.fails(COMMIT, {FAIL});
      assert.equal(repo.logged().join(''), ran);
    }
  });

  it('run tasks for an empty commit too, where no template says otherwise', () => {
    const repo = project({all: {'pre-commit': 'say:a'}});
    repo.sh('git commit --allow-empty -m x');
    assert.deepEqual(repo.logged(), ['a']);
  });

  it("take command and args as shell text, with the path of the plugin's own templates", () => {
    for (const name of ['shell.hb', 'node.js.hb']) {
      const options = {
        ...{hashbang: '#!/bin/sh', template: `./node_modules/grunt-githooks/templates/${name}`},
        ...{command: 'MODE="a&b" grunt', args: '--level=2'},
      };
      const extra = "grunt.registerTask('show', function () { log(process.env.MODE + grunt.option('level')); });";
      const repo = withOrigin(project({all: {options, 'pre-push': 'show'}}, {extra}));
      repo.seed().sh('git push');
      assert.deepEqual(repo.logged(), ['a&b2']);
    }
  });

  it("take args with the project's own Grunt, and preventExit", () => {
    const extra = "grunt.registerTask('show', function () { log(grunt.option('level')); return false; });";
    const repo = project({all: {'pre-commit': {taskNames: 'show', args: '--level="a b"', preventExit: true}}}, {extra});
    repo.sh(COMMIT);
    assert.deepEqual(repo.logged(), ['a b']);
  });

  it('give a template every variable, and let it load files relative to .git/hooks', () => {
    const text = `require('fs').appendFileSync(process.env.LOG, [
      '{{hook}} {{command}} {{task}} {{args}} {{preventExit}} {{options.mine}}',
      '{{escapeBackslashes gruntfileDirectory}}', require('../../hooks/data/word'), process.argv.length, ''].join('\\n'));`;
    const hook = {taskNames: 'a b', template: 'own.hb', args: '<&>', mine: 'x'};
    const repo = project({all: {'commit-msg': hook}}, {files: {'own.hb': text, 'hooks/data/word.json': '"loaded"'}});
    const expected = (dir) => ['commit-msg grunt a b <&> false x', dir, 'loaded', '3'];
    repo.sh(COMMIT);
    assert.deepEqual(repo.logged(), expected(repo.dir));
    repo.sh(`mv "$PWD" ../moved && cd -P ../moved && ${COMMIT}`);
    assert.deepEqual(repo.logged(), expected(repo.path('../moved')));
  });

  it('keep $ patterns in a template, however often it is installed', () => {
    const repo = project(
      {all: {'pre-commit': {template: 'a.sh.hbs'}}},
      {files: {'a.sh.hbs': "printf '%s\\n' 'a$$b $& $1 end$'"}},
    );
    repo.grunt();
    assert.equal(repo.sh(COMMIT), 'a$$b $& $1 end$\n');
  });

  it('run a list of templates in order, each in its own language, until one fails', () => {
    const files = {
      'a.sh.hbs': '\uFEFFecho sh >>"$LOG"\r\n',
      'b.hbs': '#!/usr/bin/awk -f\nBEGIN { print "awk" >> ENVIRON["LOG"]; exit ENVIRON["FAIL"] }\n',
    };
    const repo = project(
      {all: {'pre-commit': {template: ['a.sh.hbs', 'b.hbs', template('stage')], taskNames: 'say:node'}}},
      {files},
    );
    repo.sh(COMMIT);
    repo.fails(COMMIT, {FAIL: '1'});
    assert.deepEqual(repo.logged(), ['sh', 'awk', 'node', 'sh', 'awk']);
  });

  it("replace the plugin's blocks in a hook, and keep the code around them", () => {
    const repo = project(
      {all: {options: {startMarker: '## A (', endMarker: '## Z'}, 'pre-commit': 'say:ours'}},
      {install: false},
    );
    const say = (word) => `echo ${word} >>"$LOG"\n`;
    repo.write({'.git/hooks/pre-commit': `#!/bin/sh\n${say('above')}## A (\n${say('plugin')}## Z\n${say('below')}`});
    repo.sh('chmod -x .git/hooks/pre-commit');
    repo.grunt('githooks githooks');
    repo.sh(COMMIT);
    assert.deepEqual(repo.logged(), ['above', 'below', 'ours']);
  });

  it('install an unknown hook with a warning, and into `dest`', () => {
    const repo = project({all: {options: {dest: 'tools'}, 'pre-comit': 'say:odd'}}, {install: false});
    assert.match(repo.grunt(), /`pre-comit` is not the name of a Git hook.*Did you mean "pre-commit"/);
    repo.sh('tools/pre-comit');
    assert.deepEqual(repo.logged(), ['odd']);
  });

  it('are named when they have the wrong type', () => {
    const repo = project({all: {'pre-commit': {fix: 'yes'}}}, {install: false});
    assert.match(repo.fails('node_modules/.bin/grunt githooks'), /"fix" must be true or false, not "yes"/);
  });
});

describe(`tasks in ${LANGUAGE}`, () => {
  const fresh = reusable(() =>
    project(target('stage', {'pre-commit': 'say:a npm:b alias shell'}, LANGUAGE), {
      files: {'package.json': {scripts: {b: 'echo b >>"$LOG"'}}},
      extra: "grunt.registerTask('alias', ['say:c', 'check']);",
    }),
  );

  it('end with a summary of each result and time', () => {
    const output = fresh().fails(COMMIT, {FAIL: 'c'});
    assert.match(
      output,
      /passed +say:a +[\d.]+s\n +passed +npm:b +[\d.]+s\n +failed +alias +[\d.]+s\n +not run +shell\n/,
    );
    assert.match(output, /task "say:c" \(in "alias"\) failed\.\n.*skip it once: GITHOOKS_SKIP=say:c git commit/);
  });

  it('are skipped by name, target or hook with GITHOOKS_SKIP, and in silence with GITHOOKS=0', () => {
    const repo = fresh();
    for (const [GITHOOKS_SKIP, ran] of Object.entries({'npm:b,check': 'ac', stage: '', 'pre-commit': ''})) {
      assert.match(repo.sh(COMMIT, {GITHOOKS_SKIP}), /skipped ".*", as GITHOOKS_SKIP asks/);
      assert.equal(repo.logged().join(''), ran);
    }
    assert.equal(repo.sh(COMMIT, {GITHOOKS: '0'}), '');
    repo.grunt('githooks-uninstall');
    repo.grunt('githooks', {GITHOOKS: '0'});
    assert.ok(!repo.has('.git/hooks/pre-commit'));
  });

  it('stream their output as it comes', async () => {
    const repo = fresh();
    const commit = repo.start(COMMIT, {TASK: 'printf early; until [ -e "$HOME/seen" ]; do sleep 0.05; done'});
    await until(() => commit.output.includes('early'));
    repo.write({'../seen': ''});
    assert.equal(await commit.done, 0);
  });

  it('print in colour on a terminal, and only there', function () {
    needs(this, 'script');
    const repo = fresh();
    assert.ok(repo.sh(`script -qec '${COMMIT}' /dev/null`, {TERM: 'xterm'}).includes('\x1b[32mDone'));
    assert.ok(!repo.sh(COMMIT, {TERM: 'xterm'}).includes('\x1b['));
  });

  it('follow an edit to the template after `grunt githooks`, and not before', () => {
    const repo = fresh();
    repo.write({[template('stage', LANGUAGE)]: LANGUAGE === 'sh' ? 'exit 1' : 'process.exit(1)'}).sh(COMMIT);
    repo.grunt();
    repo.fails(COMMIT);
  });
});

it('the cache of compiled code sees an edit to a package, and survives damage', () => {
  const repo = project(target('stage', {'pre-commit': 'show'}), {
    files: {'node_modules/word/index.js': "module.exports = 'one';"},
    extra: "grunt.registerTask('show', function () { log(require('word')); });",
  });
  repo.sh(`${COMMIT} && ${COMMIT}`);
  repo.edit('node_modules/word/index.js', 'one', 'two').sh(COMMIT);
  repo.sh(`find .git/githooks/installed/root/load-cache -type f -exec truncate -s 999 {} + && ${COMMIT}`);
  assert.deepEqual(repo.logged(), ['one', 'one', 'two', 'two']);
});

describe('parallel', () => {
  const parallel = (options) =>
    project(target('stage', {'pre-commit': {taskNames: 'shell:A shell:B', parallel: true, ...options}}));

  it("runs tasks side by side, keeps each one's output together, and reports every failure", function () {
    if (os.availableParallelism() < 2) this.skip();
    const meet = (me, other) =>
      `echo ${me}1; touch "$HOME/${me}"; until [ -e "$HOME/${other}" ]; do sleep 0.05; done; echo ${me}2 >&2; false`;
    const output = parallel().fails(COMMIT, {A: meet('a', 'b'), B: meet('b', 'a')});
    // A task's stdout and stderr are two pipes, so only the order of the tasks is certain.
    assert.match(output.match(/^[ab][12]$/gm).join(''), /^(a.a.b.b.|b.b.a.a.)$/, output);
    assert.match(output, /task "shell:A" failed, task "shell:B" failed/);
  });

  it('with fix lets no two tasks race on a file', () => {
    const append = (word) => `text=$(cat a); sleep 0.3; echo "$text ${word}" >a`;
    const repo = parallel({fix: true}).stage({a: 'start'});
    repo.sh('git commit -m x', {A: append('one'), B: append('two')});
    assert.equal(repo.sh('git show HEAD:a'), 'start one two\n');
  });
});
