// Which new tasks may be tried, and what becomes of each.
import {isDeepStrictEqual} from 'node:util';
import {Fields} from '../../../runtime/model/config/fields.js';
import {defaultsOf, readTaskList} from '../../../runtime/model/config/task-list.js';
import type {Failure} from '../../../runtime/model/tasks/outcome.js';
import {takesFiles, type Task} from '../../../runtime/model/tasks/task.js';
import {checksOf, entriesOf, isUpdate, mainSlot, slotsOf, type Slot} from '../setup/section.js';
import type {HookWish, Section, Wishes} from '../setup/snapshot.js';
import {withFields, type TaskEntry} from '../setup/task-entries.js';
import {FALLBACK_CHECK, withoutFix} from './choices.js';
import {literalGlob} from './narrow.js';
import {isCheck, UNFIT, type Role} from './roles.js';
import {leavesOf, unfitIn, type Steps} from './steps.js';

/** A task that takes longer is too slow for a commit, or for a push. */
export const COMMIT_SECONDS = 10;
export const PUSH_SECONDS = 120;

export interface Candidate {
  hook: string;
  entry: TaskEntry;
  task: Task;
  /** The names of the hook's other tasks and checks. */
  others: string[];
  /** It was our idea. One that the user named or imported stays, whatever the trial shows. */
  isProposed: boolean;
  isFormatter: boolean;
  /** Its time depends on how many files have changed. */
  takesFiles: boolean;
  whyNot?: string;
}

export interface Result {
  status: 'passed' | 'failed' | 'stopped' | 'skipped' | 'unstarted';
  seconds: number;
  files: string[];
  /** How many problems `onlyNew` has excused, and how many files the task would rewrite. */
  oldProblems: number;
  rewrites: number;
  /** The package in which it failed, if the task has others. */
  failedIn?: string;
  cause?: Failure['cause'];
  /** All that the run printed, and the end of what the failed task did. */
  output: string;
  ownOutput: string;
}

export interface Verdict {
  kind: 'passed' | 'skipped' | 'unreadable' | 'other-style' | 'failed' | 'slow';
  /** What stands in the task's place. Undefined if it is left out. */
  next?: {hook: string; entry: TaskEntry};
  /** The new form has to be tried too. */
  isRetried?: boolean;
}

function whyNot(
  hook: string,
  task: Task,
  roles: Role[],
  unfit: Role | undefined,
  isProposed: boolean,
): string | undefined {
  if (!task.isolate || task.interactive) return 'it runs in your work tree';
  if (isProposed) return undefined;
  if (unfit && unfit !== 'packages') return `it ${UNFIT[unfit as keyof typeof UNFIT]}`;
  // The next commit would run any task of pre-commit anyway.
  const isSafe = hook === 'pre-commit' || roles.every((role) => isCheck(role) || role === 'message');
  return isSafe ? undefined : 'we cannot tell that it only checks';
}

function tasksIn(slot: Slot): Task[] {
  try {
    const fields = new Fields('', {...slot.options, tasks: entriesOf(slot)});
    return readTaskList(fields, 'tasks', defaultsOf(fields)).tasks;
  } catch {
    // The Gruntfile computes a part of the list.
    return [];
  }
}

/** The tasks that `section` has and `before` had not. `proposed` are the entries that were our idea. */
export function candidatesIn(section: Section, before: Section, proposed: TaskEntry[], steps: Steps): Candidate[] {
  const isIn = (entries: TaskEntry[], entry: TaskEntry): boolean =>
    entries.some((one) => isDeepStrictEqual(one, entry));
  const slots = slotsOf(section).filter(
    (slot) => /^(pre-commit|commit-msg|pre-push)$/.test(slot.hook) && !isUpdate(slot),
  );
  return slots.flatMap((slot) => {
    const {hook} = slot;
    const old = slotsOf(before).flatMap((one) => (one.hook === hook ? entriesOf(one) : []));
    const all = slots.filter((one) => one.hook === hook).flatMap((one) => tasksIn(one).map(({name}) => name));
    const [entries, tasks] = [entriesOf(slot), tasksIn(slot)];
    return entries.flatMap((entry, position): Candidate[] => {
      const task = tasks[position];
      if (!task || tasks.length !== entries.length || isIn(old, entry)) return [];
      const step = steps.ofEntry(entry);
      const isProposed = isIn(proposed, entry);
      const roles = isCheck(step.role) && !step.parts ? [step.role] : leavesOf(step).map(({role}) => role);
      return [
        {
          ...{hook, entry, task, isProposed},
          others: all.filter((name) => name !== task.name),
          isFormatter: roles.includes('format'),
          takesFiles: takesFiles(task) || task.name.startsWith('staged:'),
          whyNot: whyNot(hook, task, roles, unfitIn(step)?.role, isProposed),
        },
      ];
    });
  });
}

function kindOf({hook, isFormatter, takesFiles}: Candidate, result: Result): Verdict['kind'] {
  const {status, seconds, files, rewrites, cause, output} = result;
  if (status === 'skipped' || status === 'unstarted') return 'skipped';
  if (status === 'stopped') return 'slow';
  const isMost = (count: number): boolean => count > 1 && count > files.length / 2;
  if (isFormatter && isMost(rewrites)) return 'other-style';
  // A message that is refused for its wording shows that the checker works.
  const hasFailed =
    status === 'failed' && cause !== 'rewrote' && !(hook === 'commit-msg' && /found \d+ problem/.test(output));
  if (hasFailed) {
    const faulty = files.filter(
      (name) => output.includes(`[error] ${name}`) || output.includes(`[warn] ${name}`),
    ).length;
    return isFormatter && takesFiles && faulty > 0 && !isMost(faulty) ? 'unreadable' : 'failed';
  }
  return hook !== 'pre-push' && seconds > COMMIT_SECONDS ? 'slow' : 'passed';
}

/** `canMove`: the user's choice of hooks leaves room for pre-push. */
export function judge(candidate: Candidate, result: Result, canMove: boolean): Verdict {
  const {hook, entry, task, isProposed, isFormatter} = candidate;
  const kind = kindOf(candidate, result);
  if (!isProposed || /^(passed|skipped|unreadable)$/.test(kind)) return {kind, next: {hook, entry}};
  if (kind === 'slow' && hook === 'pre-commit' && canMove && result.status !== 'stopped')
    return {kind, next: {hook: 'pre-push', entry: withoutFix(entry)}};
  const retry = (fields: object): Verdict => ({
    kind,
    next: {hook, entry: withFields(entry, {...fields})},
    isRetried: true,
  });
  if (kind === 'failed' && task.cache && !task.onlyNew && !isFormatter) return retry({onlyNew: true});
  if (kind === 'failed' && result.failedIn)
    return retry({files: [...task.files, `!${literalGlob(result.failedIn)}/**`]});
  return {kind};
}

/** The answers that make the verdicts come true. */
export function amendments(section: Section, verdicts: [Candidate, Verdict][]): Pick<Wishes, 'hooks' | 'removeHooks'> {
  const lists = new Map<string, TaskEntry[]>();
  const listOf = (hook: string): TaskEntry[] => {
    if (!lists.has(hook)) lists.set(hook, entriesOf(mainSlot(section, hook)));
    return lists.get(hook)!;
  };
  for (const [{hook, entry}, {next}] of verdicts.toReversed()) {
    if (next?.hook === hook && next.entry === entry) continue;
    const position = listOf(hook).findIndex((one) => isDeepStrictEqual(one, entry));
    listOf(hook).splice(position, 1, ...(next?.hook === hook ? [next.entry] : []));
    if (next && next.hook !== hook) listOf(next.hook).unshift(next.entry);
  }
  const hooks = new Map<string, HookWish>();
  const removeHooks: string[] = [];
  for (const [hook, tasks] of lists) {
    if (tasks.length > 0 || checksOf(mainSlot(section, hook)).length > 0) hooks.set(hook, {tasks});
    else if (hook === 'pre-commit') hooks.set(hook, {tasks, checks: [FALLBACK_CHECK], parallel: false, quiet: false});
    else removeHooks.push(hook);
  }
  return {hooks, removeHooks};
}
