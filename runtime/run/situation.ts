// Gathers the facts that decide which tasks are due.
import fs from 'node:fs';
import path from 'node:path';
import type {ChangedFiles} from '../event/changes.js';
import {layoutOf} from '../event/layout.js';
import {isMerging, isRebasing} from '../event/operation.js';
import {inputLines, type RunningHook} from '../event/running-hook.js';
import {commonBaseOf, isOnRemote, type Selection} from '../event/selection.js';
import type {Situation} from '../model/tasks/due.js';
import {describeHook} from '../model/git-hooks.js';
import {takesBase, type Task} from '../model/tasks/task.js';
import {askGit} from '../system/git/git.js';
import {openConsole} from '../system/platform.js';

/** During a rebase HEAD is detached, and a file names the branch. */
function currentRef({repository: {top, gitDir}}: RunningHook): string | undefined {
  const file = ['rebase-merge', 'rebase-apply'].map((name) => path.join(gitDir, name, 'head-name')).find(fs.existsSync);
  return file ? fs.readFileSync(file, 'utf8').trim() : askGit(['symbolic-ref', '--quiet', 'HEAD'], {cwd: top});
}

/** A push is about the branches that it updates, and any other hook about the one that is checked out. */
function branchesOf(hook: RunningHook, selection: Selection): string[] {
  const refs = (): string[] => {
    if ('refs' in selection && selection.refs.length > 0) return selection.refs;
    if (describeHook(hook.name).side !== 'server') return [currentRef(hook) ?? ''];
    return [...hook.args, ...inputLines(hook).map((fields) => fields.at(-1)!)];
  };
  return refs().flatMap((ref) => /^refs\/heads\/(.+)/.exec(ref)?.[1] ?? []);
}

function hasTerminal(): boolean {
  const terminal = openConsole('r');
  if (terminal !== undefined) fs.closeSync(terminal);
  return terminal !== undefined;
}

function obstacleOf({config, byHand}: RunningHook, {applies, selection, changes}: ChangedFiles): string | undefined {
  if (!applies) return "no changed file matches the hook's files";
  if (!byHand && isOnRemote(selection)) return 'the remote has this commit already';
  return config.needsChanges && selection.kind === 'index' && changes.length === 0 ? 'nothing is staged' : undefined;
}

/** What costs a call is looked up only if a task asks about it. */
export function situationOf(hook: RunningHook, changed: ChangedFiles, asked: Task[]): Situation {
  const {name, prefix, config, repository} = hook;
  const {selection} = changed;
  const tasks = [...asked, ...config.tasks.filter(({outputs}) => outputs)];
  const asksAbout = (start: string): boolean =>
    tasks.some(({only, skip}) => [...only, ...skip].some((condition) => condition.startsWith(start)));
  const endsRebase = name === 'pre-rebase' || (name === 'post-rewrite' && hook.args[0] === 'rebase');
  return {
    prefix,
    changes: describeHook(name).subject === 'none' && !hook.all ? undefined : changed.changes,
    listed: config.tasks,
    layout: () => layoutOf(hook, changed),
    base: tasks.some(takesBase) ? commonBaseOf(hook, selection) : undefined,
    isNarrowed: config.files.length > 0,
    obstacle: obstacleOf(hook, changed),
    isDeletion: selection.kind === 'deletion',
    isMerge: asksAbout('merge') && (name.includes('merge') || isMerging(repository.gitDir)),
    isRebase: asksAbout('rebase') && (endsRebase || (!hook.byHand && isRebasing(repository.gitDir))),
    branches: asksAbout('branch:') ? branchesOf(hook, selection) : [],
    hasTerminal: tasks.some(({interactive}) => interactive) && hasTerminal(),
    skips: hook.skips,
    only: hook.byHand?.only ?? [],
  };
}
