// What templates call. The sh templates reach the same functions through cli.ts.
import {readRunningHook, type RunningHook} from '../../event/running-hook.js';
import {asOneSelection, selectionsOf} from '../../event/selection.js';
import {tasksNamed} from '../../model/config/step.js';
import type {Outcome} from '../../model/tasks/outcome.js';
import {runPipeline} from '../../run/pipeline.js';
import {recordResults} from '../../run/report/results.js';
import {reportPass} from '../../run/report/verdict.js';
import {runTaskList} from '../../run/run-tasks.js';
import {syncHooks} from '../../sync/refresh.js';
import {syncDependencies} from '../../sync/update.js';
import {inPlace} from '../../workspace/in-place/work-tree.js';
import type {Work, Workspace} from '../../workspace/workspace.js';

/** The installer shares this bundle, and has no use for a hook. */
export const hook = (process.env.GITHOOKS_EVENT ? readRunningHook() : undefined) as RunningHook;

function conclude(passed: boolean, outcomes: Outcome[]): boolean {
  recordResults(hook, outcomes);
  if (passed) reportPass(hook, outcomes);
  return passed;
}

/** Calls `work` with a copy of what is committed or pushed. Other hooks get the project itself. */
export async function withPrivateCopy(work: Work): Promise<boolean> {
  const {passed, outcomes} = await runPipeline(hook, work);
  recordResults(hook, outcomes);
  return passed;
}

/** Runs tasks in `workspace`, or else in the project, and tells whether all passed. */
export async function runTasks(names: string | string[], workspace?: Workspace): Promise<boolean> {
  const tasks = tasksNamed(hook.step, names);
  if (workspace) return runTaskList(hook, tasks, workspace);
  const [selection] = asOneSelection(selectionsOf(hook));
  if (!selection) return true;
  const project = await inPlace(hook, selection);
  return conclude(await runTaskList(hook, tasks, project), project.outcomes);
}

/** Runs the command of each watched file that differs from what was last installed. */
export function updateDependencies(): Promise<boolean> {
  return syncDependencies(hook);
}

/** Installs the hooks again if the Gruntfile or hooks/ has changed. */
export function refreshHooks(): Promise<boolean> {
  return syncHooks(hook);
}
