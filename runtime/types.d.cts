// The shapes that the runtime's modules share. Nothing here is emitted.

export type Subject = 'index' | 'push' | 'receive' | 'move' | 'none';

export interface GitHook {
  when: string;
  /** Argument names. One that ends in "file" is a path. */
  args: string[];
  stdin?: string;
  refuses: boolean;
  side: 'client' | 'server' | 'both';
  /** What the hook's `files` are about. */
  subject: Subject;
  /** Tasks run in the private copy. */
  isolated?: boolean;
  /** A checkout or merge can fire it, so the work tree may hold a stranger's code. */
  guarded?: boolean;
  /** Offered first in the prompts. */
  common?: boolean;
  /** The command that a refusal suggests repeating. */
  command?: string;
}

export interface Check {
  summary: string;
  /** The first is its natural hook. */
  hooks: [string, ...string[]];
}

export type Options = Record<string, unknown>;

/** One hook of one target, as the Gruntfile configures it. */
export interface Binding {
  target: string;
  hook: string;
  tasks: string[];
  templates: string[];
  checks: string[];
  files: string[];
  link: string[];
  fix: boolean;
  parallel: boolean;
  isolate: boolean;
  preventExit: boolean;
  command?: string;
  args?: string;
  hashbang?: string;
  dest?: string;
  markers: [string, string];
  options: Options;
}

export type Condition = 'rebasing' | 'nothing-staged' | 'no-tasks' | 'up-to-date';

export interface Script {
  source: string;
  text: string;
  language: 'node' | 'sh' | 'other';
  interpreter: string[];
  skipWhen: Condition[];
  /** The text holds the project's absolute path. */
  pinned: boolean;
}

/** What a running hook needs to know of its binding. */
export type Step = Pick<
  Binding,
  'target' | 'hook' | 'tasks' | 'link' | 'fix' | 'parallel' | 'isolate' | 'preventExit' | 'command' | 'args'
> & {pathspecs: string[]; startsGrunt: boolean};

export interface Manifest {
  format: number;
  /** The project's folder below the top of the work tree: '' or 'web/'. */
  prefix: string;
  /** Installed into another repository than the project's own. */
  foreign: boolean;
  /** A folder of hooks other than Git's own. */
  dest?: string;
  destFromFlag: boolean;
  steps: Step[];
}

export interface Repository {
  top: string;
  gitDir: string;
  commonDir: string;
}

export interface Project {
  dir: string;
  prefix: string;
  repository: Repository;
}

export interface Request {
  project: Project;
  inRepository: boolean;
  /** From --dest. */
  dest?: string;
}

export interface Destination {
  folder: string;
  /** Names the folder's installations within a Git directory. */
  slot: string;
  repository: Repository;
  foreign: boolean;
  bare: boolean;
  fromFlag: boolean;
}

/** Everything that one installation puts into the Git directory. */
export interface HookSet {
  name: string;
  files: Map<string, string>;
  manifest: Manifest;
  updates: boolean;
  /** The templates that it was rendered from, relative to the project. */
  sources: string[];
}

export interface Installation {
  destination: Destination;
  bindings: Binding[];
  set: HookSet;
}

export interface RunningHook extends Project {
  name: string;
  args: string[];
  stdin: string;
  step: Step;
  foreign: boolean;
  /** Every tracked file counts as changed. */
  all: boolean;
  home: string;
}

export interface Change {
  /** Relative to the top of the work tree. */
  path: string;
  deleted: boolean;
}

/** Where tasks run, and on what. */
export interface Workspace {
  top: string;
  cwd: string;
  /** The hook's files, relative to `cwd`. */
  files: string[];
  /** Every changed file that exists, relative to `top`. */
  changed: string[];
  /** The pushed commit, where that is what the copy holds. */
  commit?: string;
  /** Ignored paths that the copy lacks. */
  leftOut: string[];
  /** A folder for the run's own files, where it has one already. */
  scratch?: string;
}

export type Work = (workspace: Workspace) => boolean | Promise<boolean>;

export interface Copy {
  root: string;
  top: string;
  index: string;
  scratch: string;
}

export interface GitOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  encoding?: BufferEncoding;
}

export interface TaskResult {
  name: string;
  status: 'passed' | 'failed' | 'skipped' | 'not run' | 'missing';
  seconds?: number;
  /** The task within an alias that failed or is missing. */
  culprit?: string;
}

export interface GruntJob {
  cwd: string;
  env: Record<string, string>;
  gruntfile: string;
  tasks: string[];
}

export type GruntEvent = {reached: number} | {running: string} | {missing: string};

export interface Decoded {
  text: string;
  encoding: 'utf8' | 'utf16le' | 'utf16be' | 'latin1';
  bom: boolean;
}

export type JsonNode = {line: number} & (
  | {type: 'array'; items: JsonNode[]}
  | {type: 'object'; members: {key: string; line: number; value: JsonNode}[]}
  | {type: 'string'; raw: string}
  | {type: 'other'}
);

export interface Watch {
  files: string[];
  command: string;
  cwd: string;
}

/** One distinct command, with the pathspecs of each entry that names it. */
export interface Job {
  key: string;
  command: string;
  cwd: string;
  pathspecLists: string[][];
}

/** File, relative to the project, to fingerprint. */
export type Fingerprints = Record<string, string>;

export interface CommandRecord {
  /** For each file, the contents that count as installed. */
  installed: Record<string, string[]>;
  /** The state for which the user has already been told of a run that did not succeed. */
  announced?: string;
  failed?: boolean;
}

export interface SyncState {
  format: number;
  commands: Record<string, CommandRecord>;
  /** Conflicts are being resolved, so the next commit is not the user's change alone. */
  merging?: boolean;
}

export interface HooksRecord {
  pathspecs: string[];
  digest: string;
  announced?: string;
}

export type Occasion = 'too-early' | 'conflicts' | 'own-commit' | 'commit' | 'move';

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
