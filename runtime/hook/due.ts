// Whether a target's scripts run for this event. The gate in sh only rules out the plainest cases beforehand.
import {changedFilesOf, type ChangedFiles} from '../event/changes.js';
import {isRebasing, isTypedCommit} from '../event/operation.js';
import type {HookEvent, RunningHook} from '../event/running-hook.js';
import {selectionsOf} from '../event/selection.js';
import {trustObjection} from '../event/trust.js';
import {tasksNamed, type HookConfig, type Template} from '../model/config/hook-config.js';
import {describeHook, judgesIndex} from '../model/git-hooks.js';
import {dueRuns} from '../model/tasks/due.js';
import type {Task} from '../model/tasks/task.js';
import {ownCommand} from '../model/wording.js';
import {situationOf} from '../run/situation.js';
import {lineToType} from '../sync/update-command.js';
import {say} from '../system/console.js';
import {askGit} from '../system/git/git.js';

export const tasksOf = ({config}: RunningHook): Task[] => tasksNamed(config, config.words);

export function changesOf(hook: RunningHook): Promise<ChangedFiles[]> {
  return Promise.all(selectionsOf(hook).map((selection) => changedFilesOf(hook, selection)));
}

const isInRebase = ({byHand, repository}: HookEvent): boolean => !byHand && isRebasing(repository.gitDir);

export const areChecksDue = (hook: RunningHook): boolean => !judgesIndex(hook.name) || !isInRebase(hook);

/** A commit that the user types at a rebase's stop goes unchecked, which they must hear. */
export function mentionRebase(event: HookEvent, configs: HookConfig[]): void {
  const staysOut = ({checks, templates}: HookConfig): boolean =>
    checks.length > 0 || templates.some(({skipsRebase}) => skipsRebase);
  if (event.name !== 'pre-commit' || !isInRebase(event) || process.env.GIT_REFLOG_ACTION) return;
  if (!configs.some(staysOut) || askGit(['diff-index', '--cached', '--quiet', 'HEAD'], {cwd: event.start}) === '')
    return;
  const line = lineToType(event, {command: `${ownCommand('run', event.name)} --from=HEAD~1`, cwd: '.'});
  say(`${event.name} is skipped during a rebase. To check this commit, run: ${line}`);
}

/** Says why a checkout or merge must not set off the branch's code. What the user has asked for may run. */
export function unaskedRunObjection({name, foreign, byHand, repository}: HookEvent): string | undefined {
  const {guarded, subject, isolated} = describeHook(name);
  if (!guarded || foreign || byHand || (subject === 'index' && !isolated && isTypedCommit(repository)))
    return undefined;
  return trustObjection(repository);
}

async function hasWork(hook: RunningHook, {onlyRunsTasks, needsStaged}: Template): Promise<boolean> {
  const isNarrowed = hook.config.files.length > 0 || describeHook(hook.name).subject === 'push';
  if (!isNarrowed && !onlyRunsTasks && !needsStaged) return true;
  const tasks = tasksOf(hook);
  return (await changesOf(hook)).some((changed) => {
    if (!onlyRunsTasks) return changed.applies && (!needsStaged || changed.changes.length > 0);
    // A task that is skipped by name still has that to report.
    return dueRuns(tasks, situationOf(hook, changed, tasks)).some((run) => !('reason' in run) || run.isNotable);
  });
}

export async function isTemplateDue(hook: RunningHook, template: Template): Promise<boolean> {
  // The update has its own rules for rebases and trust.
  if (template.updates) return true;
  const {target, words, tasks} = hook.config;
  if (template.skipsRebase && isInRebase(hook) && !tasks.some(({only}) => only.includes('rebase'))) return false;
  if (!(await hasWork(hook, template))) return false;

  const objection = unaskedRunObjection(hook);
  if (!objection) return true;
  say(
    `${hook.name} did not run ${words.length > 0 ? `"${words.join(' ')}"` : `target "${target}"`}: ${objection}.`,
    `If you trust it, run: ${ownCommand('run', hook.name)}`,
  );
  return false;
}
