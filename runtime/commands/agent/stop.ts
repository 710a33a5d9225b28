// `agent NAME`: checks the work in hand when a coding agent stops. It runs the hook as it is installed, never the checkout's.
import {once} from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import {text} from 'node:stream/consumers';
import {backgroundRunBlocker} from '../../event/trust.js';
import {relativePath} from '../../model/paths.js';
import {explain, Problem, suggest} from '../../model/problem.js';
import type {Verdict} from '../../model/tasks/verdict.js';
import {say} from '../../system/console.js';
import {readJson, realPath, removePath, temporaryFolder, writeAtomically} from '../../system/files.js';
import {cleanEnv, emptyTree, locateProject, resolveRef, runGit, type Project} from '../../system/git/git.js';
import {leftOutNotice, snapshotWork, type WorkSnapshot} from '../../system/git/snapshot.js';
import {WRITE_TREE} from '../../system/git/user-index.js';
import {IS_WINDOWS, posixShell} from '../../system/platform.js';
import {withLock} from '../../system/processes/lock.js';
import {RUN} from '../../system/processes/runs.js';
import {startTask, stopRun} from '../../system/processes/task-processes.js';
import {currentSet, stateFolder} from '../../system/store.js';
import {annotationsOf} from '../formats/annotations.js';
import {findPreCommit, preCommitLine} from '../installed-hook.js';
import {answerTo, type StopCheck} from './answer.js';
import {PROTOCOLS, readStopEvent, type AgentName, type Answer} from './protocols.js';

/** A minute less than the limit that `yo githooks:agent` gives the agent, which would end us without a word. */
const DEFAULT_SECONDS = 540;
/** An agent that reads two settings files fires the second hook within this time. */
const SAME_STOP_MS = 60_000;
const STATUS = [
  '--no-optional-locks',
  'status',
  '--porcelain',
  '--untracked-files=normal',
  '--ignore-submodules=dirty',
];

interface Stop extends Project {
  agent: string;
  round: number;
  /** Where the agent is, from the top. */
  folder: string;
  home: string;
}

/** The last stop in a worktree. */
interface StopRecord extends Answer {
  /** The hooks, the commit and the work, after any fixes. */
  subject: string;
  sent: string[];
  round: number;
  /** Those that have been given this answer, and when the first was. */
  agents: string[];
  time: number;
}

const recordFile = (stop: Stop): string => path.join(stateFolder(stop), 'agent-stop.json');

/** In a process of its own, since what tasks print would spoil the answer. */
async function checkWork(stop: Stop, {at}: WorkSnapshot, since: string): Promise<StopCheck> {
  const scratch = temporaryFolder();
  const [logFile, verdictFile] = [path.join(scratch, 'log'), path.join(scratch, 'verdict.json')];
  const log = fs.openSync(logFile, 'w');
  const line = preCommitLine(stop, stop.home, 'for-agent', [verdictFile, since]);
  // Detached, no interactive task can take the agent's terminal.
  await once(
    startTask(posixShell(), ['-c', line], {...at, stdio: ['ignore', log, log], detached: !IS_WINDOWS}),
    'exit',
  );
  fs.closeSync(log);
  const [verdict, output] = [readJson<Verdict>(verdictFile), fs.readFileSync(logFile, 'utf8')];
  if (!verdict) throw new Problem('pre-commit ended without a verdict.', output.slice(-2000).trim());
  return {
    passed: verdict.passed,
    annotations: annotationsOf('pre-commit', verdict, true, output),
    rewrote: [...new Set(verdict.outcomes.flatMap((outcome) => ('rewrote' in outcome ? outcome.rewrote : [])))],
  };
}

function isSameStop({agent, round}: Stop, last: StopRecord): boolean {
  if (last.time >= performance.timeOrigin) return true;
  return round === last.round && (round === 0 || !last.agents.includes(agent)) && Date.now() - last.time < SAME_STOP_MS;
}

async function judgeWork(stop: Stop): Promise<Answer> {
  const {repository, agent, round} = stop;
  const work = await snapshotWork(repository, temporaryFolder());
  const objection = backgroundRunBlocker(repository, work.at);
  if (objection) throw new Problem(`${objection}.`);
  const head = resolveRef('HEAD', work.at) ?? emptyTree(work.at);
  const subjectWith = (tree: string): string => [currentSet(stop.home), head, tree].join();
  const remember = (record: StopRecord): Answer => (writeAtomically(recordFile(stop), JSON.stringify(record)), record);

  const last = readJson<StopRecord>(recordFile(stop));
  if (last?.subject === subjectWith(work.tree)) {
    if (last.sent.length === 0) return {};
    if (isSameStop(stop, last)) return remember({...last, agents: [...last.agents, agent]});
  }
  const check = await checkWork(stop, work, head);
  const answer = answerTo(check, (round !== 0 && last?.sent) || [], stop.folder);
  if (check.passed && work.leftOut.length > 0) answer.notice = leftOutNotice(work.leftOut).join(' ');
  // Only the fixes of a run that passes are staged into the snapshot.
  const tree = check.passed
    ? runGit(WRITE_TREE, work.at).trim()
    : (await snapshotWork(repository, temporaryFolder())).tree;
  return remember({...answer, subject: subjectWith(tree), round, agents: [agent], time: Date.now()});
}

/** Of an editor's several folders, the first that has the hook counts. */
function locateStop([folder = '', ...others]: string[], prefix: string): Omit<Stop, 'agent' | 'round'> {
  try {
    const {repository, dir} = locateProject(folder) ?? {};
    if (!repository) throw new Problem(`${folder} is not in a Git repository.`);
    const project = {repository, prefix, dir: path.resolve(repository.top, prefix)};
    return {...project, home: findPreCommit(project).home, folder: relativePath(repository.top, realPath(dir!))};
  } catch (error) {
    if (others.length === 0) throw error;
    return locateStop(others, prefix);
  }
}

async function answerFor(agent: string, prefix: string): Promise<Answer> {
  if (process.env.GITHOOKS === '0') return {notice: 'GITHOOKS=0 is set, so nothing was checked.'};
  const {folders, round, canMend} = readStopEvent(process.stdin.isTTY ? '' : await text(process.stdin));
  if (!canMend) return {};
  const stop = {...locateStop(folders, prefix), agent, round};
  if (runGit(STATUS, {cwd: stop.repository.top, env: cleanEnv()}) !== '')
    return withLock(`${recordFile(stop)}.lock`, () => judgeWork(stop));
  removePath(recordFile(stop));
  return {};
}

/** Every agent takes status 1 for a hook that has failed, and goes on. Status 2 would send it back. */
function giveUp(cause: string): never {
  stopRun(RUN);
  say(`the agent's work was not checked: ${cause}`);
  process.exit(1);
}

/** `prefix` is the project's folder in whichever worktree the agent is. */
export async function answerAgent(name = '', prefix: string, timeout = `${DEFAULT_SECONDS}`): Promise<true> {
  if (!Object.hasOwn(PROTOCOLS, name))
    throw new Problem(name ? `there is no agent "${name}".` : 'name an agent.', suggest(name, Object.keys(PROTOCOLS)));
  if (!(Number(timeout) > 0 && Number(timeout) <= 86_400))
    throw new Problem(`--timeout=${timeout} is not a number of seconds up to a day.`, 'Write --timeout=600');
  const fix = "If it needs longer, raise --timeout, and the limit in the agent's settings.";
  setTimeout(giveUp, Number(timeout) * 1000, `it timed out after ${timeout} s.\n  ${fix}`).unref();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => giveUp(`it was ended by ${signal}.`));

  const answer = await answerFor(name, prefix).catch((error: unknown) => giveUp(explain(error)));
  const reply = PROTOCOLS[name as AgentName](answer);
  if (answer.notice) say(answer.notice);
  if (reply) console.log(JSON.stringify(reply));
  return true;
}
