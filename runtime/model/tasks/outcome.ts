// How one run of a task ended.
import type {Task} from './task.js';

/** One run of a task. A task with `cwd` has one for each folder. */
export interface TaskRun {
  task: Task;
  /** The task's name, and its folder if `cwd` is a glob. */
  label: string;
  /** Where it runs, relative to the Gruntfile. */
  folder: string;
  /** The regular files that it is about, from the top of the work tree. */
  files: string[];
  /** A changed file that makes it due, or else the label of a run that needs its output. */
  dueFor?: string;
  neededBy?: string;
  /** In a workspace, it is above that of the packages that this one depends on. */
  level?: number;
  /** The commit for {base}. */
  base?: string;
}

export type Failure =
  /** `culprit` is the task within a Grunt alias. */
  | {cause: 'status'; culprit?: string}
  | {cause: 'no-task'; culprit: string}
  | {cause: 'no-program'; program: string}
  | {cause: 'no-base'}
  | {cause: 'timeout'}
  /** It changed files of a commit that is already made. */
  | {cause: 'rewrote'; names: string[]};

export interface ReportedProblem {
  file: string;
  line: number;
  column: number;
  rule: string;
  message: string;
  isWarning?: boolean;
  isNew: boolean;
  /** Its place in the user's file, if that differs from what the task read. `isFixed`: a task has rewritten it. */
  onDisk?: {line: number; column: number; isFixed: boolean};
}

/** What is known of a run that has passed or failed. */
export interface Details {
  /** Under `onlyNew`: what the tool reported. */
  problems?: ReportedProblem[];
  /** We have printed the new problems in place of the tool's own output. */
  isOutputReplaced?: boolean;
  /** The tasks and targets that Grunt left out of it, as the user asked. */
  skippedWithin?: string[];
  /** Why it was not cached, though it had passed on the same tracked files. */
  nearMiss?: string;
}

/** `rewrote` are the changed files whose content the task altered, from the top of the work tree. */
export type Outcome = TaskRun &
  Details &
  (
    | {status: 'passed'; seconds: number; rewrote: string[]}
    | {status: 'cached'; rewrote: string[]}
    | {status: 'failed'; seconds: number; failure: Failure; lastOutput: string}
    | {status: 'skipped'; reason: string; isNotable: boolean}
  );

export type FailedOutcome = Extract<Outcome, {status: 'failed'}>;
export type Skipped = Extract<Outcome, {status: 'skipped'}>;

export const isFailed = (outcome: Outcome): outcome is FailedOutcome => outcome.status === 'failed';
