// Installed hooks also fire on branches from before they were set up, and on those such as gh-pages.
import type {RunningHook} from '../event/running-hook.js';
import {seenFrom} from '../model/paths.js';
import {CONFIG_FILE} from '../model/shape.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {askGit} from '../system/git/git.js';
import {findGruntfile, hasScaffold, isStandalone} from '../system/grunt-project.js';
import {commitIn, type Workspace} from '../workspace/workspace.js';

const isConfigFile = (name: string): boolean => name === CONFIG_FILE || /^gruntfile\./i.test(name);

/** The commit that deletes the Gruntfile or config is still checked: only a branch that never had it is let off. */
export function lacksConfig(hook: RunningHook, workspace: Workspace): boolean {
  const hasConfig = (folder: string): boolean => findGruntfile(folder) !== undefined || isStandalone(folder);
  if (hook.foreign || [hook.dir, workspace.cwd].some(hasConfig)) return false;
  return !workspace.deleted.some((name) => isConfigFile(seenFrom(hook.prefix, name)));
}

function isFromBeforeHooks(hook: RunningHook, workspace: Workspace): boolean {
  if (hook.foreign || hasScaffold(workspace.cwd)) return false;
  const commit = commitIn(workspace);
  const isOtherCommit = commit !== undefined && commit !== askGit(['rev-parse', 'HEAD'], {cwd: hook.repository.top});
  // Otherwise hooks/ is there, and has only not been staged.
  return isOtherCommit || !hasScaffold(hook.dir);
}

/** Such a branch cannot be expected to have our tasks. */
export function excuseOldBranch(hook: RunningHook, workspace: Workspace, outcome: Outcome): Outcome {
  if (!isFailed(outcome) || outcome.failure.cause !== 'no-task') return outcome;
  const {task, label, folder, files, failure} = outcome;
  const isNamedItself = failure.culprit === (task.kind === 'grunt' ? task.task : task.name);
  if (!isNamedItself || !isFromBeforeHooks(hook, workspace)) return outcome;
  return {
    task,
    label,
    folder,
    files,
    status: 'skipped',
    reason: 'as this branch has neither that task nor hooks/',
    isNotable: true,
  };
}
