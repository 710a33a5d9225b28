// What templates call. The sh templates reach the same functions through cli.ts.
import {inPlace, runInPrivateCopy} from '../../workspace/private-copy.js';
import type {Work, Workspace} from '../../workspace/workspace.js';
import {readRunningHook, type RunningHook} from '../../event/running-hook.js';
import {asOneSelection, selectionsOf} from '../../event/selection.js';
import {describeHook} from '../../model/git-hooks.js';
import type {Outcome} from '../../model/tasks/outcome.js';
import {tasksNamed} from '../../model/config/step.js';
import {joinOrCancelAhead} from '../../run/ahead.js';
import {recordResults} from '../../run/by-hand.js';
import {dismissSpare, warmUp} from '../../run/launch/grunt-task.js';
import {runTaskList} from '../../run/run-tasks.js';
import {reportPass} from '../../run/report/verdict.js';
import {syncDependencies, syncHooks} from '../../sync/update.js';

/** The installer shares this bundle, and has no use for a hook. */
export const hook = (process.env.GITHOOKS_EVENT ? readRunningHook() : undefined) as RunningHook;

function conclude(passed: boolean, outcomes: Outcome[]): boolean {
  recordResults(hook, outcomes);
  if (passed) reportPass(hook, outcomes);
  return passed;
}

/** Calls `work` with a copy of what is committed or pushed. Other hooks get the project itself. */
export async function withPrivateCopy(work: Work): Promise<boolean> {
  warmUp(hook, tasksNamed(hook.step, hook.step.words));
  try {
    const selections = selectionsOf(hook);
    for (const selection of hook.step.isolate ? selections : asOneSelection(selections)) {
      if (hook.step.isolate && describeHook(hook.name).isolated) await joinOrCancelAhead(hook, selection);
      let outcomes: Outcome[] = [];
      const passed = await runInPrivateCopy(hook, selection, (workspace) => {
        outcomes = workspace.outcomes;
        return work(workspace);
      });
      if (!conclude(passed, outcomes)) return false;
    }
    return true;
  } finally {
    dismissSpare();
  }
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
