// Shows tasks exactly what is being committed or pushed, without touching the user's files.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import type {Selection} from '../event/selection.js';
import {handBack, type CopyRun} from '../hand-back/hand-back.js';
import {lateWriteProblem, vanishedProblem} from '../hand-back/messages.js';
import {describeHook} from '../model/git-hooks.js';
import {explain, Problem} from '../model/problem.js';
import {isFailed} from '../model/tasks/outcome.js';
import {say} from '../system/console.js';
import {removePath} from '../system/files.js';
import {startGit} from '../system/git/git.js';
import {snapshotIndex, type IndexSnapshot} from '../system/git/user-index.js';
import {withLock} from '../system/processes/lock.js';
import {letSignalsIn} from '../system/processes/runs.js';
import {stopStrays} from '../system/processes/task-processes.js';
import {cacheFolder, openCopy, pruneCopies, type Copy} from './checkout/location.js';
import {EditTracker} from './effects/edits.js';
import {watchLeftovers} from './effects/leftovers.js';
import {fillCopy} from './fill.js';
import {runOutside} from './in-place/outside.js';
import {checkInWorkTree, inPlace} from './in-place/work-tree.js';
import {digestSurroundings, treeInCopy} from './surroundings/content.js';
import {variablesForCopy} from './task-env.js';
import type {Work, Workspace} from './workspace.js';

/** A copy that is ready for the tasks. `plain` is the same selection in the user's own tree. */
interface Prepared {
  run: CopyRun;
  workspace: Workspace;
  plain: Workspace;
}

const PATIENCE_MS = 1000;

function cannotCopy(error: unknown): Problem {
  const cause = explain(error);
  if (/promisor|could not (fetch|read from remote)|unable to access .http/i.test(cause)) {
    return new Problem(
      `could not make the private copy, since this partial clone has to download files for it: ${cause}`,
      'Connect to the remote and try again. To run on the files that you have, set `isolate: false`.',
    );
  }
  return new Problem(
    `could not make the private copy in ${cacheFolder()}: ${cause}`,
    'Check that the folder is writable and its disk is not full, or point XDG_CACHE_HOME elsewhere.',
  );
}

async function snapshotOf({repository}: RunningHook, copy: Copy, commit?: string): Promise<IndexSnapshot> {
  if (!commit) return snapshotIndex(repository, copy.scratch);
  const tree = await startGit(['rev-parse', '--verify', `${commit}^{tree}`], {cwd: repository.top});
  return {tree: tree.trim(), signature: ''};
}

/** `known` is the workspace in the user's tree, where the caller has it already. */
async function prepare(hook: RunningHook, copy: Copy, selection: Selection, known?: Workspace): Promise<Prepared> {
  const {repository} = hook;
  const {commit} = selection;
  removePath(copy.scratch);
  fs.mkdirSync(copy.scratch);
  // The snapshot comes first. If the index changes after it, the commit is refused.
  const snapshot = snapshotOf(hook, copy, commit);
  const listing = Promise.resolve(known ?? inPlace(hook, selection));
  const content = {
    commit,
    tree: snapshot.then(({tree}) => tree),
    changed: listing.then(({changed}) => changed),
  };
  // Old copies are removed while Git is at work.
  const pruning = letSignalsIn().then(pruneCopies);
  const [filled, checked, plain] = await Promise.all([fillCopy(hook, copy, content), snapshot, listing, pruning]);

  const {changed, outcomes} = plain;
  const tracker = new EditTracker(repository, copy, checked.tree, changed);
  const outside = {written: new Map(), staged: new Set<string>(), mixedWithUnstaged: new Set<string>()};
  const describeLeftovers = watchLeftovers(copy, filled, hook.step.parallel);
  let hasStarted = false;
  let surroundings: string | undefined;
  const workspace: Workspace = {
    ...plain,
    top: copy.top,
    cwd: path.resolve(copy.top, hook.prefix),
    scratch: copy.scratch,
    commit,
    leftOut: filled.leftOut,
    env: variablesForCopy(copy),
    watch() {
      hasStarted = true;
      tracker.noteTaskStart();
      return tracker.watch();
    },
    isIntact: () => tracker.isIntact(),
    outside: (work) => work({...plain, scratch: copy.scratch}),
    describeLeftovers,
    async describeContent() {
      const isUntouched = !hasStarted && outcomes.every(({status}) => status === 'skipped');
      const fromGit = isUntouched ? undefined : Promise.all([treeInCopy(repository, copy), describeLeftovers()]);
      surroundings ??= digestSurroundings(repository, copy, filled);
      const [tree, leftovers] = (await fromGit) ?? [checked.tree, ''];
      return {tree, surroundings, leftovers};
    },
  };
  return {run: {hook, copy, checked, changed, tracker, outcomes, outside}, workspace, plain};
}

/** Nothing that the tasks started may go on writing to the copy. */
async function workInCopy(copy: Copy, workspace: Workspace, work: Work): Promise<boolean> {
  try {
    return await work(workspace);
  } finally {
    stopStrays(copy.top);
  }
}

async function checkIndex({run, workspace, plain}: Prepared, work: Work): Promise<boolean> {
  workspace.outside = (task) => runOutside(run, plain, task);
  let editedSince = (): string[] => [];
  const allowed = await workInCopy(run.copy, workspace, async () => {
    const verdict = await work(workspace);
    editedSince = run.tracker.watch();
    return verdict;
  });
  // A process can still write while it is being stopped, and no task has judged that.
  const late = allowed ? editedSince() : [];
  if (late.length > 0) throw lateWriteProblem(late);
  return handBack(run, allowed);
}

async function checkCommit({run, workspace}: Prepared, work: Work): Promise<boolean> {
  const allowed = await workInCopy(run.copy, workspace, work);
  const vanished = allowed && !run.outcomes.some(isFailed) ? run.tracker.missing() : [];
  if (vanished.length > 0) throw vanishedProblem(vanished);
  return allowed;
}

/** Takes the copy for this run alone, and fills it. */
async function withCopy(
  hook: RunningHook,
  fill: (copy: Copy) => Promise<Prepared>,
  use: (prepared: Prepared) => Promise<boolean>,
): Promise<boolean> {
  const rethrow = (error: unknown): never => {
    throw cannotCopy(error);
  };
  const copy = await Promise.resolve(hook.repository).then(openCopy).catch(rethrow);
  const locked = async (): Promise<boolean> => {
    const verdict = await use(await fill(copy).catch(rethrow));
    return verdict;
  };
  return withLock(path.join(copy.root, 'lock'), locked, {folder: copy.top});
}

/** Runs `work` in the private copy if the hook judges content, and else in the project. */
export async function runInPrivateCopy(hook: RunningHook, selection: Selection, work: Work): Promise<boolean> {
  const {isolated, subject} = describeHook(hook.name);
  if (!isolated || !hook.step.isolate || hook.foreign) {
    const judgesIndex = isolated && subject === 'index' && !hook.foreign && !selection.commit;
    return judgesIndex ? checkInWorkTree(hook, selection, work) : work(await inPlace(hook, selection));
  }

  const known = selection.commit ? await inPlace(hook, selection) : undefined;
  if (known?.applies === false) return true;
  const fill = (copy: Copy): Promise<Prepared> => {
    const notice = 'copying the files for the tasks to check. Later runs copy only what changed.';
    const progress = setTimeout(say, PATIENCE_MS, notice);
    return prepare(hook, copy, selection, known).finally(() => clearTimeout(progress));
  };
  return withCopy(hook, fill, (prepared) => (selection.commit ? checkCommit : checkIndex)(prepared, work));
}

/** For checking ahead: fills the copy and runs `work` there. It prints nothing, and hands nothing back. */
export function runInCopyOnly(hook: RunningHook, selection: Selection, work: Work): Promise<boolean> {
  return withCopy(
    hook,
    (copy) => prepare(hook, copy, selection),
    ({run, workspace}) => workInCopy(run.copy, {...workspace, outside: undefined}, work),
  );
}
