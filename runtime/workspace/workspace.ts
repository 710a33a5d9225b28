// Where tasks run, and on what.
import type {ChangedFiles} from '../event/changes.js';
import type {Outcome} from '../model/tasks/outcome.js';

/** All that the files in the copy are made from. */
export interface Content {
  /** The Git tree of what the copy holds now, with the tasks' rewrites. */
  tree: string;
  /** A digest of the ignored files brought in, and of the installed dependencies. */
  surroundings: string;
  /** A digest of the untracked files that tasks have written. */
  leftovers: string;
}

export interface Workspace extends ChangedFiles {
  top: string;
  /** The project's folder. */
  cwd: string;
  /** The pushed commit, where that is what the copy holds. */
  commit?: string;
  /** Ignored paths that the copy lacks. */
  leftOut: string[];
  /** A folder for the run's own files, where it has one already. */
  scratch?: string;
  /** Variables that tasks need here. */
  env: Record<string, string>;
  /** How each task has ended so far. */
  outcomes: Outcome[];
  /** Call it before a task. The function that it returns names the files that the task rewrote, added or removed. */
  watch(): () => string[];
  /** Only a private copy has this. Runs a task that has `isolate: false` in the user's own tree. */
  outside?<Result>(work: (workspace: Workspace) => Promise<Result>): Promise<Result>;
  /** Only a private copy has this. */
  describeContent?(): Promise<Content>;
  /** Only a private copy has this. That part of its content alone. */
  describeLeftovers?(): Promise<string>;
  /** Only a private copy has this. False once a file of the commit has vanished, or a task has changed the index. */
  isIntact?(): boolean;
}

export type Work = (workspace: Workspace) => boolean | Promise<boolean>;
