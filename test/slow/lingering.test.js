// What outlives a run, or runs in the background, must neither turn a hook off nor hold it up.
import assert from 'node:assert/strict';
import {spawn} from 'node:child_process';
import fs from 'node:fs';
import {project, reusable, target, updateTarget, withOrigin} from '../support/project.js';
import {until} from '../support/repo.js';

const SAVE = 'echo "$GITHOOKS_WITHIN" >"$HOME/marks"';
const WITH_MARKS = 'export GITHOOKS_WITHIN="$(cat "$HOME/marks")";';

describe('a shell that a task has left behind', () => {
  const fresh = reusable(() => {
    const files = {deps: '1', 'hooks/data/update.json': [{file: 'deps', command: `${SAVE}; echo install >>"$LOG"`}]};
    const tasks = [{run: `${SAVE}; eval "\${TASK-}"`, isolate: false}];
    return project({...target('stage', {'pre-commit': tasks}), ...updateTarget()}, {files});
  });

  for (const line of ['git commit -m x', 'node_modules/.bin/grunt githooks-run:pre-commit']) {
    it(`under ${line} has its commits checked, unlike the task itself`, () => {
      const repo = fresh().stage({a: '1'});
      const TASK = 'echo task >>"$LOG"; TASK=false .git/hooks/pre-commit';
      repo.sh(line, {TASK});
      assert.deepEqual(repo.logged(), ['task']);
      assert.match(repo.stage({a: '2'}).fails(`${WITH_MARKS} git commit -m x`, {TASK: 'false'}), /refused/);
    });
  }

  it('from an update command gets updates', () => {
    const repo = fresh();
    repo.seed({deps: '2'}).sh('git switch -qc two');
    repo.seed({deps: '3'}).sh(`${WITH_MARKS} git switch -qc three`);
    assert.deepEqual(repo.logged(), ['install', 'install']);
  });
});

describe('a background run', () => {
  const fresh = reusable(() => {
    const files = {'lint.sh': 'echo lint >>"$LOG"\n\n\n\n\neval "${TASK-}"\n'};
    const repo = project(target('stage', {'pre-commit': [{run: 'sh lint.sh', cache: true}]}), {files, install: false});
    withOrigin(repo).sh('git config githooks.ahead true && node_modules/.bin/grunt githooks');
    return repo;
  });

  for (const line of ['git merge --squash FETCH_HEAD', 'git cherry-pick -n FETCH_HEAD']) {
    it(`does not start after ${line} of a stranger's change to a script that we changed too`, () => {
      const repo = fresh();
      repo.sh('git clone -q ../origin.git ../fork');
      repo.at('../fork').edit('lint.sh', /$/, 'echo theirs >>"$LOG"\n').seed();
      repo.edit('lint.sh', /^/, '# mine\n').seed();
      // Background processes inherit descriptor 9, so this waits for them too.
      repo.sh(`exec 9>&1; git fetch -q ../fork main && ${line} && git status && touch a && git add a`);
      assert.deepEqual(repo.logged(), []);
      repo.sh('git commit -m x');
      assert.deepEqual(repo.logged(), ['lint', 'theirs']);
    });
  }

  it('that hangs is named by the commit that waits for it, and Ctrl-C ends it', async () => {
    const repo = fresh().write({a: ''});
    repo.sh('git add a', {TASK: 'echo $$ >"$HOME/pid"; exec sleep 100'});
    await until(() => repo.has('../pid'));
    const commit = repo.start('git commit -m x');
    await until(() => /waiting for the check that began at `git add`.*Ctrl-C ends it/.test(commit.output));
    commit.signal('SIGINT');
    await commit.done;
    await until(() => !/^[^Z]/.test(repo.try('ps -o stat= -p "$(cat ../pid)"').output.trim()));
    repo.sh('git commit -m x');
  });

  it('whose id another process has by now is neither awaited nor stopped', () => {
    const repo = fresh().write({a: ''});
    const other = spawn('sleep', ['100']);
    const tree = repo.sh('git add a && git write-tree', {GITHOOKS: '0'}).trim();
    const commitAndUndo = () => repo.sh('git commit -m x && GITHOOKS=0 git reset -q --soft HEAD^');
    commitAndUndo();
    const lock = `${repo.sh('dirname ../cache/githooks/*/tree').trim()}/lock`;
    for (const subject of ['other', JSON.stringify(['pre-commit', [], tree])]) {
      commitAndUndo(repo.write({[`${lock}/${other.pid}-1`]: {note: {subject}}}));
      assert.ok(!repo.has(lock));
    }
    assert.match(repo.sh(`ps -o stat= -p ${other.pid}`).trim(), /^S/);
    other.kill();
  });
});

it('a GUI client still finds Node after an upgrade has removed its versioned folder', () => {
  const repo = project(target('stage', {'pre-commit': 'say:ran'}), {install: false});
  repo.sh('cd .. && mkdir -p cellar/1 brew gui && ln -s "$(command -v git)" gui && ln -s ../cellar/1/node brew');
  fs.copyFileSync(process.execPath, repo.path('../cellar/1/node'));
  repo.grunt('githooks', {PATH: `${repo.path('../brew')}:${repo.env.PATH}`});
  repo.sh('cd .. && mv cellar/1 cellar/2 && ln -sf ../cellar/2/node brew');
  repo.stage({a: ''}).sh('git commit -m x && /bin/rm -r ../cellar', {PATH: repo.path('../gui')});
  assert.deepEqual(repo.logged(), ['ran']);
});
