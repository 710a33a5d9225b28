// What a remembered pass is filed under: all that we can see its task depend on.
import {mentionsArguments} from '../model/tasks/command-line.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {takesFiles} from '../model/tasks/task.js';
import type {Content} from '../workspace/workspace.js';

/** Raise it when a pass, its key or the reading of reports changes its meaning. */
const PASS_FORMAT = 3;

export interface PassFacts extends Content {
  run: TaskRun;
  /** The project's folder in the repository. */
  prefix: string;
  /** The hook's `command` and `args`, which start Grunt tasks. */
  gruntCall: (string | undefined)[];
  /** The names that the user skips, which may be those of tasks within a Grunt alias. */
  skipped: string[];
  nodeVersion: string;
  /** All that the task could learn about files from GITHOOKS_CONTEXT, or through `staged:`. */
  offeredFiles: unknown;
  args: string[];
  stdin: string;
}

function keyText(facts: PassFacts, withFiles: boolean, withInput: boolean): string {
  const {run, prefix, gruntCall, skipped, tree, index, untracked, nodeVersion, offeredFiles, args, stdin} = facts;
  // These say whether a task runs, or what becomes of its output, and not what it does.
  const {name, files, cwd, only, skip, cache, quiet, fix, isolate, onlyNew, deletions, ...definition} = run.task;
  return JSON.stringify([
    [definition, run.task.kind === 'grunt' && [gruntCall, skipped], prefix, run.folder],
    [PASS_FORMAT, tree, untracked, nodeVersion],
    takesFiles(run.task) && run.files,
    withFiles && [offeredFiles, index],
    withInput ? [args, stdin] : [[], ''],
  ]);
}

/** `readContext` is false if the task is known to have asked neither us nor Git which files have changed. */
export function keyToRemember(facts: PassFacts, readContext: boolean): string {
  return keyText(facts, readContext, true);
}

/** A task that passed at commit is not run again at push, unless it reads the hook's arguments or input. */
export function keysToRecall(facts: PassFacts): string[] {
  const {task} = facts.run;
  const line = task.kind === 'command' ? task.line : facts.gruntCall.join(' ');
  const asksForInput = mentionsArguments(line) || /\b(read|xargs|stdin|GITHOOKS_CONTEXT)\b/.test(line);
  const variants = asksForInput ? [true] : [true, false];
  return [
    ...new Set(variants.flatMap((withInput) => [false, true].map((withFiles) => keyText(facts, withFiles, withInput)))),
  ];
}
