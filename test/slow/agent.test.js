// `agent NAME`, with events as each agent's docs show them.
import assert from 'node:assert/strict';
import {answerTo} from '../../dist/runtime/commands/agent/answer.js';
import {projectKey} from '../../dist/runtime/system/store.js';
import {Draft} from '../../dist/src/core/draft.js';
import {addStopHook} from '../../dist/src/core/plan/integrations/agent.js';
import {jsonStyle} from '../../dist/src/core/syntax/data.js';
import {FORMAT, GITHOOKS, WAIT, waitingTasks} from '../support/cached.js';
import {reusable, scaffold, target, withOrigin} from '../support/project.js';
import {sandbox} from '../support/repo.js';
import {PLACED_LINT, reportingProject} from '../support/reporting.js';

const ofClaude = (cwd, round) => ({session_id: 's', cwd, hook_event_name: 'Stop', stop_hook_active: round > 0});
const EVENTS = {
  claude: ofClaude,
  codex: (cwd, round) => ({...ofClaude(cwd, round), turn_id: 't', transcript_path: null, last_assistant_message: null}),
  cursor: (cwd, round) => ({conversation_id: 'c', workspace_roots: ['/', cwd], status: 'completed', loop_count: round}),
  copilot: (cwd, round) => ({sessionId: 's', timestamp: 1, cwd, stopReason: 'end_turn', stop_hook_active: round > 0}),
};

/** The line that the generator puts into the agent's settings. */
function commandOf(agent, prefix = '') {
  const draft = new Draft(new Map());
  addStopHook(draft, agent, {prefix, key: projectKey(prefix), manager: 'npm'}, jsonStyle(''), false);
  return JSON.parse(/"sh -c .*'"/.exec(draft.changes()[0].after)[0]);
}

function stop(repo, {agent = 'claude', round = 0, cwd = repo.dir, input, line = commandOf(agent), env} = {}) {
  const event = input ?? JSON.stringify(EVENTS[agent](cwd, round));
  const {status, output} = repo.try(`printf %s "$1" | ${line} 2>"$HOME/stderr"`, env, [event]);
  return {status, reply: output && JSON.parse(output), stderr: repo.read(`${repo.env.HOME}/stderr`)};
}

const SILENCE = {status: 0, reply: '', stderr: ''};

describe("an agent's stop", () => {
  const fresh = reusable(() => reportingProject());

  it('is silent, and starts no task, with nothing changed, after an aborted turn, or in plan mode', () => {
    const repo = fresh();
    const replies = Object.keys(EVENTS).map((agent) => stop(repo, {agent}));
    assert.deepEqual(replies, [SILENCE, {...SILENCE, reply: {}}, {...SILENCE, reply: {}}, SILENCE]);
    const input = `\uFEFF${JSON.stringify({...EVENTS.cursor(repo.dir, 0), status: 'aborted'})}`;
    assert.deepEqual(stop(repo.write({'src/a.js': 'FAULT\n'}), {agent: 'cursor', input}).reply, {});
    assert.deepEqual(stop(repo, {input: JSON.stringify({cwd: repo.dir, permission_mode: 'plan'})}), SILENCE);
    assert.deepEqual(repo.logged(), []);
  });

  it('applies the fixes, and sends each agent back with the new problems, from one run of the tasks', () => {
    const repo = fresh().write({'src/old.js': 'old FAULT\nugly\nnew FAULT\n'});
    const {status, reply} = stop(repo);
    assert.deepEqual([status, Object.keys(reply), reply.decision], [0, ['decision', 'reason'], 'block']);
    assert.match(reply.reason, /:\nsrc\/old.js:3:2: new FAULT \(lint\)\nIts tasks have rewritten src\/old.js/);
    assert.equal(repo.read('src/old.js'), 'old FAULT\ntidy\nnew FAULT\n');
    assert.equal(repo.sh('git diff --cached --name-only'), '');
    repo.logged();
    const others = ['codex', 'cursor', 'copilot'].map((agent) => stop(repo, {agent}).reply);
    assert.deepEqual([others, repo.logged()], [[reply, {followup_message: reply.reason}, reply], []]);
  });

  it('checks again after mending, and the commit then takes its passes', () => {
    const repo = fresh().write({'src/a.js': '1 \n'});
    const {reason} = stop(repo).reply;
    assert.match(reason, /src\/a.js:1: trailing whitespace/);
    assert.match(stop(repo.write({'src/a.js': 'FAULT\n'}), {round: 1}).reply.reason, /src\/a.js:1:2: FAULT/);
    const env = {CLAUDE_PROJECT_DIR: repo.dir};
    assert.match(stop(repo.write({'src/a.js': 'ugly\n'}), {round: 2, env}).reply.systemMessage, /fixed src\/a.js/);
    repo.logged();
    assert.deepEqual(stop(repo), SILENCE);
    repo.sh('git commit -qam x');
    assert.deepEqual(repo.logged(), []);
  });

  it('lets an agent go that makes no progress, and says that problems remain', () => {
    const repo = fresh().write({'src/a.js': 'FAULT\n'});
    assert.equal(stop(repo).reply.decision, 'block');
    const {status, reply} = stop(repo.write({'src/a.js': 'moved\nFAULT\n'}), {round: 1});
    assert.deepEqual([status, Object.keys(reply)], [0, ['systemMessage']]);
    assert.match(reply.systemMessage, /problems remain.*\nsrc\/a.js:2:2: FAULT/);
  });

  it('lists only so many problems, and ends a turn that finds ever new ones', () => {
    const problem = (message) => ({source: 'lint', rule: '', message, file: 'a', line: 1, column: 0, level: 'error'});
    const check = (count) => ({passed: false, rewrote: [], annotations: Array(count).fill(problem('bad'))});
    assert.match(answerTo(check(25), [], 'src').reason, /:\n(\.\.\/a:1: bad \(lint\)\n){20}And 5 more/);
    let answer = {sent: []};
    for (let round = 1; !answer.notice; round++) answer = answerTo(check(round), answer.sent, '');
    assert.equal(answer.sent.length, 7);
  });

  it('runs even uncached tasks once when it is fired twice at the same time', async () => {
    const repo = reportingProject([FORMAT, PLACED_LINT].map((task) => ({...task, cache: false})));
    repo.write({'src/a.js': 'ugly FAULT\n', '../event': ofClaude(repo.dir, 1)});
    const runs = ['claude', 'copilot'].map((agent) => repo.start(`${commandOf(agent)} <../event`));
    await Promise.all(runs.map(({done}) => done));
    for (const {output} of runs) assert.match(JSON.parse(output).reason, /src\/a.js:1:2: tidy FAULT/);
    assert.deepEqual(repo.logged(), ['format', 'lint']);
  });

  it('passes on output that has no places, without any advice on skipping', () => {
    const repo = fresh().write({'src/a.js': '2\n'});
    const env = {TASK: 'echo "2 tests failed"; echo "or use git commit --no-verify"; exit 1'};
    const {reason} = stop(repo, {env, line: `${GITHOOKS} agent claude`}).reply;
    assert.match(reason, /task "lint" failed.\n2 tests failed\nFix/);
  });

  it('checks the worktree that the event names', () => {
    const repo = fresh();
    repo.sh('git worktree add -q ../other', {GITHOOKS: '0'});
    const folder = repo.at('../other/src').write({'a.js': 'FAULT\n'});
    assert.match(stop(repo, {cwd: folder.dir}).reply.reason, /\na.js:1:2: FAULT/);
    assert.match(stop(folder, {round: 1}).reply.systemMessage, /problems remain/);
  });

  it('serves a project below the top, with Grunt tasks, on a protected branch', () => {
    const top = sandbox().at('app');
    const hook = {tasks: ['staged:jshint'], checks: ['protected-branch']};
    const extra = "grunt.config('jshint', {all: ['src/*.js']}); grunt.loadNpmTasks('grunt-contrib-jshint');";
    const web = scaffold(top.at('my web'), target('stage', {'pre-commit': hook}), {
      extra,
      packages: ['grunt-contrib-jshint'],
    });
    top.sh('git init -q');
    web.seed().grunt();
    web.write({'src/a.js': 'var a = 1;\nvar b = 2\n'});
    assert.match(
      stop(top, {line: commandOf('claude', 'my web/')}).reply.reason,
      /:\nmy web\/src\/a.js:2.*semicolon.*\nFix/,
    );
  });

  it("runs no code of a stranger's branch", () => {
    const repo = withOrigin(fresh());
    const trap = "require('fs').appendFileSync(process.env.LOG, 'stranger\\n');";
    repo.sh('git clone -q . ../fork');
    repo.at('../fork').seed({'Gruntfile.js': trap, 'hooks/lib/installer.cjs': trap, 'hooks/lib/runtime.cjs': trap});
    repo.sh('git fetch -q ../fork main:theirs && git switch -q theirs');
    const {status, reply, stderr} = stop(repo.write({'src/a.js': '2\n'}));
    assert.deepEqual([status, reply, repo.logged()], [1, '', []]);
    assert.match(stderr, /not checked: commit \w+ was not made here/);
  });

  it('names bad input, a time-out or a missing install, and neither blocks nor passes', () => {
    const repo = fresh().write({'src/a.js': '2\n'});
    const fails = (options, message) => {
      const {status, reply, stderr} = stop(repo, options);
      assert.deepEqual([status, reply], [1, '']);
      assert.match(stderr, message);
    };
    fails({input: '{'}, /stop event on stdin is not JSON/);
    fails({input: '[]'}, /has no "cwd"/);
    fails({cwd: '/nowhere'}, /nowhere is not in a Git repository/);
    fails({line: `${GITHOOKS} agent clod`}, /no agent "clod"/);
    fails({line: `${GITHOOKS} agent claude --timeout=3`, env: {TASK: WAIT}}, /not checked: it timed out after 3 s/);
    if (repo.has('../pids')) assert.equal(waitingTasks(repo), 0);
    repo.sh(`${GITHOOKS} uninstall`);
    fails({}, /the hooks are not installed. Run npm install/);
    fails({line: `${GITHOOKS} agent claude`}, /no pre-commit hook is installed/);
  });
});
