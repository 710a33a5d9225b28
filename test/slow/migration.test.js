import assert from 'node:assert/strict';
import {commitAll, generate, GRUNTFILE, plainProject, sectionOf} from '../support/generator.js';
import {target, updateTarget} from '../support/project.js';

const LOADING = "  grunt.loadNpmTasks('grunt-githooks');\n";
const dependenciesOf = (repo) => JSON.parse(repo.read('package.json')).devDependencies;

function onPlugin(section, {files = {}, more = '', dependencies = {}, scripts} = {}) {
  return plainProject({
    'Gruntfile.js': GRUNTFILE.replace("pkg: {name: 'app'}", `githooks: ${JSON.stringify(section)}`).replace(
      /};\n$/,
      `${LOADING}${more}};\n`,
    ),
    'package.json': {
      private: true,
      scripts,
      devDependencies: {grunt: '~0.4.5', 'grunt-githooks': '^0.3.1', ...dependencies},
    },
    ...files,
  });
}

describe('a project on grunt-githooks', () => {
  it('keeps its section and its hooks, loses the plugin, and has Grunt raised', async () => {
    const section = {lint: {'pre-commit': 'lint'}, rest: {'pre-commit': ['test', 'deploy']}};
    const repo = onPlugin(section);
    const output = await generate(repo);
    assert.deepEqual(sectionOf(repo), section);
    assert.doesNotMatch(repo.read('Gruntfile.js'), /grunt-githooks/);
    assert.deepEqual(dependenciesOf(repo), {grunt: '^1.6.1'});
    assert.match(output, /Grunt ~0\.4\.5 is too old/);
    assert.deepEqual(commitAll(repo), ['lint', 'test', 'deploy']);
    for (const FAIL of ['lint', 'test', 'deploy']) repo.fails('echo x >>change && git commit -am x', {FAIL});
  });

  it('gets everything back from --remove', async () => {
    const repo = onPlugin(
      {all: {'pre-commit': 'lint'}},
      {
        more: "  grunt.registerTask('setup', ['githooks', 'lint']);\n",
        dependencies: {'grunt-shell': '^1.0.0'},
        scripts: {postinstall: 'npx grunt githooks && make'},
        files: {'grunt/shell.coffee': 'module.exports = {}\n'},
      },
    );
    const before = repo.files();
    await generate(repo, '--hooks pre-commit,pre-push,post-merge');
    assert.match(repo.read('package.json'), /"coffeescript".*"overrides"/s);
    assert.match(await generate(repo, '--remove'), /holds your githooks section, and was kept/);
    assert.deepEqual(repo.files(), before);
  });

  it('loads the plugin again after --remove, however the Gruntfile has changed', async () => {
    const repo = onPlugin({all: {'pre-commit': 'lint'}}, {more: "  grunt.registerTask('a', []);\n"});
    await generate(repo);
    repo.edit('Gruntfile.js', "'a'", "'b'").edit('package.json', '^1.6.1', '^1.6.2');
    assert.match(await generate(repo, '--remove'), /grunt stays at \^1\.6\.2/);
    assert.equal(repo.read('Gruntfile.js').split(LOADING).length, 2);
  });

  it('is told what replaces an override of the internals', async () => {
    const more = "  try { require('grunt-githooks/tasks/githooks').internals.Hook = Object; } catch (e) {}\n";
    const repo = onPlugin({all: {'pre-commit': 'lint'}}, {more});
    assert.match(await generate(repo), /to override its internals.*`template`.*`dest`/);
  });

  it("gets our templates for the classic recipe's, which need execSync", async () => {
    const classic = "var execSync = require('execSync');\n";
    const list = '[{"file": "bower.json", "command": "bower update"}]';
    const repo = onPlugin(
      {
        ...target('stage', {'pre-commit': 'lint'}),
        ...target('update', {'post-merge': true, 'post-checkout': true}),
      },
      {
        files: {'hooks/stage.js.hbs': classic, 'hooks/update.js.hbs': classic, 'hooks/data/update.json': list},
        dependencies: {execSync: '~1.0.1'},
      },
    );
    assert.match(await generate(repo), /needed execSync, which no longer builds/);
    assert.deepEqual(sectionOf(repo), {...target('stage', {'pre-commit': 'lint'}), ...updateTarget()});
    assert.equal(repo.read('hooks/stage.js.hbs.classic'), classic);
    assert.equal(repo.read('hooks/data/update.json'), list);
    assert.ok(!('execSync' in dependenciesOf(repo)));
    assert.deepEqual(commitAll(repo), ['lint']);
  });

  for (const [folder, ...runs] of [
    ['hooks', '--language sh'],
    ['hooks', '', '--language sh'],
    ['tools/hooks', ''],
  ]) {
    it(`gets its classic templates in ${folder} back from --remove, after ${JSON.stringify(runs)}`, async () => {
      const classic = "var execSync = require('execSync');\n";
      const [stage, update] = ['stage', 'update'].map((name) => `${folder}/${name}.js.hbs`);
      const repo = onPlugin(
        {
          stage: {options: {template: stage}, 'pre-commit': 'lint'},
          update: {options: {template: update}, 'post-merge': true},
        },
        {
          files: {
            [stage]: classic,
            [update]: classic,
            [`${folder}/data/update.json`]: '[{"file": "a", "command": "b"}]',
          },
        },
      );
      const before = repo.files();
      for (const line of [...runs, '--remove']) await generate(repo, line);
      assert.deepEqual(repo.files(), before);
    });
  }
});
