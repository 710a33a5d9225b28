// The update hook: dependencies follow the checkout.
import path from 'node:path';
import type {HookEvent} from '../event/running-hook.js';
import {STATE_FORMAT} from '../model/formats.js';
import {explain, listSome} from '../model/problem.js';
import {howToInstall, programsOf} from '../model/tasks/programs.js';
import {WATCH_FILE} from '../model/config/watch-list.js';
import {say} from '../system/console.js';
import {missingPrograms} from '../system/find-program.js';
import {digestOfFingerprints, fingerprintOfFile, type Fingerprints} from './fingerprints.js';
import {modeOf, reasonToHold} from './mode.js';
import {occasionOf} from './occasion.js';
import {changedFiles, dueFiles, recordOf, type CommandRecord, type Job, type SyncState} from './records.js';
import {settle} from './settled.js';
import {isUpdating, loadSyncState, presentFingerprints, saveSyncState} from './state.js';
import {lineToType, runUpdateCommand} from './update-command.js';
import {currentJobs} from './watch-file.js';

/** One run of the update hook. */
interface Round {
  hook: HookEvent;
  mode: string;
  state: SyncState;
  isMove: boolean;
  isOwnCommit: boolean;
  /** Asked once: a command must not change the answer for those after it. */
  hold?: {reason?: string};
}

const BEFORE = 'HEAD@{1}';
const MOST_TOLD = 50;

/** Takes the user's own change as installed, where the state before it was. */
function recordOwnChange(
  hook: HookEvent,
  job: Job,
  known: CommandRecord | undefined,
  now: Fingerprints,
): CommandRecord {
  const isNewEntry =
    !known && fingerprintOfFile(hook, WATCH_FILE, '', BEFORE) !== fingerprintOfFile(hook, WATCH_FILE, '');
  if (isNewEntry) return recordOf(now);

  const record = known ?? recordOf();
  for (const name of changedFiles(record, now)) {
    const [before, committed] = [BEFORE, 'HEAD'].map((revision) =>
      fingerprintOfFile(hook, name, job.command, revision),
    );
    const wasInstalled = before === undefined || record.installed[name]?.includes(before);
    if (wasInstalled && committed !== before) record.installed[name] = [now[name]!];
  }
  return record;
}

async function runJob({hook, state}: Round, job: Job, now: Fingerprints): Promise<boolean> {
  const line = lineToType(hook, job);
  const failed = {...state.commands[job.key]!, failed: true, missing: undefined};
  // Saved first, so that a run that is killed counts as failed.
  saveSyncState(hook, {...state, commands: {...state.commands, [job.key]: failed}});
  const interrupted = (): void => say(`"${job.command}" was interrupted.`, `Run it yourself: ${line}`);
  process.once('exit', interrupted);
  const failure = await runUpdateCommand(hook, job);
  process.off('exit', interrupted);

  const after = presentFingerprints(hook, job);
  if (failure) {
    say(
      `"${job.command}" failed (${failure}). It is tried again at the next pull or switch.`,
      `Or run it yourself: ${line}`,
    );
  }
  // A lockfile that the command rewrote counts as installed in both forms.
  state.commands[job.key] = failure ? {...failed, announced: digestOfFingerprints(after)} : recordOf(now, after);
  saveSyncState(hook, state);
  return !failure;
}

/** Says once for each state of the files that the command cannot start. False if it said so now. */
function mentionMissing(record: CommandRecord, program: string, job: Job, news: string[]): boolean {
  const told = record.missing?.told ?? [];
  if (told.includes(record.announced!)) return true;
  record.missing = {program, told: [...told, record.announced!].slice(-MOST_TOLD)};
  say(
    `${listSome(news)}, but "${job.command}" did not run: ${program} was not found.`,
    howToInstall(program),
    'It then runs at the next pull or switch.',
  );
  return false;
}

async function syncJob(round: Round, job: Job): Promise<boolean> {
  const {hook, mode, state} = round;
  const now = presentFingerprints(hook, job);
  const known = state.commands[job.key];
  const record = round.isOwnCommit ? recordOwnChange(hook, job, known, now) : (known ?? recordOf());
  state.commands[job.key] = record;
  const digest = digestOfFingerprints(now);
  const news = dueFiles(record, now, digest, round.isMove).map((name) => `${name} has changed`);
  if (news.length === 0) return true;

  record.announced = digest;
  const {reason} = (round.hold ??= {reason: reasonToHold(hook, mode)});
  if (reason !== undefined) {
    if (mode !== 'off') say(`${listSome(news)}, but ${reason}.`, `To update, run: ${lineToType(hook, job)}`);
    return true;
  }
  // Only the first program is needed now: the command may install the others itself.
  const [missing] = missingPrograms(programsOf(job.command).slice(0, 1), path.resolve(hook.dir, job.cwd));
  if (missing) return mentionMissing(record, missing, job, news);

  process.stderr.write(news.map((line) => `${line}, dependencies will be updated.\n`).join(''));
  return runJob(round, job, now);
}

export async function syncDependencies(hook: HookEvent): Promise<boolean> {
  const occasion = isUpdating(hook) ? 'too-early' : occasionOf(hook);
  const mode = modeOf(hook);
  if (occasion === 'too-early') return true;
  const state = loadSyncState(hook) ?? {format: STATE_FORMAT, commands: {}};
  const round = {
    hook,
    mode,
    state,
    isMove: occasion === 'move',
    isOwnCommit: occasion === 'own-commit' && !state.merging,
  };
  state.merging = occasion === 'conflicts';
  let jobs: Job[];
  try {
    jobs = currentJobs(hook);
  } catch (error) {
    if (mode !== 'off' && !state.merging) say(explain(error), 'Dependencies were not updated.');
    return false;
  }

  let succeeded = true;
  for (const job of state.merging ? [] : jobs) succeeded = (await syncJob(round, job)) && succeeded;
  saveSyncState(hook, state);
  settle(hook, jobs);
  return succeeded;
}
