import assert from 'node:assert/strict';
import {project, target, updateTarget} from '../support/project.js';
import {GITS} from '../support/repo.js';

const DOCTOR = 'node_modules/.bin/grunt githooks-doctor';
const withTasks = (tasks, options) => project(target('stage', {'pre-commit': tasks}), options);

describe('the doctor', () => {
  it('looks inside aliases that have a description, and runs no task', () => {
    const extra = `grunt.registerTask('inner', 'Inner.', 'chek');
      grunt.registerTask('all', 'Everything.', ['check', 'say:a', 'inner', 'all']);`;
    const repo = withTasks('all', {extra});
    assert.match(repo.fails(DOCTOR), /runs the task "chek", which does not exist.\n {2}Did you mean "check"/);
    repo.edit('Gruntfile.js', "'chek'", "'format'").grunt('githooks githooks-doctor say:after');
    assert.deepEqual(repo.logged(), ['after']);
  });

  it('names each program that a command or script lacks, with how to install it', () => {
    const repo = withTasks(
      [
        {run: 'CI=1 biome check {files}'},
        {run: './tool.sh', cwd: 'web'},
        {task: 'npm:lint', cwd: 'w*'},
        {run: 'grunt'},
      ],
      {files: {'web/tool.sh': 'not executable', 'web/package.json': {scripts: {lint: 'stylelint .'}}}},
    );
    const output = repo.fails(DOCTOR);
    assert.match(output, /"biome" needs biome, which was not found.\n.*npm install --save-dev @biomejs\/biome/);
    assert.deepEqual(output.match(/(?<=needs )\S+(?=,)/g), ['biome', './tool.sh', 'stylelint']);
    repo.write({'node_modules/.bin/biome': '#!/bin/sh', 'web/node_modules/.bin/stylelint': '#!/bin/sh'});
    repo.sh(`chmod +x web/tool.sh && ${DOCTOR}`);
  });

  it("names a watched command's missing program, if its file exists", () => {
    const watches = ['composer.json', 'Gemfile'].map((file) => ({file, command: `no-such-${file} install`}));
    const repo = project(updateTarget(), {files: {'hooks/data/update.json': watches, 'composer.json': '{}'}});
    assert.deepEqual(repo.fails(DOCTOR).match(/needs \S+, which was not found/g), [
      'needs no-such-composer.json, which was not found',
    ]);
  });

  it('warns of a hook that can never refuse', () => {
    assert.match(
      withTasks('check', {extra: "grunt.option('force', true);"}).try(DOCTOR).output,
      /can never refuse: the Gruntfile sets/,
    );
    assert.match(withTasks('check --force').fails(DOCTOR), /can never refuse: with --force/);
    assert.doesNotMatch(withTasks('check').sh(`${DOCTOR} --force`), /never refuse/);
  });

  it('passes hook.pre-commit.enabled=false, under which Git still runs the hooks folder', () => {
    const repo = withTasks('say:ran').stage({a: ''});
    repo.sh(`git config hook.pre-commit.enabled false && ${DOCTOR} && git commit -m x`, {PATH: GITS.at(-1).PATH});
    assert.deepEqual(repo.logged(), ['ran']);
  });

  it('names githooks.skip', () => {
    assert.match(
      withTasks('check').fails(`git config githooks.skip check; ${DOCTOR}`),
      /githooks\.skip switches off check/,
    );
  });
});

describe('install and the doctor', () => {
  it('suggest **/ for a pattern that matches only further down, and name a cwd that matches nothing', () => {
    const tasks = [
      {run: 'true', files: ['*.{ts,tsx}', '*.js', '*.css', 'src']},
      {run: 'true', cwd: 'pakages/*'},
      {run: 'true', cwd: 'src'},
    ];
    const repo = withTasks({tasks, files: ['!*.md']}, {install: false, files: {'src/a.ts': '', 'src/a.md': ''}});
    for (const output of [repo.grunt(), repo.fails(DOCTOR)]) {
      assert.deepEqual(output.match(/To match .*/g), [
        'To match src/a.md too, write "!**/*.md".',
        'To match src/a.ts too, write "**/*.{ts,tsx}".',
      ]);
      assert.deepEqual(output.match(/\S+ matches no folder/g), ['pakages/*, matches no folder']);
    }
  });
});
