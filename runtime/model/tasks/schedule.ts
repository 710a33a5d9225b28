// Which runs of tasks may share a process, and which must wait for which.
import type {TaskRun} from './outcome.js';
import {takesFiles} from './task.js';

function canShareGrunt({task: one, folder}: TaskRun, {task: other, folder: otherFolder}: TaskRun): boolean {
  if (one.kind !== 'grunt' || other.kind !== 'grunt' || folder !== otherFolder) return false;
  const needsOwnProcess = [one, other].some(
    (task) =>
      task.cache || task.outputs || task.inputs || task.onlyNew || task.interactive || task.timeout !== undefined,
  );
  const [mine, theirs] = [one, other].map(({flags, files, cwd, env, fix, isolate, quiet}) =>
    JSON.stringify([flags, files, cwd, env, fix, isolate, quiet]),
  );
  return !needsOwnProcess && mine === theirs;
}

/** The first run, and the Grunt tasks after it that the same process can run, as `grunt a b` would. */
export function firstBatch(waiting: TaskRun[]): TaskRun[] {
  const end = waiting.findIndex((run, position) => position > 0 && !canShareGrunt(waiting[0]!, run));
  return end === -1 ? waiting : waiting.slice(0, end);
}

/** A task without {files} may touch any file. */
function mayTouchSameFiles(one: TaskRun, other: TaskRun): boolean {
  if (!takesFiles(one.task) || !takesFiles(other.task)) return true;
  const names = new Set(one.files);
  return other.files.some((name) => names.has(name));
}

/** With `parallel`: must these two keep their order? */
export function mustTakeTurns(one: TaskRun, other: TaskRun): boolean {
  if (one.task.interactive || other.task.interactive || one.task.isolate !== other.task.isolate) return true;
  if ((one.task.outputs ?? other.task.outputs) && (one.task !== other.task || one.level !== other.level)) return true;
  return (one.task.fix || other.task.fix) && mayTouchSameFiles(one, other);
}

/** With `parallel`: the runs that need not wait for any other of these. */
export function firstWave(waiting: TaskRun[]): TaskRun[] {
  return waiting.filter(
    (run, position) => waiting.findIndex((earlier) => earlier === run || mustTakeTurns(earlier, run)) === position,
  );
}

/**
 * Shares changed files out among runs that went side by side, which cannot be told apart by watching.
 * A change belongs to the fixers, if there were any, and among them to those that were given the file.
 */
export function shareOut(names: string[], runs: TaskRun[]): Map<TaskRun, string[]> {
  const fixers = runs.filter(({task}) => task.fix);
  const candidates = (fixers.length > 0 ? fixers : runs).map((run) => ({run, files: new Set(run.files)}));
  const shares = new Map(runs.map((run) => [run, [] as string[]]));
  for (const name of names) {
    const given = candidates.filter(({files}) => files.has(name));
    for (const {run} of given.length > 0 ? given : candidates) shares.get(run)!.push(name);
  }
  return shares;
}
