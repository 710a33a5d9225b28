// After an import, branches from before it still install the old manager. These are the real ones.
import assert from 'node:assert/strict';
import {withNpm} from '../support/npm.js';
import {linkPackages, scaffold, target, updateTarget, withOrigin} from '../support/project.js';
import {sandbox} from '../support/repo.js';

const refusing = (name) => `echo ${name} >>"$LOG"; ! git diff --cached | grep -q FAULT`;
const THEIRS = refusing('theirs');
const MANAGERS = {
  husky9: {program: 'bin.js', files: {'.husky/pre-commit': THEIRS, '.husky/post-checkout': 'echo moved >>"$LOG"'}},
  husky8: {
    program: 'lib/bin.js install',
    files: {'.husky/pre-commit': `#!/bin/sh\n. "$(dirname "$0")/_/husky.sh"\n${THEIRS}`},
  },
  'simple-git-hooks': {program: 'cli.js', files: {'.simple-git-hooks.json': {'pre-commit': THEIRS}}},
  lefthook: {program: 'bin/index.js install', files: {'lefthook.json': {'pre-commit': {jobs: [{run: THEIRS}]}}}},
};

describe('the first week after an import', () => {
  let tools;
  before(() => {
    tools = withNpm(sandbox());
    tools.sh(
      'npm init -y && npm install --ignore-scripts husky9@npm:husky@9 husky8@npm:husky@8 simple-git-hooks@2 lefthook@2',
    );
  });

  const installTheirs = (repo, name) =>
    repo.sh(`node "$1"/${name}/${MANAGERS[name].program}`, {}, [tools.path('node_modules')]);

  /** The branch "old" is from before the import. */
  function imported(name) {
    const {files} = MANAGERS[name];
    const repo = sandbox()
      .at('app')
      .write({...files, 'package.json': {name: 'app'}, '.gitignore': 'node_modules/\n'});
    repo.sh('git init -q');
    installTheirs(repo.seed(), name);
    repo.sh('git branch old && git rm -q -- "$@"', {}, Object.keys(files));
    const retired = [name.startsWith('husky') ? {manager: 'husky', folder: '.husky'} : {manager: name}];
    const section = {...target('stage', {'pre-commit': [{run: 'sh check'}]}), ...updateTarget()};
    const own = {'.yo-rc.json': {'generator-githooks': {retired}}, check: 'echo ours >>"$LOG"; ! grep -qs FAULT a'};
    scaffold(repo, section, {files: own}).grunt();
    repo.sh('git add -A && git commit -qm import');
    return withOrigin(repo);
  }

  function refusedBy(repo, who) {
    repo.stage({a: 'FAULT'}).logged();
    const output = repo.fails('git commit -m x');
    assert.deepEqual(repo.logged(), [who], output);
    repo.sh('git rm -qf a');
  }

  for (const name of Object.keys(MANAGERS)) {
    it(`from ${name}, each branch and worktree has its own hooks, whichever installed last`, () => {
      const repo = imported(name);
      repo.sh('git switch -q old');
      assert.match(repo.sh('git commit --allow-empty -m x'), /before the import, and \S+ pre-commit is not installed/);
      installTheirs(repo, name);
      refusedBy(repo, 'theirs');
      repo.sh('git switch -q main');
      refusedBy(repo, 'ours');

      repo.sh('git worktree add -q ../old old && git worktree add -q ../new');
      const [old, fresh] = [repo.at('../old'), linkPackages(repo.at('../new'))];
      for (const install of [() => installTheirs(old, name), () => repo.grunt()]) {
        install();
        for (const each of [fresh, repo]) refusedBy(each, 'ours');
        refusedBy(old, 'theirs');
      }
      repo.grunt('githooks-doctor');
      assert.equal(repo.sh('git status --porcelain'), '');

      repo.grunt('githooks-uninstall');
      assert.equal(repo.try('grep include -A1 .git/config; ls .git | grep -e githooks -e pinned').output, '');
    });
  }

  it('a clone that is still on an old branch keeps its hooks when a new worktree installs ours', () => {
    const origin = imported('husky9');
    origin.sh('git push -q origin old && git clone -qb old ../origin.git ../mate');
    const mate = origin.at('../mate');
    installTheirs(mate, 'husky9');
    mate.sh('git worktree add -q ../new main');
    linkPackages(mate.at('../new')).grunt();
    refusedBy(mate.at('../new'), 'ours');
    refusedBy(mate, 'theirs');
    assert.equal(mate.sh('git commit -q --allow-empty -m x'), '');
  });

  it("a tracked reminder in husky's folder stops a teammate until they install, and then stays as it is", () => {
    const reminder = '#!/bin/sh\necho "This project now uses generator-githooks. Run: npm install"; exit 1\n';
    const repo = imported('husky9').seed({'.husky/pre-commit': reminder});
    repo.grunt('githooks-uninstall');
    installTheirs(repo, 'husky9');
    assert.match(repo.fails('git commit --allow-empty -m x'), /Run: npm install/);
    repo.grunt();
    refusedBy(repo, 'ours');
    assert.equal(repo.sh('git status --porcelain'), '');
  });

  it('a commit that lefthook has let through is stopped, even if nothing was staged since', () => {
    const repo = imported('lefthook').stage({a: 'FAULT'});
    repo.sh('git worktree add -q ../old old && ! git commit -m x && sleep 1 && ! git commit -m x');
    installTheirs(repo.at('../old'), 'lefthook');
    repo.fails('git commit -m x');
    refusedBy(repo, 'ours');
  });

  it("husky's hooks on a stranger's branch do not run at a checkout", () => {
    const repo = imported('husky9');
    repo.sh('git switch -q old');
    installTheirs(repo, 'husky9');
    repo.logged();
    repo.sh('git switch -qc mine');
    assert.deepEqual(repo.logged(), ['moved']);
    assert.match(repo.sh('git switch -qd "$(git commit-tree -p HEAD -m x HEAD^{tree})"'), /post-checkout did not run/);
    assert.deepEqual(repo.logged(), []);
  });

  it('a moved clone keeps its hooks, and a core.hooksPath of your own can take over', () => {
    const before = imported('husky9');
    before.sh('mv ../app ../moved');
    const repo = before.at('../moved');
    refusedBy(repo, 'ours');
    const output = repo.fails('git config core.hooksPath tools && node_modules/.bin/grunt githooks-doctor');
    repo.sh(/To use that folder: (.*)/.exec(output)[1].replace('npx ', 'node_modules/.bin/'));
    assert.ok(repo.has('tools/pre-commit'));
    refusedBy(repo, 'ours');
  });
});
