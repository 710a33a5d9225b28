// Decides which tasks run, in which folders and on which files, and why the others do not.
import {buildsBefore, changesByFolder, foldersNeededBy, type Change, type Surroundings} from './affected.js';
import {folderFromTop, followsGraph, isOnFiles} from './inputs.js';
import type {Skipped, TaskRun} from './outcome.js';
import {quoteRegExp} from '../quote.js';
import {skipFor, skipReason, type Skip} from './skip.js';
import {takesBase, takesFiles, type Task} from './task.js';

/** All that decides whether a task is due. */
export interface Situation extends Surroundings {
  /** The changes that the hook's own `files` match. Undefined on a hook that is not about files. */
  changes?: Change[];
  /** The commit for {base}. */
  base?: string;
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

export const FOLDER_GONE = 'its folder is gone';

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
  return isDeletion && !task.deletions ? quietSkip('the push only deletes') : undefined;
}

function unmetCondition(task: Task, situation: Situation): SkipReason | undefined {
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

export function hasManyFolders({cwd = ''}: Task): boolean {
  return isGlob(cwd);
}

function runIn(folder: string, task: Task, {base, prefix, layout}: Situation): TaskRun {
  return {
    ...{task, folder, files: []},
    label: hasManyFolders(task) ? `${task.name} in ${folder}` : task.name,
    ...(takesBase(task) && {base}),
    ...(followsGraph(task) && hasManyFolders(task) && {level: layout().graph.levelOf(folderFromTop(folder, prefix))}),
  };
}

function runsForChanges(task: Task, situation: Situation): TaskRun[] {
  const isOnOwn = isOnFiles(task);
  const changes = situation.changes?.filter(({isInherited}) => !(isInherited && isOnOwn));
  if (!changes || situation.isDeletion) return takesFiles(task) ? [] : [runIn(task.cwd ?? '.', task, situation)];
  return [...changesByFolder(task, changes, situation)].flatMap(([folder, inFolder]) => {
    const files = inFolder.filter(({result, isInherited}) => result === 'file' && !isInherited).map(({path}) => path);
    const dueFor = inFolder[0]?.source ?? inFolder[0]?.path;
    return files.length > 0 || !takesFiles(task) ? {...runIn(folder, task, situation), files, dueFor} : [];
  });
}

/** The copy may still have such a folder, for the ignored files that the user has left in it. */
function isDeleted({task, folder, files, dueFor}: TaskRun, {prefix, layout}: Situation): boolean {
  const name = folderFromTop(folder, prefix);
  return (
    followsGraph(task) && files.length === 0 && dueFor !== undefined && name !== '.' && !layout().folders().has(name)
  );
}

export interface Planning {
  /** Why a folder has nothing for this run to do. */
  whyNotIn?(run: TaskRun): string | undefined;
  /** Runs that come after all of these tasks. */
  later?: TaskRun[];
}

/** Each run that is due, or else the task's outcome, in the order of the list. Builds that the runs need are among them. */
export function dueRuns(
  tasks: Task[],
  situation: Situation,
  {whyNotIn, later = []}: Planning = {},
): (TaskRun | Skipped)[] {
  const buildsFor = (task: Task): Task[] => buildsBefore(task, situation.listed);
  const all = new Set([
    ...tasks.flatMap((task) => [...buildsFor(task), task]),
    ...later.flatMap(({task}) => buildsFor(task)),
  ]);
  let following = later;

  const entriesOf = (task: Task): (TaskRun | Skipped)[] => {
    const skipped = (reason: SkipReason): Skipped[] =>
      tasks.includes(task) ? [{task, label: task.name, folder: '.', files: [], status: 'skipped', ...reason}] : [];
    const [notAsked, unmet] = [reasonNotDue(task, situation), unmetCondition(task, situation)];
    if (unmet) return skipped(notAsked ?? unmet);
    const own = notAsked || !tasks.includes(task) ? [] : runsForChanges(task, situation);
    const idle = new Map(own.map((run) => [run.folder, isDeleted(run, situation) ? FOLDER_GONE : whyNotIn?.(run)]));
    const runs = own.filter(({folder}) => !idle.get(folder));
    for (const [folder, {label}] of task.outputs ? foldersNeededBy([...following, ...runs], task, situation) : []) {
      const run = {...runIn(folder, task, situation), neededBy: label};
      if (!idle.has(folder) && !whyNotIn?.(run)) runs.push(run);
    }
    if (own.length + runs.length === 0) return skipped(notAsked ?? quietSkip('no changed file matches'));
    const notable = reasonSkipped(task, situation);
    if (notable) return skipped(notable);

    if (followsGraph(task))
      runs.sort((one, other) => one.level! - other.level! || (one.folder < other.folder ? -1 : 1));
    following = [...runs, ...following];
    const others = own.filter(({folder}) => idle.get(folder));
    return [
      ...runs,
      ...others.map((run): Skipped => ({...run, status: 'skipped', ...quietSkip(idle.get(run.folder)!)})),
    ];
  };
  // From the last to the first, since what a task needs is built before it.
  return [...all].reverse().map(entriesOf).reverse().flat();
}
