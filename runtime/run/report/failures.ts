// Words the failures that a hook's verdict will print.
import type {HookEvent, RunningHook} from '../../event/running-hook.js';
import {canRefuse} from '../../model/git-hooks.js';
import {explain, isDiskFull, listSome} from '../../model/problem.js';
import {isFailed, type Outcome} from '../../model/tasks/outcome.js';
import {causeOf} from '../../model/tasks/summary.js';
import {NOTHING_RAN, type HookFailure, type Verdict} from '../../model/tasks/verdict.js';
import type {Workspace} from '../../workspace/workspace.js';
import {adviceOn, describeFullDisk} from './advice.js';

/** For an error that has ended the run. */
export function failureOfError(event: HookEvent, error: unknown, ...hints: string[]): Verdict {
  const {path: source, dest} = Object(error) as NodeJS.ErrnoException & {dest?: string};
  const [cause, ...advice] = isDiskFull(error)
    ? describeFullDisk(event, dest ?? source)
    : // Node appends the chain of our own files to a module that a template cannot find.
      [explain(error).split('\nRequire stack:')[0]!, ...hints];
  return {...NOTHING_RAN, passed: false, failures: [{cause, advice, refuses: true}]};
}

/** Names the branches or tags of a push. */
function pushedPlace({selection}: Workspace): string {
  if (!('refs' in selection) || selection.refs.length === 0) return '';
  const names = listSome(selection.refs.map((ref) => ref.replace(/^refs\/(heads|tags)\//, '')));
  return selection.kind === 'deletion' ? ` on the deletion of ${names}` : ` on ${names}`;
}

export function failureOfTasks(hook: RunningHook, workspace: Workspace, outcomes: Outcome[]): HookFailure[] {
  const failed = outcomes.filter(isFailed);
  if (failed.length === 0) return [];
  const refuses = !hook.config.preventExit;
  const cause = `${failed.map((outcome) => causeOf(outcome, pushedPlace(workspace))).join(', ')}.`;
  return [{cause, advice: adviceOn(hook, workspace, failed, refuses && canRefuse(hook.name, hook.args)), refuses}];
}
