// One firing of a hook, whether by Git, by hand or in the background.
import path from 'node:path';
import type {HookConfig} from '../model/config/hook-config.js';
import {describeHook} from '../model/git-hooks.js';
import type {Skip} from '../model/tasks/skip.js';
import type {Project} from '../system/git/git.js';
import type {Claim} from '../system/processes/lock.js';

/** What the user has asked of a run by hand. */
export interface ByHand {
  /** The commit or tree to compare with. Without it, the hook judges what it would for Git. */
  from?: string;
  /** The commit to judge. Without it, the index. */
  to?: string;
  /** The index is a snapshot of all changes, staged or not, and is thrown away afterwards. */
  changed: boolean;
  /** With `changed`: only what differs from this tree counts as changed. Old problems are those of `from`, or HEAD. */
  since?: string;
  /** With `changed`: fixes go to the working files even if a task fails. */
  fix?: boolean;
  /** What a failed task or check has printed is kept, and read for problems. */
  readsProblems?: boolean;
  only: string[];
  plan: boolean;
}

/** A run that only fills the cache, before its hook fires. */
export interface Ahead {
  claim: Claim;
  /** Asked once the private copy holds this tree. */
  isWanted?(tree: string): boolean;
}

export interface HookEvent extends Project {
  name: string;
  /** As Git gave them, for scripts. They start where Git did. */
  givenArgs: string[];
  /** With absolute paths, since a task may run in another folder. */
  args: string[];
  stdin: string;
  /** Installed into another repository than the project's own, such as a server's. */
  foreign: boolean;
  /** Every tracked file counts as changed. */
  all: boolean;
  byHand?: ByHand;
  ahead?: Ahead;
  /** The index may hold another config than the installed one. */
  mayHaveNewConfig?: boolean;
  /** The id of the Git process that has fired the hook. */
  caller?: number;
  /** The file that Git has run, and the folder in which it did. */
  launcher: string;
  start: string;
  /** The folder of the project's installed sets, and the name of the one that is running. */
  home: string;
  set: string;
}

/** An event, as one of its targets sees it. */
export interface RunningHook extends HookEvent {
  config: HookConfig;
  skips: Skip[];
}

export function argumentsOf(hook: string, givenArgs: string[], start: string): Pick<HookEvent, 'givenArgs' | 'args'> {
  const isPath = (at: number): boolean | undefined => describeHook(hook).args[at]?.endsWith('file');
  return {givenArgs, args: givenArgs.map((arg, at) => (isPath(at) ? path.resolve(start, arg) : arg))};
}

/** Where our own Git calls run: on a server there is no work tree. */
export function gitFolder(hook: HookEvent): {cwd: string} {
  const onServer = hook.foreign || describeHook(hook.name).side === 'server';
  return {cwd: onServer ? hook.start : hook.repository.top};
}

/** The fields of each line that Git wrote to the hook. */
export function inputLines(hook: HookEvent): string[][] {
  return hook.stdin
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));
}
