// What kind of moment an update hook has fired at.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {askGit} from '../system/git.js';

export type Occasion = 'too-early' | 'conflicts' | 'own-commit' | 'commit' | 'move';

function lastReflogEntry(hook: RunningHook): string {
  return (
    askGit(['log', '--walk-reflogs', '-1', '--no-show-signature', '--format=%gs%n%b', 'HEAD', '--'], {
      cwd: hook.repository.top,
    }) ?? ''
  );
}

/** True while a rebase, `git am` or a series of picks has commits still to come. */
function isUnderWay(hook: RunningHook): boolean {
  const {top, gitDir} = hook.repository;
  const has = (name: string): boolean => fs.existsSync(path.join(gitDir, name));
  const read = (name: string): string => (has(name) ? fs.readFileSync(path.join(gitDir, name), 'utf8') : '');
  const steps = (name: string): number => read(name).match(/^(?!noop|drop|d )[a-z]/gm)?.length ?? 0;

  if (hook.name === 'post-rewrite' && hook.args[0] === 'rebase') return false;
  // A rebase that picks nothing fires only its first post-checkout.
  const isSwitch = hook.name === 'post-checkout' && hook.args[2] === '1';
  if (has('rebase-merge'))
    return !isSwitch || steps('rebase-merge/git-rebase-todo') > 0 || steps('rebase-merge/done') > 0;
  if (has('rebase-apply/applying')) return Number(read('rebase-apply/next')) < Number(read('rebase-apply/last'));
  if (has('rebase-apply')) return true;
  if (steps('sequencer/todo') > 1) return true;

  // `rebase --apply` checks out before it makes its folder.
  if (!isSwitch || !/^(rebase|pull)(?:(?!: ).)*: checkout /.test(lastReflogEntry(hook))) return false;
  return Boolean(
    askGit(['rev-list', '-1', '--cherry-pick', '--right-only', '--no-merges', `HEAD...${hook.args[0]}`], {cwd: top}),
  );
}

export function occasionOf(hook: RunningHook): Occasion {
  if (hook.byHand) return 'move';
  if (isUnderWay(hook)) return 'too-early';

  const {top, gitDir} = hook.repository;
  const isFileCheckout = hook.name === 'post-checkout' && hook.args[2] === '0';
  const isMerging =
    isFileCheckout &&
    ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD'].some((name) => fs.existsSync(path.join(gitDir, name)));
  if (isMerging || askGit(['ls-files', '--unmerged'], {cwd: top})) return 'conflicts';

  if (hook.name === 'post-commit') {
    const entry = lastReflogEntry(hook);
    // A revert that stopped for conflicts is logged as a plain commit.
    const isRevert = /^commit: (Revert|Reapply) "|^This reverts commit /m.test(entry);
    return /^commit( \((amend|initial)\))?: /.test(entry) && !isRevert ? 'own-commit' : 'commit';
  }
  const isMove =
    hook.name === 'post-merge' || hook.args[0] === 'rebase' || (hook.name === 'post-checkout' && !isFileCheckout);
  return isMove ? 'move' : 'commit';
}
