// Keeps track of the run that checks ahead in the background, so that a commit can join or cancel it.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import type {Selection} from '../event/selection.js';
import {trustObjection} from '../event/trust.js';
import {say} from '../system/console.js';
import {readJson, removePath, temporaryFolder, writeAtomically} from '../system/files.js';
import {snapshotIndex} from '../system/git/user-index.js';
import {listenWhileAlive, socketOf, watchRun} from '../system/processes/lock.js';
import {RUN, signalRun} from '../system/processes/runs.js';
import {stateFolder} from '../system/store.js';

/** The background run of a worktree. It names its tree once its tasks have started. */
interface AheadRun {
  run: string;
  tree?: string;
}

const AHEAD_POLL_MS = 200;
const JOIN_POLL_MS = 15;
const JOIN_NOTICE_MS = 1000;

const aheadFile = (hook: RunningHook): string => path.join(stateFolder(hook), 'ahead-run.json');

function recordedAheadRun(hook: RunningHook): AheadRun | undefined {
  const ahead = readJson<AheadRun | null>(aheadFile(hook));
  return typeof ahead?.run === 'string' ? ahead : undefined;
}

/** A run stops by itself once its record is gone. The signal is only quicker. */
function cancelRun(hook: RunningHook, run: string): void {
  if (recordedAheadRun(hook)?.run === run) removePath(aheadFile(hook));
  if (run !== RUN) signalRun(run, 'SIGTERM');
}

/** After `merge --squash` or `cherry-pick -n`, the index holds changes that the user has not made their own yet. */
const holdsOthersChanges = ({repository}: RunningHook): boolean =>
  ['SQUASH_MSG', 'MERGE_MSG'].some((name) => fs.existsSync(path.join(repository.gitDir, name)));

export interface AheadTurn {
  /** False once a newer run has started, or the worktree is gone. */
  isWanted(): boolean;
  /** From then on, a commit of that tree waits for this run. */
  announce(tree: string): void;
}

/** Becomes the worktree's one background run. Undefined where nothing may run without the user's word. */
export function beginAheadRun(hook: RunningHook): AheadTurn | undefined {
  if (trustObjection(hook.repository) || holdsOthersChanges(hook)) return undefined;
  const previous = recordedAheadRun(hook);
  const record = (tree?: string): void => writeAtomically(aheadFile(hook), JSON.stringify({run: RUN, tree}));
  void listenWhileAlive();
  record();
  if (previous) cancelRun(hook, previous.run);
  process.on('exit', () => cancelRun(hook, RUN));

  const isWanted = (): boolean => fs.existsSync(hook.dir) && recordedAheadRun(hook)?.run === RUN;
  // On Windows, a real signal would end this process and leave its tasks running.
  setInterval(() => isWanted() || process.emit('SIGTERM'), AHEAD_POLL_MS).unref();
  return {isWanted, announce: record};
}

async function isCheckingTheSame(hook: RunningHook, selection: Selection, {tree}: AheadRun): Promise<boolean> {
  if (!tree || selection.kind !== 'index' || process.env.GITHOOKS_CACHE === '0') return false;
  return (await snapshotIndex(hook.repository, temporaryFolder())).tree === tree;
}

/** Before a hook takes the copy: waits for a background run on the same content, and cancels any other. */
export async function joinOrCancelAhead(hook: RunningHook, selection: Selection): Promise<void> {
  const ahead = recordedAheadRun(hook);
  if (!ahead) return;
  // A task that is skipped this once may be the very one that the run is waiting for.
  const joins =
    hook.name === 'pre-commit' &&
    !hook.skips.some(({source}) => source === 'GITHOOKS_SKIP') &&
    (await isCheckingTheSame(hook, selection, ahead));
  const cancel = (): void => cancelRun(hook, ahead.run);
  if (!joins) return cancel();

  const notice = setTimeout(
    () => say(`waiting for the check that began at \`git add\` (process ${parseInt(ahead.run)}). Ctrl-C ends it.`),
    JOIN_NOTICE_MS,
  );
  // Otherwise a run that hangs would hold up every later commit too.
  process.once('exit', cancel);
  const watch = watchRun(ahead.run, socketOf(ahead.run));
  while (watch.isAlive()) await new Promise((resolve) => setTimeout(resolve, JOIN_POLL_MS));
  watch.close();
  process.off('exit', cancel);
  clearTimeout(notice);
}
