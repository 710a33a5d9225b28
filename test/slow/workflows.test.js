// Runs the script of each CI workflow on a clone that is made as its service makes one.
import assert from 'node:assert/strict';
import YAML from 'yaml';
import {generate} from '../support/generator.js';
import {linkPackages, withOrigin} from '../support/project.js';
import {reportingProject} from '../support/reporting.js';

const ZERO = '0'.repeat(40);

describe('a CI workflow', () => {
  let repo, scripts, ids;
  let clones = 0;

  // main has an old problem, and gains another after `bad` and `good` have branched off.
  before(async () => {
    repo = reportingProject(undefined, {install: false});
    for (const service of ['github', 'gitlab']) await generate(repo, `ci ${service}`);
    scripts = {
      github: YAML.parse(repo.read('.github/workflows/githooks.yml')).jobs.githooks.steps.at(-1).run,
      gitlab: YAML.parse(repo.read('.gitlab/githooks.yml')).githooks.script[0],
    };
    withOrigin(repo.seed());
    for (const [branch, line] of Object.entries({bad: 'new FAULT', good: 'fine'})) {
      repo.sh(`git switch -qc ${branch} main`);
      repo.seed({'src/old.js': `old FAULT\n${line}\n`}).seed({'src/a.js': '2\n'});
    }
    repo.sh('git switch -q main');
    repo.seed({'src/b.js': 'FAULT of main\n'}).sh(`git push -q origin main bad good && for name in bad good; do
      git switch -q --detach main && git merge -q -m Merge $name && git push -q origin HEAD:refs/pull/$name/merge; done`);
    const [main, before] = repo.sh('git rev-parse main main~').split('\n');
    ids = {main, before};
  });

  function run(service, ref, env, depth = '') {
    const clone = repo.at(`../clone${clones++}`);
    const branches = depth ? '' : "'+refs/heads/*:refs/remotes/origin/*'";
    repo.sh(
      `git init -q "$1" && cd "$1" && git remote add origin "file://$HOME/origin.git" &&
      git fetch -q ${depth} origin ${branches} ${ref}:refs/job && git checkout -q --detach refs/job`,
      {},
      [clone.dir],
    );
    const ofService = {
      github: {GITHUB_ACTIONS: 'true', GITHUB_REF: ref, DEFAULT_BRANCH: 'main', BEFORE: ZERO},
      gitlab: {CI_COMMIT_BRANCH: ref.replace('refs/heads/', ''), CI_DEFAULT_BRANCH: 'main', CI_COMMIT_BEFORE_SHA: ZERO},
    };
    const {status, output} = linkPackages(clone).try('bash -ec "$1"', {...ofService[service], ...env}, [
      scripts[service],
    ]);
    const report = 'gl-code-quality-report.json';
    const places = clone.has(report)
      ? JSON.parse(clone.read(report)).map(({location}) => `${location.path}:${location.lines.begin}`)
      : [...output.matchAll(/^::error file=(.*?)(?:,line=(\d+))?,/gm)].map(([, file, line = 1]) => `${file}:${line}`);
    return {result: [status, ...places], output};
  }

  const EVENTS = {
    github: {
      request: () => ({GITHUB_BASE_REF: 'main'}),
      queue: () => ({QUEUE_BASE: ids.main}),
      push: (BEFORE) => ({BEFORE}),
    },
    gitlab: {
      request: () => ({CI_MERGE_REQUEST_DIFF_BASE_SHA: ids.before, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: ids.main}),
      queue: () => EVENTS.gitlab.request(),
      push: (CI_COMMIT_BEFORE_SHA) => ({CI_COMMIT_BEFORE_SHA}),
    },
  };

  for (const [service, {request, queue, push}] of Object.entries(EVENTS)) {
    it(`on ${service}, judges a request's merge commit, also in a queue`, () => {
      assert.deepEqual(run(service, 'refs/pull/bad/merge', request()).result, [1, 'src/old.js:2']);
      assert.deepEqual(run(service, 'refs/pull/good/merge', queue()).result, [0]);
    });

    it(`on ${service}, judges a branch's first push, a force push, and a push to the default branch`, () => {
      assert.deepEqual(run(service, 'refs/heads/bad', push(ZERO)).result, [1, 'src/old.js:2']);
      assert.deepEqual(run(service, 'refs/heads/good', push('1'.repeat(40))).result, [0]);
      assert.deepEqual(run(service, 'refs/heads/main', push(ids.before)).result, [1, 'src/b.js:1']);
      const {result} = run(service, 'refs/heads/main', push('1'.repeat(40)));
      assert.deepEqual(result, [1, 'src/ugly.js:1', 'src/b.js:1', 'src/old.js:1']);
    });

    it(`on ${service}, fails clearly in a clone that is too shallow`, () => {
      const {result, output} = run(service, 'refs/pull/good/merge', request(), '--depth=1');
      assert.deepEqual(result, [1]);
      assert.match(output, /This clone is shallow/);
    });
  }
});
