// Which of Git's longer operations is under way. shell/hook/gate.sh has the same rule for a rebase.
import fs from 'node:fs';
import path from 'node:path';
import {resolveRef, type Repository} from '../system/git/git.js';

export function isRebasing(gitDir: string): boolean {
  const has = (name: string): boolean => fs.existsSync(path.join(gitDir, name));
  // `git am` uses rebase-apply too.
  return has('rebase-merge') || (has('rebase-apply') && !has('rebase-apply/applying'));
}

/** A clean merge has no MERGE_HEAD yet at pre-merge-commit, but Git names its commits in the environment. */
export function isMerging(gitDir: string): boolean {
  return (
    fs.existsSync(path.join(gitDir, 'MERGE_HEAD')) ||
    Object.keys(process.env).some((name) => name.startsWith('GITHEAD_'))
  );
}

/** The user typed `git commit`: no merge, pick or rebase is making this commit. */
export function isTypedCommit({top, gitDir}: Repository): boolean {
  return !process.env.GIT_REFLOG_ACTION && !isRebasing(gitDir) && !resolveRef('CHERRY_PICK_HEAD', {cwd: top});
}
