// Starts tasks so that all they start can be stopped again: for one task, for the copy, or for a run.
import childProcess, {type ChildProcess} from 'node:child_process';
import os from 'node:os';
import {IS_WINDOWS, killWindowsTree, posixShell, spawnArguments} from '../platform.js';
import {brandDescendants, HAS_PROC} from './process-table.js';
import {RUN, withRunMark} from './runs.js';
import {stopProcesses} from './strays.js';

interface StartedTask {
  child: ChildProcess;
  mark: string;
  hasOwnGroup: boolean;
  isConfined: boolean;
  watchdog?: ChildProcess;
}

/**
 * Linux's ps needs /proc too, so without it only a process group can reach a task's children.
 * Elsewhere tasks stay in Git's group, since a group of their own would cost them the terminal.
 */
const NEEDS_GROUPS = process.platform === 'linux' && !HAS_PROC;

const startedTasks = new Map<ChildProcess, StartedTask>();
let tasksCounted = 0;
let guardedFolder: string | undefined;

/** Like `spawn`. An interactive task always keeps the terminal. */
export function startTask(
  file: string,
  args: string[],
  {interactive = false, ...options}: childProcess.SpawnOptions & {interactive?: boolean},
): ChildProcess {
  brandDescendants();
  const mark = `${RUN}.${++tasksCounted}`;
  const hasOwnGroup = NEEDS_GROUPS && !interactive;
  const env = withRunMark(withRunMark(options.env ?? process.env), mark);
  const child = childProcess.spawn(...spawnArguments(file, args, {detached: hasOwnGroup, ...options, env}));
  if (child.pid !== undefined) startedTasks.set(child, {child, mark, hasOwnGroup, isConfined: false});
  return child;
}

/** Runs a script when its input closes, which happens even if we are killed. */
function startWatchdog(script: string, args: string[]): ChildProcess {
  const watchdog = childProcess.spawn(posixShell(), ['-c', `read -r _; ${script}`, 'sh', ...args], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  watchdog.on('error', () => {}).unref();
  return watchdog;
}

/** Removes these folders once this process is gone, however it ends. Returns a function that calls that off. */
export function removeIfKilled(folders: string[]): () => void {
  // The next run may start at once, so they first get other names.
  const script = 'for f do mv "$f" "$f.$$.removed"; done; for f do rm -rf "$f.$$.removed"; done';
  const watchdog = IS_WINDOWS ? undefined : startWatchdog(script, folders);
  return () => void watchdog?.kill('SIGKILL');
}

/** Notes that a task runs in the private copy, where it may leave nothing running. */
export function confine(child: ChildProcess): void {
  const task = startedTasks.get(child);
  if (!task) return;
  task.isConfined = true;
  if (task.hasOwnGroup) task.watchdog ??= startWatchdog(`kill -KILL -${child.pid}`, []);
}

function stopStarted(tasks: StartedTask[], folder?: string, moreMarks: string[] = []): void {
  const pidsOf = (list: StartedTask[]): number[] => list.map(({child}) => child.pid!);
  const pids = pidsOf(tasks.filter(({child}) => child.exitCode === null && child.signalCode === null));
  const marks = [...tasks.map(({mark}) => mark), ...moreMarks];
  const groups = pidsOf(tasks.filter(({hasOwnGroup}) => hasOwnGroup));

  if (IS_WINDOWS) pids.forEach(killWindowsTree);
  else stopProcesses({run: RUN, marks, pids, folder}, groups);
  for (const {child, watchdog} of tasks) {
    // Where the system lists no processes, a task without a group has had no signal yet.
    child.kill('SIGKILL');
    watchdog?.kill('SIGKILL');
    startedTasks.delete(child);
  }
}

/** Stops one task, with all that it has started. */
export function stopTask(child: ChildProcess): void {
  const task = startedTasks.get(child);
  if (task) stopStarted([task]);
}

/** Stops what confined tasks have left running. */
export function stopStrays(copyTop: string): void {
  const confined = [...startedTasks.values()].filter(({isConfined}) => isConfined);
  stopStarted(confined, copyTop);
}

/** Stops all that a run has started: this one, or one that was killed while it worked in `folder`. */
export function stopRun(run: string, folder?: string): void {
  if (run === RUN) stopStarted([...startedTasks.values()], folder ?? guardedFolder, [RUN]);
  else stopProcesses({run, marks: [run], pids: [], folder});
}

/** Names the folder that this run has to itself, so that a signal stops unmarked processes there too. */
export function guardFolder(folder: string | undefined): void {
  guardedFolder = folder;
}

/** On Ctrl-C and the like, stops this run's tasks and exits. */
export function stopOnSignals(): void {
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      stopRun(RUN);
      process.exit(128 + os.constants.signals[signal]);
    });
  }
}
