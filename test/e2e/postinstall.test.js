import assert from 'node:assert/strict';
import {BIN, GRUNTFILE} from '../support/generator.js';
import {withCommand, withNpm} from '../support/npm.js';
import {withOrigin} from '../support/project.js';

const hasHooks = (repo) => repo.has('.git/hooks/pre-commit');

function scaffolded(folder, files = {}) {
  const repo = folder.at('app').write({
    'Gruntfile.js': GRUNTFILE,
    'package.json': {name: 'app', version: '1.0.0', private: true},
    '.gitignore': 'node_modules/\n',
    ...files,
  });
  repo.sh(`git init -q && ${BIN} --yes`);
  assert.ok(hasHooks(repo));
  return withOrigin(repo.seed());
}

describe('postinstall', () => {
  let original;
  before(() => (original = scaffolded(withNpm())));

  function clone() {
    const folder = withNpm();
    folder.sh('git clone -q "$1" app', {}, [original.dir]);
    return folder.at('app');
  }
  const assertQuiet = (output) => assert.doesNotMatch(output, /githooks:|Error|Warning/);

  it("installs a teammate's hooks from Gruntfile.cjs, without a warning from Node", () => {
    const repo = clone();
    assertQuiet(repo.sh('mv Gruntfile.js Gruntfile.cjs && npm ci'));
    assert.ok(hasHooks(repo));
  });

  it('installs nothing under --omit=dev, even where Grunt is there', () => {
    const repo = clone();
    assertQuiet(repo.sh('npm ci --omit=dev && npm ci --ignore-scripts && npm run postinstall --omit=dev'));
    assert.ok(!hasHooks(repo));
  });

  it('passes outside a repository, and without Git', () => {
    const repo = clone();
    repo.sh('mkdir ../bin && for name in node npm sh; do ln -s "$(command -v $name)" ../bin; done');
    assertQuiet(repo.sh('npm ci', {PATH: repo.path('../bin')}));
    assert.ok(!hasHooks(repo));
    assertQuiet(repo.sh('rm -rf .git && npm install'));
  });

  it("never touches the repository of someone who depends on the project, nor the project's own", () => {
    for (const spec of ['../app', '"$(npm pack -s ../app)"', '"git+file://$HOME/app"']) {
      const repo = clone();
      const consumer = repo.at('../consumer').write({'package.json': {private: true}});
      assertQuiet(consumer.sh(`git init -q && npm install --foreground-scripts grunt@1.6 ${spec}`));
      assert.ok(consumer.has('node_modules/app/hooks/lib/postinstall.cjs'));
      assert.ok(!hasHooks(consumer) && !hasHooks(repo), spec);
    }
  });

  it('prints a real failure, and lets the install succeed', () => {
    const repo = clone().write({'hooks/stage.js.hbs': '{{#if}}'});
    assert.match(repo.sh('npm install'), /stage\.js\.hbs is not a valid template.*hooks were not installed/s);
  });
});

for (const [manager, lockfile] of Object.entries({
  npm: 'package-lock.json',
  pnpm: 'pnpm-lock.yaml',
  yarn: 'yarn.lock',
})) {
  it(`with ${manager}, a clone gets its hooks and one install, a pull installs, and an install by hand counts`, () => {
    const folder = manager === 'npm' ? withNpm() : withCommand(withNpm(), manager);
    const repo = scaffolded(folder, manager === 'npm' ? {} : {[lockfile]: ''});
    repo.sh(`git clone -q ../origin.git ../theirs && cd ../theirs && ${manager} install`);
    const theirs = repo.at('../theirs');
    assert.equal(theirs.sh('git switch -qc new && git switch -q main'), '');
    theirs.fails('touch a && git add a && git commit -m x', {FAIL: 'lint'});

    const addPackage = (name) => {
      repo.seed({[`${name}/package.json`]: {name, version: '1.0.0', main: 'package.json'}});
      repo.sh(`${manager} add file:./${name} && git commit -qam add && git push -q`);
    };
    addPackage('one');
    assert.match(theirs.sh(`git pull && node -e "require('one')"`), /has changed, dependencies will be updated/);
    addPackage('two');
    theirs.sh(`git fetch -q && git reset -q --hard origin/main && ${manager} install`);
    assert.equal(theirs.sh('git switch -qc last'), '');
  });
}

it("in a member of a pnpm workspace, the root's install counts, and tasks see the staged siblings", () => {
  const repo = withCommand(withNpm(), 'pnpm')
    .at('app')
    .write({
      '.gitignore': 'node_modules/\n',
      'package.json': {private: true},
      'pnpm-workspace.yaml': 'packages: [web, lib]\n',
      'lib/package.json': {name: 'lib', version: '1.0.0'},
      'lib/index.js': 'module.exports = true;',
      'web/package.json': {name: 'web', private: true, dependencies: {lib: 'workspace:*'}},
      'web/Gruntfile.js':
        "module.exports = function (grunt) {\n  grunt.registerTask('test', () => require('lib'));\n};\n",
    });
  assert.match(repo.sh(`git init -q && cd web && ${BIN} --yes --tasks test`), /git add \.\.\/pnpm-lock\.yaml /);
  repo.seed().sh('git clone -q . ../theirs');
  const theirs = repo.at('../theirs');
  assert.doesNotMatch(theirs.sh('pnpm install'), /not run them here yet/);
  theirs.stage({'lib/index.js': 'module.exports = false;'}).write({'lib/index.js': 'module.exports = true;'});
  assert.match(theirs.fails('git commit -m x'), /task "test" failed/);
});
