// The two kinds of background run: that of `githooks.ahead`, and that of `watch`. Both only fill the cache.
import fs from 'node:fs';
import path from 'node:path';
import {nextPush} from '../event/next-push.js';
import type {HookEvent} from '../event/running-hook.js';
import {backgroundRunBlocker} from '../event/trust.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {causeOf, passedTasksLine} from '../model/tasks/summary.js';
import {backgroundClaim, subjectFor, subjectOf} from '../run/background.js';
import {say} from '../system/console.js';
import {readJson, writeAtomically} from '../system/files.js';
import {askGit, cleanEnv, type Project} from '../system/git/git.js';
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

/** One run of `watch`, which has put its snapshot into the index that we are given. */
export async function checkSavedWork(event: HookEvent, isUrgent: boolean): Promise<void> {
  // `watch` ends this run by closing its input, which also happens if `watch` is killed.
  process.stdin.on('end', () => process.emit('SIGTERM')).resume();
  const claim = backgroundClaim({subject: await subjectOf(event), occasion: 'the last save'}, isUrgent);
  const verdict = await runHook({...event, ahead: {claim}}).finally(() => process.stdin.destroy());
  if (verdict.failures.length > 0) return printVerdict(event, verdict);
  const outcomes = verdict.outcomes.map(asAtCommit);
  const causes = outcomes.filter(isFailed).map((outcome) => causeOf(outcome, ''));
  if (causes.length > 0) say(`${event.name} failed: ${causes.join(', ')}.`);
  else say(`${event.name} passed: ${passedTasksLine(outcomes, 'will fix') || 'no cached task is due.'}`);
}
