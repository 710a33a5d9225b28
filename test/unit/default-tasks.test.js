import assert from 'node:assert/strict';
import {labelOf} from '../../dist/src/core/setup/task-entries.js';
import {catalogueOf} from '../../dist/src/core/setup/tasks.js';
import {withoutFix} from '../../dist/src/core/tools/choices.js';
import {adviceFor, suggested} from '../../dist/src/core/tools/defaults.js';

/** The default tasks of each hook that has any. `grunt` is the body of a Gruntfile that is read, not loaded. */
function adviceOf({packages = [], scripts, names = [], grunt, versions = {}, members = [], texts: more, lockfile}) {
  const texts = {'Gruntfile.js': grunt && `module.exports = function (grunt) {${grunt}};`, ...more};
  const files = new Map(Object.entries(texts).flatMap(([name, text]) => (text ? [[name, Buffer.from(text)]] : [])));
  const tracked = [...names, ...files.keys()];
  const snapshot = {
    files,
    gruntfile: grunt && 'Gruntfile.js',
    configFiles: [],
    names: tracked,
    tracked,
    versions,
    members,
    manager: lockfile ? 'pnpm' : 'npm',
    manifests: [{files: ['package.json', lockfile ?? 'package-lock.json']}],
  };
  const packageJson = {scripts, devDependencies: Object.fromEntries(packages.map((name) => [name, '*']))};
  return adviceFor(snapshot, packageJson, catalogueOf(snapshot, packageJson));
}

function defaults(project) {
  const advice = adviceOf(project);
  const hooks = ['pre-commit', 'commit-msg', 'pre-push'].map((hook) => [
    hook,
    suggested(advice, hook).map(({entry}) => entry),
  ]);
  hooks.push(['left out', advice.leftOut.map(({entry}) => labelOf(entry))]);
  return Object.fromEntries(hooks.filter(([, tasks]) => tasks.length > 0));
}

const JS = '**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts}';
const TYPED = '**/*.{js,jsx,cjs,mjs,ts,tsx,cts,mts,json,vue,svelte,astro}';
const KNOWN = {cache: true, onlyNew: true};
const FLAT = {names: ['eslint.config.js'], packages: ['eslint']};
const fixer = (run, files) => ({run: `${run} {files}`, ...(files && {files}), fix: true, cache: true});
const linter = (run, files) => ({run: `${run} {files}`, ...(files && {files}), ...KNOWN});
const types = (fields) => ({...fields, files: TYPED, ...KNOWN});
const PRETTIER = fixer('prettier --write --ignore-unknown');
const ESLINT = linter('eslint --no-warn-ignored', JS);
const JSHINT = linter('jshint', '**/*.js');
const BIOME_FLAGS = '--no-errors-on-unmatched --files-ignore-unknown=true';
const staged = (name) => ({task: `staged:${name}`, ...(name.startsWith('jshint') && {files: '**/*.js'}), ...KNOWN});
const member = (name, scripts) => ({folder: `packages/${name}`, pattern: 'packages/*', manifest: {scripts}});
const onCommit = (...tasks) => ({'pre-commit': tasks});
const onPush = (...tasks) => ({'pre-push': tasks});
const leftOut = (...names) => ({'left out': names});
const plugins = (config, aliases) => ({
  packages: Object.keys(config).map((name) => `grunt-${name.toLowerCase()}`),
  grunt: `grunt.initConfig(${JSON.stringify(config)});${Object.entries(aliases)
    .map((alias) => `grunt.registerTask(${JSON.stringify(alias).slice(1, -1)});`)
    .join('')}`,
});

const CASES = {
  "a type check, which an upgrade in pnpm's lockfile makes due": [
    {scripts: {typecheck: 'tsc'}, lockfile: 'pnpm-lock.yaml'},
    onPush({task: 'npm:typecheck', files: [TYPED, 'pnpm-lock.yaml'], ...KNOWN}),
  ],
  'a TypeScript project': [
    {
      packages: ['prettier', 'eslint', 'typescript', 'typescript-eslint', 'vitest', '@commitlint/cli'],
      names: ['eslint.config.js', 'tsconfig.json', 'commitlint.config.js'],
      scripts: {build: 'tsc -p build.json', lint: 'eslint . && prettier --check .', test: 'vitest'},
    },
    {
      ...onCommit(PRETTIER, ESLINT),
      'commit-msg': [{run: 'commitlint --edit "$1"'}],
      ...onPush(types({run: 'tsc --noEmit'}), 'npm:test'),
    },
  ],
  "a formatter with its style and its ignore list in the script's flags": [
    {scripts: {format: 'prettier --single-quote --no-semi --ignore-path .fmtignore --write .'}},
    onCommit(fixer('prettier --single-quote --no-semi --ignore-path .fmtignore --write --ignore-unknown')),
  ],
  'oxlint and oxfmt with flags': [
    {scripts: {lint: 'oxlint --deny-warnings', fmt: 'oxfmt -c cfg/fmt.json'}},
    onCommit(
      fixer('oxfmt -c cfg/fmt.json --write --no-error-on-unmatched-pattern'),
      linter('oxlint --deny-warnings --no-error-on-unmatched-pattern', JS.replace('}', ',vue,svelte,astro}')),
    ),
  ],
  'an older ESLint, on the paths and extensions of its script': [
    {
      packages: ['eslint'],
      names: ['.eslintrc.json', 'src/a.js', 'bin/cli'],
      scripts: {lint: 'cross-env A="b c" npx eslint -c conf/a.json --ext .js,.json ./src/ bin/cli'},
    },
    onCommit(linter('A="b c" eslint -c conf/a.json --ext .js,.json', ['src/**/*.{js,json}', 'bin/cli'])),
  ],
  'an older ESLint that would count its warnings of ignored files': [
    {names: ['.eslintrc'], scripts: {lint: 'eslint --max-warnings 0 .'}},
    onCommit({task: 'npm:lint', ...KNOWN}),
  ],
  'a tool that reads names as globs, with an exclusion': [
    {scripts: {lint: 'markdownlint-cli2 "**/*.md" "#CHANGELOG.md"'}},
    onCommit({
      name: 'markdownlint-cli2',
      run: 'set --; for file in {files}; do set -- "$@" ":$file"; done; markdownlint-cli2 --no-globs "$@"',
      files: ['**/*.md', '!CHANGELOG.md'],
      ...KNOWN,
    }),
  ],
  'globs that sh expands': [
    {names: ['src/a/b.js', 'lib/c.js'], scripts: {lint: 'jshint src/**/*.js test/**/*.js lib/*'}},
    onCommit(linter('jshint', ['src/*/*.js', 'test/**/*.js', 'lib/**/*.js'])),
  ],
  'a flag that we do not know': [
    {...FLAT, scripts: {lint: 'eslint --novel x . && jshint .'}},
    onCommit({task: 'npm:lint', ...KNOWN}),
  ],
  'a linter after a step of its own': [
    {...FLAT, scripts: {lint: 'nuxt prepare && eslint .'}},
    onCommit({task: 'npm:lint', onlyNew: true}),
  ],
  'a script that gets its flags from another': [
    {scripts: {prettier: 'prettier "src/**/*.ts"', 'format:check': 'npm run prettier -- --check'}},
    onCommit({...PRETTIER, files: 'src/**/*.ts'}),
  ],
  'a linter that always fixes': [
    {...FLAT, scripts: {lint: 'eslint --fix . && prettier --write .'}},
    onCommit(PRETTIER, {...linter('eslint --fix --no-warn-ignored', JS), fix: true}),
  ],
  'a linter that is only a dependency': [{packages: ['eslint', 'stylelint', 'typescript']}, {}],
  'a build that calls the tool': [
    {packages: ['@biomejs/biome'], names: ['.biome.json'], scripts: {codegen: 'mkapi && biome check --write gen'}},
    onCommit({...fixer(`biome check --write ${BIOME_FLAGS}`), onlyNew: true}),
  ],
  "Biome's script, beside a leftover .prettierrc": [
    {packages: ['@biomejs/biome', 'prettier'], names: ['.prettierrc'], scripts: {format: 'biome format --write'}},
    onCommit(fixer(`biome format --write ${BIOME_FLAGS}`)),
  ],
  'Biome, beside a Prettier that formats': [
    {packages: ['@biomejs/biome', 'prettier'], names: ['biome.json', '.prettierrc']},
    onCommit(PRETTIER, linter(`biome lint ${BIOME_FLAGS}`)),
  ],
  "Prettier as ESLint's rule": [
    {...FLAT, packages: ['eslint', 'prettier', 'eslint-plugin-prettier']},
    onCommit(ESLINT),
  ],
  'scripts named by an expression': [
    {...FLAT, scripts: {lint: 'pnpm run /^lint:/', 'lint:js': 'eslint .', 'lint:types': 'tsc'}},
    {...onCommit(ESLINT), ...onPush(types({task: 'npm:lint:types'}))},
  ],
  'tools with no script': [
    {packages: ['oxfmt', 'cspell', 'knip', '@astrojs/check'], names: ['oxfmt.config.ts', 'cspell.json']},
    {
      ...onCommit(fixer('oxfmt --write --no-error-on-unmatched-pattern'), linter('cspell --no-must-find-files'), {
        run: 'knip',
        ...KNOWN,
      }),
      ...onPush({run: 'astro check', ...KNOWN}),
    },
  ],
  'dprint and tsgo': [
    {scripts: {'fmt:check': 'dprint check', check: 'tsgo'}},
    {...onCommit(fixer('dprint fmt --allow-no-files')), ...onPush(types({task: 'npm:check'}))},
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
    {...onCommit(JSHINT, 'npm:lint:own'), ...onPush(types({run: 'tsc --noEmit'}), {run: 'A=1 mocha'})},
  ],
  'a Vue starter': [
    {
      packages: ['vue', 'typescript', 'vue-tsc'],
      scripts: {build: 'vue-tsc -b && vite build'},
      texts: {'tsconfig.json': '{"references": [ // Both.\n{"path": "a"}]}'},
    },
    onPush(types({run: 'vue-tsc -b'})),
  ],
  'a SvelteKit app': [
    {
      packages: ['typescript', 'svelte-check'],
      names: ['tsconfig.json'],
      scripts: {check: 'svelte-kit sync && svelte-check', 'check:watch': 'svelte-check --watch'},
    },
    onPush({task: 'npm:check', onlyNew: true}),
  ],
  'tests that need a build': [
    {scripts: {build: 'rollup -c', test: 'jshint . && yarn build && jest'}},
    {...onCommit(JSHINT), ...onPush('npm:test')},
  ],
  'some tests in a browser': [
    {scripts: {test: 'pnpm run /^test:/', 'test:app': 'playwright test', 'test:unit': 'mocha'}},
    {...onPush('npm:test:unit'), ...leftOut('npm:test:app')},
  ],
  'Vitest in browser mode': [
    {packages: ['vitest'], scripts: {test: 'vitest'}, texts: {'vite.config.ts': 'test: {browser: {enabled: true}}'}},
    leftOut('npm:test'),
  ],
  'tests that need a service': [{packages: ['jest'], scripts: {test: 'npx supabase test db'}}, leftOut('npm:test')],
  'a step that only prepares for a browser': [
    {scripts: {pretest: 'node fixtures.js', test: 'karma start'}},
    leftOut('npm:test'),
  ],
  'tests that are piped to a service': [{scripts: {test: 'mocha -R lcov | coveralls'}}, leftOut('npm:test')],
  'a linter with a script for each folder': [
    {scripts: {'lint:api': 'jshint api', 'lint:web': 'jshint web', 'lint:web:fix': 'jshint --verbose web'}},
    onCommit(linter('jshint', 'api/**/*.js'), linter('jshint', 'web/**/*.js')),
  ],
  'a linter within logic': [
    {...FLAT, scripts: {lint: 'if [ -z "$CI" ]; then eslint .; fi'}},
    onCommit({task: 'npm:lint', onlyNew: true}),
  ],
  'tests that never end': [
    {packages: ['jest'], scripts: {test: 'jest --watch'}},
    {...onPush({run: 'jest --passWithNoTests'}), ...leftOut('npm:test')},
  ],
  'Grunt plugins behind `npm test`, with the program there too': [
    {
      ...plugins({eslint: {}, banana: {}, nodeunit: {}}, {test: ['eslint', 'banana', 'nodeunit']}),
      names: ['.eslintrc.json'],
      scripts: {test: 'grunt test', fix: 'eslint --fix .'},
    },
    {...onCommit(staged('eslint'), staged('banana')), ...onPush('nodeunit')},
  ],
  'a Grunt build that ends in a browser': [
    plugins({jshint: {}, concat: {}, qunit: {}}, {test: ['jshint:src', 'concat', 'qunit'], default: ['test']}),
    {...onCommit(staged('jshint:src')), ...leftOut('test')},
  ],
  'a task that queues a deployment': [
    {grunt: "grunt.registerTask('test', function () { grunt.task.run('deploy'); });"},
    leftOut('test'),
  ],
  'a `commit` alias': [
    plugins({jshint: {}, nodeunit: {}}, {commit: ['jshint'], test: ['jshint', 'nodeunit']}),
    {...onCommit('commit'), ...onPush('nodeunit')},
  ],
  'aliases in a loop': [plugins({jshint: {}}, {a: ['b'], b: ['a', 'jshint']}), onCommit(staged('jshint'))],
  'a workspace whose root lints it all': [
    {scripts: {lint: 'jshint .'}, members: [member('a', {lint: 'jshint .'}), member('b', {})]},
    onCommit(JSHINT),
  ],
  'a workspace': [
    {
      packages: ['eslint', 'prettier'],
      names: ['eslint.config.js'],
      scripts: {lint: 'pnpm -r lint', test: 'turbo run test'},
      members: [
        member('a', {lint: 'eslint .', test: 'node --test'}),
        member('b', {lint: 'eslint .', test: 'node --test'}),
        member('[id]', {'ci:lint': 'eslint src', typecheck: 'react-router typegen && tsc'}),
        member('site', {test: 'playwright test'}),
      ],
    },
    {
      ...onCommit(
        PRETTIER,
        {...ESLINT, cwd: 'packages/{a,b}', files: `packages/{a,b}/${JS}`},
        {...ESLINT, cwd: 'packages/[[]id]', files: `packages/[[]id]/src/${JS}`},
      ),
      ...onPush({task: 'npm:typecheck', cwd: 'packages/*', onlyNew: true}, {task: 'npm:test', cwd: 'packages/{a,b}'}),
      ...leftOut('npm:test in packages/site'),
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
