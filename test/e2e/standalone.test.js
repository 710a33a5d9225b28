// A standalone project with real npm, and its moves between the shapes.
import assert from 'node:assert/strict';
import {BIN} from '../support/generator.js';
import {withNpm} from '../support/npm.js';
import {reusable} from '../support/project.js';
import {ROOT} from '../support/repo.js';

const CONFIG = 'githooks.config.mjs';
const TSC = `'${ROOT}/node_modules/.bin/tsc' --allowJs --noEmit --module node16 --lib es5 ${CONFIG}`;

function setUp(folder) {
  const repo = folder.at('app').write({
    'package.json': {name: 'app', private: true, scripts: {lint: 'sh lint.sh'}},
    'lint.sh': 'echo lint >>"$LOG"; ! grep -s FAULT a.txt\n',
    '.gitignore': 'node_modules/\n.yarn/\n*.tgz\n',
  });
  repo.sh('git init -q && npm install');
  repo.seed().sh(`${BIN} --yes --tasks npm:lint --standalone`);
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

describe('a standalone project', () => {
  const copyOf = reusable(() => setUp(withNpm()));
  const fresh = () => withNpm(copyOf());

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
    repo.sh(TSC);
    assert.match(repo.edit(CONFIG, 'npm:lint', 'jshint').fails(TSC), /jshint/);
    for (const line of ['npm run githooks -- install', `${BIN} --yes`])
      assert.match(repo.fails(line), /"jshint", which would be a Grunt task.*"npm:jshint"/s);
  });

  it('moves between the runtimes, to Grunt and back, and can be removed', () => {
    const repo = fresh();
    const move = (flags, {has, lacks}) => {
      repo.sh(`${BIN} --yes ${flags} && git add -A && git commit -qm move`);
      assert.deepEqual(
        [...has, ...lacks].filter((name) => repo.has(name)),
        has,
        flags,
      );
      assertChecks(repo);
      assert.match(repo.sh(`npm run githooks -- doctor && ${BIN} --yes --skip-install`), /No file needs to change/);
    };
    move('--runtime vendored', {
      has: ['hooks/lib/runtime.cjs'],
      lacks: ['node_modules/githooks-runtime', 'Gruntfile.js'],
    });
    move('--no-standalone --runtime packed', {
      has: ['Gruntfile.js', 'hooks/lib/runtime.cjs'],
      lacks: [CONFIG],
    });
    repo.grunt('githooks-doctor');
    repo.sh('mv "$(npm pack -s "$1/dist/githooks-runtime")" ../elsewhere.tgz', {}, [ROOT]);
    move('--standalone --runtime file:../elsewhere.tgz', {
      has: [CONFIG],
      lacks: ['Gruntfile.js', 'hooks/lib', 'node_modules/grunt'],
    });
    repo.sh(TSC);
    repo.sh(`${BIN} --yes --remove`);
    assert.equal(
      repo.sh("git diff --stat $(git rev-list --max-parents=0 HEAD) -- . ':!a.txt' ':!package-lock.json'"),
      '',
    );
  });
});
