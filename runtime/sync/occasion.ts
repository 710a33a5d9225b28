// What kind of moment an update hook has fired at.
import fs from 'node:fs';
import path from 'node:path';
import type {HookEvent} from '../event/running-hook.js';
import {askGit, resolveRef} from '../system/git/git.js';

/** A move is a pull, a switch or the end of a rebase. */
export type Occasion = 'too-early' | 'conflicts' | 'own-commit' | 'commit' | 'move';

function lastReflogEntry(hook: HookEvent): string {
  return (
    askGit(['log', '--walk-reflogs', '-1', '--no-show-signature', '--format=%gs%n%b', 'HEAD', '--'], {
      cwd: hook.repository.top,
    }) ?? ''
  );
}

const gitDirHas = ({repository}: HookEvent, name: string): boolean => fs.existsSync(path.join(repository.gitDir, name));
const isSwitch = ({name, args}: HookEvent): boolean => name === 'post-checkout' && args[2] === '1';
const isFileCheckout = ({name, args}: HookEvent): boolean => name === 'post-checkout' && args[2] === '0';
const endsRebase = ({name, args}: HookEvent): boolean => name === 'post-rewrite' && args[0] === 'rebase';

function gitDirText(hook: HookEvent, name: string): string {
  return gitDirHas(hook, name) ? fs.readFileSync(path.join(hook.repository.gitDir, name), 'utf8') : '';
}

/** How many steps of a todo list make a commit or run something. */
function stepsIn(hook: HookEvent, name: string): number {
  return gitDirText(hook, name).match(/^(?!noop|drop|d )[a-z]/gm)?.length ?? 0;
}

/** `rebase --apply` checks out before it makes its folder, so only the reflog shows it. */
function startsApplyRebase(hook: HookEvent): boolean {
  if (!isSwitch(hook) || !/^(rebase|pull)(?:(?!: ).)*: checkout /.test(lastReflogEntry(hook))) return false;
  const toPick = ['rev-list', '-1', '--cherry-pick', '--right-only', '--no-merges', `HEAD...${hook.args[0]}`];
  return Boolean(askGit(toPick, {cwd: hook.repository.top}));
}

/** True while a rebase, `git am` or a series of picks has commits still to come. */
function isUnderWay(hook: HookEvent): boolean {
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
function isResolving(hook: HookEvent): boolean {
  const heads = ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD'];
  if (isFileCheckout(hook) && heads.some((name) => resolveRef(name, {cwd: hook.repository.top}))) return true;
  return Boolean(askGit(['ls-files', '--unmerged'], {cwd: hook.repository.top}));
}

function isOwnCommit(hook: HookEvent): boolean {
  const entry = lastReflogEntry(hook);
  // A revert that stopped for conflicts is logged as a plain commit.
  const isRevert = /^commit: (Revert|Reapply) "|^This reverts commit /m.test(entry);
  return /^commit( \((amend|initial)\))?: /.test(entry) && !isRevert;
}

export function occasionOf(hook: HookEvent): Occasion {
  if (hook.byHand) return 'move';
  if (isUnderWay(hook)) return 'too-early';
  if (isResolving(hook)) return 'conflicts';
  if (hook.name === 'post-commit' && isOwnCommit(hook)) return 'own-commit';
  return hook.name === 'post-merge' || endsRebase(hook) || isSwitch(hook) ? 'move' : 'commit';
}
