// Tells the user how a hook's tasks ended.
import type {RunningHook} from '../../event/running-hook.js';
import {describeHook} from '../../model/git-hooks.js';
import {explain, isDiskFull, listSome} from '../../model/problem.js';
import {isFailed, type Outcome} from '../../model/tasks/outcome.js';
import {causeOf, isWorthSummingUp, passedTasksLine, resultRows} from '../../model/tasks/summary.js';
import {say} from '../../system/console.js';
import type {Workspace} from '../../workspace/workspace.js';
import {adviceOn, describeFullDisk} from './advice.js';

function canRefuse({name, args, config}: RunningHook): boolean {
  const isTooLate = name === 'reference-transaction' && !args[0]?.startsWith('prepar');
  return describeHook(name).refuses && !isTooLate && !config.preventExit;
}

/** The words that a failure starts with. */
function failureHeading(hook: RunningHook): string {
  return canRefuse(hook) ? `${hook.name} refused:` : `${hook.name}:`;
}

/** For an error that has ended the run. */
export function reportError(hook: RunningHook, error: unknown, ...hints: string[]): void {
  if (!isDiskFull(error))
    return say(`${failureHeading(hook)} ${explain(error).replace(/\nRequire stack:.*/s, '')}`, ...hints);
  const {path: source, dest} = error as NodeJS.ErrnoException & {dest?: string};
  const [cause, fix] = describeFullDisk(hook, dest ?? source);
  say(`${failureHeading(hook)} ${cause.replace('There', 'there')}`, fix);
}

/** Names the branches or tags of a push. */
function pushedPlace({selection}: Workspace): string {
  if (!('refs' in selection) || selection.refs.length === 0) return '';
  const names = listSome(selection.refs.map((ref) => ref.replace(/^refs\/(heads|tags)\//, '')));
  return selection.kind === 'deletion' ? ` on the deletion of ${names}` : ` on ${names}`;
}

export function reportFailures(hook: RunningHook, workspace: Workspace, outcomes: Outcome[]): void {
  const rows = resultRows(outcomes);
  // Under `command`, the tasks have one result between them.
  if (rows.length > 1 && hook.config.command === undefined) say(hook.name, ...rows);
  const failures = outcomes.filter(isFailed);
  const causes = failures.map((outcome) => causeOf(outcome, pushedPlace(workspace)));
  say(`${failureHeading(hook)} ${causes.join(', ')}.`, ...adviceOn(hook, workspace, failures, canRefuse(hook)));
}

/** Call it once any fixes have been handed back, since that can still refuse. */
export function reportPass(hook: RunningHook, outcomes: Outcome[]): void {
  if (!outcomes.some(isFailed) && isWorthSummingUp(outcomes)) say(`${hook.name} passed: ${passedTasksLine(outcomes)}`);
}
