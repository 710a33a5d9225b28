// `run HOOK --changed`: the commit's verdict on staged, unstaged and untracked work.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {cachedProject, FORMAT, GITHOOKS, LINT} from '../support/cached.js';
import {project, reusable, target} from '../support/project.js';
import {workOf} from '../support/promise.js';

const RUN = `${GITHOOKS} run pre-commit --changed`;
const indexOf = (repo) => fs.readFileSync(repo.path('.git/index'));
const storedKb = (repo) => Number(/size: (\d+)/.exec(repo.sh('git count-objects -v'))[1]);

describe('--changed', () => {
  const fresh = reusable(() => cachedProject());

  const faults = {
    staged: (repo) => repo.stage({'src/a': 'FAULT'}),
    unstaged: (repo) => repo.write({'src/a': 'FAULT'}),
    untracked: (repo) => repo.write({'src/new/[ü] $x': 'FAULT'}),
    'intended to be added': (repo) => repo.write({'src/c': 'FAULT'}).sh('git add -N src/c'),
    'put where a file was': (repo) => repo.sh('rm src/a && mkdir src/a && echo FAULT >src/a/b'),
    'put where a folder was': (repo) => repo.sh('rm -r src/deep && echo FAULT >src/deep'),
  };
  for (const [kind, make] of Object.entries(faults)) {
    it(`refuses a fault that is ${kind}, and touches nothing`, () => {
      const repo = fresh();
      make(repo);
      const before = [workOf(repo), indexOf(repo)];
      assert.match(repo.fails(RUN), /task "lint" failed.\n {2}Fix what is reported above.\n/);
      assert.deepEqual([workOf(repo), indexOf(repo)], before);
    });
  }

  it('judges the tree that `git add -A` gives, so that the commit takes its passes', () => {
    const repo = fresh().stage({'src/a': 'FAULT'}).write({'src/a': 'mended', 'src/x.log': 'FAULT', 'new/c': ''});
    repo.sh('rm src/deep/b && chmod +x other && ln -s a src/link && touch "$(printf "new/\\377")"');
    repo.grunt('githooks-run:pre-commit --changed');
    assert.deepEqual(repo.logged(), ['format', 'lint']);
    assert.match(repo.sh('git add -A && git commit -qm x'), /format cached, lint cached/);
  });

  it('writes fixes to the working files with a restore point, and leaves the index alone', () => {
    const repo = fresh().stage({'src/a': 'ugly\n1\n'}).write({'src/a': 'ugly\n2\n', 'src/new': 'ugly'});
    const index = indexOf(repo);
    assert.match(repo.sh(RUN), /saved what the tasks rewrote in src\/a, src\/new/);
    assert.deepEqual([repo.read('src/a'), repo.read('src/new'), indexOf(repo)], ['tidy\n2\n', 'tidy', index]);

    repo.logged();
    repo.sh('git add -A && git commit -qm x');
    assert.deepEqual(repo.logged(), []);
    repo.sh(`${GITHOOKS} restore`);
    assert.deepEqual([repo.read('src/a'), repo.read('src/new')], ['ugly\n2\n', 'ugly']);
  });

  it('writes no fix if a task fails', () => {
    const repo = fresh().write({'src/a': 'ugly FAULT'});
    repo.fails(RUN);
    assert.equal(repo.read('src/a'), 'ugly FAULT');
  });

  it('keeps a save that is made while it runs', () => {
    const repo = fresh().write({'src/a': 'ugly'});
    assert.match(repo.sh(RUN, {GITHOOKS_TASK: 'echo newer >"$HOME/app/src/a"'}), /you saved src\/a meanwhile/);
    assert.equal(repo.read('src/a'), 'newer\n');
  });

  it('says when there is nothing to check, and has a plan and a report', () => {
    const repo = fresh();
    assert.match(repo.sh(RUN), /nothing has changed/);
    assert.match(repo.write({'src/new': ''}).sh(`${RUN} --plan`), /lint: would run, for 1 file\n {2}src\/new/);
    assert.match(repo.sh(`${GITHOOKS} run pre-commit`), /nothing is staged.*--changed/s);
    repo.sh(`${RUN} --only=lint --report=../report.json`);
    assert.deepEqual(JSON.parse(repo.read('../report.json')).tasks[1].files, ['src/new']);
    assert.deepEqual(repo.logged(), ['lint']);
    assert.match(repo.fails(`${RUN} --all`), /--all and --changed each say what to check/);
  });

  it('names what is beyond its limits, stores none of that, and checks the rest', () => {
    const repo = fresh().write({'src/new/c': 'FAULT'});
    repo.sh(`head -c 6000000 /dev/urandom | tee other >video && git init -q nested && mkdir data heavy &&
      for n in $(seq 1001); do echo $n >data/$n; done && for n in 1 2 3 4 5; do head -c 4500000 /dev/urandom >heavy/$n; done`);
    const before = storedKb(repo);
    assert.match(repo.fails(RUN), /not checked: other, \S+, \S+ and 2 more.\n {2}The limits are 5 MB.*"lint" failed/s);
    assert.ok(storedKb(repo) - before < 100);
  });

  it("keeps a task's `git add` in the work tree from the index", () => {
    const tasks = [{run: 'echo made >src/made && git add src/made', isolate: false, fix: true}];
    for (const repo of [cachedProject(tasks), cachedProject([...tasks, LINT])]) {
      const index = indexOf(repo.write({'src/a': '2'}));
      repo.sh(RUN);
      assert.deepEqual(indexOf(repo), index);
    }
  });

  it("runs checks, a template of one's own, and other hooks", () => {
    const repo = project({
      ...target('stage', {'pre-commit': {checks: ['conflict-markers'], tasks: [FORMAT]}}, 'sh'),
      ...target('run', {'pre-push': [LINT], 'commit-msg': [LINT]}),
    });
    repo.edit('hooks/stage.sh.hbs', /$/, 'echo own >>"$LOG"\n').write({'src/a': '<<<<<<< a\n=======\n>>>>>>> b\n'});
    assert.match(repo.fails(RUN), /conflict-markers.*src\/a/s);
    repo.write({'src/a': 'ugly FAULT'}).sh(RUN);
    assert.deepEqual(
      [repo.read('src/a'), repo.logged(), repo.sh('git ls-files src')],
      ['tidy FAULT', ['format', 'own'], ''],
    );
    assert.match(repo.fails(`${GITHOOKS} run pre-push --changed`), /task "lint" failed/);
    assert.match(repo.fails(`${GITHOOKS} run commit-msg --changed`), /commit-msg is not about files/);
  });

  it('passes with a new file that `commit -a` leaves out, and that commit names the file', () => {
    const repo = cachedProject([{run: 'node src/main.js'}]).seed({'src/main.js': ''});
    repo.write({'src/main.js': "require('./helper');", 'src/helper.js': '', 'src/notes': ''}).sh(RUN);
    assert.match(repo.try('git commit -qam x').output, /Tasks do not see the untracked src\/helper.js. If/);
  });

  it('works before the first commit', () => {
    const repo = fresh().write({'src/a': 'FAULT'});
    repo.sh('git update-ref -d HEAD && rm .git/index');
    assert.match(repo.fails(RUN), /task "lint" failed/);
    assert.ok(!repo.has('.git/index'));
  });
});
