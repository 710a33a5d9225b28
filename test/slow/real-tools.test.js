import assert from 'node:assert/strict';
import fs from 'node:fs';
import {project, target} from '../support/project.js';
import {assertCommit} from '../support/promise.js';

const script = (line) => ({'package.json': {name: 'app', private: true, scripts: {tool: line}}});
const SPEC = "it('is one', () => require('assert').equal(require('./value.js'), 1));\n";

/** Each tool accepts `good` as the content of `file`, and refuses `bad`. */
const TOOLS = {
  'ESLint, flat config': {
    packages: ['eslint'],
    files: {...script('eslint src'), 'eslint.config.js': "module.exports = [{rules: {'no-var': 2}}];"},
    good: 'let a;\n',
    bad: 'var a;\n',
    printsPath: true,
  },
  Prettier: {packages: ['prettier'], files: script('prettier --check src'), good: 'let a;\n', bad: 'let  a\n'},
  Mocha: {
    packages: ['mocha'],
    files: {...script('mocha --full-trace src/a.test.js'), 'src/a.test.js': SPEC},
    good: 'module.exports = 1;\n',
    bad: "throw new Error('bad');\n",
    printsPath: true,
  },
  Jest: {
    packages: ['jest'],
    files: {...script('jest --cacheDirectory "$HOME/jest"'), 'src/a.test.js': SPEC},
    good: 'module.exports = 1;\n',
    bad: 'module.exports = 2;\n',
  },
  tsc: {
    packages: ['typescript'],
    files: {
      ...script('tsc'),
      '.gitignore': 'node_modules/\n*.tsbuildinfo\n',
      'tsconfig.json': {compilerOptions: {noEmit: true, incremental: true, lib: ['es5'], types: []}, include: ['src']},
    },
    file: 'src/value.ts',
    good: 'let a: number = 1;\n',
    bad: 'let a: string = 1;\n',
  },
  'grunt-contrib-jshint': {
    packages: ['grunt-contrib-jshint'],
    tasks: 'jshint',
    extra: "grunt.loadNpmTasks('grunt-contrib-jshint'); grunt.config.set('jshint', {all: ['src']});",
    good: 'var a;\n',
    bad: 'var = ;\n',
  },
  'a clean-and-build task': {
    packages: ['grunt-contrib-clean'],
    tasks: 'clean build',
    files: {'.gitignore': 'node_modules/\ndist/\n', 'dist/mine.js': 'built by the user'},
    extra: `grunt.loadNpmTasks('grunt-contrib-clean'); grunt.config.set('clean', {all: ['dist']});
      grunt.registerTask('build', function () { grunt.file.copy('src/value.js', 'dist/app.js'); return require('./dist/app.js') === 1; });`,
    good: 'module.exports = 1;\n',
    bad: 'module.exports = 2;\n',
  },
  'an npm workspace': {
    files: {
      'package.json': {
        private: true,
        workspaces: ['packages/*'],
        scripts: {tool: 'npm test --workspaces --if-present'},
      },
      'packages/lib/package.json': {name: '@app/lib', version: '1.0.0', main: 'value.js', bin: {lib: 'value.js'}},
      'packages/web/package.json': {name: 'web', scripts: {test: `lib && node -e "require('@app/lib')"`}},
    },
    prepare(repo) {
      repo.sh('mv node_modules ../linked && npm install --offline --no-audit && mv ../linked/[gh]* node_modules');
      fs.symlinkSync('../grunt/bin/grunt', repo.path('node_modules/.bin/grunt'));
    },
    file: 'packages/lib/value.js',
    good: '#!/usr/bin/env node\n',
    bad: '#!/usr/bin/env node\nprocess.exit(1);\n',
  },
};

describe('judges what is staged, not the work tree:', () => {
  for (const [name, tool] of Object.entries(TOOLS)) {
    it(name, () => {
      const {file = 'src/value.js', tasks = 'npm:tool', good, bad} = tool;
      const repo = project(target('stage', {'pre-commit': tasks}), {
        ...tool,
        files: {...tool.files, [file]: `${good}// first\n`},
      });
      tool.prepare?.(repo);
      // The usual place, whose dot some tools might mind.
      repo.env.XDG_CACHE_HOME = `${repo.env.HOME}/.cache`;

      const output = assertCommit(repo.stage({[file]: bad}).write({[file]: good}), false);
      assert.ok(!output.includes(repo.env.XDG_CACHE_HOME), output);
      if (tool.printsPath) assert.ok(output.includes(repo.path(file)), output);
      assertCommit(repo.stage({[file]: good}).write({[file]: bad}), true);
    });
  }

  it('Prettier with fix', () => {
    const repo = project(target('stage', {'pre-commit': {taskNames: 'npm:tool', fix: true}}), {
      packages: ['prettier'],
      files: script('prettier --write src'),
    });
    const text = (first, last) => `${first}\nlet b;\nlet c;\nlet d;\n${last}\n`;
    repo.stage({'src/a.js': text('let  a', 'let e;')}).write({'src/a.js': text('let  a', 'let  unstaged')});
    repo.sh('git commit -m x');
    assert.equal(repo.sh('git show HEAD:src/a.js'), text('let a;', 'let e;'));
    assert.equal(repo.read('src/a.js'), text('let a;', 'let  unstaged'));
  });
});
