// What the user is told about the tasks' edits.
import type {RunningHook} from '../event/running-hook.js';
import type {Outcome} from '../model/tasks/outcome.js';
import type {HookFailure} from '../model/tasks/verdict.js';
import {seenFrom} from '../model/paths.js';
import {listSome, Problem} from '../model/problem.js';
import {quoteForPeople} from '../model/quote.js';
import {ownCommand} from '../model/wording.js';
import {say} from '../system/console.js';
import {applyCommand} from './patch.js';

const MOST_NAMES_TO_ADD = 20;

/** The folder in which the user typed the Git command. */
const userPrefix = (): string => process.env.GIT_PREFIX ?? '';

function addCommand(names: string[], isPartlyStaged: boolean): string {
  const command = isPartlyStaged ? 'git add -p' : 'git add';
  if (names.length > MOST_NAMES_TO_ADD) return `${command} -u`;
  const paths = names.map((name) => seenFrom(userPrefix(), name));
  const separator = paths.some((name) => name.startsWith('-')) ? ['--'] : [];
  return [command, ...separator, ...paths.map(quoteForPeople)].join(' ');
}

/** For quiet tasks, the summary's "fixed 2 files" is enough. */
export function sayStaged({byHand}: RunningHook, names: string[], outcomes: Outcome[]): void {
  const fixers = outcomes.filter((outcome) => 'rewrote' in outcome && outcome.rewrote.length > 0);
  if (fixers.length > 0 && fixers.every(({task}) => task.quiet)) return;
  say(`${byHand?.changed ? 'saved' : 'staged'} what the tasks rewrote in ${listSome(names)}.`);
}

/** `suggestsFix` is false where `fix` is set already, or would not help. */
export function rewrittenRefusal(
  hook: RunningHook,
  names: string[],
  isPartlyStaged: boolean,
  suggestsFix: boolean,
): HookFailure {
  const advice = [
    `Review the changes, then ${hook.byHand?.changed ? 'run it again.' : `stage them: ${addCommand(names, isPartlyStaged)}`}`,
    ...(suggestsFix ? ['To have them staged for you, set `fix: true` on the task or the hook.'] : []),
  ];
  return {cause: `tasks rewrote ${listSome(names)}.`, advice, refuses: true};
}

export function sayOverlap(hook: RunningHook, names: string[], wasStaged: boolean): void {
  if (names.length === 0) return;
  const cause = `the rewrite of ${listSome(names)} overlaps your unstaged edit, so your working file is left as it is.`;
  if (hook.byHand?.changed)
    say(`you saved ${listSome(names)} meanwhile, so it has not been rewritten.`, 'Run it again.');
  else if (wasStaged) say(cause, 'The commit has the rewrite. `git diff` shows how your file differs.');
  else say(cause, 'Run the task yourself, then stage what belongs in the commit.');
}

export function sayUntracked(names: string[]): void {
  if (names.length === 0) return;
  say(
    `a task added ${listSome(names)}, where you have an untracked file with other content. Yours is left as it is.`,
    "`git diff` shows how it differs from the task's.",
  );
}

export function sayNotStaged(names: string[], canStage: boolean): void {
  if (names.length === 0) return;
  say(
    `tasks staged a change to ${listSome(names)} in the private copy. It was not kept.`,
    ...(canStage ? ['To have it in the commit and your work tree, set `fix: true` on the task or the hook.'] : []),
  );
}

export function sayNotKept(names: string[]): void {
  if (names.length === 0) return;
  say(
    `tasks also changed ${listSome(names)}, which this commit does not touch. Those changes were not kept.`,
    'To keep them, have a task with `fix: true` run `git add` on them.',
  );
}

export function sayPatch(hook: RunningHook, names: string[]): void {
  say(
    `what the tasks rewrote in ${listSome(names)} is saved as a patch. Your files are as they were.`,
    `If you want it: ${applyCommand(hook.repository, userPrefix())}`,
  );
}

export function sayRestorable(names: string[]): void {
  if (names.length === 0) return;
  say(`tasks changed ${listSome(names)} in your work tree.`, `To have the earlier text back: ${ownCommand('restore')}`);
}

export function vanishedProblem(names: string[]): Problem {
  return new Problem(
    `${listSome(names)} vanished from the private copy while the tasks ran, and so has not been checked.`,
    'If a task is meant to remove a file, give it `fix: true` and have it run `git rm`. Otherwise, try again.',
  );
}

export function lateWriteProblem(names: string[]): Problem {
  return new Problem(
    `a process that a task left running changed ${listSome(names)} in the private copy, after the tasks had ended.`,
    'Have the task wait for what it starts.',
  );
}

export function resetProblem(): Problem {
  return new Problem(
    'a task undid the commit in the private copy, so later tasks checked other content.',
    'Take `git stash` or `git reset` out of the task. It already sees only what is staged.',
  );
}

export function emptyCommitProblem(names: string[]): Problem {
  return new Problem(
    `the tasks undid your only change, in ${listSome(names)}, so the commit would be empty.`,
    'To amend, or to commit with --allow-empty, run the same command again.',
    `To have your text back: ${ownCommand('restore')}`,
  );
}

export function writeProblem(cause: string): Problem {
  return new Problem(
    `could not write the tasks' rewrites to your files: ${cause}`,
    `Nothing was staged. Mend that and commit again. To have your earlier text back: ${ownCommand('restore')}`,
  );
}
