// Runs a target's cached tasks before their hook fires. Nothing is handed back.
import type {Ahead, RunningHook} from '../event/running-hook.js';
import {noOutsideEdits} from '../hand-back/outside.js';
import {isCacheable} from '../model/config/hook-config.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {NOTHING_RAN, type Verdict} from '../model/tasks/verdict.js';
import {stopStrays} from '../system/processes/task-processes.js';
import {withFilledCopy} from '../workspace/private-copy.js';
import type {PrivateCopy} from '../workspace/workspace.js';
import {lacksConfig} from './old-branch.js';
import {select} from './pipeline.js';
import {runDueTasks} from './run-tasks.js';

function runCachedTasks(hook: RunningHook, workspace: PrivateCopy): Promise<Outcome[]> {
  const list = {hook, workspace, outside: noOutsideEdits(), isAhead: true};
  const tasks = lacksConfig(hook, workspace) ? [] : hook.config.tasks.filter(isCacheable);
  return runDueTasks(list, tasks).finally(() => stopStrays(workspace.top));
}

export async function fillCache(hook: RunningHook, {claim, isWanted = () => true}: Ahead): Promise<Verdict> {
  const outcomes: Outcome[] = [];
  for (const selection of await select(hook, true)) {
    const run = async (copy: PrivateCopy): Promise<Outcome[]> =>
      isWanted(copy.checked.tree) ? runCachedTasks(hook, copy) : [];
    outcomes.push(...(await withFilledCopy(hook, selection, claim, run)));
  }
  return {...NOTHING_RAN, passed: !outcomes.some(isFailed), outcomes};
}
