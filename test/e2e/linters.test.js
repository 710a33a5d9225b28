import assert from 'node:assert/strict';
import {withNpm} from '../support/npm.js';
import {project, target} from '../support/project.js';

const FAULT = 'var = ;\n';

/** Each has a folder as its source, ignores src/vendor, and also reads .es6 files. */
const LINTERS = {
  'grunt-contrib-jshint@3': {
    options: {extensions: 'es6'},
    files: {'.jshintignore': 'src/vendor\n'},
  },
  'grunt-eslint@26': {
    options: {maxWarnings: 0},
    files: {'eslint.config.js': "module.exports = [{ignores: ['src/vendor/']}, {files: ['**/*.es6']}];"},
  },
  'grunt-eslint@24': {
    options: {maxWarnings: 0},
    files: {'.eslintignore': 'src/vendor\n', '.eslintrc.json': {overrides: [{files: ['*.es6'], rules: {semi: 2}}]}},
  },
};

for (const [spec, {options, files}] of Object.entries(LINTERS)) {
  it(`staged: with ${spec} reads those staged files of a folder that the whole task would read`, () => {
    const [plugin, task] = /^[\w-]+-(\w+)/.exec(spec);
    const repo = project(target('stage', {'pre-commit': `staged:${task}`}), {
      files: {...files, 'src/old.js': FAULT},
      extra: `grunt.loadTasks(process.env.HOME + '/tools/node_modules/${plugin}/tasks');
        grunt.config.set('${task}', ${JSON.stringify({options, all: ['src']})});`,
      install: false,
    });
    withNpm(repo).at('../tools').write({'package.json': {}}).sh(`npm install --legacy-peer-deps ${spec}`);
    repo.grunt();

    const unread = {'src/vendor/a.js': FAULT, 'src/notes.md': FAULT, 'src/types.ts': FAULT};
    assert.doesNotMatch(repo.stage(unread).sh('git commit -m x'), /File ignored|warning/i);
    repo.stage({'src/vendor/b.js': FAULT, 'src/a.js': 'var a;\n'}).sh('git commit -m x');

    const output = repo.stage({'src/[b].js': FAULT, 'src/deep/c.es6': FAULT}).fails('git commit -m x');
    assert.match(output, /\[b\]\.js.*c\.es6/s);
    assert.doesNotMatch(output, /old\.js/);
    // After the narrowed run, the whole task is whole again.
    assert.match(repo.grunt(`--force staged:${task} ${task}`), /old\.js/);
  });
}
