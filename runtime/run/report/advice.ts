// What to do about tasks that have failed.
import fs from 'node:fs';
import path from 'node:path';
import {adviseOnLeftOut} from './left-out.js';
import type {Workspace} from '../../workspace/workspace.js';
import type {RunningHook} from '../../event/running-hook.js';
import {describeHook} from '../../model/git-hooks.js';
import type {FailedOutcome} from '../../model/tasks/outcome.js';
import {listSome} from '../../model/problem.js';
import {howToInstall} from '../../model/tasks/programs.js';
import {quoteForPeople} from '../../model/quote.js';
import {culpritOf} from '../../model/tasks/summary.js';
import {takesFiles} from '../../model/tasks/task.js';
import {readText} from '../../system/files.js';
import {askGit, splitRecords} from '../../system/git/git.js';
import {findGruntfile, hasScaffold} from '../../system/grunt-project.js';

/** The set-up files that the copy lacks, or has in another version than the work tree. */
function unstagedSetup(hook: RunningHook, workspace: Workspace, {task, folder}: FailedOutcome): string[] {
  const name = task.kind === 'script' ? path.posix.join(folder, 'package.json') : findGruntfile(hook.dir);
  const textIn = (project: string): string =>
    name && fs.existsSync(path.join(project, name)) ? readText(path.join(project, name)) : '';
  return [
    ...(name && textIn(hook.dir) !== textIn(workspace.cwd) ? [name] : []),
    ...(hasScaffold(hook.dir) && !hasScaffold(workspace.cwd) ? ['hooks'] : []),
  ];
}

function adviseOnMissingTask(hook: RunningHook, workspace: Workspace, outcome: FailedOutcome): string {
  const unstaged = unstagedSetup(hook, workspace, outcome);
  if (unstaged.length === 0) {
    return 'Mend any error above. If a plugin provides it, run `npm install`. If the name is wrong, correct it and run `grunt githooks`.';
  }
  const state = workspace.commit ? 'committed' : 'staged';
  return `Your ${unstaged.join(' and ')} ${unstaged.length > 1 ? 'are' : 'is'} not ${state}, and tasks see only what is: git add ${unstaged.join(' ')}`;
}

/** Undefined where the task's own output says what is wrong. */
function adviseOnCause(hook: RunningHook, workspace: Workspace, outcome: FailedOutcome): string | undefined {
  const {failure} = outcome;
  switch (failure.cause) {
    case 'no-task':
      return adviseOnMissingTask(hook, workspace, outcome);
    case 'no-program':
      return howToInstall(failure.program);
    case 'timeout':
      return 'If it needs longer, raise its `timeout` and run `grunt githooks`.';
    case 'rewrote':
      return 'Run that task on those files, and commit the result.';
    case 'status':
      return undefined;
  }
}

/** The files that a failure is likely about, and that differ on disk from what the task saw. */
function partlyStagedFiles(hook: RunningHook, workspace: Workspace, failures: FailedOutcome[]): string[] {
  const {top} = hook.repository;
  const isolated = failures.filter(({task, failure}) => task.isolate && failure.cause === 'status');
  if (workspace.top === top || workspace.commit || isolated.length === 0) return [];

  const modified = new Set(splitRecords(askGit(['ls-files', '--modified', '-z'], {cwd: top}) ?? ''));
  const names = isolated.flatMap(({task, files, lastOutput}) => {
    const named = files.filter((name) => lastOutput.includes(path.posix.basename(name)));
    return named.length > 0 || !takesFiles(task) ? named : files;
  });
  return [...new Set(names)].filter((name) => modified.has(name));
}

function howToSkip({name, step}: RunningHook, failures: FailedOutcome[]): string | undefined {
  const {command} = describeHook(name);
  const nameOf = (outcome: FailedOutcome): string => {
    if (outcome.task.kind === 'grunt' && step.command !== undefined) return step.target;
    return outcome.failure.cause === 'no-task' ? outcome.task.name : culpritOf(outcome);
  };
  const names = new Set(failures.map((outcome) => nameOf(outcome).replace(/\s+/g, '-')));
  return command && `skip it once: GITHOOKS_SKIP=${quoteForPeople([...names].join())} ${command}`;
}

function howToMend({name}: RunningHook, {commit}: Workspace): string {
  if (!describeHook(name).isolated) return 'Fix what is reported above';
  return `Fix and ${commit ? 'commit' : 'stage'} the files above`;
}

export function adviceOn(
  hook: RunningHook,
  workspace: Workspace,
  failures: FailedOutcome[],
  refuses: boolean,
): string[] {
  const lines = [...new Set(failures.flatMap((outcome) => adviseOnCause(hook, workspace, outcome) ?? []))];
  const skipping = refuses && !hook.byHand ? howToSkip(hook, failures) : undefined;
  if (lines.length === 0) lines.push(howToMend(hook, workspace) + (skipping ? `, or ${skipping}` : '.'));
  else if (skipping) lines.push(`Or ${skipping}`);

  const partly = partlyStagedFiles(hook, workspace, failures);
  if (partly.length > 0) {
    lines.push(
      `${listSome(partly)} ${partly.length > 1 ? 'are' : 'is'} partly staged, so the line numbers above are those of the staged text.`,
    );
  }
  return [...lines, ...adviseOnLeftOut(workspace, failures.map(({lastOutput}) => lastOutput).join('\n'))];
}
