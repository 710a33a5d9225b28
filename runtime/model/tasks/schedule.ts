// Which runs of tasks may share a process, and which must wait for which.
import type {TaskRun} from './outcome.js';
import {takesFiles} from './task.js';

function canShareGrunt({task: one, folder}: TaskRun, {task: other, folder: otherFolder}: TaskRun): boolean {
  if (one.kind !== 'grunt' || other.kind !== 'grunt' || folder !== otherFolder) return false;
  const needsOwnProcess = [one, other].some((task) => task.cache || task.interactive || task.timeout !== undefined);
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
  return (one.task.fix || other.task.fix) && mayTouchSameFiles(one, other);
}

/**
 * Fixers seldom change anything, so a checker may start beside one, and start again if it does.
 * `cache` is the user's word that running the checker twice does no harm.
 */
export function mayStartBeside(checker: TaskRun, fixer: TaskRun): boolean {
  const isPlain = [checker, fixer].every(({task}) => task.isolate && !task.interactive);
  return isPlain && checker.task.cache && !checker.task.fix && fixer.task.fix && takesFiles(fixer.task);
}

/**
 * A checker of the whole project, such as tsc, usually ends last. So where cores are short,
 * the checkers of a few files take the time that it leaves.
 */
export function givesWay(run: TaskRun, all: TaskRun[], cores: number): boolean {
  const isChecker = ({task}: TaskRun): boolean => !task.fix && !task.interactive;
  const hasLongChecker = all.some((other) => isChecker(other) && !takesFiles(other.task));
  return all.length > cores && hasLongChecker && isChecker(run) && takesFiles(run.task);
}
