// A whole run of a hook's tasks.
import type {RunningHook} from '../event/running-hook.js';
import {asOneSelection, selectionsOf} from '../event/selection.js';
import {tasksNamed} from '../model/config/step.js';
import {describeHook} from '../model/git-hooks.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {runInCopyOnly, runInPrivateCopy} from '../workspace/private-copy.js';
import type {Work} from '../workspace/workspace.js';
import {beginAheadRun, joinOrCancelAhead} from './ahead.js';
import {dismissSpare, warmUp} from './launch/grunt-task.js';
import {lacksGruntfile} from './old-branch.js';
import {reportPass} from './report/verdict.js';
import {runDueTasks, runTaskList} from './run-tasks.js';

/** How a run, or a part of one, has ended. */
export interface Verdict {
  passed: boolean;
  outcomes: Outcome[];
}

export async function runPipeline(hook: RunningHook, work: Work): Promise<Verdict> {
  warmUp(hook, tasksNamed(hook.step, hook.step.words));
  const all: Outcome[] = [];
  try {
    const selections = selectionsOf(hook);
    for (const selection of hook.step.isolate ? selections : asOneSelection(selections)) {
      if (hook.step.isolate && describeHook(hook.name).isolated) await joinOrCancelAhead(hook, selection);
      let outcomes: Outcome[] = [];
      const passed = await runInPrivateCopy(hook, selection, (workspace) => {
        outcomes = workspace.outcomes;
        return work(workspace);
      });
      all.push(...outcomes);
      if (!passed) return {passed, outcomes: all};
      reportPass(hook, outcomes);
    }
    return {passed: true, outcomes: all};
  } finally {
    dismissSpare();
  }
}

/** What our own templates do. */
export function runHookTasks(hook: RunningHook): Promise<Verdict> {
  return runPipeline(hook, (workspace) => runTaskList(hook, tasksNamed(hook.step, hook.step.words), workspace));
}

/** False if a task has failed, so that later targets need not be checked. */
export async function checkAhead(hook: RunningHook): Promise<boolean> {
  const tasks = hook.step.tasks.filter(({cache, isolate, interactive}) => cache && isolate && !interactive);
  if (tasks.length === 0 || process.env.GITHOOKS_CACHE === '0') return true;
  const turn = beginAheadRun(hook);
  if (!turn) return false;
  return runInCopyOnly(hook, {kind: 'index'}, async (workspace) => {
    const {tree} = await workspace.describeContent!();
    if (!turn.isWanted() || workspace.changes.length === 0 || lacksGruntfile(hook, workspace)) return turn.isWanted();
    turn.announce(tree);
    return !(await runDueTasks(hook, tasks, workspace, true)).some(isFailed);
  });
}
