// What the runner and the process that runs Grunt tell each other.
import type {Skip} from '../../model/tasks/skip.js';

/** GITHOOKS_WORKER holds this, as JSON. */
export interface WorkerSettings {
  gruntFolder: string;
  loadCache: string;
  skips: Skip[];
  /** The worker writes to a pipe, but the runner passes that on to a terminal. */
  hasColour: boolean;
  /** Missing where a task has started Grunt again, with its tasks on the command line. */
  job?: GruntJob | 'on stdin';
}

export interface GruntJob {
  cwd: string;
  env: Record<string, string>;
  gruntfile: string;
  tasks: string[];
  /** Under `onlyNew`, one target's old problems must not keep the next from running. */
  goesOn: boolean;
}

/** Sent on descriptor 3, a line each. After `paused`, the worker waits for a line in return. */
export type GruntEvent = {paused: true} | {running: string} | {missing: string} | {skipped: string};

/** A silent task that the worker puts between the job's, so that each one's effects can be read. */
export const MARKER_TASK = 'githooks-pause';
