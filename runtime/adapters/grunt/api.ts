// The part of Grunt that we use.
import type {Options} from '../../model/values.js';

export interface TaskContext {
  name: string;
  nameArgs: string;
  args: string[];
  async(): (success?: boolean) => void;
}

export type TaskFunction = (this: TaskContext, ...args: string[]) => unknown;

export interface GruntTask {
  name: string;
  info: string;
  multi?: boolean;
  fn: TaskFunction;
}

export interface FileGroup {
  src?: string[];
}

export interface ExpandOptions {
  cwd?: string;
  filter?: unknown;
  cache?: Record<string, string[]>;
}

/** The part of Grunt that we use. Names with an underscore have not changed since Grunt 0.4. */
export interface Grunt {
  version: string;
  cli: {tasks: string[]; options: Options};
  tasks(tasks: string[], options: Options, done?: () => void): void;
  fail: {warncount: number};
  util: {exit(status: number): void};
  option(name: string): unknown;
  registerTask(name: string, description: string, run: TaskFunction): void;
  config: {
    get(name: string | string[]): unknown;
    getRaw(name?: string | string[]): unknown;
    process(value: unknown): unknown;
  };
  log: {writeln(text?: string): void; ok(text: string): void; error(text: string): void};
  file: {
    expand(options: ExpandOptions, patterns: string[]): string[];
    isMatch(options: object, patterns: string[], file: string): boolean;
  };
  task: {
    _tasks: Record<string, GruntTask | undefined>;
    splitArgs(name: string): string[];
    _throwIfRunning(error: Error): void;
    init(tasks: string[], options: Options): void;
    run(tasks: string | string[]): void;
    runTaskFn(context: TaskContext, run: () => unknown, ...rest: unknown[]): void;
    normalizeMultiTaskFiles(data: unknown, target: string): FileGroup[];
  };
}
