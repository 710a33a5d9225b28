// Task objects: commands, their files and folders, conditions and output.
import assert from 'node:assert/strict';
import os from 'node:os';
import {project, target, withOrigin} from '../support/project.js';
import {workOf} from '../support/promise.js';
import {LANGUAGES, needs, until} from '../support/repo.js';

const COMMIT = 'git commit -qm x';
/** Logs its folder and its arguments, as one line of JSON. */
const RECORD = `#!/usr/bin/env node
require('fs').appendFileSync(process.env.LOG, JSON.stringify([require('path').basename(process.cwd()), ...process.argv.slice(2)]) + '\\n');
`;

function withTasks(hook, {name = 'pre-commit', language, files, ...options} = {}) {
  const section = target(name === 'pre-commit' ? 'stage' : 'run', {[name]: hook}, language);
  return project(section, {files: {'node_modules/.bin/record': RECORD, ...files}, ...options});
}
const recorded = (repo) => repo.logged().map((line) => JSON.parse(line));
const say = (word, more) => ({run: `echo ${word} >>"$LOG"`, name: word, ...more});

function ranOn(repo, files, line = COMMIT, env = {}) {
  repo.stage(files).sh(line, env);
  return repo.logged();
}

for (const language of LANGUAGES) {
  describe(`a command in ${language}`, () => {
    it('gets the matching regular files, of any name, as they are staged', () => {
      const odd = ['a b', `q"u'o`, 'new\nline', '$(touch x)', '$&', '`touch x`', '*', '{files}'].map(
        (name) => `${name}.js`,
      );
      const repo = withTasks([{run: 'record {files} && ! grep -q FAULT {files}', files: '**/*.js'}], {
        language,
        files: {'gone.js': ''},
      });
      repo.sh('git rm -q gone.js && ln -s other link.js && git add link.js');
      repo
        .stage(Object.fromEntries([...odd, '-x.js', 'other'].map((name) => [name, 'good'])))
        .write({'a b.js': 'FAULT'});
      assert.match(repo.sh(COMMIT), /^githooks: pre-commit passed: record [\d.]+ s\n$/);
      assert.deepEqual(recorded(repo)[0].slice(1).sort(), [...odd, './-x.js'].sort());

      const output = repo.stage({'a b.js': 'FAULT'}).write({'a b.js': 'mended'}).fails(COMMIT);
      assert.match(
        output,
        /refused: task "record" failed\.\n.*GITHOOKS_SKIP=record git commit\n {2}a b\.js is partly staged/,
      );
    });

    it("gets the hook's arguments and input, also under the `command` option", () => {
      const repo = withOrigin(
        project({
          ...target(
            'run',
            {
              'commit-msg': [{run: 'cat "$1" >>"$LOG"'}],
              'pre-push': [{run: '{ echo "$# $1"; cut -d" " -f1; } >>"$LOG"'}],
            },
            language,
          ),
          old: {'commit-msg': {command: 'cat "$1" >>"$LOG"'}},
        }),
      );
      assert.deepEqual(ranOn(repo, {a: ''}, `${COMMIT} && git push`), ['x', 'x', '2 origin', 'refs/heads/main']);
    });

    it('loads no Grunt, and starts no Node when no files match', () => {
      const tasks = [
        say('one', {files: '*.@(js|ts)'}),
        say('two', {files: '!(skip).md'}),
        {task: 'say:grunt', files: 'src'},
      ];
      const repo = withOrigin(
        project(
          {
            ...target('stage', {'pre-commit': tasks}, language),
            ...target('run', {'pre-push': tasks, 'post-commit': tasks}, language),
          },
          {extra: "log('Gruntfile');"},
        ),
      );
      repo.write({'../bin/node': '#!/bin/sh\necho node >>"$LOG"; exit 1\n'}).logged();
      const both = `${COMMIT} && git push -q`;
      assert.deepEqual(
        ranOn(repo, {'skip.md': '', 'deep/a.js': ''}, both, {PATH: `${repo.path('../bin')}:${repo.env.PATH}`}),
        [],
      );
      assert.deepEqual(ranOn(repo, {'src/a': ''}), ['Gruntfile', 'grunt', 'Gruntfile', 'grunt']);
      repo.sh('GITHOOKS=0 git push -q && rm node_modules/grunt');
      assert.deepEqual(ranOn(repo, {'a.ts': '', 'b.md': ''}, both), ['one', 'two', 'one', 'two', 'one', 'two']);
    });
  });
}

describe('a task', () => {
  it('gets each of 12,000 long names once, in batches that all run', () => {
    const repo = withTasks([{run: 'printf "%s\\n" {files} >>"$LOG"; false'}]);
    const names = Array.from({length: 12_000}, (_, at) => `src/${at % 40}/${'long name '.repeat(10)}${at}`);
    repo.write(Object.fromEntries(names.map((name) => [name, '']))).fails(`git add -A && ${COMMIT}`);
    assert.deepEqual(repo.logged().sort(), names.sort());
  });

  it('runs for a deletion of its files, unless it takes {files}', () => {
    const repo = withTasks([say('whole', {files: '*.js'}), {run: 'echo given {files} >>"$LOG"'}], {
      files: {'a.js': ''},
    });
    repo.sh(`git rm -q a.js && ${COMMIT}`);
    assert.deepEqual(repo.logged(), ['whole']);
  });

  it('runs once in each folder of `cwd` that has a change, with names from there', () => {
    const manifest = (scripts) => ({scripts});
    const repo = withTasks(
      [
        {run: 'record {files}', cwd: 'packages/*', files: '**/*.js'},
        {task: 'npm:lint --fix "a b"', cwd: 'packages/*'},
        {run: 'record', cwd: 'docs', env: {A: 1}},
      ],
      {
        files: {
          'packages/a/package.json': manifest({lint: 'record'}),
          'packages/b/package.json': manifest(),
          'packages/c/x.js': '',
        },
      },
    );
    repo.stage({'packages/a/src/1.js': '', 'packages/b/2.js': '', 'top.js': ''});
    assert.match(
      repo.sh(COMMIT),
      /passed: record in packages\/a .*, record in packages\/b .*, npm:lint in packages\/a [\d.]+ s\n$/,
    );
    assert.deepEqual(recorded(repo), [
      ['a', 'src/1.js'],
      ['b', '2.js'],
      ['a', '--fix', 'a b'],
    ]);
  });

  it('given by name passes flags on to its script, and leaves the Grunt tasks alone', () => {
    const repo = withTasks('npm:lint --fix show', {
      files: {'package.json': {scripts: {lint: 'record'}}},
      extra: "grunt.registerTask('show', function () { log(JSON.stringify(grunt.option('fix') || 'none')); });",
    });
    repo.stage({a: ''}).sh(COMMIT);
    assert.deepEqual(recorded(repo), [['app', '--fix'], 'none']);
  });

  it('gets its `env`, and only its own files from Grunt', () => {
    const repo = withTasks([
      {task: 'shell', env: {TASK: 'echo "$WORD" >>"$LOG"', WORD: '$(a)'}},
      {task: 'context', files: '*.js'},
    ]);
    const [word, context] = ranOn(repo, {'a.js': '', 'b.css': ''});
    assert.deepEqual([word, JSON.parse(context).files], ['$(a)', ['a.js']]);
  });

  it('is stopped with its children at its `timeout`, and has failed', async () => {
    const repo = withTasks([
      {run: 'echo junk >a; sleep 60 & echo $! >"$HOME/pid"; wait', name: 'slow', timeout: 1, fix: true},
    ]);
    const before = workOf(repo.stage({a: 'mine'}));
    assert.match(repo.fails(COMMIT), /"slow" failed: it timed out after 1 s\.\n {2}If it needs longer/);
    await until(() => !/^\s*[^Z\s]/.test(repo.try('ps -o stat= -p "$(cat ../pid)"').output));
    assert.deepEqual(workOf(repo), before);
  });

  it('runs `only` on, or is skipped on, a merge, a rebase or a branch', () => {
    const repo = withTasks([
      say('merge', {only: 'merge'}),
      say('plain', {skip: ['merge', 'branch:wip/*']}),
      say('rebase', {only: 'rebase'}),
      say('wip', {only: 'branch:wip/*'}),
    ]);
    assert.deepEqual(ranOn(repo, {a: '1'}), ['plain']);
    assert.deepEqual(ranOn(repo, {b: '1'}, `git switch -qc wip/a/b && ${COMMIT}`), ['wip']);
    repo.sh(`git switch -q main && git merge -q --no-ff --no-commit wip/a/b && ${COMMIT}`);
    assert.deepEqual(repo.logged(), ['merge']);
    repo.seed().sh('git rebase -qi --keep-empty HEAD^', {GIT_SEQUENCE_EDITOR: 'sed -i s/^pick/edit/'});
    assert.deepEqual(ranOn(repo, {c: '1'}), ['rebase']);
  });

  it('that is `interactive` gets the terminal, and is skipped with a notice without one', function () {
    needs(this, 'script');
    const TASK = 'read answer; [ -t 1 ] && echo "got $answer" >>"$LOG"';
    const repo = withTasks([
      {run: TASK, name: 'ask', interactive: true},
      {task: 'shell', interactive: true, env: {TASK}},
    ]);
    const typing = `(echo one; echo two; until grep -qs two "$LOG"; do sleep 0.1; done) | script -qec '${COMMIT}' /dev/null`;
    assert.deepEqual(ranOn(repo, {a: ''}, typing), ['got one', 'got two']);
    assert.match(
      repo.stage({b: ''}).sh(`setsid -w ${COMMIT}`),
      /skipped "ask", as it is interactive and there is no terminal/,
    );
  });

  it('is skipped by its name, with GITHOOKS_SKIP or githooks.skip', () => {
    const repo = withTasks([{run: 'npx --no record a'}, {run: 'record b'}, {run: 'record c', name: 'type check'}]);
    repo.stage({a: ''}).sh('git config githooks.skip type-check');
    const output = repo.sh(COMMIT, {GITHOOKS_SKIP: 'record'});
    assert.match(output, /skipped "record", as GITHOOKS_SKIP asks.*skipped "type check", as githooks\.skip asks/s);
    assert.deepEqual(recorded(repo), [['app', 'b']]);
  });

  it('names a program that is not found, and how to install it', () => {
    const output = withTasks([{run: 'biome check {files}'}])
      .stage({a: ''})
      .fails(COMMIT);
    assert.match(output, /the program "biome" was not found\.\n.*--save-dev @biomejs\/biome/);
  });

  it('runs under a template that names only some tasks', () => {
    const repo = withTasks([say('one'), say('two')], {
      files: {
        'hooks/stage.js.hbs':
          "if (!(await require(process.env.GITHOOKS_RUNTIME).runTasks('two say:three'))) process.exit(1);",
      },
    });
    assert.deepEqual(ranOn(repo, {a: ''}), ['two', 'three']);
  });

  it('that is wrong is refused at install, with its place', () => {
    const repo = withTasks(['a', {run: 'a', flies: '*.js'}], {install: false});
    assert.match(
      repo.fails('node_modules/.bin/grunt githooks'),
      /githooks\.stage, pre-commit, task 2: unknown field "flies"\.\n {2}Did you mean "files"/,
    );
    assert.ok(!repo.has('.git/hooks/pre-commit'));
  });
});

describe('fixers', () => {
  const append = (word) => ({
    run: `for f in {files}; do t=$(cat "$f"); sleep 0.2; echo "$t ${word}" >"$f"; done`,
    name: word,
    fix: true,
  });

  it('take turns on a file, and a checker judges the fixed text', () => {
    const tasks = [append('one'), append('two'), {run: 'cat {files} >>"$LOG"'}];
    const repo = withTasks({tasks, parallel: true, quiet: true}).stage({a: 'start'});
    assert.match(
      repo.sh(COMMIT),
      /^githooks: pre-commit passed: one \(fixed 1 file\) [\d.]+ s, two \(fixed 1 file\) [\d.]+ s, cat [\d.]+ s\n$/m,
    );
    assert.deepEqual(
      [repo.sh('git show HEAD:a'), repo.read('a'), repo.logged()],
      ['start one two\n', 'start one two\n', ['start one two']],
    );
  });

  it("do not lend their `fix` to another task's rewrite", () => {
    const repo = withTasks([
      {...append('one'), files: 'a'},
      {...append('two'), files: 'b', fix: false},
    ]);
    assert.match(repo.stage({a: 'a', b: 'b'}).fails(COMMIT), /refused: tasks rewrote .*b/);
    assert.equal(repo.sh('git show :b'), 'b');
  });

  it('on different files run side by side, and every failure is reported', function () {
    if (os.availableParallelism() < 2) this.skip();
    const meet = (me, other) => ({
      run: `touch "$HOME/${me}"; until [ -e "$HOME/${other}" ]; do sleep 0.05; done; false {files}`,
      ...{name: me, files: me, fix: true},
    });
    const repo = withTasks({tasks: [meet('a', 'b'), meet('b', 'a'), {run: 'false'}], parallel: true});
    assert.match(repo.stage({a: '', b: ''}).fails(COMMIT), /task "a" failed, task "b" failed, task "false" failed/);
  });

  it('refuse a push that they would change, and the refusal names the branch', () => {
    const repo = withOrigin(withTasks([append('one')], {name: 'pre-push'})).seed({a: 'a'});
    assert.match(repo.fails('git push origin HEAD:topic'), /"one" failed on topic: it would rewrite a\./);
    assert.equal(repo.read('a'), 'a');
  });
});

describe('output', () => {
  it('under `quiet` shows only that of a task that fails, with real paths and no word of --force', () => {
    const repo = withTasks({tasks: [{run: 'echo hidden'}, 'shell'], quiet: true}).stage({a: ''});
    const output = repo.fails(COMMIT, {TASK: 'echo "at $PWD/a"; false'});
    assert.ok(output.includes(`at ${repo.path('a')}\n`), output);
    assert.doesNotMatch(output, /hidden|--force/);
    assert.match(
      repo.sh(COMMIT, {TASK: 'echo hidden'}),
      /^githooks: pre-commit passed: echo [\d.]+ s, shell [\d.]+ s\n$/,
    );
  });

  it('on a terminal has a live line for a running task, which is erased', async function () {
    needs(this, 'script');
    const repo = withTasks([{run: 'until [ -e "$HOME/seen" ]; do sleep 0.05; done', name: 'waiting', quiet: true}]);
    const commit = repo.stage({a: ''}).start(`script -qec '${COMMIT}' /dev/null`, {TERM: 'xterm'});
    await until(() => / waiting [\d.]+ s/.test(commit.output));
    repo.write({'../seen': ''});
    assert.equal(await commit.done, 0);
    assert.ok(commit.output.includes('\x1b[1A\r\x1b[Jgithooks: pre-commit passed'), commit.output);
  });
});

describe('a very large commit', () => {
  it('has all its output passed on, and every file fixed and restorable', () => {
    const names = Array.from({length: 400}, (_, at) => `${'long'.repeat(60)}/${at}`);
    const textOf = (name) => `${name}\n`.repeat(50);
    const run = 'for f in {files}; do echo fixed >>"$f"; done';
    const repo = withTasks([{run: 'head -c 20000000 /dev/zero'}, {run, name: 'fix', fix: true}]);
    repo.write(Object.fromEntries(names.map((name) => [name, textOf(name)]))).sh('git add -A');
    assert.match(repo.sh(COMMIT).slice(20_000_000), /^githooks: staged .*\ngithooks: pre-commit passed: .*\n$/);
    assert.equal(repo.sh('git status --porcelain'), '');
    for (const name of names) assert.equal(repo.read(name), `${textOf(name)}fixed\n`);
    repo.grunt('githooks-restore');
    for (const name of names) assert.equal(repo.read(name), textOf(name));
  });
});
