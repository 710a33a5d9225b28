// The update hook: dependencies, and the hooks themselves, follow the checkout.
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {trustObjection} from '../event/trust.js';
import {STATE_FORMAT} from '../model/formats.js';
import {explain, listSome, Problem, suggest} from '../model/problem.js';
import {quoteForPeople, quoteSh} from '../model/quote.js';
import {WATCH_FILE, type Watch} from '../model/watch-list.js';
import {say} from '../system/console.js';
import {readJson} from '../system/files.js';
import {askGit, cleanEnv, type Repository} from '../system/git.js';
import {findPackage, hasScaffold} from '../system/grunt-project.js';
import {LIB_FOLDER} from '../system/modules.js';
import {WATCHES} from '../system/store.js';
import {digestOfFingerprints, fingerprintOfFile, type Fingerprints} from './fingerprints.js';
import {occasionOf} from './occasion.js';
import {
  changedFiles,
  hooksDigest,
  isUpdating,
  jobsOf,
  loadHooksRecord,
  loadSyncState,
  presentFingerprints,
  recordOf,
  saveHooksRecord,
  saveSyncState,
  settle,
  type CommandRecord,
  type Job,
  type SyncState,
} from './state.js';
import {lineToType, runUpdateCommand} from './update-command.js';
import {readWatches} from './watch-file.js';

export const UPDATE_MODES = ['auto', 'notify', 'off'];
const BEFORE = 'HEAD@{1}';

export function configuredMode({top}: Repository): string {
  return askGit(['config', '--get', 'githooks.update'], {cwd: top})?.toLowerCase() ?? 'auto';
}

function modeOf({repository}: RunningHook): string {
  const mode = configuredMode(repository);
  if (UPDATE_MODES.includes(mode)) return mode;
  throw new Problem(
    `githooks.update is "${mode}" in your Git config, so nothing was updated.`,
    suggest(mode, UPDATE_MODES),
  );
}

/** Why commands are only printed, or nothing if they may run. */
function reasonToHold(hook: RunningHook, mode: string): string | undefined {
  if (hook.byHand) return undefined;
  return mode === 'auto' ? trustObjection(hook.repository) : `githooks.update is ${mode}`;
}

/** A branch from before the hooks were set up goes by the list that was installed. */
function currentJobs(hook: RunningHook): Job[] {
  const isOldBranch = !hasScaffold(hook.dir);
  const watches = isOldBranch ? readJson<Watch[]>(path.join(hook.home, WATCHES)) : readWatches(hook.dir, hook.prefix);
  return jobsOf(watches ?? [], hook);
}

/** Takes the user's own change as installed, where the state before it was. */
function recordOwnChange(
  hook: RunningHook,
  job: Job,
  known: CommandRecord | undefined,
  now: Fingerprints,
): CommandRecord {
  const versions = (name: string, command: string): (string | undefined)[] =>
    [BEFORE, 'HEAD'].map((revision) => fingerprintOfFile(hook, name, command, revision));
  if (!known && versions(WATCH_FILE, '')[0] !== fingerprintOfFile(hook, WATCH_FILE, '')) return recordOf(now);

  const record = known ?? recordOf();
  for (const name of changedFiles(record, now)) {
    const [before, committed] = versions(name, job.command);
    const wasInstalled = before === undefined || record.installed[name]?.includes(before);
    if (wasInstalled && committed !== before) record.installed[name] = [now[name]!];
  }
  return record;
}

async function runJob(hook: RunningHook, job: Job, state: SyncState, now: Fingerprints): Promise<boolean> {
  const line = lineToType(hook, job);
  const record = state.commands[job.key]!;
  // Saved first, so that a run that is killed counts as failed.
  saveSyncState(hook, {...state, commands: {...state.commands, [job.key]: {...record, failed: true}}});
  const interrupted = (): void => say(`"${job.command}" was interrupted.`, `Run it yourself: ${line}`);
  process.once('exit', interrupted);
  const failure = await runUpdateCommand(hook, job);
  process.off('exit', interrupted);

  const after = presentFingerprints(hook, job);
  if (failure)
    say(
      `"${job.command}" failed (${failure}). It is tried again at the next pull or switch.`,
      `Or run it yourself: ${line}`,
    );
  // A lockfile that the command rewrote counts as installed in both forms.
  state.commands[job.key] = failure
    ? {...record, failed: true, announced: digestOfFingerprints(after)}
    : recordOf(now, after);
  saveSyncState(hook, state);
  return !failure;
}

export async function syncDependencies(hook: RunningHook): Promise<boolean> {
  const occasion = isUpdating(hook) ? 'too-early' : occasionOf(hook);
  const mode = modeOf(hook);
  if (occasion === 'too-early') return true;
  const state = loadSyncState(hook) ?? {format: STATE_FORMAT, commands: {}};
  const isOwnCommit = occasion === 'own-commit' && !state.merging;
  state.merging = occasion === 'conflicts';
  let jobs: Job[];
  try {
    jobs = currentJobs(hook);
  } catch (error) {
    if (mode !== 'off' && !state.merging) say(explain(error), 'Dependencies were not updated.');
    return false;
  }

  let succeeded = true;
  // Asked once: a command must not change the answer for those after it.
  let hold: {reason?: string} | undefined;
  for (const job of state.merging ? [] : jobs) {
    const now = presentFingerprints(hook, job);
    const known = state.commands[job.key];
    const record = isOwnCommit ? recordOwnChange(hook, job, known, now) : (known ?? recordOf());
    state.commands[job.key] = record;
    const changed = changedFiles(record, now);
    const digest = digestOfFingerprints(now);
    const isRetry = record.failed && occasion === 'move' && Object.keys(now).length > 0;
    if (!isRetry && (changed.length === 0 || (occasion !== 'move' && record.announced === digest))) continue;

    record.announced = digest;
    hold ??= {reason: reasonToHold(hook, mode)};
    const news = (changed.length > 0 ? changed : Object.keys(now).slice(0, 1)).map((name) => `${name} has changed`);
    if (hold.reason === undefined) {
      process.stderr.write(news.map((line) => `${line}, dependencies will be updated.\n`).join(''));
      succeeded = (await runJob(hook, job, state, now)) && succeeded;
    } else if (mode !== 'off') {
      say(`${listSome(news)}, but ${hold.reason}.`, `To update, run: ${lineToType(hook, job)}`);
    }
  }
  saveSyncState(hook, state);
  settle(hook, jobs);
  return succeeded;
}

async function reinstall(hook: RunningHook, why: string, hold: string | undefined): Promise<boolean> {
  const grunt = findPackage(hook.dir, 'grunt');
  const byHand = lineToType(hook, {command: grunt ? 'npx grunt githooks' : 'npm install', cwd: '.'});
  const command = grunt && quoteSh([process.execPath, path.join(grunt, 'bin', 'grunt'), 'githooks']);
  const obstacle = hold ?? (command ? undefined : 'Grunt is not installed here');
  if (!obstacle) say(`${why}, hooks will be installed again.`);
  const failure = obstacle ?? (await runUpdateCommand(hook, {command: command!, cwd: '.'}));
  if (failure)
    say(`${why}, but the installed hooks were not refreshed: ${failure}.`, `To refresh them, run: ${byHand}`);
  return !failure;
}

/** A branch from before the hooks were set up lacks them too, but has no commit that removed them. */
function mentionRemoval({dir}: RunningHook): void {
  if (!askGit(['rev-list', '-1', 'HEAD', '--', 'hooks/lib/githooks.cjs'], {cwd: dir, env: cleanEnv()})) return;
  say(
    'this branch has removed hooks/, but the hooks are still installed in your clone.',
    `To remove them, run: node ${[path.join(LIB_FOLDER, 'installer.cjs'), dir].map(quoteForPeople).join(' ')}`,
  );
}

export async function syncHooks(hook: RunningHook): Promise<boolean> {
  if (isUpdating(hook)) return true;
  // A new worktree is still using the main one's hooks.
  const main = {...hook, repository: {...hook.repository, gitDir: hook.repository.commonDir}};
  const record = loadHooksRecord(hook) ?? loadHooksRecord(main);
  const digest = record && hooksDigest(hook, record.pathspecs);
  if (!record || digest === record.digest) return true;
  const occasion = occasionOf(hook);
  if (occasion === 'too-early' || occasion === 'conflicts' || (occasion !== 'move' && digest === record.announced))
    return true;

  // An edit that is still in progress waits for `grunt githooks`, or for its own commit.
  const isDraft =
    occasion !== 'move' &&
    Boolean(askGit(['diff', '--name-only', 'HEAD', '--', ...record.pathspecs], {cwd: hook.repository.top}));
  if (isDraft) return true;
  saveHooksRecord(hook, {...record, announced: digest});
  const mode = modeOf(hook);
  if (occasion === 'move' && !hasScaffold(hook.dir)) mentionRemoval(hook);
  const isWanted = mode !== 'off' && hasScaffold(hook.dir);
  const succeeded =
    !isWanted || (await reinstall(hook, 'the Gruntfile or hooks/ has changed', reasonToHold(hook, mode)));
  try {
    settle(hook, currentJobs(hook));
  } catch {
    // updateDependencies has reported the broken list.
  }
  return succeeded;
}

/** For templates that hold the project's absolute path, in a new worktree or a moved clone. */
export function reinstallMoved(hook: RunningHook): Promise<boolean> {
  return reinstall(hook, 'the hooks were installed for another folder', trustObjection(hook.repository));
}
