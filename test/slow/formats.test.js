// `run HOOK --format`.
import assert from 'node:assert/strict';
import {githubCommands} from '../../dist/runtime/commands/formats/ci-formats.js';
import {FORMAT, GITHOOKS} from '../support/cached.js';
import {project, reusable, scaffold, target} from '../support/project.js';
import {sandbox} from '../support/repo.js';
import {LINTER, PLACED_LINT, reportingProject} from '../support/reporting.js';

const RUN = `${GITHOOKS} run pre-commit --from=HEAD~`;

/** The lines that GitHub's runner would act on. */
function commandsIn(log) {
  let token;
  return log.split('\n').filter((line) => {
    if (token) return void (token = line === `::${token}::` ? undefined : token);
    token = /^::stop-commands::(.+)/.exec(line)?.[1];
    return !token && /^\s*::|##\[/.test(line);
  });
}

describe('--format', () => {
  const fresh = reusable(() => reportingProject());
  const faulty = () => fresh().seed({'src/old.js': 'old FAULT\nFAULT\nFAULT\n'});

  it('annotates the new problems on GitHub, unasked', () => {
    assert.deepEqual(commandsIn(faulty().fails(RUN, {GITHUB_ACTIONS: 'true'})), [
      '::error file=src/old.js,line=2,col=2,title=lint::FAULT',
      '::error file=src/old.js,line=3,col=2,title=lint::FAULT',
    ]);
  });

  it("annotates a check's findings, and a file that needs a fix", () => {
    const annotations = (files) => commandsIn(fresh().seed(files).fails(`${RUN} --format=github`));
    assert.deepEqual(annotations({'src/a.js': '1\n2 \n'}), [
      '::error file=src/a.js,line=2,title=whitespace::trailing whitespace.',
    ]);
    assert.deepEqual(annotations({'src/a.js': 'ugly\n'}), [
      '::error file=src/a.js,title=format::task "format" rewrites this file.',
    ]);
  });

  it('shows output that cannot be read as one failure, and lets no text issue a command', () => {
    const repo = fresh().seed({'src/a.js': '2\n'});
    const TASK = 'echo "::add-mask::x"; echo "a ##[error]100%" >&2; exit 1';
    const [only, ...others] = commandsIn(repo.fails(`${RUN} --format=github`, {TASK}));
    assert.deepEqual(others, []);
    assert.match(only, /^::error title=lint::task "lint" failed\.%0A::add-mask::x%0Aa ##\[error\]100%25$/);
    const odd = {source: 'a:b', rule: 'r', message: 'x\r\n::y', file: 'a,b\n::c%', line: 1, column: 0, level: 'error'};
    assert.deepEqual(githubCommands([odd]), ['::error file=a%2Cb%0A%3A%3Ac%25,line=1,title=a%3Ab/r::x%0D%0A::y']);
  });

  it("writes GitLab's report, with a fingerprint for each problem, and an empty one after a pass", () => {
    const repo = faulty();
    repo.fails(`${RUN} --format=gitlab --report=../report`);
    const report = JSON.parse(repo.read('../report'));
    const entry = {description: 'FAULT', check_name: 'lint', severity: 'major'};
    assert.deepEqual(
      report.map((one) => ({...one, fingerprint: typeof one.fingerprint})),
      [2, 3].map((begin) => ({...entry, fingerprint: 'string', location: {path: 'src/old.js', lines: {begin}}})),
    );
    assert.notEqual(report[0].fingerprint, report[1].fingerprint);
    repo.seed({'src/a.js': '2\n'}).sh(`${RUN} --format=gitlab --report=../report`);
    assert.equal(repo.read('../report'), '[]\n');
  });

  it('writes SARIF that tells new problems from old, and gives every failure a place', () => {
    const repo = faulty();
    const results = (env) => {
      repo.fails(`${RUN} --format=sarif --report=../report`, env);
      return JSON.parse(repo.read('../report')).runs[0].results.map(({level, baselineState, locations}) => {
        const {artifactLocation, region} = locations[0].physicalLocation;
        return `${level} ${baselineState} ${artifactLocation.uri}:${region.startLine}`;
      });
    };
    assert.deepEqual(results(), ['note unchanged src/old.js:1', 'error new src/old.js:2', 'error new src/old.js:3']);
    assert.deepEqual(results({TASK: 'exit 1'}), ['error new Gruntfile.js:1']);
  });

  it('reads a task without onlyNew, and gives paths from the top in a workspace, and lines from before a fix', () => {
    const widen = {...FORMAT, run: 'for f in {files}; do { echo; cat "$f"; } >"$f~" && mv "$f~" "$f"; done'};
    const tasks = [widen, PLACED_LINT].map((task) => ({...task, cwd: 'packages/*', files: '**/*.js'}));
    const top = sandbox().at('app');
    const web = scaffold(top.at('web'), target('stage', {'pre-commit': {tasks, parallel: true}}));
    web.write({'packages/one/lint.sh': LINTER});
    top.sh('git init -q');
    top.seed().seed({'web/packages/one/a b.js': '1\nFAULT\n'});
    assert.deepEqual(commandsIn(web.fails(`${RUN} --format=github`)), [
      '::error file=web/packages/one/a b.js,title=format::task "format" rewrites this file.',
      '::error file=web/packages/one/a b.js,line=2,col=2,title=lint::FAULT',
    ]);
  });

  it('names the commit whose message is refused, and never passes on a history that is cut off', () => {
    const repo = project(target('run', {'commit-msg': {checks: ['message']}}));
    repo.sh('git switch -qc topic');
    repo.seed({}, `Bad${' word'.repeat(40)}`).seed({}, 'Add a fine thing');
    const [annotation] = commandsIn(repo.fails(`${GITHOOKS} run commit-msg --from=main --format=github`));
    assert.match(annotation, /^::error title=message::\w{10} Bad word/);
    repo.sh('git switch -q --detach main && git merge -q --no-ff -m "Merge topic" topic', {GITHOOKS: '0'});
    repo.sh('git rev-parse topic >.git/shallow');
    assert.match(repo.fails(`${GITHOOKS} run commit-msg --from=main`), /some commits since main are missing.*shallow/s);
  });
});
