// Runs Grunt tasks in a second process, so that we can rewrite their output, stop them,
// and survive their process.exit.
import type {ChildProcess} from 'node:child_process';
import path from 'node:path';
import type {Writable} from 'node:stream';
import type {RunningHook} from '../../event/running-hook.js';
import {Problem} from '../../model/problem.js';
import {quoteSh} from '../../model/quote.js';
import type {Failure, TaskRun} from '../../model/tasks/outcome.js';
import {skipFor} from '../../model/tasks/skip.js';
import type {Task} from '../../model/tasks/task.js';
import {packageInstall} from '../../model/wording.js';
import {findGruntfile, findPackage} from '../../system/grunt-project.js';
import {LIB_FOLDER} from '../../system/modules.js';
import {nodeCall} from '../../system/platform.js';
import {isTerminal} from '../output/progress.js';
import {runWithCommand} from './shell-task.js';
import {finishProcess, startProcess, taskEnvironment, type Launch} from './task-process.js';
import {MARKER_TASK, type GruntEvent, type GruntJob, type WorkerSettings} from './worker-protocol.js';

type GruntTaskOf = Extract<Task, {kind: 'grunt'}>;

/** How a run has ended. */
export interface Ending {
  run: TaskRun;
  failure?: Failure;
  /** The process has paused before its next task. */
  hasMore?: boolean;
  skippedWithin?: string[];
}

/** A worker that is loading Grunt already, and waits for its job. */
let spareWorker: {child: ChildProcess; args: string} | undefined;

/** Shell text, as the `args` option is. */
const argumentsFor = ({config}: RunningHook, {flags}: GruntTaskOf): string =>
  `${quoteSh(flags)} ${config.args ?? ''}`.trim();

function startWorker(hook: RunningHook, args: string, job: GruntJob | 'on stdin', env = {}): ChildProcess {
  const gruntFolder = findPackage(hook.dir, 'grunt');
  if (!gruntFolder) throw new Problem(`Grunt is not installed in ${hook.dir}.`, `Run \`${packageInstall()}\` there.`);
  const hasColour = !process.env.NO_COLOR && isTerminal(1);
  const settings: WorkerSettings = {
    gruntFolder,
    loadCache: path.join(hook.home, 'load-cache'),
    skips: hook.skips,
    hasColour,
    job,
  };
  const call = nodeCall(path.join(LIB_FOLDER, 'githooks.cjs'), args, {cwd: hook.dir, env: taskEnvironment()});
  // An interactive task needs stdin for the terminal, and so has its job in the settings.
  const interactive = job !== 'on stdin';
  return startProcess(
    call,
    {cwd: hook.dir, env: {...env, GITHOOKS_WORKER: JSON.stringify(settings)}, interactive},
    true,
  );
}

const canUseSpare = ({interactive, env}: Task): boolean => !interactive && Object.keys(env).length === 0;

/** Loading Grunt takes longer than updating the copy, so it starts first where it is sure to be needed. */
export function warmUp(hook: RunningHook, tasks: Task[]): void {
  const isSureToRun = ({name, files, inputs = [], cwd, only, skip, cache}: Task): boolean =>
    [...files, ...inputs, ...only, ...skip].length === 0 && cwd === undefined && !cache && !skipFor(name, hook.skips);
  const task = tasks.filter((each) => each.kind === 'grunt').find((each) => isSureToRun(each) && canUseSpare(each));
  if (!task || hook.config.command !== undefined || hook.byHand || !findPackage(hook.dir, 'grunt')) return;
  const args = argumentsFor(hook, task);
  spareWorker = {child: startWorker(hook, args, 'on stdin'), args};
  spareWorker.child.on('error', () => (spareWorker = undefined));
}

export function dismissSpare(): void {
  spareWorker?.child.kill();
  for (const stream of spareWorker?.child.stdio ?? []) stream?.destroy();
  spareWorker = undefined;
}

function takeWorker(hook: RunningHook, task: GruntTaskOf, job: GruntJob): ChildProcess {
  const args = argumentsFor(hook, task);
  const spare = spareWorker;
  if (spare?.args !== args || spare.child.exitCode !== null || !canUseSpare(task)) {
    return startWorker(hook, args, task.interactive ? job : 'on stdin', task.env);
  }
  spareWorker = undefined;
  return spare.child;
}

function onEvents(child: ChildProcess, handle: (event: GruntEvent) => void): void {
  let partial = '';
  // If the worker has died, its exit status says why.
  child.stdio[3]!.on('error', () => {}).on('data', (chunk: Buffer) => {
    const lines = (partial + String(chunk)).split('\n');
    partial = lines.pop()!;
    for (const line of lines) handle(JSON.parse(line) as GruntEvent);
  });
}

async function* runInWorker(runs: TaskRun[], tasks: GruntTaskOf[], launch: Launch): AsyncGenerator<Ending> {
  const {hook, cwd, env} = launch;
  const names = tasks.map(({task}) => task);
  const gruntfile = findGruntfile(cwd);
  if (!gruntfile) return yield {run: runs[0]!, failure: {cause: 'no-task', culprit: names[0]!}};

  const job: GruntJob = {cwd, env, gruntfile: path.join(cwd, gruntfile), tasks: names, goesOn: tasks[0]!.onlyNew};
  const child = takeWorker(hook, tasks[0]!, job);
  let culprit: string | undefined;
  let missing: string | undefined;
  const skipped: string[] = [];
  let onPause = (): void => {};
  onEvents(child, (event) => {
    if ('missing' in event) missing ??= event.missing;
    else if ('running' in event) culprit = event.running.startsWith(MARKER_TASK) ? undefined : event.running;
    else if ('skipped' in event) skipped.push(event.skipped);
    else onPause();
  });
  const exit = finishProcess(
    child,
    JSON.stringify(job),
    launch,
    `grunt ${names.join(' ')} ${argumentsFor(hook, tasks[0]!)}`,
  );
  const nextPause = (): Promise<'paused'> => new Promise((resolve) => (onPause = () => resolve('paused')));

  let position = 0;
  while ((await Promise.race([exit, nextPause()])) === 'paused') {
    yield {run: runs[position++]!, hasMore: true, skippedWithin: skipped.splice(0)};
    (child.stdio[3] as Writable).write('\n');
  }
  const failure =
    (await exit) === 0 ? undefined : {cause: 'status' as const, culprit: job.goesOn ? undefined : culprit};
  if (!failure || missing === undefined) return yield {run: runs[position]!, failure, skippedWithin: skipped};
  // Grunt looks up every name before it runs the first.
  yield {
    run: runs[Math.max(position, names.indexOf(missing, position))]!,
    failure: {cause: 'no-task', culprit: missing},
  };
}

/** One process runs them all. Those that it does not get to have no ending. */
export async function* runGruntTasks(runs: TaskRun[], launch: Launch): AsyncGenerator<Ending> {
  const tasks = runs.map(({task}) => task).filter((task) => task.kind === 'grunt');
  if (launch.hook.config.command === undefined) return yield* runInWorker(runs, tasks, launch);

  const failure = await runWithCommand([...tasks.map(({task}) => task), ...tasks[0]!.flags], launch);
  for (const run of failure ? runs.slice(0, 1) : runs) yield {run, failure, hasMore: !failure && run !== runs.at(-1)};
}
