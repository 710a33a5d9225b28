// Decides which tasks run, in which folders and on which files, and why the others do not.
import {exactMatcherOf, matcherOf, type Matcher} from '../globs/match.js';
import type {Skipped, TaskRun} from './outcome.js';
import {seenFrom} from '../paths.js';
import {quoteRegExp} from '../quote.js';
import {skipFor, skipReason, type Skip} from './skip.js';
import {takesFiles, type Task} from './task.js';

export interface Change {
  /** Relative to the top of the work tree. */
  path: string;
  /** What is there afterwards. `other` is a symlink or a submodule. */
  result: 'file' | 'other' | 'deleted';
  /** Others wrote it, and a merge or push brings it along. It makes a task on the whole project due, but is in no list of files. */
  isInherited?: boolean;
}

/** All that decides whether a task is due. */
export interface Situation {
  /** The project's folder, from the top of the work tree. */
  prefix: string;
  /** The changes that the hook's own `files` match. Undefined on a hook that is not about files. */
  changes?: Change[];
  /** False if the hook has no `files`, so that `changes` may lie outside the project. */
  isNarrowed: boolean;
  /** Why no task at all is due. */
  obstacle?: string;
  /** A push that deletes a branch or tag. */
  isDeletion: boolean;
  isMerge: boolean;
  isRebase: boolean;
  branches: string[];
  hasTerminal: boolean;
  skips: Skip[];
  /** From --only. Empty for all. */
  only: string[];
}

type SkipReason = Pick<Skipped, 'reason' | 'isNotable'>;

const quietSkip = (reason: string): SkipReason => ({reason, isNotable: false});
const isGlob = (text: string): boolean => /[*?[{(]/.test(text);

function conditionHolds(condition: string, situation: Situation): boolean {
  if (condition === 'merge') return situation.isMerge;
  if (condition === 'rebase') return situation.isRebase;
  const pattern = new RegExp(`^${condition.slice('branch:'.length).split('*').map(quoteRegExp).join('.*')}$`);
  return situation.branches.some((branch) => pattern.test(branch));
}

function reasonNotDue(task: Task, situation: Situation): SkipReason | undefined {
  const {obstacle, only, isDeletion} = situation;
  if (
    only.length > 0 &&
    !skipFor(
      task.name,
      only.map((name) => ({name})),
    )
  )
    return quietSkip('--only leaves it out');
  if (obstacle) return quietSkip(obstacle);
  if (isDeletion && !task.deletions) return quietSkip('the push only deletes');
  const met = task.skip.find((condition) => conditionHolds(condition, situation));
  if (met) return quietSkip(`it is set to skip on ${met}`);
  const isWanted = task.only.length === 0 || task.only.some((condition) => conditionHolds(condition, situation));
  return isWanted ? undefined : quietSkip(`it runs only on ${task.only.join(' or ')}`);
}

/** These are worth a notice, since the task had work to do. */
function reasonSkipped(task: Task, {skips, hasTerminal}: Situation): SkipReason | undefined {
  const skip = skipFor(task.name, skips);
  if (skip) return {reason: skipReason(skip), isNotable: true};
  return task.interactive && !hasTerminal
    ? {reason: 'as it is interactive and there is no terminal', isNotable: true}
    : undefined;
}

/** The deepest folder around `name` that matches. */
function folderAround(name: string, matches: Matcher): string | undefined {
  const parts = name.split('/');
  for (let depth = parts.length - 1; depth >= 0; depth--) {
    const folder = parts.slice(0, depth).join('/');
    if (matches(folder)) return folder;
  }
  return undefined;
}

/** A task's changes by the folder, relative to the Gruntfile, that it runs in for them. */
function changesByFolder(task: Task, changes: Change[], {prefix, isNarrowed}: Situation): Map<string, Change[]> {
  const matching = task.files.length > 0 ? changes.filter(byPath(matcherOf(task.files, prefix))) : changes;
  if (task.cwd === undefined) {
    const isChosen = isNarrowed || task.files.length > 0;
    const own = isChosen ? matching : matching.filter(({path}) => path.startsWith(prefix));
    return new Map(task.files.length > 0 && own.length === 0 ? [] : [['.', own]]);
  }
  const isFolder = exactMatcherOf(task.cwd, prefix);
  const groups = new Map<string, Change[]>();
  for (const change of matching) {
    const found = folderAround(change.path, isFolder);
    if (found === undefined) continue;
    const folder = seenFrom(prefix, found) || '.';
    if (!groups.has(folder)) groups.set(folder, []);
    groups.get(folder)!.push(change);
  }
  return groups;
}

const byPath =
  (matches: Matcher) =>
  ({path}: Change): boolean =>
    matches(path);

function runsOf(task: Task, situation: Situation): TaskRun[] {
  const {isDeletion} = situation;
  const isOnFiles = takesFiles(task) || (task.kind === 'grunt' && task.task.startsWith('staged:'));
  const changes = situation.changes?.filter(({isInherited}) => !(isInherited && isOnFiles));
  const groups =
    changes && !isDeletion
      ? changesByFolder(task, changes, situation)
      : new Map<string, Change[]>([[task.cwd ?? '.', []]]);
  return [...groups].map(([folder, inFolder]) => ({
    task,
    folder,
    label: hasManyFolders(task) ? `${task.name} in ${folder}` : task.name,
    files: inFolder.filter(({result, isInherited}) => result === 'file' && !isInherited).map(({path}) => path),
  }));
}

export function hasManyFolders({cwd = ''}: Task): boolean {
  return isGlob(cwd);
}

/** Each run that is due, or else the task's outcome, in the order of the list. */
export function dueRuns(tasks: Task[], situation: Situation): (TaskRun | Skipped)[] {
  return tasks.flatMap((task): (TaskRun | Skipped)[] => {
    const skipped = (reason: SkipReason): Skipped[] => [
      {task, label: task.name, folder: '.', files: [], status: 'skipped', ...reason},
    ];
    const reason = reasonNotDue(task, situation);
    if (reason) return skipped(reason);
    const runs = runsOf(task, situation).filter(({files}) => files.length > 0 || !takesFiles(task));
    if (runs.length === 0) return skipped(quietSkip('no changed file matches'));
    const notable = reasonSkipped(task, situation);
    return notable ? skipped(notable) : runs;
  });
}
