// The user's own files as a workspace: for `isolate: false`, and for hooks that judge no content.
import path from 'node:path';
import type {ChangedFiles} from '../../event/changes.js';
import type {RunningHook} from '../../event/running-hook.js';
import {temporaryFolder} from '../../system/files.js';
import {listIndexed} from '../../system/git/entries.js';
import {committedIndex, draftIndex, gitOnIndex, snapshotIndex} from '../../system/git/user-index.js';
import type {Effects} from '../effects/effects.js';
import {Observer} from '../effects/observer.js';
import type {WorkTree} from '../workspace.js';
import {wrapGit} from './git-wrapper.js';

const NO_EFFECTS: Effects = {written: [], staged: [], undone: [], untracked: [[], []]};

/** For tasks whose changes are none of our business. */
export function plainWorkTree(hook: RunningHook, changed: ChangedFiles): WorkTree {
  return {
    ...changed,
    ...{kind: 'work-tree', top: hook.repository.top, cwd: hook.dir, scratch: temporaryFolder(), env: {}},
    partlyStaged: new Set(),
    observe: async (work) => [await work(), NO_EFFECTS],
    soFar: () => NO_EFFECTS,
  };
}

/** For tasks that judge the index. With `draft`, they stage into a file of ours, and the user's index stays as it is. */
export async function observedWorkTree(
  hook: RunningHook,
  changed: ChangedFiles,
  staging: 'draft' | 'index',
): Promise<WorkTree> {
  const {repository} = hook;
  const plain = plainWorkTree(hook, changed);
  const {scratch} = plain;
  const {tree} = await snapshotIndex(repository, scratch);
  const index = committedIndex(repository);
  const [firstIndex, taskIndex] = [
    path.join(scratch, 'first'),
    staging === 'draft' ? path.join(scratch, 'index') : index,
  ];
  draftIndex(index, firstIndex);
  if (taskIndex !== index) draftIndex(index, taskIndex);

  const at = gitOnIndex(repository, firstIndex);
  const modified = new Set(listIndexed(['--modified'], changed.changed, at));
  const partlyStaged = changed.changed.filter((name) => modified.has(name));
  const {observe, soFar} = new Observer({at, tree, taskIndex, names: changed.changed, partlyStaged});
  // Under `commit -a`, `commit PATH` and --changed too, Git by itself would not find the right index.
  const needsWrapper = taskIndex !== index || index.endsWith('.lock') || hook.byHand?.changed;
  // The folder for temporary files may not allow programs.
  const env = needsWrapper ? wrapGit(repository, taskIndex, temporaryFolder(repository.gitDir)) : {};
  return {...plain, env, observe, soFar, partlyStaged: new Set(partlyStaged)};
}
