// Runs one task, or several Grunt tasks that share a process, and gives their outcomes.
import fs from 'node:fs';
import path from 'node:path';
import type {Workspace} from '../workspace/workspace.js';
import type {RunningHook} from '../event/running-hook.js';
import {describeHook} from '../model/git-hooks.js';
import {isFailed, type Failure, type Outcome, type TaskRun} from '../model/tasks/outcome.js';
import {signatureOf} from '../system/files.js';
import {searchPath} from '../system/grunt-project.js';
import {contextOf, writeContext} from './launch/context.js';
import {runGruntTasks, type Recorder} from './launch/grunt-task.js';
import {writeFully} from './output/relay.js';
import {PassMemory} from '../passes/memory.js';
import {clearProgress, showProgress} from './output/progress.js';
import {runCommandTask, runScriptTask} from './launch/shell-task.js';
import {TaskOutput} from './output/task-output.js';
import {Stopper, type Launch} from './launch/task-process.js';

/** What all the tasks of one list share. */
export interface Session {
  hook: RunningHook;
  workspace: Workspace;
  scratch: string;
  /** Tasks run side by side, so each one's output is held until it ends. */
  isParallel: boolean;
  /** Nobody is watching: this run checks ahead of a commit. */
  isAhead: boolean;
}

/** How a batch stands to the other tasks of its list. */
export interface Company {
  /** A later task may need what this one builds. */
  isFollowed?: boolean;
  /** Files that are for a task running beside this one to rewrite. */
  foreign?: Set<string>;
  /** It runs at a lower priority than the others. */
  givesWay?: boolean;
  stopper?: Stopper;
  /** Called when a process has to start, since no pass is remembered. */
  onLaunch?(): void;
  /** For a checker that has started beside a fixer: false if its result must be dropped. */
  stands?: Promise<boolean>;
}

/** Returns a function that tells whether any of these files has been written since, even with the same bytes. */
export function watchWrites({top}: Workspace, names: string[]): () => boolean {
  const signatures = (): string => names.map((name) => signatureOf(path.join(top, name))).join();
  const before = signatures();
  return () => signatures() !== before;
}

async function dispatch(runs: TaskRun[], launch: Launch, record: Recorder): Promise<void> {
  const run = runs[0]!;
  const {task} = run;
  switch (task.kind) {
    case 'command':
      return record(run, await runCommandTask(run, task.line, launch));
    case 'script':
      return record(run, await runScriptTask(run, task, launch));
    case 'grunt':
      return runGruntTasks(runs, launch, record);
  }
}

function launchOf(session: Session, run: TaskRun, folder: string, company: Company): Launch {
  const {stopper = new Stopper(), givesWay = false} = company;
  const {hook, workspace, isParallel, isAhead} = session;
  const {task} = run;
  const cwd = path.resolve(workspace.cwd, run.folder);
  const added: Record<string, string> = {...workspace.env, ...task.env};
  const env = {
    ...added,
    GITHOOKS_CONTEXT: writeContext(folder, hook, workspace.top, contextOf(hook, workspace, run)),
    PATH: searchPath(cwd, added.PATH),
    PWD: cwd,
  };
  const isHeld = task.quiet || isParallel || isAhead;
  const output = new TaskOutput([workspace.top, hook.repository.top], isHeld ? path.join(folder, 'output') : undefined);
  return {hook, workspace, cwd, env, interactive: task.interactive, givesWay, output, stopper};
}

/** A commit that is already made cannot take a fix, so there the need for one is the finding. */
function failureOfRewrite({hook, workspace}: Session, {task}: TaskRun, names: string[]): Failure | undefined {
  const isFinding = task.fix || describeHook(hook.name).subject === 'index';
  return workspace.selection.commit && isFinding && names.length > 0 ? {cause: 'rewrote', names} : undefined;
}

/** Runs the processes, and notes each task's time and rewrites. */
async function execute(session: Session, runs: TaskRun[], launch: Launch, {foreign}: Company): Promise<Outcome[]> {
  const {output, stopper} = launch;
  const {label, task} = runs[0]!;
  const outcomes: Outcome[] = [];
  let [start, written] = [Date.now(), session.workspace.watch()];

  const record: Recorder = (run, given) => {
    const seconds = (Date.now() - start) / 1000;
    const rewrote = written().filter((name) => !foreign?.has(name));
    const failure =
      stopper.reason === 'timeout' ? {cause: 'timeout' as const} : (given ?? failureOfRewrite(session, run, rewrote));
    outcomes.push(
      failure
        ? {...run, status: 'failed', seconds, failure, lastOutput: output.last}
        : {...run, status: 'passed', seconds, rewrote},
    );
    if (run !== runs.at(-1)) [start, written] = [Date.now(), session.workspace.watch()];
  };

  const timer = task.timeout === undefined ? undefined : setTimeout(() => stopper.stop('timeout'), task.timeout * 1000);
  const hideProgress = output.isHeld && !task.interactive ? showProgress(label) : undefined;
  try {
    await dispatch(runs, launch, record);
  } finally {
    clearTimeout(timer);
    hideProgress?.();
  }
  return outcomes;
}

async function recall(
  session: Session,
  run: TaskRun,
  memory: PassMemory,
  company: Company,
): Promise<Outcome[] | undefined> {
  const pass = await memory.recall(company.isFollowed ?? false, !session.isAhead);
  if (!pass) return undefined;
  if ((await company.stands) === false) return [];
  if (pass.unseenOutput && !run.task.quiet) {
    clearProgress();
    writeFully(1, Buffer.from(pass.unseenOutput));
  }
  const rewrote = Object.keys(pass.rewrites);
  const failure = failureOfRewrite(session, run, rewrote);
  return [
    failure ? {...run, status: 'failed', seconds: 0, failure, lastOutput: ''} : {...run, status: 'cached', rewrote},
  ];
}

async function memorise({isAhead}: Session, memory: PassMemory, outcome: Outcome, output: TaskOutput): Promise<void> {
  if (outcome.status !== 'passed') return memory.forget();
  // The commit that takes this pass shows its output, so a pass whose output is too long to keep is dropped.
  const unseenOutput = isAhead && !outcome.task.quiet ? output.whole() : '';
  if (unseenOutput !== undefined) await memory.remember(outcome.rewrote, unseenOutput);
}

async function runHere(session: Session, runs: TaskRun[], company: Company): Promise<Outcome[]> {
  const {hook, workspace} = session;
  const first = runs[0]!;
  const wasDisturbed = watchWrites(workspace, first.task.cache ? [...(company.foreign ?? [])] : []);
  const memory = await PassMemory.open(hook, workspace, first);
  const recalled = memory && (await recall(session, first, memory, company));
  if (recalled) return recalled;

  const launch = launchOf(session, first, fs.mkdtempSync(path.join(session.scratch, 'task-')), company);
  memory?.watch(launch.env.GITHOOKS_CONTEXT!);
  company.onLaunch?.();
  const outcomes = await execute(session, runs, launch, company);

  const stands = (await company.stands) ?? true;
  launch.output.release(stands && (!first.task.quiet || outcomes.some(isFailed)));
  if (stands && memory && !wasDisturbed()) await memorise(session, memory, outcomes[0]!, launch.output);
  return stands ? outcomes : [];
}

/** Gives no outcome for a task that it did not get to, or whose result does not stand. */
export function runBatch(session: Session, runs: TaskRun[], company: Company): Promise<Outcome[]> {
  const {workspace} = session;
  if (runs[0]!.task.isolate || !workspace.outside) return runHere(session, runs, company);
  return workspace.outside((own) => runHere({...session, workspace: own}, runs, company));
}
