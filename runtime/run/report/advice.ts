// What to do about tasks that have failed.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type {RunningHook} from '../../event/running-hook.js';
import {describeHook} from '../../model/git-hooks.js';
import {isInside} from '../../model/paths.js';
import {isDiskFull, listSome} from '../../model/problem.js';
import {quoteForPeople} from '../../model/quote.js';
import {CONFIG_FILE} from '../../model/shape.js';
import type {FailedOutcome} from '../../model/tasks/outcome.js';
import {howToInstall} from '../../model/tasks/programs.js';
import {culpritOf} from '../../model/tasks/summary.js';
import {takesFiles} from '../../model/tasks/task.js';
import {ownCommand, packageInstall} from '../../model/wording.js';
import {freeBytesAt, readText} from '../../system/files.js';
import {askGit, splitRecords, type Project} from '../../system/git/git.js';
import {findGruntfile, hasScaffold, isStandalone} from '../../system/grunt-project.js';
import {locateCopy} from '../../workspace/checkout/location.js';
import {editedNames} from '../../workspace/effects/effects.js';
import {commitIn, type Workspace} from '../../workspace/workspace.js';
import {adviseOnLeftOut, adviseOnStalePackages, adviseOnUntracked} from './left-out.js';

/** The set-up files that the copy lacks, or has in another version than the work tree. */
function unstagedSetup(hook: RunningHook, workspace: Workspace, {task, folder}: FailedOutcome): string[] {
  const name = task.kind === 'script' ? path.posix.join(folder, 'package.json') : findGruntfile(hook.dir);
  const textIn = (project: string): string =>
    name && fs.existsSync(path.join(project, name)) ? readText(path.join(project, name)) : '';
  const scaffold = isStandalone(hook.dir) ? [CONFIG_FILE, 'hooks'] : ['hooks'];
  return [
    ...(name && textIn(hook.dir) !== textIn(workspace.cwd) ? [name] : []),
    ...(hasScaffold(hook.dir) && !hasScaffold(workspace.cwd) ? scaffold : []),
  ];
}

function adviseOnMissingTask(hook: RunningHook, workspace: Workspace, outcome: FailedOutcome): string {
  const unstaged = unstagedSetup(hook, workspace, outcome);
  if (unstaged.length === 0) {
    const otherCause = isStandalone(hook.dir)
      ? 'Add that script to package.json.'
      : `Mend any error above. If a plugin provides it, run \`${packageInstall()}\`.`;
    return `${otherCause} If the name is wrong, correct it and run \`${ownCommand('install')}\`.`;
  }
  const state = commitIn(workspace) ? 'committed' : 'staged';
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
    case 'no-base':
      return 'A first commit, a first push and --all have nothing to compare with. Run the whole check by hand.';
    case 'timeout':
      return `If it needs longer, raise its \`timeout\` and run \`${ownCommand('install')}\`.`;
    case 'rewrote':
      return 'Run that task on those files, and commit the result.';
    case 'status':
      return undefined;
  }
}

/** A tool's own output has the line numbers of the copy. Says which of the files in it differ on disk, and why. */
function adviseOnLineNumbers(hook: RunningHook, workspace: Workspace, failures: FailedOutcome[]): string[] {
  const raw = failures.filter(
    ({task, failure, isOutputReplaced}) => task.isolate && failure.cause === 'status' && !isOutputReplaced,
  );
  if (workspace.kind !== 'copy' || commitIn(workspace) || hook.byHand?.fix || raw.length === 0) return [];

  const isNamedIn = (output: string) => (name: string) => output.includes(path.posix.basename(name));
  const likely = raw.flatMap(({task, files, lastOutput}) => {
    const named = files.filter(isNamedIn(lastOutput));
    return named.length > 0 || !takesFiles(task) ? named : files;
  });
  const modified = new Set(splitRecords(askGit(['ls-files', '--modified', '-z'], {cwd: hook.repository.top}) ?? ''));
  const partly = [...new Set(likely)].filter((name) => modified.has(name));
  const fixed = editedNames(workspace.soFar()).filter((name) =>
    raw.some(({lastOutput}) => isNamedIn(lastOutput)(name)),
  );
  return [
    partly.length > 0 &&
      `${listSome(partly)} ${partly.length > 1 ? 'are' : 'is'} partly staged, so the line numbers above are those of the staged text.`,
    fixed.length > 0 &&
      `The line numbers above are those of ${listSome(fixed)} as the tasks rewrote it, and not as you have it.`,
  ].filter((line) => line !== false);
}

function howToSkip({name, config}: RunningHook, failures: FailedOutcome[]): string | undefined {
  const {command} = describeHook(name);
  const nameOf = (outcome: FailedOutcome): string => {
    if (outcome.task.kind === 'grunt' && config.command !== undefined) return config.target;
    return outcome.failure.cause === 'no-task' ? outcome.task.name : culpritOf(outcome);
  };
  const names = new Set(failures.map((outcome) => nameOf(outcome).replace(/\s+/g, '-')));
  return command && `skip it once: GITHOOKS_SKIP=${quoteForPeople([...names].join())} ${command}`;
}

function howToMend({name, byHand}: RunningHook, workspace: Workspace): string {
  if (!describeHook(name).isolated || byHand?.changed) return 'Fix what is reported above';
  return `Fix and ${commitIn(workspace) ? 'commit' : 'stage'} the files above`;
}

/** A failed write seldom names its file, so `known` is often missing. The fullest of our places then stands in. */
export function describeFullDisk({repository}: Project, known?: string): [cause: string, fix: string] {
  const cache = path.dirname(locateCopy(repository).root);
  const places = [cache, repository.gitDir, repository.top, os.tmpdir()];
  const place = known ?? places.sort((one, other) => freeBytesAt(one) - freeBytesAt(other))[0]!;
  const move = isInside(cache, place) ? ' To keep the private copy on another disk, set XDG_CACHE_HOME.' : '';
  return [`there is no space left for ${place}: its disk is full.`, `Free some space there, and try again.${move}`];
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

  lines.push(...adviseOnLineNumbers(hook, workspace, failures));
  const output = failures.map(({lastOutput}) => lastOutput).join('\n');
  if (isDiskFull(output)) lines.push(`It may be that ${describeFullDisk(hook).join(' ')}`);
  if (workspace.kind !== 'copy') return lines;
  const missed = [...adviseOnUntracked(hook.repository, output), ...adviseOnLeftOut(workspace, output)];
  return [...lines, ...missed, ...adviseOnStalePackages(workspace)];
}
