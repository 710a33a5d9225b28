// Checking ahead: runs pre-commit's cached tasks in the background, so that the commit finds their passes.
import fs from 'node:fs';
import path from 'node:path';
import {runInCopyOnly} from '../workspace/private-copy.js';
import {snapshotIndex} from '../system/git/user-index.js';
import type {RunningHook} from '../event/running-hook.js';
import type {Selection} from '../event/selection.js';
import {trustObjection} from '../event/trust.js';
import {isFailed} from '../model/tasks/outcome.js';
import {readJson, temporaryFolder, writeAtomically} from '../system/files.js';
import {isAlive, parseRun, RUN, sendSignal} from '../system/processes/runs.js';
import {stateFolder} from '../system/store.js';
import {lacksGruntfile} from './old-branch.js';
import {showProgress} from './output/progress.js';
import {runDueTasks} from './run-tasks.js';

/** The background run of a worktree. It names its tree once its tasks have started. */
interface AheadRun {
  run: string;
  tree?: string;
}

const AHEAD_POLL_MS = 200;
const JOIN_POLL_MS = 15;

const aheadFile = (hook: RunningHook): string => path.join(stateFolder(hook), 'ahead-run.json');

function liveAheadRun(hook: RunningHook): AheadRun | undefined {
  const ahead = readJson<AheadRun | null>(aheadFile(hook));
  return typeof ahead?.run === 'string' && isAlive(ahead.run) ? ahead : undefined;
}

/** On this signal, a run stops its tasks and exits. */
const cancelRun = (run: string): boolean => sendSignal(parseRun(run)!.pid, 'SIGTERM');

/** Becomes the worktree's one background run, for as long as no newer one starts and the worktree is there. */
function takeOver(hook: RunningHook): () => boolean {
  const previous = liveAheadRun(hook);
  writeAtomically(aheadFile(hook), JSON.stringify({run: RUN}));
  if (previous) cancelRun(previous.run);

  const isWanted = (): boolean => fs.existsSync(hook.dir) && liveAheadRun(hook)?.run === RUN;
  setInterval(() => isWanted() || cancelRun(RUN), AHEAD_POLL_MS).unref();
  return isWanted;
}

/** False if a task has failed, so that later targets need not be checked. */
export async function checkAhead(hook: RunningHook): Promise<boolean> {
  const tasks = hook.step.tasks.filter(({cache, isolate, interactive}) => cache && isolate && !interactive);
  if (tasks.length === 0 || process.env.GITHOOKS_CACHE === '0') return true;
  if (trustObjection(hook.repository)) return false;

  const isWanted = takeOver(hook);
  return runInCopyOnly(hook, {kind: 'index'}, async (workspace) => {
    const {tree} = await workspace.describeContent!();
    if (!isWanted() || workspace.changes.length === 0 || lacksGruntfile(hook, workspace)) return isWanted();
    writeAtomically(aheadFile(hook), JSON.stringify({run: RUN, tree}));
    return !(await runDueTasks(hook, tasks, workspace, true)).some(isFailed);
  });
}

async function isCheckingTheSame(hook: RunningHook, selection: Selection, {tree}: AheadRun): Promise<boolean> {
  if (!tree || selection.kind !== 'index' || process.env.GITHOOKS_CACHE === '0') return false;
  return (await snapshotIndex(hook.repository, temporaryFolder())).tree === tree;
}

/** Before a hook takes the copy: waits for a background run on the same content, and cancels any other. */
export async function joinOrCancelAhead(hook: RunningHook, selection: Selection): Promise<void> {
  const ahead = liveAheadRun(hook);
  if (!ahead) return;
  // A task that is skipped this once may be the very one that the run is waiting for.
  const joins =
    hook.name === 'pre-commit' &&
    !hook.skips.some(({source}) => source === 'GITHOOKS_SKIP') &&
    (await isCheckingTheSame(hook, selection, ahead));
  if (!joins) return void cancelRun(ahead.run);

  const hideProgress = showProgress('the check that began at `git add`');
  while (isAlive(ahead.run)) await new Promise((resolve) => setTimeout(resolve, JOIN_POLL_MS));
  hideProgress();
}
