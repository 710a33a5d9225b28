// Stages fixes in the index that Git is committing, all at once.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {namesOf} from '../model/values.js';
import {removePath, renamePatiently, signatureOf} from '../system/files.js';
import {entriesOf, hashFiles, isSameEntry, type EntryChange} from '../system/git/entries.js';
import {joinRecords, runGit, spawnGit, type GitOptions, type Repository} from '../system/git/git.js';
import {
  committedIndex,
  DRAFT_FLAGS,
  draftIndex,
  gitOnIndex,
  INDEX_ATTEMPTS,
  IndexChanged,
  keptIndex,
  outlastIndexLock,
  treeIdOf,
  updateIndex,
} from '../system/git/user-index.js';
import {letSignalsIn} from '../system/processes/runs.js';
import {emptyCommitProblem, lateWriteProblem} from './messages.js';

/** Makes the draft Git's lock file, as Git itself would. False if another process holds the lock. */
function lockWithDraft(draft: string, lock: string): boolean {
  try {
    fs.linkSync(draft, lock);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    // Some file systems have no hard links.
    fs.copyFileSync(draft, lock, fs.constants.COPYFILE_EXCL);
  }
  return true;
}

/** Swaps the draft in, unless the index has been written since `signature`. The same rename lets go of the lock. */
function swapIndex(draft: string, index: string, signature: string): boolean {
  // An index that is itself a lock file belongs to this commit alone.
  const source = index.endsWith('.lock') ? draft : `${index}.lock`;
  if (source !== draft && !lockWithDraft(draft, source)) return false;
  let isSwapped = false;
  try {
    if (signatureOf(index) !== signature) return false;
    renamePatiently(source, index);
    isSwapped = true;
    return true;
  } finally {
    if (!isSwapped) removePath(source);
  }
}

/** A path where the user has staged something else is left alone, which can happen only under `commit PATH`. */
function applyToDraft(changes: EntryChange[], at: GitOptions): void {
  const present = entriesOf(namesOf(changes), at);
  const fitting = changes.filter(({name, old}) => !old || !present.has(name) || isSameEntry(present.get(name), old));
  updateIndex(fitting, at);

  for (const [flag, tag] of Object.entries({'--skip-worktree': /s/i, '--assume-unchanged': /[a-z]/})) {
    const input = joinRecords(namesOf(fitting.filter(({name, now}) => now && tag.test(present.get(name)?.tag ?? ''))));
    if (input !== '') runGit([...DRAFT_FLAGS, 'update-index', '-z', flag, '--stdin'], {...at, input});
  }
}

export interface Staging {
  repository: Repository;
  scratch: string;
  changes: EntryChange[];
}

/** Changes an index in one step, and gives its new tree. With `expectedTree`, it must hold that tree until then. */
export async function stageInto(
  index: string,
  {repository, scratch, changes}: Staging,
  expectedTree?: string,
): Promise<string> {
  const draft = path.join(repository.gitDir, 'githooks-index');
  try {
    for (let attempt = 0; attempt < INDEX_ATTEMPTS; attempt++) {
      await outlastIndexLock(index);
      const signature = draftIndex(index, draft);
      if (!signature || (expectedTree && treeIdOf(repository, draft, scratch) !== expectedTree)) break;
      applyToDraft(changes, gitOnIndex(repository, draft));
      const tree = treeIdOf(repository, draft, scratch);
      await letSignalsIn();
      if (swapIndex(draft, index, signature)) return tree;
    }
    throw new IndexChanged();
  } finally {
    removePath(draft);
  }
}

function storeFiles(changes: EntryChange[], source: GitOptions): void {
  const present = changes.filter(({now}) => now);
  const ids = hashFiles(namesOf(present), source, ['-w']);
  const changedSince = present.filter(({name, now}) => ids.get(name) !== now!.id);
  if (changedSince.length > 0) throw lateWriteProblem(namesOf(changedSince));
}

/** Stages the changes for this commit, and gives the tree that it then has. `source` is where their files are. */
export async function stageFiles(staging: Staging, source: GitOptions, checked?: string): Promise<string> {
  const {repository, changes} = staging;
  storeFiles(changes, source);
  const tree = await stageInto(committedIndex(repository), staging, checked);
  const kept = keptIndex(repository);
  if (kept) await stageInto(kept, staging);
  // Until an index named them, `git gc` was free to remove them.
  storeFiles(changes, source);
  return tree;
}

/** Only pre-commit makes Git read the index again, and --fix has an index of its own. Under --all, a rewrite is the finding. */
export function canStageFixes(hook: RunningHook): boolean {
  return (hook.name === 'pre-commit' || hook.byHand?.fix === true) && !hook.all;
}

/** Git has already decided that there is something to commit, and would not notice that it is gone. */
export function refuseEmptyCommit({repository, byHand}: RunningHook, fixed: string[]): void {
  if (byHand?.changed || fs.existsSync(path.join(repository.gitDir, 'MERGE_HEAD'))) return;
  const args = ['diff-index', '--cached', '--quiet', '--ita-invisible-in-index', '--ignore-submodules=none', 'HEAD'];
  if (spawnGit([...args, '--'], {cwd: repository.top}).status === 0) throw emptyCommitProblem(fixed);
}
