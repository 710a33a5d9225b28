// Runs a list of tasks in a workspace: works out which are due, runs those, and reports.
import fs from 'node:fs';
import path from 'node:path';
import type {ChangedFiles} from '../event/changes.js';
import type {RunningHook} from '../event/running-hook.js';
import {Problem} from '../model/problem.js';
import {dueRuns, hasManyFolders} from '../model/tasks/due.js';
import {isFailed, type Outcome, type Skipped, type TaskRun} from '../model/tasks/outcome.js';
import {skipNotice} from '../model/tasks/skip.js';
import type {Task} from '../model/tasks/task.js';
import {say} from '../system/console.js';
import {temporaryFolder} from '../system/files.js';
import {findGruntfile} from '../system/grunt-project.js';
import type {Workspace} from '../workspace/workspace.js';
import {scriptsIn} from './launch/shell-task.js';
import {lacksGruntfile} from './old-branch.js';
import {reportFailures} from './report/verdict.js';
import {inOrder, isOutcomeOf, sideBySide} from './scheduler.js';
import {situationOf} from './situation.js';

const isSkipped = (entry: TaskRun | Outcome): entry is Skipped => 'reason' in entry;

/** Why a folder that `cwd` matches has nothing to run. A folder that is named outright must have the task. */
function whyNotIn(folder: string, task: Task): string | undefined {
  if (task.cwd === undefined) return undefined;
  if (!fs.existsSync(folder)) return 'its folder is gone';
  if (!hasManyFolders(task)) return undefined;
  if (task.kind === 'script' && !Object.hasOwn(scriptsIn(folder), task.script))
    return 'that package has no such script';
  return task.kind === 'grunt' && !findGruntfile(folder) ? 'that folder has no Gruntfile' : undefined;
}

/** Each run that is due, or else why it is not, in the order of the list. */
export function planRuns(hook: RunningHook, tasks: Task[], changed: ChangedFiles, cwd: string): (TaskRun | Skipped)[] {
  return dueRuns(tasks, situationOf(hook, changed, tasks)).map((entry) => {
    const reason = isSkipped(entry) ? undefined : whyNotIn(path.resolve(cwd, entry.folder), entry.task);
    return reason ? {...entry, status: 'skipped', reason, isNotable: false} : entry;
  });
}

/** Adds the outcomes to the workspace's, and returns them. */
export async function runDueTasks(
  hook: RunningHook,
  tasks: Task[],
  workspace: Workspace,
  isAhead = false,
): Promise<Outcome[]> {
  const plan = planRuns(hook, tasks, workspace, workspace.cwd);
  const due = plan.filter((entry) => !isSkipped(entry));
  const isParallel = hook.step.parallel && due.length > 1;
  let ended: Outcome[] = [];
  if (due.length > 0) {
    const session = {hook, workspace, isParallel, isAhead, scratch: workspace.scratch ?? temporaryFolder()};
    ended = await (isParallel ? sideBySide : inOrder)(session, due);
  }
  const outcomes = plan.map((entry) =>
    isSkipped(entry) ? entry : ended.find((outcome) => isOutcomeOf(entry, outcome))!,
  );
  workspace.outcomes.push(...outcomes);
  return outcomes;
}

/** Tells whether the hook may go on: every task passed, or `preventExit` is set. */
export async function runTaskList(hook: RunningHook, tasks: Task[], workspace: Workspace): Promise<boolean> {
  if (hook.foreign && !fs.existsSync(hook.dir)) {
    throw new Problem(
      `its tasks run in ${hook.dir}, which is gone.`,
      'Restore that folder, or run `grunt githooks --dest` again from the new one.',
    );
  }
  if (lacksGruntfile(hook, workspace)) {
    say(`${hook.name} ran no tasks: this branch has no ${hook.prefix}Gruntfile.`);
    return true;
  }
  const outcomes = await runDueTasks(hook, tasks, workspace);
  for (const {label, reason} of outcomes.filter(isSkipped).filter(({isNotable}) => isNotable))
    say(skipNotice(label, reason));
  if (!outcomes.some(isFailed)) return true;
  reportFailures(hook, workspace, outcomes);
  return hook.step.preventExit;
}
