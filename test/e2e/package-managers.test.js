import assert from 'node:assert/strict';
import {BIN} from '../support/generator.js';
import {linksIn, withManager, withNpm} from '../support/npm.js';
import {withOrigin} from '../support/project.js';
import {sandbox} from '../support/repo.js';

const YARN_4 = '@yarnpkg/cli-dist@4';
const PNPM = {
  program: 'pnpm',
  sibling: 'workspace:*',
  test: 'pnpm -r run test',
  files: {'pnpm-workspace.yaml': "packages: ['packages/*']\n"},
};

/** `test` is the root's script, which runs that of the package web. */
const MANAGERS = {
  npm: {program: 'npm', sibling: '*', test: 'npm run test --workspace web --'},
  'pnpm@10': PNPM,
  'pnpm@11': {...PNPM, node: 22},
  'pnpm@12': {...PNPM, node: 22},
  'yarn@1': {program: 'yarn', sibling: '1.0.0', test: 'yarn workspace web run test'},
  [YARN_4]: {
    program: 'yarn',
    sibling: 'workspace:*',
    test: 'yarn workspace web run test',
    files: {'.yarnrc.yml': 'nodeLinker: node-modules\n', '.gitignore': 'node_modules/\n.yarn/\n'},
  },
  'bun@1': {program: 'bun', sibling: 'workspace:*', test: 'bun run --cwd packages/web test'},
};

const WEB_TEST = `require('fs').appendFileSync(process.env.LOG, [require('lib'), ...process.argv.slice(2)].join(' ') + '\\n');
process.exitCode = require('lib') === 'fault' ? 1 : 0;`;
const lib = (word) => ({'packages/lib/index.js': `module.exports = '${word}';\n`});

function workspace(folder, {program, sibling, test, files}) {
  const repo = folder.at('app').write({
    '.gitignore': 'node_modules/\n',
    'package.json': {
      name: 'root',
      private: true,
      ...(program !== 'pnpm' && {workspaces: ['packages/*']}),
      scripts: {test: `node agent.js && ${test}`},
    },
    'agent.js': `require('fs').appendFileSync(process.env.LOG, process.env.npm_config_user_agent.split('/')[0] + '\\n');`,
    'packages/lib/package.json': {name: 'lib', version: '1.0.0'},
    'packages/web/package.json': {
      name: 'web',
      version: '1.0.0',
      scripts: {test: 'node test.js'},
      dependencies: {lib: sibling},
    },
    'packages/web/test.js': WEB_TEST,
    ...lib('first'),
    ...files,
  });
  repo.sh(`git init -q && ${program} install`);
  return repo.seed();
}

for (const [spec, manager] of Object.entries(MANAGERS)) {
  it(`a workspace of ${spec} is scaffolded, installed by a teammate, checked as staged, and follows a pull`, function () {
    if (parseInt(process.versions.node) < (manager.node ?? 0)) this.skip();
    const {program} = manager;
    const repo = workspace(spec === 'npm' ? withNpm() : withManager(sandbox(), spec), manager);
    repo.sh(`${BIN} --yes --tasks npm:test`);
    repo.edit('Gruntfile.js', /(['"])npm:test\1/, "[{task: 'npm:test --flag'}]");
    withOrigin(repo.seed()).sh(`git clone -q ../origin.git ../theirs && cd ../theirs && ${program} install`);
    const theirs = repo.at('../theirs');
    const links = () => linksIn(theirs, ['node_modules', 'node_modules/.bin', 'packages/web/node_modules']);
    const before = links();
    assert.ok(Object.keys(before).some((name) => name.endsWith('/lib')));
    theirs.logged();

    theirs.stage(lib('fault')).write(lib('mended'));
    assert.match(theirs.fails('git commit -m bad'), /pre-commit refused/);
    assert.deepEqual(theirs.logged(), [program, 'fault --flag']);
    theirs.stage(lib('good')).write(lib('fault')).sh('git commit -m good');
    assert.deepEqual(theirs.logged(), [program, 'good --flag']);
    assert.deepEqual(links(), before);
    assert.equal(theirs.sh('git checkout -q . && git status --porcelain'), '');

    repo.edit('packages/web/package.json', '"lib":', '"is-number": "7.0.0", "lib":');
    assert.match(repo.sh(`${program} install && git status --porcelain`), /M \S*lock/);
    repo.seed().sh('git push -q', {GITHOOKS: '0'});
    assert.match(theirs.sh('git pull --rebase'), /has changed, dependencies will be updated/);
    assert.equal(theirs.sh(`cd packages/web && node -p "require('is-number')(1)" && git status --porcelain`), 'true\n');
    assert.doesNotMatch(JSON.stringify(links()), /cache/);
    theirs.stage(lib('last')).sh('git commit -m last');
  });
}

it("Yarn's Plug'n'Play is refused before anything is written", () => {
  const repo = withManager(sandbox(), YARN_4)
    .at('app')
    .write({'package.json': {name: 'app'}});
  repo.sh('git init -q && yarn install');
  const before = repo.files();
  assert.match(repo.fails(`${BIN} --yes`), /nodeLinker: node-modules/);
  assert.deepEqual(Object.keys(repo.files()), Object.keys(before));
  assert.deepEqual(repo.files()['package.json'], before['package.json']);
});

it('with ignore-scripts, the generator installs the hooks and says what teammates must run', () => {
  const repo = withNpm().at('app');
  repo.write({'package.json': {name: 'app', scripts: {test: 'exit 1'}}, '.npmrc': 'ignore-scripts=true\n'});
  assert.match(repo.sh(`git init -q && ${BIN} --yes --tasks npm:test`), /ignore-scripts.*grunt githooks/s);
  assert.match(repo.fails('git add package.json && git commit -m x'), /pre-commit refused/);
});
