// A cached result's key: all that its task can read, less what is known not to matter.
import type {TaskInput} from '../event/task-input.js';
import {shapeOfCommand, type CheckedCommand} from '../findings/command.js';
import {mentionsArguments} from '../model/tasks/command-line.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {takesFiles} from '../model/tasks/task.js';
import type {Content} from '../workspace/workspace.js';
import type {Environment} from './environment.js';

/** Raise it when a result, its key or the reading of reports changes its meaning. */
const CACHE_FORMAT = 5;

/** These read neither a hook's input nor its arguments, unless a flag tells them to. Tests can read anything. */
const KNOWN_TOOL =
  /^(prettier|oxfmt|dprint|biome|oxlint|eslint|jshint|stylelint|markdownlint(-cli2)?|standard|xo|cspell|knip|(vue-)?tsc|tsgo|svelte-(check|kit)|astro|nux[it]|cd|export|set|rm|rimraf|mkdir)$/;

export interface KeyFacts extends Content {
  run: TaskRun;
  /** The project's folder in the repository. */
  prefix: string;
  /** The hook's `command` and `args`, which start Grunt tasks. */
  gruntCall: (string | undefined)[];
  /** The names that the user skips, which may be those of tasks within a Grunt alias. */
  skipped: string[];
  environment: Environment;
  nodeVersion: string;
  /** All that the task could learn about files from GITHOOKS_CONTEXT, or through `staged:`. */
  offeredFiles: unknown;
  /** The history that the task could ask Git about. */
  describeRefs(): string;
  /** The package scripts or the Gruntfile that say what the task does, even if `inputs` leaves them out. */
  source: unknown;
  /** Missing for known tools, which so share a result between hooks. */
  input?: TaskInput;
}

/** The programs of a line, if all are known tools. */
export function knownToolsIn(command: CheckedCommand): string[] | undefined {
  const {obstacle, programs, checks} = shapeOfCommand(command);
  const asksForInput =
    mentionsArguments(command.line) || checks.flat().some((word) => /^-$|stdin|GITHOOKS_/.test(word));
  return !obstacle && !asksForInput && programs.every((name) => KNOWN_TOOL.test(name)) ? programs : undefined;
}

/** `readContext` is false if the task is known to have asked neither us, its stdin nor Git what the hook is about. */
export function keyOf(facts: KeyFacts, readContext: boolean): string {
  const {run, prefix, gruntCall, skipped, tree, checked, staged, untracked, environment, offeredFiles, input} = facts;
  // These say whether a task runs, or what becomes of its output, and not what it does.
  const {name, files, cwd, only, skip, cache, quiet, fix, isolate, onlyNew, deletions, ...definition} = run.task;
  // In our own process for Grunt, a task has the hook's input only through its context.
  const isInWorker = run.task.kind === 'grunt' && gruntCall[0] === undefined;
  return JSON.stringify([
    [definition, run.task.kind === 'grunt' && [gruntCall, skipped], prefix, run.folder, run.base, facts.source],
    [CACHE_FORMAT, tree, untracked, environment, facts.nodeVersion],
    takesFiles(run.task) && run.files,
    readContext && [offeredFiles, checked, staged, input, facts.describeRefs()],
    // A program may leave an empty stdin unread for that very reason.
    !isInWorker && input && {...input, stdin: input.stdin !== ''},
  ]);
}
