// The flags of `grunt githooks-run`, for CI.
import assert from 'node:assert/strict';
import {linkPackages, project, reusable, target} from '../support/project.js';

const RUN = 'node_modules/.bin/grunt githooks-run';

/** On `topic`, which has two commits that main lacks, and lacks one of main's. */
const fresh = reusable(() => {
  const tasks = [
    {run: 'echo {files} >>"$LOG"; ! grep -q FAULT {files}', name: 'lint', files: 'src/**'},
    {run: 'sed -i s/ugly/tidy/ {files}', name: 'format', files: 'src/**', fix: true},
    {task: 'say:css', files: '*.css'},
  ];
  const repo = project(
    {
      ...target('stage', {'pre-commit': {tasks, checks: ['whitespace']}}),
      ...target('run', {'commit-msg': [{run: '! grep -q bad "$1"', name: 'words'}]}),
    },
    {install: false, files: {'src/old': 'FAULT\n'}},
  );
  repo.sh('git branch topic');
  repo.seed({'src/theirs': 'FAULT \n'}).sh('git switch -q topic');
  return repo.seed({'src/a': 'a\n'}, 'a bad one').seed({'src/b': 'b\n'}, 'a good one');
});

describe('githooks-run', () => {
  it('--from judges a commit on the files changed since the merge base, whatever is on disk', () => {
    const repo = fresh().stage({'src/a': 'FAULT \n'});
    repo.sh(`${RUN}:pre-commit --from=main && ${RUN}:pre-commit --from=main --to=HEAD^`);
    assert.deepEqual(repo.logged(), ['src/a src/b', 'src/a']);
    assert.match(repo.fails(`${RUN}:pre-commit --from=topic --to=main`), /src\/theirs:1: trailing whitespace/);
    assert.match(
      repo.seed({'src/a': 'ugly\n'}).fails(`${RUN}:pre-commit --from=main`),
      /"format" failed: it would rewrite src\/a/,
    );
    assert.equal(repo.sh('git status --porcelain'), '');
  });

  it('--from runs a message hook for each commit, and names those that fail', () => {
    const repo = fresh();
    const id = repo.sh('git rev-parse --short=10 HEAD^').trim();
    assert.match(
      repo.fails(`${RUN}:commit-msg --from=main`),
      new RegExp(`refused 1 of 2 commits:\n {2}${id} a bad one\n`),
    );
    repo.sh(`${RUN}:commit-msg --from=HEAD^`);
  });

  it('--only runs just those tasks and checks', () => {
    const repo = fresh().stage({'src/a': 'FAULT \n', 'a.css': ''});
    repo.sh(`${RUN}:pre-commit --only=say:css,format`);
    assert.match(repo.fails(`${RUN}:pre-commit --only=whitespace`), /trailing whitespace/);
    assert.deepEqual(repo.logged(), ['css']);
  });

  it('--plan prints the files and the reasons, and runs nothing', () => {
    const repo = fresh();
    const plan = repo.sh(`${RUN}:pre-commit --plan --from=main`);
    assert.match(
      plan,
      /whitespace.*\nlint: would run, for 2 files\n {2}src\/a\n {2}src\/b\n.*say:css: skipped, since no changed file matches/s,
    );
    assert.match(repo.sh(`${RUN}:pre-commit --plan`), /lint: skipped, since nothing is staged/);
    assert.deepEqual(repo.logged(), []);
  });

  it('--report has every task and check, also after a failure', () => {
    const repo = fresh();
    const reportOf = (flag) => {
      repo.try(`${RUN}:pre-commit ${flag} --report=../out/report.json`);
      const {tasks, ...rest} = JSON.parse(repo.read('../out/report.json'));
      assert.ok(tasks.every(({seconds}) => seconds >= 0));
      return {...rest, tasks: tasks.map(({name, status, files}) => [name, status, ...files].join(' '))};
    };
    assert.deepEqual(reportOf('--from=HEAD^'), {
      hook: 'pre-commit',
      passed: true,
      tasks: ['whitespace passed', 'lint passed src/b', 'format passed src/b', 'say:css skipped'],
    });
    const {passed, tasks} = reportOf('--all --only=lint');
    assert.deepEqual(
      [passed, tasks.filter((task) => !task.endsWith('skipped'))],
      [false, ['lint failed src/a src/b src/old']],
    );
  });

  it('says when it has nothing to check, and fails on a flag that it does not know', () => {
    const repo = fresh();
    assert.match(repo.sh(`${RUN}:pre-commit`), /pre-commit had nothing to check.*--all/s);
    assert.match(repo.sh(`${RUN}:commit-msg --from=HEAD`), /nothing to check: HEAD has no commit that HEAD lacks/);
    assert.match(repo.fails(`${RUN}:pre-commit --form=main`), /no flag --form\.\n {2}Did you mean "--from"/);
  });

  it('says how to fetch what a shallow clone lacks', () => {
    const repo = fresh();
    repo.sh('git clone -q --depth 1 "file://$PWD" ../shallow');
    const clone = linkPackages(repo.at('../shallow'));
    assert.match(
      clone.fails(`${RUN}:pre-commit --from=origin/main`),
      /names no commit.*git fetch origin main:refs\/remotes\/origin\/main/s,
    );
    clone.sh('git fetch -q --depth 1 origin main:refs/remotes/origin/main');
    assert.match(clone.fails(`${RUN}:pre-commit --from=origin/main`), /no merge base.*git fetch --unshallow/s);
  });
});
