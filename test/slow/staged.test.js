import assert from 'node:assert/strict';
import {project, reusable, target} from '../support/project.js';
import {LANGUAGES} from '../support/repo.js';

const LIST = `grunt.registerMultiTask('list', function () {
    var name = this.target;
    this.files.forEach(function (group) { log(name + ': ' + JSON.stringify(group.src) + (group.dest ? ' ' + group.dest : '')); });
  });`;
const configure = (config) => `${LIST} grunt.config.merge(${JSON.stringify(config)});`;
const SOURCES = Object.fromEntries(['src/a.js', 'src/b.js', 'src/deep/c.js', 'lib/d.js'].map((name) => [name, '']));

describe('staged:', () => {
  const formats = {
    list: [['src/**/*.js', '!**/c.js'], '["src/a.js"] list'],
    compact: [{src: './src/*.js', dest: 'out'}, '["./src/a.js"] out'],
    object: [{files: {one: 'src/*.js', two: 'lib/*.js'}}, '["src/a.js"] one'],
    array: [{files: [{src: ['lib/*']}, {src: ['src/deep/*'], dest: 'out'}]}, '["src/deep/c.js"] out'],
    expand: [{files: [{expand: true, cwd: 'src', src: '*.js', dest: 'out', ext: '.x'}]}, '["src/a.js"] out/a.x'],
    cwd: [{cwd: 'src/deep', src: '*.js'}, '["c.js"]'],
    folder: [{src: ['src/deep/', 'lib']}, '["src/deep/"]'],
    folders: [{src: 'src/*'}, '["src/a.js","src/deep"]'],
    everything: [{src: 'src/**'}, '["src/a.js","src/deep/c.js"]'],
    filter: [{src: 'src/**', filter: 'isFile'}, '["src/a.js","src/deep/c.js"]'],
    reference: [{src: '<%= list.compact.src %>'}, '["./src/a.js"]'],
    unstaged: [{src: 'lib/*.js'}],
  };
  const expected = Object.entries(formats).flatMap(([name, [, line]]) => (line ? `${name}: ${line}` : []));
  const fresh = reusable(() =>
    project(target('stage', {'pre-commit': 'lint list:unstaged'}), {
      files: SOURCES,
      extra: `${configure({list: Object.fromEntries(Object.entries(formats).map(([name, [data]]) => [name, data]))})}
        grunt.registerTask('lint', ['staged:list']);`,
    }),
  );
  const changed = () => fresh().stage({'src/a.js': '1', 'src/deep/c.js': '1', other: '1'}).write({'lib/d.js': '1'});

  it("narrows each of Grunt's file formats within an alias, skips a target with none, and leaves later tasks whole", () => {
    const repo = changed();
    repo.sh('git rm -q src/b.js && git commit -m x');
    assert.deepEqual(repo.logged(), [...expected, 'unstaged: ["lib/d.js"]']);
  });

  it('uses the present index outside a hook, and takes one target', () => {
    const repo = changed();
    repo.grunt('staged:list staged:list:cwd');
    assert.deepEqual(repo.logged(), [...expected, 'cwd: ["c.js"]']);
  });

  it('narrows every multi-task of an alias', () => {
    const repo = changed().edit(
      'Gruntfile.js',
      "['staged:list']",
      "'Described.', ['list:cwd', 'say:a', 'list:unstaged']",
    );
    repo.grunt('staged:lint');
    assert.deepEqual(repo.logged(), ['cwd: ["c.js"]', 'a']);
  });

  it('narrows a task that jit-grunt loads on demand, which the doctor also finds', () => {
    const repo = project(target('stage', {'pre-commit': 'staged:jshint:all staged:jshint'}), {
      packages: ['grunt-contrib-jshint', 'jit-grunt'],
      files: {'src/old.js': 'var = ;'},
      extra: "require('jit-grunt')(grunt); grunt.config.set('jshint', {all: ['src/*.js']});",
    });
    assert.equal(
      repo
        .stage({'src/a.js': 'var a;'})
        .sh('git commit -m x')
        .match(/1 file lint free/g).length,
      2,
    );
    repo.grunt('githooks-doctor');
    repo.edit('Gruntfile.js', 'jshint:all', 'absent');
    assert.match(repo.fails('node_modules/.bin/grunt githooks githooks-doctor'), /"absent", which does not exist/);
    assert.match(repo.stage({'src/b.js': ''}).fails('git commit -m x'), /"absent".* was not found/);
  });

  it('says so where the task has no files, or the target does not exist', () => {
    assert.match(fresh().fails('node_modules/.bin/grunt staged:check'), /needs a multi-task with files/);
    assert.match(fresh().fails('node_modules/.bin/grunt staged:list:absent'), /list\.absent/);
  });

  it('gives jshint a file of any name, and only that file', () => {
    const repo = project(target('stage', {'pre-commit': 'staged:jshint'}), {
      packages: ['grunt-contrib-jshint'],
      files: {'src/i.js': 'var = ;', '1.js': 'var = ;'},
      extra: "grunt.loadNpmTasks('grunt-contrib-jshint'); grunt.config.set('jshint', {all: ['*.js', 'src/**/*.js']});",
    });
    const names = ['src/[id].js', '-x.js', '<%= 1 %>.js', '!a.js', 'src/{a,i}.js', 'src/*.js', 'src/é "\'$(x)\n.js'];
    for (const name of names) {
      assert.match(repo.stage({[name]: 'var = ;'}).fails('git commit -m x'), / in 1 file/, name);
      repo.stage({[name]: 'var a;'}).sh('GITHOOKS=0 git commit -m x');
    }
    const all = Object.fromEntries(names.map((name) => [name, 'var b;']));
    assert.match(repo.stage(all).sh('git commit -m x'), /7 files lint free/);
  });

  it('gives a task the folder from which a file was deleted', () => {
    const repo = fresh().seed({'src/deep/e.js': ''});
    repo.sh('git rm -q src/deep/c.js && git commit -m x');
    assert.deepEqual(repo.logged(), ['folder: ["src/deep/"]', 'folders: ["src/deep"]', 'unstaged: ["lib/d.js"]']);
  });

  it('takes 10,000 files', () => {
    const repo = project(target('stage', {'pre-commit': {taskNames: 'staged:list context', files: ['src/**']}}), {
      extra: configure({list: {all: {src: 'src/**/*.js'}}}),
    });
    repo.write(
      Object.fromEntries(Array.from({length: 10_000}, (_, at) => [`src/${at % 50}/a-long-name-${at}.js`, ''])),
    );
    repo.sh('git add -A && git commit -qm x');
    const [listed, context] = repo.logged();
    assert.equal(JSON.parse(listed.slice('all: '.length)).length, 10_000);
    assert.equal(JSON.parse(context).files.length, 10_000);
  });
});

for (const language of LANGUAGES) {
  describe(`files in ${language}`, () => {
    it('skips the tasks unless a file matches, and counts deleted files without passing them', () => {
      const hook = {taskNames: 'context', files: ['src/**/*.{js,ts}', '!src/deep/**']};
      const repo = project(target('stage', {'pre-commit': hook}, language), {files: SOURCES});
      const filesOf = (line = 'true') => {
        assert.doesNotMatch(repo.sh(`${line} && git commit -qm x`, {GIT_LITERAL_PATHSPECS: '1'}), /githooks/);
        return repo.logged().map((context) => JSON.parse(context).files);
      };
      repo.stage({'lib/d.js': '1', 'src/deep/c.js': '1', 'src/a.css': '1'});
      assert.deepEqual(filesOf(), []);
      repo.stage({'src/new.ts': '1', 'lib/d.js': '2'});
      assert.deepEqual(filesOf(), [['src/new.ts']]);
      assert.deepEqual(filesOf('git rm src/a.js'), [[]]);
    });
  });
}
