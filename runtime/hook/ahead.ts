// The two kinds of background run: that of `githooks.ahead`, and that of `watch`. Both only fill the cache.
import fs from 'node:fs';
import path from 'node:path';
import {nextPush} from '../event/next-push.js';
import type {HookEvent} from '../event/running-hook.js';
import {backgroundRunBlocker} from '../event/trust.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {causeOf, passedTasksLine} from '../model/tasks/summary.js';
import type {Verdict} from '../model/tasks/verdict.js';
import {backgroundClaim, subjectFor, subjectOf} from '../run/background.js';
import {say, whileMuted} from '../system/console.js';
import {readJson, temporaryFolder, writeAtomically} from '../system/files.js';
import {askGit, cleanEnv, inWorkTree, runGit, type Project} from '../system/git/git.js';
import {DRAFT_FLAGS, snapshotIndex} from '../system/git/user-index.js';
import {RUN} from '../system/processes/runs.js';
import {stateFolder} from '../system/store.js';
import {runHook} from './run-hook.js';
import {printVerdict} from './verdict.js';

const LATEST_POLL_MS = 200;

export function wantsAhead({dir}: Project): boolean {
  return askGit(['config', '--bool', 'githooks.ahead'], {cwd: dir, env: cleanEnv()}) === 'true';
}

/** Undefined if there is nowhere to push to. */
function asNextPush(fired: HookEvent): HookEvent | undefined {
  // Git sets these for a commit's hooks, and not for a push's.
  for (const name of ['INDEX_FILE', 'AUTHOR_NAME', 'AUTHOR_EMAIL', 'AUTHOR_DATE']) delete process.env[`GIT_${name}`];
  if (process.env.GIT_EDITOR === ':') delete process.env.GIT_EDITOR;
  const call = nextPush({cwd: fired.repository.top});
  return call && {...fired, ...call};
}

/** After `git add` for pre-commit, and after a commit for pre-push. */
export async function checkAhead(fired: HookEvent): Promise<void> {
  const isPush = fired.name === 'pre-push';
  const event = isPush ? asNextPush(fired) : fired;
  if (!event || process.env.GITHOOKS_CACHE === '0' || !wantsAhead(event)) return;
  const file = path.join(stateFolder(event), 'ahead-run');
  const latest = (): {run?: string; subject?: string} => readJson(file) ?? {};
  // Git also writes the index without staging anything new.
  const seen = await subjectOf(event);
  if (seen === latest().subject) return;
  writeAtomically(file, JSON.stringify({run: RUN, subject: seen}));
  // A newer run replaces this one. The file also goes when the worktree is removed.
  const isLatest = (): boolean => fs.existsSync(event.dir) && latest().run === RUN;
  setInterval(() => isLatest() || process.emit('SIGTERM'), LATEST_POLL_MS).unref();

  // The content is fixed first, so that what is trusted is what runs.
  const subject = await subjectOf(event);
  if (!isLatest() || backgroundRunBlocker(event.repository)) return;
  const claim = backgroundClaim({subject, occasion: isPush ? '`git commit`' : '`git add`'}, true);
  await runHook({...event, ahead: {claim, isWanted: (tree) => subjectFor(event, tree) === subject}});
}

/** A commit is refused if a task without `fix` rewrites it. */
function asAtCommit(outcome: Outcome): Outcome {
  if (!('rewrote' in outcome) || outcome.rewrote.length === 0 || outcome.task.fix) return outcome;
  const failure = {cause: 'rewrote', names: outcome.rewrote} as const;
  return {...outcome, status: 'failed', seconds: 0, lastOutput: '', failure};
}

async function checkIndex(event: HookEvent, isUrgent: boolean): Promise<Verdict> {
  const claim = backgroundClaim({subject: await subjectOf(event), occasion: 'the last save'}, isUrgent);
  // With the mark of this run, the next would take itself for a task's own commit.
  const marks = process.env.GITHOOKS_WITHIN ?? '';
  return runHook({...event, ahead: {claim}}).finally(() => (process.env.GITHOOKS_WITHIN = marks));
}

/** `git commit -a` leaves out untracked files, and so has other content. Tells whether the snapshot had any. */
async function dropUntracked({repository}: HookEvent): Promise<boolean> {
  const {tree} = await snapshotIndex(repository, temporaryFolder());
  const added = ['diff-index', '--cached', '--name-only', '-z', '--no-renames', '--diff-filter=D', tree, '--'];
  const input = runGit(added, inWorkTree(repository));
  if (input) runGit([...DRAFT_FLAGS, 'update-index', '--force-remove', '-z', '--stdin'], {cwd: repository.top, input});
  return input !== '';
}

function printSavedVerdict(event: HookEvent, verdict: Verdict): void {
  if (verdict.failures.length > 0) return printVerdict(event, verdict);
  const outcomes = verdict.outcomes.map(asAtCommit);
  const causes = outcomes.filter(isFailed).map((outcome) => causeOf(outcome, ''));
  if (causes.length > 0) say(`${event.name} failed: ${causes.join(', ')}.`);
  else say(`${event.name} passed: ${passedTasksLine(outcomes, 'will fix') || 'no cached task is due.'}`);
}

/** One run of `watch`, which has put its snapshot into the index that we are given. */
export async function checkSavedWork(event: HookEvent, isUrgent: boolean): Promise<void> {
  // `watch` ends this run by closing its input, which also happens if `watch` is killed.
  process.stdin.on('end', () => process.emit('SIGTERM')).resume();
  try {
    const verdict = await checkIndex(event, isUrgent);
    if (verdict.passed && (await dropUntracked(event))) await whileMuted(() => checkIndex(event, false));
    printSavedVerdict(event, verdict);
  } finally {
    process.stdin.destroy();
  }
}
