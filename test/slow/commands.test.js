import assert from 'node:assert/strict';
import {project, reusable, target, updateTarget} from '../support/project.js';

const GRUNT = 'node_modules/.bin/grunt';
const fresh = reusable(() =>
  project(
    {
      ...target('stage', {'pre-commit': {taskNames: 'context check', checks: ['whitespace'], files: ['src/**']}}),
      ...target('run', {'commit-msg': {checks: ['message']}, 'post-commit': 'say:after'}),
      ...updateTarget(),
    },
    {files: {'src/a': 'a\n', 'src/b': 'b\n'}},
  ),
);

describe('githooks-doctor', () => {
  it('passes a sound set-up, and changes nothing', () => {
    const repo = fresh();
    const before = repo.at('.git').files({times: true});
    assert.match(repo.grunt('githooks-doctor'), /Git will run every hook/);
    assert.deepEqual(repo.at('.git').files({times: true}), before);
  });

  const faults = {
    'rm .git/hooks/pre-commit': /pre-commit is missing.*\n {2}Run `npx grunt githooks`/,
    'chmod -x .git/hooks/pre-commit': /not executable/,
    'echo true >>.git/hooks/pre-commit': /stale, or has been edited/,
    'echo // >>hooks/stage.js.hbs': /installed hooks are stale/,
    'git config core.hooksPath /dev/null': /core\.hooksPath points to \/dev\/null/,
    [`sed -i 's/context check/context chek/' Gruntfile.js && ${GRUNT} githooks`]:
      /"chek", which does not exist.\n {2}Did you mean "check"/,
    'echo {{ >>hooks/stage.js.hbs': /stage\.js\.hbs is not a valid template/,
    'echo [ >hooks/data/update.json': /update\.json, line 1/,
    'echo {} >package.json': /No postinstall or prepare script/,
    'export GITHOOKS=0': /GITHOOKS=0 switches all hooks off/,
    'git config githooks.update off': /githooks\.update is "off"/,
  };
  for (const [line, message] of Object.entries(faults)) {
    it(`finds: ${line}`, () => assert.match(fresh().fails(`${line}; ${GRUNT} githooks-doctor`), message));
  }
});

describe('githooks-run', () => {
  it('gives the verdict on what is staged, or with --all on every tracked file', () => {
    const repo = fresh().stage({'src/a': 'FAULT\n'});
    repo.fails(`${GRUNT} githooks-run:pre-commit`);
    assert.deepEqual(JSON.parse(repo.logged()[0]).files, ['src/a']);
    repo.seed().grunt('githooks-uninstall githooks-run:pre-commit');
    assert.deepEqual(repo.logged(), []);
    repo.fails(`${GRUNT} githooks-run:pre-commit --all`);
    assert.deepEqual(JSON.parse(repo.logged()[0]).files, ['src/a', 'src/b']);
    assert.match(repo.seed({'src/a': 'a \n'}).fails(`${GRUNT} githooks-run:pre-commit --all`), /src\/a:1: trailing/);
  });

  it('judges the last message, reports a hook that cannot refuse, and names a hook that is not there', () => {
    const repo = fresh();
    repo.fails(`${GRUNT} githooks-run:commit-msg`);
    repo.seed({}, 'fix: a').grunt('githooks-run:commit-msg githooks-run:post-commit');
    repo.fails(`${GRUNT} githooks-run:post-commit`, {FAIL: 'after'});
    assert.match(repo.fails(`${GRUNT} githooks-run:precommit`), /Did you mean "pre-commit"/);
  });
});
