// What templates call. The sh templates reach the same functions through cli.ts.
import {inPlace, runInPrivateCopy} from '../copy/private-copy.js';
import type {Work, Workspace} from '../copy/workspace.js';
import {readRunningHook, type RunningHook} from '../event/running-hook.js';
import {selectionsOf} from '../event/selection.js';
import {runTaskList} from '../run/run-tasks.js';
import {dismissSpare, warmUp} from '../run/task-process.js';
import {syncDependencies, syncHooks} from '../sync/update.js';

/** The installer shares this bundle, and has no use for a hook. */
export const hook = (process.env.GITHOOKS_SET ? readRunningHook() : undefined) as RunningHook;

/** Calls `work` with a copy of what is committed or pushed. Other hooks get the project itself. */
export async function withPrivateCopy(work: Work): Promise<boolean> {
  warmUp(hook);
  try {
    for (const selection of selectionsOf(hook)) if (!(await runInPrivateCopy(hook, selection, work))) return false;
    return true;
  } finally {
    dismissSpare();
  }
}

/** Runs tasks in `workspace`, or else in the project, and tells whether all passed. */
export async function runTasks(names: string | string[], workspace?: Workspace): Promise<boolean> {
  const words = typeof names === 'string' ? names.split(/\s+/).filter(Boolean) : names;
  return runTaskList(
    hook,
    words,
    workspace ?? (await inPlace(hook, selectionsOf(hook)[0] ?? {kind: 'commits', ranges: [], refs: []})),
  );
}

/** Runs the command of each watched file that differs from what was last installed. */
export function updateDependencies(): Promise<boolean> {
  return syncDependencies(hook);
}

/** Installs the hooks again if the Gruntfile or hooks/ has changed. */
export function refreshHooks(): Promise<boolean> {
  return syncHooks(hook);
}
