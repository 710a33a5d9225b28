import assert from 'node:assert/strict';
import {catalogueOf} from '../../dist/src/core/setup/tasks.js';
import {withoutFix} from '../../dist/src/core/tools/choices.js';
import {adviceFor, suggested} from '../../dist/src/core/tools/defaults.js';

/** The default tasks of each hook that has any. `grunt` is the body of a Gruntfile that is read, not loaded. */
function defaults({packages = [], scripts, names = [], grunt, versions = {}, members = [], tsconfig}) {
  const texts = {'Gruntfile.js': grunt && `module.exports = function (grunt) {${grunt}};`, 'tsconfig.json': tsconfig};
  const files = new Map(Object.entries(texts).flatMap(([name, text]) => (text ? [[name, Buffer.from(text)]] : [])));
  const snapshot = {files, gruntfile: grunt && 'Gruntfile.js', configFiles: [], names, versions, members};
  const packageJson = {scripts, devDependencies: Object.fromEntries(packages.map((name) => [name, '*']))};
  const advice = adviceFor(snapshot, packageJson, catalogueOf(snapshot, packageJson));
  const hooks = ['pre-commit', 'commit-msg', 'pre-push'].map((hook) => [
    hook,
    suggested(advice, hook).map(({entry}) => entry),
  ]);
  return Object.fromEntries(hooks.filter(([, tasks]) => tasks.length > 0));
}

const JS = '**/*.{js,jsx,cjs,mjs}';
const PRETTIER = {run: 'prettier --write --ignore-unknown {files}', fix: true, cache: true};
const TSC = {run: 'tsc --noEmit', files: '**/*.{ts,tsx,cts,mts,js,jsx,cjs,mjs,json}', cache: true};
const BIOME_FLAGS = '--no-errors-on-unmatched --files-ignore-unknown=true {files}';
const staged = (name) => ({task: `staged:${name}`, cache: true});
const member = (name, scripts) => ({folder: `packages/${name}`, pattern: 'packages/*', scripts});
const plugins = (config, aliases) => ({
  packages: Object.keys(config).map((name) => `grunt-${name.toLowerCase()}`),
  grunt: `grunt.initConfig(${JSON.stringify(config)});${Object.entries(aliases)
    .map((alias) => `grunt.registerTask(${JSON.stringify(alias).slice(1, -1)});`)
    .join('')}`,
});

const CASES = {
  'a TypeScript project': [
    {
      packages: ['prettier', 'eslint', 'typescript', 'typescript-eslint', 'vitest', '@commitlint/cli'],
      names: ['eslint.config.js', 'tsconfig.json', 'commitlint.config.js'],
      scripts: {build: 'tsc', lint: 'eslint . && prettier --check .', test: 'vitest'},
    },
    {
      'pre-commit': [
        PRETTIER,
        {run: 'eslint --no-warn-ignored {files}', files: '**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts}', cache: true},
      ],
      'commit-msg': [{run: 'commitlint --edit "$1"'}],
      'pre-push': [TSC, 'npm:test'],
    },
  ],
  'an older ESLint config, on the folders and with the flags of its script': [
    {
      names: ['.eslintrc.json', 'src', 'index.js', 'conf'],
      scripts: {lint: 'npx eslint -c conf/a.json --max-warnings 0 ./src/ index.js'},
    },
    {'pre-commit': [{run: 'eslint -c conf/a.json {files}', files: [`src/${JS}`, 'index.js'], cache: true}]},
  ],
  'a linter that always fixes': [
    {scripts: {lint: 'prettier --write . && eslint --fix .'}},
    {'pre-commit': [PRETTIER, {run: 'eslint --fix {files}', files: JS, fix: true, cache: true}]},
  ],
  'a linter that is only a dependency': [{packages: ['eslint', 'stylelint', 'typescript']}, {}],
  'Biome, beside a Prettier that nothing uses': [
    {packages: ['@biomejs/biome', 'prettier'], names: ['biome.json']},
    {'pre-commit': [{run: `biome check --write ${BIOME_FLAGS}`, fix: true, cache: true}]},
  ],
  'Biome, beside a Prettier that formats': [
    {packages: ['@biomejs/biome', 'prettier'], names: ['biome.json', '.prettierrc']},
    {'pre-commit': [PRETTIER, {run: `biome lint ${BIOME_FLAGS}`, cache: true}]},
  ],
  'a test script that lints first': [
    {
      scripts: {
        pretest: 'run-s lint:*',
        'lint:js': 'jshint .',
        'lint:own': 'node own.js',
        test: 'tsc --noEmit && A=1 mocha',
      },
    },
    {
      'pre-commit': [{run: 'jshint {files}', files: '**/*.js', cache: true}, 'npm:lint:own'],
      'pre-push': [TSC, {run: 'A=1 mocha'}],
    },
  ],
  'tests that need a build': [{packages: ['jest'], scripts: {build: 'rollup -c', test: 'yarn build && jest'}}, {}],
  'tests in a browser': [{scripts: {test: 'mocha && karma start'}}, {'pre-push': [{run: 'mocha'}]}],
  'tests that never end': [
    {packages: ['jest'], scripts: {test: 'jest --watch'}},
    {'pre-push': [{run: 'jest --passWithNoTests'}]},
  ],
  'project references': [
    {packages: ['typescript'], names: ['tsconfig.json'], tsconfig: '{"references": [{"path": "a"}]}'},
    {'pre-push': [{...TSC, run: 'tsc -b'}]},
  ],
  'Grunt plugins behind `npm test`, with the program there too': [
    {
      ...plugins({eslint: {}, banana: {}, nodeunit: {}}, {test: ['eslint', 'banana', 'nodeunit']}),
      names: ['.eslintrc.json'],
      scripts: {test: 'grunt test', fix: 'eslint --fix .'},
    },
    {'pre-commit': [staged('eslint'), staged('banana')], 'pre-push': ['nodeunit']},
  ],
  'a Grunt build that ends in a browser': [
    plugins({jshint: {}, concat: {}, qunit: {}}, {test: ['jshint:src', 'concat', 'qunit'], default: ['test']}),
    {'pre-commit': [staged('jshint:src')]},
  ],
  'a task that queues a build': [{grunt: "grunt.registerTask('test', function () { grunt.task.run('uglify'); });"}, {}],
  'a `commit` alias': [
    plugins({jshint: {}, nodeunit: {}}, {commit: ['jshint'], test: ['jshint', 'nodeunit']}),
    {'pre-commit': ['commit'], 'pre-push': ['nodeunit']},
  ],
  'aliases in a loop': [plugins({jshint: {}}, {a: ['b'], b: ['a', 'jshint']}), {'pre-commit': [staged('jshint')]}],
  'a workspace whose root lints what some packages do not': [
    {scripts: {lint: 'jshint .'}, members: [member('a', {lint: 'jshint .'}), member('b', {})]},
    {'pre-commit': [{run: 'jshint {files}', files: '**/*.js', cache: true}]},
  ],
  'a step that only prepares for a browser': [{scripts: {pretest: 'node fixtures.js', test: 'karma start'}}, {}],
  'a workspace': [
    {
      packages: ['eslint', 'prettier'],
      names: ['eslint.config.js'],
      scripts: {lint: 'pnpm -r lint', test: 'turbo run test'},
      members: [
        member('a', {lint: 'eslint .', test: 'node --test'}),
        member('b', {lint: 'eslint .', test: 'node --test'}),
        member('config', {}),
        member('site', {lint: 'eslint .', test: 'playwright test'}),
      ],
    },
    {
      'pre-commit': [PRETTIER, {task: 'npm:lint', cwd: 'packages/*', cache: true}],
      'pre-push': [{task: 'npm:test', cwd: 'packages/{a,b}'}],
    },
  ],
};

describe('the default tasks', () => {
  for (const [name, [project, expected]] of Object.entries(CASES))
    it(`of ${name}`, () => assert.deepEqual(defaults(project), expected));

  it('only check, for a user who wants no fixes', () => {
    assert.deepEqual(withoutFix(PRETTIER), {run: 'prettier --check --ignore-unknown {files}', cache: true});
  });
});
