// What a turn of tasks with `outputs` needs done in the copy, before and after.
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {seenFrom} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import {outputsOf} from '../model/tasks/inputs.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {inspect} from '../system/files.js';
import {listIndexed} from '../system/git/entries.js';
import {gitInCopy} from '../workspace/checkout/git-access.js';
import {clearOutputs, copyToInjected} from '../workspace/ignored/outputs.js';
import type {PrivateCopy} from '../workspace/workspace.js';

/** A build starts from nothing. The install has checked its outputs, but only against the branch of that time. */
export async function clearBuilds(
  {prefix, repository}: RunningHook,
  workspace: PrivateCopy,
  runs: TaskRun[],
): Promise<void> {
  const isTracked = (name: string): boolean =>
    inspect(path.join(workspace.top, name)) !== undefined &&
    listIndexed([], [name], gitInCopy(repository, workspace.copy)).length > 0;
  for (const run of runs) {
    const tracked = outputsOf(run, prefix).find(isTracked);
    if (!tracked) continue;
    throw new Problem(
      `the output ${seenFrom(prefix, tracked)} of "${run.task.name}" has tracked files.`,
      'Remove them with `git rm --cached`, and add the output to .gitignore.',
    );
  }
  const names = runs.flatMap((run) => outputsOf(run, prefix));
  if (clearOutputs(workspace.copy, names)) await workspace.observe(() => {});
}

export async function spreadBuilds(workspace: PrivateCopy, runs: TaskRun[]): Promise<void> {
  const injected = runs.filter(
    ({task, folder}) =>
      task.outputs && copyToInjected(workspace.copy, path.resolve(workspace.cwd, folder), task.outputs),
  );
  if (injected.length > 0) await workspace.observe(() => {});
}
