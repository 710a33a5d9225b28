// Projects that get the runtime as a package, with real package managers.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {BIN} from '../support/generator.js';
import {withManager, withNpm} from '../support/npm.js';
import {reusable, withOrigin} from '../support/project.js';
import {ROOT, sandbox} from '../support/repo.js';

const CONFIG = 'githooks.config.mjs';
const {version} = JSON.parse(fs.readFileSync(`${ROOT}/package.json`));
const tarballsOf = (repo) => fs.readdirSync(repo.path('hooks')).filter((name) => name.endsWith('.tgz'));

function setUp(folder, program, flags = '--standalone', files = {}) {
  const repo = folder.at('app').write({
    'package.json': {name: 'app', private: true, scripts: {lint: 'sh lint.sh'}},
    'lint.sh': 'echo lint >>"$LOG"; ! grep -s FAULT a.txt\n',
    '.gitignore': 'node_modules/\n.yarn/\n*.tgz\n',
    ...files,
  });
  repo.sh(`git init -q && ${program} install`);
  repo.output = repo.seed().sh(`${BIN} --yes --tasks npm:lint ${flags}`);
  repo.sh('git add -A && git commit -qm hooks');
  return repo;
}

function assertChecks(repo) {
  repo.stage({'a.txt': 'FAULT'}).write({'a.txt': 'mended'});
  assert.match(repo.fails('git commit -m bad'), /pre-commit refused/);
  repo.logged();
  repo.sh('echo $$ >a.txt && git commit -am good');
  assert.deepEqual(repo.logged(), ['lint']);
}

const FROZEN = {
  npm: 'npm ci',
  'pnpm@10': 'pnpm install --frozen-lockfile',
  'yarn@1': 'yarn install --frozen-lockfile',
  '@yarnpkg/cli-dist@4': 'yarn install --immutable',
  'bun@1': 'bun install --frozen-lockfile',
};

for (const [spec, install] of Object.entries(FROZEN)) {
  it(`a standalone project of ${spec} works in a fresh clone, and a new tarball follows a pull`, () => {
    const [program] = install.split(' ');
    const files = spec.startsWith('@yarnpkg') ? {'.yarnrc.yml': 'nodeLinker: node-modules\n'} : {};
    const declared =
      program === 'bun'
        ? {'package.json': {name: 'app', scripts: {lint: 'sh lint.sh'}, packageManager: 'bun@1.3.0'}}
        : {};
    const repo = setUp(spec === 'npm' ? withNpm() : withManager(sandbox(), spec), program, '--standalone', {
      ...files,
      ...declared,
    });
    assert.doesNotMatch(repo.output, /grunt/i);
    withOrigin(repo).sh(`git clone -q ../origin.git ../theirs && cd ../theirs && ${install}`);
    const theirs = repo.at('../theirs');
    assertChecks(theirs);
    assert.equal(theirs.sh('git push -q && git status --porcelain'), '');

    const advice = theirs.fails(`rm .git/hooks/pre-commit && ${program} run githooks doctor`);
    assert.match(theirs.sh(/Run `(.*)`/.exec(advice)[1]), /Installed in/);

    const [old, next] = [tarballsOf(repo)[0], 'githooks-runtime-9.0.0-00000000.tgz'];
    repo.sh(`tar xzf hooks/${old} -C .. && git rm -q hooks/${old}`);
    repo.edit('../package/lib/runtime.cjs', /$/, "console.log('upgraded');\n").edit('package.json', old, next);
    repo.edit('../package/package.json', version, '9.0.0');
    repo.sh(`tar czf hooks/${next} -C .. package && ${program} install`);
    repo.seed().sh('git pull -q --no-edit && git push -q', {GITHOOKS: '0'});
    theirs.sh('git pull');
    assert.match(theirs.sh('echo b >a.txt && git commit -am after'), /upgraded/);
  });
}

describe('a standalone project', () => {
  const copyOf = reusable(() => setUp(withNpm(), 'npm', '--standalone', {Dockerfile: 'FROM node\n'}));
  const fresh = () => withNpm(copyOf());

  it('is small, is the same after a re-run, and installs where there are no hooks to set up', () => {
    const repo = fresh();
    const added = repo.sh("git show --format= --numstat -- . ':!package-lock.json'").match(/^\d+/gm);
    assert.ok(added.reduce((sum, lines) => sum + Number(lines), 0) <= 200);
    assert.ok(Object.keys(JSON.parse(repo.read('package-lock.json')).packages).length - 1 <= 7);
    assert.match(repo.sh(`${BIN} --yes --skip-install`), /No file needs to change/);
    repo.sh('mkdir -p ../layer/hooks && cp package*.json ../layer && cp hooks/*.tgz ../layer/hooks');
    assert.doesNotMatch(repo.at('../layer').sh('npm ci -s && rm -r hooks && npm ci -s --omit=dev'), /githooks/);
  });

  it('judges a commit by the config that it holds, with what that imports', () => {
    const repo = fresh();
    const task = (word) => ({'task.mjs': `export default {run: 'echo ${word} >>"$LOG"'};\n`});
    repo.stage({
      ...task('first'),
      [CONFIG]: "import task from './task.mjs';\nexport default {all: {'pre-commit': [task]}};\n",
    });
    repo.write({[CONFIG]: 'not JavaScript', ...task('unstaged')}).sh('git commit -m one && git checkout -q .');
    repo.stage(task('second')).write(task('unstaged')).sh('git commit -m two');
    assert.deepEqual(repo.logged(), ['first', 'second']);
  });

  it('has types for its config, and refuses a Grunt task', () => {
    const repo = fresh();
    const tsc = `'${ROOT}/node_modules/.bin/tsc' --allowJs --noEmit --module node16 --lib es5 ${CONFIG}`;
    repo.sh(tsc);
    assert.match(repo.edit(CONFIG, 'npm:lint', 'jshint').fails(tsc), /jshint/);
    for (const line of ['npm run githooks -- install', `${BIN} --yes`])
      assert.match(repo.fails(line), /"jshint", which would be a Grunt task.*"npm:jshint"/s);
  });

  it('moves between the runtimes, to Grunt and back, and can be removed', () => {
    const repo = fresh();
    const move = (flags, {has, lacks}) => {
      const output = repo.sh(`${BIN} --yes ${flags} && git add -A && git commit -qm move`);
      assert.deepEqual(
        [...has, ...lacks].filter((name) => repo.has(name)),
        has,
        flags,
      );
      assertChecks(repo);
      assert.match(repo.sh(`npm run githooks -- doctor && ${BIN} --yes --skip-install`), /No file needs to change/);
      return output;
    };
    move('--runtime vendored', {
      has: ['hooks/lib/runtime.cjs'],
      lacks: ['node_modules/githooks-runtime', 'Gruntfile.js'],
    });
    assert.deepEqual(tarballsOf(repo), []);
    const output = move('--no-standalone --runtime packed', {
      has: ['Gruntfile.js'],
      lacks: [CONFIG, 'hooks/lib/runtime.cjs'],
    });
    assert.match(output, /COPY hooks\/githooks-runtime-\*\.tgz hooks\//);
    repo.grunt('githooks-doctor');
    fs.copyFileSync(`${ROOT}/dist/githooks-runtime.tgz`, repo.path('../elsewhere.tgz'));
    move('--standalone --runtime file:../elsewhere.tgz', {
      has: [CONFIG],
      lacks: ['Gruntfile.js', 'hooks/lib', 'node_modules/grunt'],
    });
    repo.sh(`${BIN} --yes --remove`);
    assert.equal(
      repo.sh("git diff --stat $(git rev-list --max-parents=0 HEAD) -- . ':!a.txt' ':!package-lock.json'"),
      '',
    );
  });
});
