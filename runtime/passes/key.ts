// What a remembered pass is filed under: all that we can see its task depend on.
import {mentionsArguments} from '../model/tasks/command-line.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {takesFiles} from '../model/tasks/task.js';

export interface PassFacts {
  run: TaskRun;
  /** The project's folder in the repository. */
  prefix: string;
  /** The hook's `command` and `args`, which start Grunt tasks. */
  gruntCall: (string | undefined)[];
  /** The names that the user skips, which may be those of tasks within a Grunt alias. */
  skipped: string[];
  tree: string;
  /** A digest of the ignored files brought in, and of the installed dependencies. */
  surroundings: string;
  /** A digest of the untracked files that earlier tasks have written. */
  leftovers: string;
  nodeVersion: string;
  /** All that the task could learn about files from GITHOOKS_CONTEXT, or through `staged:`. */
  offeredFiles: unknown;
  args: string[];
  stdin: string;
}

function keyText(facts: PassFacts, withFiles: boolean, withInput: boolean): string {
  const {run, prefix, gruntCall, skipped, tree, surroundings, leftovers, nodeVersion, offeredFiles, args, stdin} =
    facts;
  // These say whether a task runs, or what becomes of its output, and not what it does.
  const {name, files, cwd, only, skip, cache, quiet, fix, isolate, onlyNew, deletions, ...definition} = run.task;
  return JSON.stringify([
    [definition, run.task.kind === 'grunt' && [gruntCall, skipped], prefix, run.folder],
    [tree, surroundings, leftovers, nodeVersion],
    takesFiles(run.task) && run.files,
    withFiles && offeredFiles,
    withInput ? [args, stdin] : [[], ''],
  ]);
}

/** `readContext` is false if the task is known not to have looked at the files that it was offered. */
export function keyToRemember(facts: PassFacts, readContext: boolean): string {
  return keyText(facts, readContext, true);
}

/** A pass at commit had no arguments and no input. It holds at a push unless the line asks for them. */
export function keysToRecall(facts: PassFacts): string[] {
  const {task} = facts.run;
  const line = task.kind === 'command' ? task.line : facts.gruntCall.join(' ');
  const asksForInput = mentionsArguments(line) || /\b(read|xargs|stdin|GITHOOKS_CONTEXT)\b/.test(line);
  const variants = asksForInput ? [true] : [true, false];
  return [
    ...new Set(variants.flatMap((withInput) => [false, true].map((withFiles) => keyText(facts, withFiles, withInput)))),
  ];
}
