// Keeps track of the run that checks ahead in the background, so that a commit can join or cancel it.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import type {Selection} from '../event/selection.js';
import {trustObjection} from '../event/trust.js';
import {readJson, temporaryFolder, writeAtomically} from '../system/files.js';
import {snapshotIndex} from '../system/git/user-index.js';
import {isAlive, parseRun, RUN, sendSignal} from '../system/processes/runs.js';
import {stateFolder} from '../system/store.js';
import {showProgress} from './output/progress.js';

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

export interface AheadTurn {
  /** False once a newer run has started, or the worktree is gone. */
  isWanted(): boolean;
  /** From then on, a commit of that tree waits for this run. */
  announce(tree: string): void;
}

/** Becomes the worktree's one background run. Undefined where nothing may run without the user's word. */
export function beginAheadRun(hook: RunningHook): AheadTurn | undefined {
  if (trustObjection(hook.repository)) return undefined;
  const previous = liveAheadRun(hook);
  writeAtomically(aheadFile(hook), JSON.stringify({run: RUN}));
  if (previous) cancelRun(previous.run);

  const isWanted = (): boolean => fs.existsSync(hook.dir) && liveAheadRun(hook)?.run === RUN;
  setInterval(() => isWanted() || cancelRun(RUN), AHEAD_POLL_MS).unref();
  return {isWanted, announce: (tree) => writeAtomically(aheadFile(hook), JSON.stringify({run: RUN, tree}))};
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
