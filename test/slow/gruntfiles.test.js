import assert from 'node:assert/strict';
import {attempt, commitAll, generate, inFunction, LINT_TASK, plainProject, sectionOf} from '../support/generator.js';

describe('our lines', () => {
  it('go into a Gruntfile.babel.js, which gets no Gruntfile.js beside it', async () => {
    const text = "export default function (grunt) {\n  grunt.registerTask('lint', ['a']);\n}\n";
    const repo = plainProject({'Gruntfile.js': undefined, 'Gruntfile.babel.js': text});
    await generate(repo, '--tasks lint');
    assert.ok(!repo.has('Gruntfile.js'));
    assert.match(repo.read('Gruntfile.babel.js'), /'pre-commit': 'lint'.*githooks\.cjs'\)\(grunt\);\n}\n$/s);
  });

  it('leave Grunt 1.5.3 as it is beside a Gruntfile.cjs', async () => {
    const manifest = {type: 'module', devDependencies: {grunt: '1.5.3'}};
    assert.doesNotMatch(await generate(plainProject({'Gruntfile.js': undefined, 'package.json': manifest})), /too old/);
  });

  it("follow the file's quotes, tabs, line ends and lack of semicolons", async () => {
    const text = 'module.exports = (grunt) => {\r\n\tgrunt.registerTask("lint", [])\r\n\treturn 1\r\n}\r\n';
    const repo = plainProject({'Gruntfile.js': text});
    await generate(repo, '--tasks lint');
    const added = repo.read('Gruntfile.js').slice(text.length);
    assert.match(added, /\r\n\t{4}"pre-commit": "lint"\r\n/);
    assert.doesNotMatch(added, /[';]|^ |[^\r]\n/m);
  });

  it('are printed for pasting where the file cannot be edited safely', async () => {
    const text = `Object.assign(module, {exports: function (grunt) {\n  ${LINT_TASK}\n  // here\n}});\n`;
    const repo = plainProject({'Gruntfile.js': text});
    const {error} = await attempt(repo);
    assert.equal(repo.read('Gruntfile.js'), text);
    assert.match(error, /^Gruntfile\.js cannot be edited safely/);
    repo.edit('Gruntfile.js', '// here', error.slice(error.indexOf('\n')));
    assert.deepEqual(commitAll(repo), ['lint']);
    await generate(repo);
  });
});

describe('a section outside the Gruntfile is edited where it is:', () => {
  const sections = {
    'grunt/githooks.js': "module.exports = {\n  // Ours.\n  all: {\n    'pre-commit': 'lint'\n  }\n};\n",
    'grunt/githooks.coffee': "module.exports =\n  # Ours.\n  all:\n    'pre-commit': 'lint'\n",
    'grunt/githooks.yaml': '# Ours.\nall:\n  pre-commit: lint\n',
    'grunt/githooks.json': '{\n  "all": {\n    "pre-commit": "lint"\n  }\n}\n',
  };
  for (const [name, text] of Object.entries(sections)) {
    it(name, async () => {
      const loading = name.endsWith('yaml')
        ? `grunt.initConfig({githooks: grunt.file.readYAML('${name}')});`
        : "require('load-grunt-config')(grunt);";
      const files = {'Gruntfile.js': inFunction(loading), [name]: text};
      const repo = plainProject(files, ['load-grunt-config', ...(name.endsWith('coffee') ? ['coffeescript'] : [])]);
      await generate(repo);
      assert.equal(repo.read(name), text);
      await generate(repo, 'hook pre-push --tasks lint --files src/**');
      assert.deepEqual(sectionOf(repo), {
        all: {'pre-commit': 'lint'},
        run: {options: {template: 'hooks/run.js.hbs'}, 'pre-push': {tasks: 'lint', files: ['src/**']}},
      });
      assert.doesNotMatch(repo.read('Gruntfile.js'), /pre-push/);
      await generate(repo, 'hook pre-push --remove');
      assert.equal(repo.read(name), text);
    });
  }
});
