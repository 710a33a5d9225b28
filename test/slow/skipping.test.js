import assert from 'node:assert/strict';
import {project, reusable, target, updateTarget} from '../support/project.js';

const COMMIT = "echo x >>src/a && git add src && git commit -qm 'fix: a'";
const ALIASES = `
  grunt.config.set('lint', {app: {}, docs: {}});
  grunt.registerMultiTask('lint', function () { log('lint:' + this.target); });
  grunt.registerTask('inner', ['lint']);
  grunt.registerTask('all', 'Everything.', ['inner']);`;
const fresh = reusable(() =>
  project(
    {
      ...target('stage', {
        'pre-commit': {tasks: ['all', {run: 'echo command >>"$LOG"', name: 'my tool'}], checks: ['whitespace']},
      }),
      ...target('run', {'commit-msg': {checks: ['message']}}),
      ...updateTarget(),
    },
    {extra: ALIASES, files: {'src/a': ''}},
  ),
);
const EVERYTHING = ['lint:app', 'lint:docs', 'command'];

describe('githooks.skip', () => {
  const cases = {
    'pre-commit': [],
    stage: [],
    all: ['command'],
    'lint:docs, my-tool': ['lint:app'],
    whitespace: EVERYTHING,
  };
  for (const [names, ran] of Object.entries(cases)) {
    it(`skips ${names}, and says so once`, () => {
      const repo = fresh();
      const output = repo.sh(`git config githooks.skip "$1" && ${COMMIT}`, {}, [names]);
      assert.deepEqual(repo.logged(), ran);
      assert.equal(output.match(/skipped ".*", as githooks\.skip asks/g).length, names.split(',').length);
      assert.doesNotMatch(output, /matches no/);
    });
  }

  it('adds its values up, with those of GITHOOKS_SKIP too', () => {
    const repo = fresh().stage({'src/b': 'space \n'});
    repo.fails(COMMIT);
    repo.sh('git config --global githooks.skip whitespace && git config githooks.skip inner');
    repo.sh(COMMIT, {GITHOOKS_SKIP: 'my-tool'});
    assert.deepEqual(repo.logged(), []);
  });

  it('is not even read by a hook with nothing to do', () => {
    const repo = project({...target('stage', {'pre-commit': [{run: 'false', files: '*.js'}]}), ...updateTarget()});
    repo.sh('git config githooks.skip stage');
    for (const line of ['git commit -qm x', 'git switch -qc next']) {
      const trace = repo.stage({notes: line}).sh(line, {GIT_TRACE: '1'});
      assert.doesNotMatch(trace, /built-in: git (config|hash-object)|githooks: /);
    }
  });
});

describe('a name to skip that matches nothing', () => {
  it('gets one notice for the whole commit, which goes on', () => {
    const repo = fresh();
    const output = repo.sh(COMMIT, {GITHOOKS_SKIP: 'whitespace,lnt *'});
    assert.deepEqual(output.match(/".*" in GITHOOKS_SKIP matches no/g), [
      '"lnt" in GITHOOKS_SKIP matches no',
      '"*" in GITHOOKS_SKIP matches no',
    ]);
    assert.match(output, /\n {2}Choose from: all, my-tool, whitespace, message, stage/);
    assert.deepEqual(repo.logged(), EVERYTHING);
  });

  it("is not one of another hook's, nor a task within an alias", () => {
    const GITHOOKS_SKIP = 'message,post-merge,update,inner,lint,lint:app';
    assert.doesNotMatch(fresh().sh(COMMIT, {GITHOOKS_SKIP}), /matches no/);
  });

  it("gets one in the repository's config, but not in the global one", () => {
    const output = fresh().sh(`git config --global githooks.skip theirs && git config githooks.skip lnt && ${COMMIT}`);
    assert.deepEqual(output.match(/".*" in githooks\.skip matches no/g), ['"lnt" in githooks.skip matches no']);
  });
});

describe('a rebase', () => {
  const rebase = (step) => `GIT_SEQUENCE_EDITOR='sed -i 1s/^pick/${step}/' GIT_EDITOR=true git rebase -qi HEAD~2`;
  const twoAhead = () => fresh().seed({'src/b': ''}, 'fix: b').seed({'src/c': ''}, 'fix: c');

  it('says at an edit stop that the amend is unchecked, with a line that checks it', () => {
    const repo = twoAhead();
    repo.sh(rebase('edit'));
    const output = repo.stage({'src/b': 'space \n'}).sh('git commit -q --amend --no-edit');
    const [, line] = /^githooks: pre-commit is skipped during a rebase\. To check this commit, run: npx (.*)\n$/.exec(
      output,
    );
    assert.deepEqual(repo.logged(), []);
    assert.match(repo.fails(`node_modules/.bin/${line}`), /src\/b:1: trailing whitespace/);
    assert.doesNotMatch(repo.sh('git rebase --continue'), /githooks/);
  });

  it('says nothing for a reword', () => assert.doesNotMatch(twoAhead().sh(rebase('reword')), /githooks/));
});
