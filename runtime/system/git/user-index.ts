// The index that Git is committing: reading its tree, and confirming that nobody has changed it.
import fs from 'node:fs';
import path from 'node:path';
import {setTimeout as pause} from 'node:timers/promises';
import {Problem} from '../../model/problem.js';
import {duplicateFile, makePrivateFolder, removePath, signatureOf, writeIfChanged} from '../files.js';
import type {EntryChange} from './entries.js';
import {objectsOf, runGit, startGit, WITHOUT_HOOKS, type GitOptions, type Repository} from './git.js';

/** An index as it was when we read its tree. */
export interface IndexSnapshot {
  tree: string;
  signature: string;
}

export const DRAFT_FLAGS = [...WITHOUT_HOOKS, '-c', 'core.splitIndex=false', '-c', 'core.fsmonitor='];
/** An editor's `git status` rewrites the index without changing its tree, so we try again. */
export const INDEX_ATTEMPTS = 5;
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
export const WRITE_TREE = [...DRAFT_FLAGS, 'write-tree', '--missing-ok'];

/** It stores the tree beside the index's files, so that it can be checked out. */
export async function snapshotIndex(repository: Repository, scratch: string): Promise<IndexSnapshot> {
  const draft = path.join(scratch, 'staged-index');
  const signature = draftIndex(committedIndex(repository), draft);
  return {signature, tree: (await startGit(WRITE_TREE, gitOnIndex(repository, draft))).trim()};
}

/** Git then reads the user's objects, and writes new ones to `scratch`. */
export function withScratchObjects(repository: Repository, scratch: string, at: GitOptions): GitOptions {
  const objects = path.join(scratch, 'objects');
  makePrivateFolder(objects);
  writeIfChanged(path.join(objects, 'info/alternates'), `${objectsOf(repository)}\n`);
  return {...at, env: {...at.env, GIT_OBJECT_DIRECTORY: objects}};
}

/**
 * The id of the tree that an index would have after these changes. The tree goes to `scratch`. In the user's
 * repository, Git would commit it as it is, even if `git gc` had meanwhile removed one of its files.
 */
export function treeIdOf(repository: Repository, index: string, scratch: string, changes: EntryChange[] = []): string {
  const draft = path.join(scratch, 'trial-index');
  draftIndex(index, draft);
  const at = withScratchObjects(repository, scratch, gitOnIndex(repository, draft));
  if (changes.length > 0) updateIndex(changes, at);
  return runGit(WRITE_TREE, at).trim();
}

export function updateIndex(changes: EntryChange[], at: GitOptions): void {
  const input = changes.map(({name, old, now}) => `${now?.mode ?? 0} ${(now ?? old)!.id}\t${name}\0`).join('');
  runGit([...DRAFT_FLAGS, 'update-index', '-z', '--index-info'], {...at, input});
}

/** Gives a `git add` that is under way the time to finish. */
export async function outlastIndexLock(index: string): Promise<void> {
  const end = Date.now() + INDEX_LOCK_WAIT_MS;
  while (fs.existsSync(`${index}.lock`) && Date.now() < end) await pause(10);
}

/** Git commits the index as it is after the hook, whoever changed it. Throws unless it holds the expected tree. */
export async function confirmIndex(repository: Repository, expected: IndexSnapshot, scratch: string): Promise<void> {
  const index = committedIndex(repository);
  let seen = expected;
  for (let attempt = 0; attempt < INDEX_ATTEMPTS && seen.tree === expected.tree; attempt++) {
    await outlastIndexLock(index);
    if (signatureOf(index) === seen.signature) return;
    const signature = signatureOf(index);
    seen = {signature, tree: treeIdOf(repository, index, scratch)};
  }
  throw new IndexChanged();
}
