// What the runner and the process that runs Grunt tell each other.
import type {Skip} from '../../model/tasks/skip.js';

/** GITHOOKS_WORKER holds this, as JSON. */
export interface WorkerSettings {
  gruntFolder: string;
  loadCache: string;
  skips: Skip[];
  /** Missing where a task has started Grunt again, with its tasks on the command line. */
  job?: GruntJob | 'on stdin';
}

export interface GruntJob {
  cwd: string;
  env: Record<string, string>;
  gruntfile: string;
  tasks: string[];
}

/** Sent on descriptor 3, a line each. `reached` is a position in the job's tasks. */
export type GruntEvent = {reached: number} | {running: string} | {missing: string};

/** A silent task that the worker puts before each of the job's, to send `reached`. */
export const MARKER_TASK = 'githooks-reached';
