// What templates call. The sh templates reach the same functions through cli.ts.
import {readRunningHook, type RunningHook} from '../../event/running-hook.js';
import {tasksNamed} from '../../model/config/hook-config.js';
import type {Task} from '../../model/tasks/task.js';
import {runPipeline, type Verdict} from '../../run/pipeline.js';
import {recordResults} from '../../run/report/results.js';
import {syncHooks} from '../../sync/refresh.js';
import {syncDependencies} from '../../sync/update.js';
import type {Workspace} from '../../workspace/workspace.js';

/** The installer shares this bundle, and has no use for a hook. */
export const hook = (process.env.GITHOOKS_EVENT ? readRunningHook() : undefined) as RunningHook;

/** What a template is given of a workspace. */
export interface CopyHandle extends Pick<Workspace, 'cwd' | 'files' | 'top' | 'changed' | 'deleted'> {
  runTasks(tasks: Task[]): Promise<boolean>;
}

function conclude({passed, outcomes}: Verdict): boolean {
  recordResults(hook, outcomes);
  return passed;
}

/** Calls `work` with a copy of what is committed or pushed. Other hooks get the project itself. */
export function withPrivateCopy(work: (copy: CopyHandle) => boolean | Promise<boolean>): Promise<boolean> {
  return runPipeline(hook, ({cwd, files, top, changed, deleted}, run) =>
    work({cwd, files, top, changed, deleted, runTasks: run}),
  ).then(conclude);
}

/** Runs tasks in `copy`, or else in the project, and tells whether all passed. */
export function runTasks(names: string | string[], copy?: CopyHandle): Promise<boolean> {
  const tasks = tasksNamed(hook.config, names);
  return copy ? copy.runTasks(tasks) : runPipeline(hook, (_, run) => run(tasks), {inProject: true}).then(conclude);
}

/** Runs the command of each watched file that differs from what was last installed. */
export function updateDependencies(): Promise<boolean> {
  return syncDependencies(hook);
}

/** Installs the hooks again if the Gruntfile or hooks/ has changed. */
export function refreshHooks(): Promise<boolean> {
  return syncHooks(hook);
}
