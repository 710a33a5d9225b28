// Tells the user how a hook's tasks ended, and what to do about it.
import fs from 'node:fs';
import path from 'node:path';
import type {Workspace} from '../copy/workspace.js';
import type {RunningHook} from '../event/running-hook.js';
import {describeHook} from '../model/git-hooks.js';
import {listSome} from '../model/problem.js';
import {quoteForPeople} from '../model/quote.js';
import {say} from '../system/console.js';
import {readText} from '../system/files.js';
import {askGit} from '../system/git.js';
import {findGruntfile, hasScaffold} from '../system/grunt-project.js';

export interface TaskResult {
  name: string;
  status: 'passed' | 'failed' | 'skipped' | 'not run' | 'missing';
  seconds?: number;
  /** The task within an alias that failed or is missing. */
  culprit?: string;
}

function canRefuse({name, args}: RunningHook): boolean {
  return describeHook(name).refuses && (name !== 'reference-transaction' || args[0]?.startsWith('prepar') === true);
}

/** The words that a failure starts with. */
export function failureHeading(hook: RunningHook): string {
  return canRefuse(hook) && !hook.step.preventExit ? `${hook.name} refused:` : `${hook.name}:`;
}

/** A branch from before the hooks were set up cannot be expected to have their tasks. */
export function excuseOldBranch(hook: RunningHook, workspace: Workspace, task: TaskResult): void {
  if (hook.foreign || hasScaffold(workspace.cwd) || (task.culprit ?? task.name) !== task.name) return;
  const isOtherCommit =
    workspace.commit && workspace.commit !== askGit(['rev-parse', 'HEAD'], {cwd: hook.repository.top});
  if (hasScaffold(hook.dir) && !isOtherCommit) return;
  task.status = 'skipped';
  say(`skipped "${task.name}": this branch has neither that task nor hooks/.`);
}

/** The set-up files that the copy lacks, or has in another version than the work tree. */
function unstagedSetup(hook: RunningHook, workspace: Workspace, task: TaskResult): string[] {
  const name = task.name.startsWith('npm:') ? 'package.json' : findGruntfile(hook.dir);
  const read = (folder: string): string =>
    name && fs.existsSync(path.join(folder, name)) ? readText(path.join(folder, name)) : '';
  return [
    ...(name && read(hook.dir) !== read(workspace.cwd) ? [name] : []),
    ...(hasScaffold(hook.dir) && !hasScaffold(workspace.cwd) ? ['hooks'] : []),
  ];
}

function adviseOnMissing(hook: RunningHook, workspace: Workspace, task: TaskResult): string {
  const unstaged = unstagedSetup(hook, workspace, task);
  if (unstaged.length === 0)
    return 'Mend any error above. If a plugin provides it, run `npm install`. If the name is wrong, correct it and run `grunt githooks`.';
  const state = workspace.commit ? 'committed' : 'staged';
  return `Your ${unstaged.join(' and ')} ${unstaged.length > 1 ? 'are' : 'is'} not ${state}, and tasks see only what is: git add ${unstaged.join(' ')}`;
}

function summarise(hook: RunningHook, results: TaskResult[]): void {
  const width = Math.max(...results.map(({name}) => name.length));
  const row = ({name, status, seconds}: TaskResult): string =>
    `${status.padEnd(7)}  ${name.padEnd(width)}  ${seconds === undefined ? '' : `${seconds.toFixed(1)}s`}`.trimEnd();
  say(hook.name, ...results.map(row));
}

export function reportVerdict(
  hook: RunningHook,
  workspace: Workspace,
  results: TaskResult[],
  faults: TaskResult[],
): void {
  if (results.length > 1 && hook.step.command === undefined) summarise(hook, results);
  if (faults.length === 0) return;

  const nameOf = (task: TaskResult): string => task.culprit ?? (task.name || hook.step.command!);
  const causes = faults.map((task) => {
    const alias = nameOf(task).startsWith(task.name.replace(/^staged:/, '')) ? '' : ` (in "${task.name}")`;
    return `task "${nameOf(task)}"${alias} ${task.status === 'missing' ? 'was not found' : 'failed'}`;
  });
  const advice = faults
    .filter(({status}) => status === 'missing')
    .slice(0, 1)
    .map((task) => adviseOnMissing(hook, workspace, task));

  const {command, isolated} = describeHook(hook.name);
  const names =
    hook.step.command === undefined
      ? faults.map((task) => (task.status === 'missing' ? task.name : nameOf(task)))
      : [hook.step.target];
  const once = `skip it once: GITHOOKS_SKIP=${quoteForPeople(names.join())} ${command}`;
  const mend = isolated
    ? `Fix and ${hook.name === 'pre-push' ? 'commit' : 'stage'} the files above`
    : 'Fix what is reported above';
  if (command && canRefuse(hook)) advice.push(advice.length > 0 ? `Or ${once}` : `${mend}, or ${once}`);
  else if (advice.length === 0) advice.push(`${mend}.`);

  if (workspace.leftOut.length > 0 && faults.some(({status}) => status === 'failed')) {
    advice.push(
      `Tasks do not see the ignored ${listSome(workspace.leftOut)}. If they must, add to the hook's \`link\` option, or set \`isolate: false\`.`,
    );
  }
  say(`${failureHeading(hook)} ${causes.join(', ')}.`, ...advice);
}
