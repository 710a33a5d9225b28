// Runs tasks with `isolate: false` amid isolated ones. What they do to the commit's files is repeated in the copy,
// so that later tasks judge it, and it is staged with their fixes.
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {Problem} from '../model/problem.js';
import {namesOf} from '../model/values.js';
import {confirmIndex, updateIndex} from '../system/git/user-index.js';
import {gitOfTasks} from '../workspace/checkout/git-directory.js';
import {rewritesIn, vanishedIn} from '../workspace/effects/effects.js';
import {isRegular, readContent, writeContent, type FileVersion} from '../workspace/effects/file-versions.js';
import {observedWorkTree, plainWorkTree} from '../workspace/in-place/work-tree.js';
import type {PrivateCopy, WorkTree} from '../workspace/workspace.js';
import {mergeRewrite} from './merge.js';
import {versionAt, type KnownVersions} from './rewrites.js';
import {withRestorePoint} from './work-tree.js';

/** What the tasks with `isolate: false` have done in the user's tree so far. */
export interface OutsideEdits {
  /** What they left in each file. */
  written: KnownVersions;
  staged: Set<string>;
  /** The partly staged files that they rewrote, where a rewrite cannot be told from the unstaged edit. */
  mixedWithUnstaged: Set<string>;
}

export const noOutsideEdits = (): OutsideEdits => ({
  written: new Map(),
  staged: new Set(),
  mixedWithUnstaged: new Set(),
});

export interface CopyInUse {
  hook: RunningHook;
  workspace: PrivateCopy;
  outside: OutsideEdits;
}

/** Keeps what isolated tasks have rewritten in the same file. */
function repeatInCopy(
  {hook, workspace: {copy}, outside}: CopyInUse,
  name: string,
  before: FileVersion | undefined,
): void {
  const now = versionAt(hook.repository.top, name);
  const inCopy = readContent(copy.top, name);
  if (inCopy === 'other') return;
  let result = now;
  if (before && isRegular(now) && isRegular(inCopy)) {
    const bytes = mergeRewrite(inCopy.bytes, before.bytes, now.bytes, copy.scratch);
    if (!bytes) {
      throw new Problem(
        `a task in the private copy and one with \`isolate: false\` rewrote the same lines of ${name}.`,
        'Stage the file and commit again. To avoid this, put the task with `isolate: false` first.',
      );
    }
    result = {...inCopy, bytes};
  }
  writeContent(path.join(copy.top, name), result);
  outside.written.set(name, now);
}

export async function runOutside<Result>(
  use: CopyInUse,
  work: (workspace: WorkTree) => Promise<Result>,
): Promise<Result> {
  const {hook, workspace, outside} = use;
  if (workspace.selection.commit) return work(plainWorkTree(hook, workspace));
  await confirmIndex(hook.repository, workspace.checked, workspace.scratch);
  // The tasks stage into a draft, so that nothing reaches the index from a run that fails.
  const workTree = await observedWorkTree(hook, workspace, 'draft');
  const [result, earlierText] = await withRestorePoint(hook, workTree, () => work(workTree));

  const effects = workTree.soFar();
  // Observed, so that the next task in the copy is not taken for the author.
  await workspace.observe(() => {
    for (const name of new Set(namesOf([...rewritesIn(effects), ...effects.staged]))) {
      if (workTree.partlyStaged.has(name) && !outside.written.has(name)) outside.mixedWithUnstaged.add(name);
      else repeatInCopy(use, name, earlierText.get(name));
    }
    for (const name of vanishedIn(effects)) if (!workTree.partlyStaged.has(name)) repeatInCopy(use, name, undefined);
    const added = effects.staged.filter(({name}) => outside.written.has(name));
    if (added.length > 0) updateIndex(added, gitOfTasks(workspace.copy));
    for (const {name} of added) outside.staged.add(name);
  });
  return result;
}
