// A commit is judged by the section that it holds.
import assert from 'node:assert/strict';
import {linkPackages, project, reusable, target, withOrigin} from '../support/project.js';

const task = (name, files) => ({run: `echo ${name} >>"$LOG"; ! grep -q FAULT {files}`, name, files});
const [OLD, NEW] = [task('old', 'src/**'), task('new', 'docs/**')].map((each) => JSON.stringify(each));
const COMMIT = 'git commit -qm x';

describe('the section that judges a commit', () => {
  const fresh = reusable(() => {
    const files = {'src/a': '', 'docs/a': '', note: ''};
    const repo = withOrigin(project(target('stage', {'pre-commit': [JSON.parse(OLD)]}), {files}));
    repo.sh(`echo 1 >note && ${COMMIT} -a`);
    return repo;
  });
  const withNew = (repo) => repo.edit('Gruntfile.js', OLD, () => `${OLD},${NEW}`);
  const withoutOld = (repo) => repo.edit('Gruntfile.js', OLD, () => NEW);
  const refusedBy = (repo, name, line = COMMIT) => assert.match(repo.fails(line), new RegExp(`"${name}" failed`));

  for (const line of [`git add -A && ${COMMIT}`, `${COMMIT} -a`, `${COMMIT} Gruntfile.js docs`]) {
    it(`has a task that is added under ${line}, though the old list had nothing to do`, () =>
      refusedBy(withNew(fresh()).write({'docs/a': 'FAULT'}), 'new', line));
  }

  it('is the staged one, when the work tree has gone back or is broken', () => {
    const repo = withNew(fresh()).stage({'docs/a': 'FAULT'});
    repo.sh('git add Gruntfile.js && echo "(" >Gruntfile.js');
    refusedBy(repo, 'new');
    assert.equal(repo.read('Gruntfile.js'), '(\n');
  });

  it('is the staged one, when only the index has changed', () => {
    const repo = withNew(fresh());
    repo.sh(`git diff >../patch && git checkout -q Gruntfile.js && sleep 0.05 && ${COMMIT} --allow-empty`);
    refusedBy(repo.stage({'docs/a': 'FAULT'}), 'new', `git apply --cached ../patch && ${COMMIT}`);
  });

  it('keeps a task that only an unstaged edit removes, even after an install of the packages', () => {
    const repo = withoutOld(fresh()).stage({'src/a': 'FAULT'});
    refusedBy(repo, 'old');
    repo.grunt('githooks', {npm_lifecycle_event: 'postinstall', npm_config_user_agent: 'npm/10'});
    refusedBy(repo, 'old');
  });

  it('has the task again once the commit that removed it is reset', () => {
    const repo = withoutOld(fresh());
    repo.sh(`${COMMIT} -a; for n in 1 2 3; do sleep 0.02; ${COMMIT} --allow-empty; done; git reset -q HEAD~4`);
    refusedBy(repo.stage({'src/a': 'FAULT'}), 'old');
  });

  it('is an unstaged one that the user has installed by hand, and says so, until that edit is undone', () => {
    const repo = withoutOld(fresh()).stage({'src/a': 'FAULT'});
    repo.grunt();
    assert.match(repo.sh(COMMIT), /follows your unstaged Gruntfile\.js/);
    refusedBy(repo.stage({'src/a': 'FAULT 2'}), 'old', `git checkout -q Gruntfile.js && ${COMMIT}`);
  });

  it("is a new worktree's own", () => {
    const repo = fresh();
    repo.sh('git worktree add -q ../second');
    refusedBy(withNew(linkPackages(repo.at('../second'))).write({'docs/a': 'FAULT'}), 'new', `${COMMIT} -a`);
    assert.equal(repo.stage({'docs/a': 'FAULT'}).sh(COMMIT), '');
  });

  it('refuses if it does not load', () =>
    assert.match(fresh().stage({'Gruntfile.js': '('}).fails(COMMIT), /cannot tell what to check/));

  it("is not installed from a stranger's commit", () => {
    const repo = fresh();
    repo.sh('git clone -q . ../fork');
    withNew(repo.at('../fork')).seed();
    repo.sh('git pull -q ../fork main');
    assert.match(repo.stage({'docs/a': 'FAULT'}).sh(COMMIT), /not refreshed: commit \w+ was not made here/);
  });

  it('costs one Git call while its sources are unchanged, and no install for a new version', () => {
    const repo = fresh();
    repo.stage({note: '2'}).sh(COMMIT, {GIT_TRACE: repo.path('../trace')});
    const calls = repo.read('../trace').match(/(?<=built-in: git )\S+/g);
    assert.deepEqual(
      calls.filter((name) => !/commit|gc|maintenance/.test(name)),
      ['ls-files', 'diff'],
    );
    assert.equal(repo.edit('package.json', '1.0.0', '1.0.1').sh(`${COMMIT} -a`), '');
  });
});
