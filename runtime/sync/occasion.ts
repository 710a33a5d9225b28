// What kind of moment an update hook has fired at.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {askGit} from '../system/git/git.js';

/** A move is a pull, a switch or the end of a rebase. */
export type Occasion = 'too-early' | 'conflicts' | 'own-commit' | 'commit' | 'move';

function lastReflogEntry(hook: RunningHook): string {
  return (
    askGit(['log', '--walk-reflogs', '-1', '--no-show-signature', '--format=%gs%n%b', 'HEAD', '--'], {
      cwd: hook.repository.top,
    }) ?? ''
  );
}

const gitDirHas = ({repository}: RunningHook, name: string): boolean =>
  fs.existsSync(path.join(repository.gitDir, name));
const isSwitch = ({name, args}: RunningHook): boolean => name === 'post-checkout' && args[2] === '1';
const isFileCheckout = ({name, args}: RunningHook): boolean => name === 'post-checkout' && args[2] === '0';
const endsRebase = ({name, args}: RunningHook): boolean => name === 'post-rewrite' && args[0] === 'rebase';

function gitDirText(hook: RunningHook, name: string): string {
  return gitDirHas(hook, name) ? fs.readFileSync(path.join(hook.repository.gitDir, name), 'utf8') : '';
}

/** How many steps of a todo list make a commit or run something. */
function stepsIn(hook: RunningHook, name: string): number {
  return gitDirText(hook, name).match(/^(?!noop|drop|d )[a-z]/gm)?.length ?? 0;
}

/** `rebase --apply` checks out before it makes its folder, so only the reflog shows it. */
function startsApplyRebase(hook: RunningHook): boolean {
  if (!isSwitch(hook) || !/^(rebase|pull)(?:(?!: ).)*: checkout /.test(lastReflogEntry(hook))) return false;
  const toPick = ['rev-list', '-1', '--cherry-pick', '--right-only', '--no-merges', `HEAD...${hook.args[0]}`];
  return Boolean(askGit(toPick, {cwd: hook.repository.top}));
}

/** True while a rebase, `git am` or a series of picks has commits still to come. */
function isUnderWay(hook: RunningHook): boolean {
  if (endsRebase(hook)) return false;
  if (gitDirHas(hook, 'rebase-merge')) {
    // A rebase that picks nothing fires only its first post-checkout.
    return !isSwitch(hook) || stepsIn(hook, 'rebase-merge/git-rebase-todo') + stepsIn(hook, 'rebase-merge/done') > 0;
  }
  if (gitDirHas(hook, 'rebase-apply/applying')) {
    return Number(gitDirText(hook, 'rebase-apply/next')) < Number(gitDirText(hook, 'rebase-apply/last'));
  }
  return gitDirHas(hook, 'rebase-apply') || stepsIn(hook, 'sequencer/todo') > 1 || startsApplyRebase(hook);
}

/** Checking out one side of a file is part of resolving, even when it is the last conflict. */
function isResolving(hook: RunningHook): boolean {
  const heads = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD'];
  if (isFileCheckout(hook) && heads.some((name) => gitDirHas(hook, name))) return true;
  return Boolean(askGit(['ls-files', '--unmerged'], {cwd: hook.repository.top}));
}

function isOwnCommit(hook: RunningHook): boolean {
  const entry = lastReflogEntry(hook);
  // A revert that stopped for conflicts is logged as a plain commit.
  const isRevert = /^commit: (Revert|Reapply) "|^This reverts commit /m.test(entry);
  return /^commit( \((amend|initial)\))?: /.test(entry) && !isRevert;
}

export function occasionOf(hook: RunningHook): Occasion {
  if (hook.byHand) return 'move';
  if (isUnderWay(hook)) return 'too-early';
  if (isResolving(hook)) return 'conflicts';
  if (hook.name === 'post-commit' && isOwnCommit(hook)) return 'own-commit';
  return hook.name === 'post-merge' || endsRebase(hook) || isSwitch(hook) ? 'move' : 'commit';
}
