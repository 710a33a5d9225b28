// Shows tasks exactly what is being committed or pushed, without touching the user's files.
import fs from 'node:fs';
import path from 'node:path';
import {changedFilesOf} from '../event/changes.js';
import type {RunningHook} from '../event/running-hook.js';
import type {Selection} from '../event/selection.js';
import {describeHook} from '../model/git-hooks.js';
import {isInside, relativePath, upwards} from '../model/paths.js';
import {explain, Problem} from '../model/problem.js';
import {say} from '../system/console.js';
import {removePath, signatureOf} from '../system/files.js';
import {withLock} from '../system/lock.js';
import {checkOutTree, committedIndex, stagedTree} from './checkout.js';
import {handBackFromCopy, mentionDropped, watchFiles, watchWorkTree} from './fixes.js';
import {createGitDirectory, readRefs, withoutRestored} from './git-directory.js';
import {linkOuterPackages} from './ignored-files.js';
import {cacheFolder, openCopy, pruneCopies, type Copy} from './location.js';
import type {Work, Workspace} from './workspace.js';

const PATIENCE_MS = 1000;

/** The workspace on the user's own tree. */
export async function inPlace(hook: RunningHook, selection: Selection): Promise<Workspace> {
  const changedFiles = await changedFilesOf(hook, selection);
  return {...changedFiles, top: hook.repository.top, cwd: hook.dir, leftOut: [], env: {}, outcomes: []};
}

function placeIn({top, scratch}: Copy, hook: RunningHook): Pick<Workspace, 'top' | 'cwd' | 'scratch'> {
  return {top, cwd: path.resolve(top, hook.prefix), scratch};
}

function cannotCopy(error: unknown): Error {
  return new Problem(
    `could not make the private copy in ${cacheFolder()}: ${explain(error)}`,
    'Check that the folder is writable and its disk is not full, or point XDG_CACHE_HOME elsewhere.',
  );
}

/** Fills the copy with `commit`, or else with the index. */
async function fillCopy(hook: RunningHook, copy: Copy, commit?: string): Promise<{tree: string; leftOut: string[]}> {
  const {repository} = hook;
  const progress = setTimeout(() => {
    say('copying the files for the tasks to check. Later runs copy only what changed.');
  }, PATIENCE_MS);
  try {
    removePath(copy.scratch);
    fs.mkdirSync(copy.scratch);
    const packages = upwards(hook.dir).filter((folder) => isInside(repository.top, folder));
    const link = [
      ...packages.map((folder) => relativePath(repository.top, path.join(folder, 'node_modules'))),
      ...hook.step.link.map((name) => path.posix.join(hook.prefix, name).replace(/\/$/, '')),
    ];
    const content = commit ?? stagedTree(repository, copy);
    const [tree, leftOut, refs] = await Promise.all([
      content,
      checkOutTree(repository, copy, content, link),
      readRefs(repository),
    ]);
    createGitDirectory(repository, copy, tree, refs, commit);
    linkOuterPackages(repository, copy);
    return {tree, leftOut};
  } catch (error) {
    throw cannotCopy(error);
  } finally {
    clearTimeout(progress);
  }
}

async function checkIndex(hook: RunningHook, copy: Copy, selection: Selection, work: Work): Promise<boolean> {
  const index = committedIndex(hook.repository);
  const indexBefore = signatureOf(index);
  const [{tree, leftOut}, workspace] = await Promise.all([fillCopy(hook, copy), inPlace(hook, selection)]);
  const written = watchFiles(copy.top, workspace.changed);
  const tasksIndex = path.join(copy.top, '.git', 'index');
  const tasksIndexBefore = signatureOf(tasksIndex);

  const passed = await work({...workspace, ...placeIn(copy, hook), leftOut});

  // Git commits the index as it is after the hook, whoever changed it.
  if (signatureOf(index) !== indexBefore && (await stagedTree(hook.repository, copy)) !== tree) {
    throw new Problem('what is staged changed while the tasks ran, so it has not been checked.', 'Commit again.');
  }
  const usedGit = signatureOf(tasksIndex) !== tasksIndexBefore;
  const rewritten = usedGit ? withoutRestored(copy, written()) : written();
  const verdict = handBackFromCopy(hook, copy, rewritten, passed);
  if (verdict && (hook.step.fix || usedGit)) {
    mentionDropped(hook, copy, workspace.changed);
  }
  return verdict;
}

async function checkCommit(hook: RunningHook, copy: Copy, selection: Selection, work: Work): Promise<boolean> {
  const {commit} = selection;
  const workspace = await inPlace(hook, selection);
  if (!workspace.applies) return true;
  const {leftOut} = await fillCopy(hook, copy, commit);
  return work({...workspace, ...placeIn(copy, hook), commit, leftOut});
}

/** Runs `work` in the private copy if the hook judges content, and else in the project. */
export async function runInPrivateCopy(hook: RunningHook, selection: Selection, work: Work): Promise<boolean> {
  const {isolated, subject} = describeHook(hook.name);
  if (!isolated || !hook.step.isolate || hook.foreign) {
    const workspace = await inPlace(hook, selection);
    const judgesIndex = isolated && subject === 'index' && !hook.foreign;
    const verdict = judgesIndex ? watchWorkTree(hook, workspace.changed) : Boolean;
    return verdict(await work(workspace));
  }

  let copy: Copy;
  try {
    copy = openCopy(hook.repository);
    pruneCopies();
  } catch (error) {
    throw cannotCopy(error);
  }
  const check = selection.commit ? checkCommit : checkIndex;
  return withLock(path.join(copy.root, 'lock'), () => check(hook, copy, selection, work));
}
