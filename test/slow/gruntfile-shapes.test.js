// Each way that people write a Gruntfile, from the scaffold through a commit to --remove.
import assert from 'node:assert/strict';
import {commitAll, generate, inFunction, LINT_TASK, loaded, plainProject} from '../support/generator.js';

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
  'an arrow with an expression body': [{'Gruntfile.js': `module.exports = (grunt) => ${LINT_TASK}\n`}],
  'another name for grunt': [{'gruntfile.js': inFunction('').replaceAll('grunt', 'g')}],
  'a named function': [{'Gruntfile.js': `function main(grunt) {\n  ${LINT_TASK}\n}\nmodule.exports = main;\n`}],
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
