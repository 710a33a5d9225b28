import assert from 'node:assert/strict';
import {attempt, commitAll, generate, loaded, plainProject, sectionOf} from '../support/generator.js';

const LINT = `grunt.registerTask('lint', function () { require('fs').appendFileSync(process.env.LOG, 'lint\\n'); });`;
const inFunction = (body) => `module.exports = function (grunt) {\n  ${LINT}\n  ${body}\n};\n`;
const COFFEE = `module.exports = (grunt) ->
  grunt.initConfig
    a:
      b: 1

  grunt.registerTask 'lint', ->
    require('fs').appendFileSync process.env.LOG, 'lint\\n'
`;

/** Each has its Gruntfile first, then other files, then the packages that it needs. */
const SHAPES = {
  'a literal': [{'Gruntfile.js': inFunction('grunt.initConfig({\n    a: 1 // one\n  });')}],
  'a variable': [{'Gruntfile.js': inFunction('var config = {a: 1};\n  grunt.initConfig(config);')}],
  'a second initConfig': [
    {'Gruntfile.js': inFunction('grunt.initConfig({\n    a: 1\n  });\n  grunt.initConfig({b: 2});')},
  ],
  'a re-export': [{'Gruntfile.js': "module.exports = require('./build/all');", 'build/all.js': inFunction('')}],
  'an early return': [
    {'Gruntfile.js': inFunction('if (!process.env.RELEASE) return grunt.initConfig({a: 1});\n  grunt.initConfig({});')},
  ],
  'an arrow with an expression body': [{'Gruntfile.js': `module.exports = (grunt) => ${LINT}\n`}],
  'another name for grunt': [{'gruntfile.js': inFunction('').replaceAll('grunt', 'g')}],
  'a named function': [{'Gruntfile.js': `function main(grunt) {\n  ${LINT}\n}\nmodule.exports = main;\n`}],
  setBase: [{'Gruntfile.js': inFunction("grunt.file.setBase('src');"), 'src/a': ''}],
  '"type": "module"': [{'Gruntfile.cjs': inFunction(''), 'package.json': {type: 'module'}}],
  'a BOM, CRLF and tabs': [{'Gruntfile.js': `\uFEFF${inFunction('').replaceAll('  ', '\t').replaceAll('\n', '\r\n')}`}],
  CoffeeScript: [{'Gruntfile.coffee': COFFEE}, ['coffeescript']],
  TypeScript: [
    {
      'Gruntfile.ts': inFunction('grunt.initConfig({\n    a: 1 as number,\n  });').replace('(grunt)', '(grunt: any)'),
      'tsconfig.json': {
        'ts-node': {transpileOnly: true},
        compilerOptions: {module: 'node16', target: 'es2022', rootDir: '.'},
      },
    },
    ['ts-node', 'typescript'],
  ],
  'load-grunt-tasks': [{'Gruntfile.js': inFunction("require('load-grunt-tasks')(grunt);")}, ['load-grunt-tasks']],
  'jit-grunt': [{'Gruntfile.js': inFunction("require('jit-grunt')(grunt);")}, ['jit-grunt']],
  'load-grunt-config': [
    {
      'Gruntfile.js': inFunction("grunt.initConfig({\n    a: 1\n  });\n  require('load-grunt-config')(grunt);"),
      'grunt/copy.json': {all: {src: 'a'}},
    },
    ['load-grunt-config'],
  ],
};

describe('a Gruntfile with', () => {
  for (const [shape, [files, packages]] of Object.entries(SHAPES)) {
    it(`${shape} gets only our lines, works as before, and comes back from --remove`, async () => {
      const repo = plainProject({'Gruntfile.js': undefined, ...files}, packages);
      const [name] = Object.keys(files);
      const before = loaded(repo);
      await generate(repo, '--tasks lint');

      const after = loaded(repo);
      // load-grunt-config puts package.json into the config.
      const ours = {githooks: undefined, package: undefined};
      assert.deepEqual({...after.config, ...ours}, {...before.config, ...ours});
      assert.deepEqual(
        after.tasks.filter((task) => !/^(githooks|staged)/.test(task)),
        before.tasks,
      );
      assert.match(repo.sh(`git diff --numstat ${name}`), files[name].endsWith('\n') ? /^\d+\t0\t/ : /^\d+\t1\t/);
      assert.deepEqual(commitAll(repo), ['lint']);
      if (shape === 'an early return') assert.deepEqual(commitAll(repo, {RELEASE: '1'}), ['lint']);

      await generate(repo, '--remove');
      assert.equal(repo.read(name), files[name]);
    });
  }
});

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
    const text = `Object.assign(module, {exports: function (grunt) {\n  ${LINT}\n  // here\n}});\n`;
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
