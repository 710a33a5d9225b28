// The index that Git is committing: reading its tree, staging fixes in it, and confirming that nobody else has.
import fs from 'node:fs';
import path from 'node:path';
import {Problem} from '../../model/problem.js';
import {entriesOf, indexInfoOf, isSameEntry, type EntryChange} from '../../workspace/checkout/git-access.js';
import {duplicateFile, removePath, renamePatiently, signatureOf} from '../files.js';
import {letSignalsIn} from '../processes/runs.js';
import {joinRecords, startGit, WITHOUT_HOOKS, type GitOptions, type Repository} from './git.js';

/** An index as it was when we read its tree. */
export interface IndexSnapshot {
  tree: string;
  signature: string;
}

const DRAFT_FLAGS = [...WITHOUT_HOOKS, '-c', 'core.splitIndex=false', '-c', 'core.fsmonitor='];
/** An editor's `git status` rewrites the index without changing its tree, so we try again. */
const INDEX_ATTEMPTS = 5;
const INDEX_LOCK_WAIT_MS = 1000;

export class IndexChanged extends Problem {
  constructor() {
    super('what is staged changed while the tasks ran, so it has not been checked.', 'Commit again.');
  }
}

/** Under `commit -a` and `commit PATH` it is a lock file. */
export function committedIndex({gitDir}: Repository): string {
  return process.env.GIT_INDEX_FILE || path.join(gitDir, 'index');
}

/** Under `commit PATH`, the index that Git will keep afterwards is a second file. */
export function keptIndex(repository: Repository): string | undefined {
  const kept = path.join(repository.gitDir, 'index.lock');
  const isPartial = path.basename(committedIndex(repository)).startsWith('next-index-');
  return isPartial && fs.existsSync(kept) ? kept : undefined;
}

export function gitOnIndex({top}: Repository, index: string): GitOptions {
  return {cwd: top, env: {...process.env, GIT_INDEX_FILE: index}};
}

/** Git locks an index that it works on, and a kill would leave that lock behind. So we work on drafts. */
export function draftIndex(index: string, draft: string): string {
  const signature = signatureOf(index);
  removePath(`${draft}.lock`);
  if (signature) duplicateFile(index, draft);
  else removePath(draft);
  return signature;
}

/** Without --missing-ok, a blobless clone would download every file. */
async function treeOfDraft(at: GitOptions): Promise<string> {
  return (await startGit([...DRAFT_FLAGS, 'write-tree', '--missing-ok'], at)).trim();
}

export async function snapshotIndex(repository: Repository, scratch: string): Promise<IndexSnapshot> {
  const draft = path.join(scratch, 'staged-index');
  const signature = draftIndex(committedIndex(repository), draft);
  return {signature, tree: await treeOfDraft(gitOnIndex(repository, draft))};
}

/** Gives a `git add` that is under way the time to finish. */
async function outlastIndexLock(index: string): Promise<void> {
  const end = Date.now() + INDEX_LOCK_WAIT_MS;
  while (fs.existsSync(`${index}.lock`) && Date.now() < end) await new Promise((resolve) => setTimeout(resolve, 10));
}

/** Git commits the index as it is after the hook, whoever changed it. Throws unless it holds the expected tree. */
export async function confirmIndex(repository: Repository, expected: IndexSnapshot, scratch: string): Promise<void> {
  const index = committedIndex(repository);
  let seen = expected;
  for (let attempt = 0; attempt < INDEX_ATTEMPTS && seen.tree === expected.tree; attempt++) {
    await outlastIndexLock(index);
    if (signatureOf(index) === seen.signature) return;
    seen = await snapshotIndex(repository, scratch);
  }
  throw new IndexChanged();
}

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
async function applyToDraft(changes: EntryChange[], at: GitOptions): Promise<void> {
  const names = changes.map(({name}) => name);
  const present = entriesOf(names, at);
  const fitting = changes.filter(({name, old}) => !old || !present.has(name) || isSameEntry(present.get(name), old));
  const update = (flags: string[], input: string): Promise<string> =>
    startGit([...DRAFT_FLAGS, 'update-index', '-z', ...flags], {...at, input});
  await update(['--index-info'], indexInfoOf(fitting));

  for (const [flag, tag] of Object.entries({'--skip-worktree': /s/i, '--assume-unchanged': /[a-z]/})) {
    const tagged = fitting.filter(({name, now}) => now && tag.test(present.get(name)?.tag ?? ''));
    if (tagged.length > 0) await update([flag, '--stdin'], joinRecords(tagged.map(({name}) => name)));
  }
}

/** Changes an index in one step, and gives its new tree. With `expectedTree`, it must hold that tree until then. */
export async function stageInto(
  repository: Repository,
  index: string,
  changes: EntryChange[],
  expectedTree?: string,
): Promise<string> {
  const draft = path.join(repository.gitDir, 'githooks-index');
  const at = gitOnIndex(repository, draft);
  try {
    for (let attempt = 0; attempt < INDEX_ATTEMPTS; attempt++) {
      await outlastIndexLock(index);
      const signature = draftIndex(index, draft);
      if (!signature || (expectedTree && (await treeOfDraft(at)) !== expectedTree)) break;
      await applyToDraft(changes, at);
      const tree = await treeOfDraft(at);
      await letSignalsIn();
      if (swapIndex(draft, index, signature)) return tree;
    }
    throw new IndexChanged();
  } finally {
    removePath(draft);
  }
}

/** Stages the changes for this commit, and gives the tree that it then has. */
export async function stageChanges(repository: Repository, changes: EntryChange[], checked?: string): Promise<string> {
  const tree = await stageInto(repository, committedIndex(repository), changes, checked);
  const kept = keptIndex(repository);
  if (kept) await stageInto(repository, kept, changes);
  return tree;
}
