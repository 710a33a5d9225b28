// The update hook: dependencies, and the hooks themselves, follow the checkout.
import path = require('node:path');
import files = require('./files.cjs');
import fingerprints = require('./fingerprints.cjs');
import git = require('./git.cjs');
import gruntProject = require('./grunt-project.cjs');
import messages = require('./messages.cjs');
import occasions = require('./occasion.cjs');
import quote = require('./quote.cjs');
import store = require('./store.cjs');
import syncState = require('./sync-state.cjs');
import trust = require('./trust.cjs');
import updateCommand = require('./update-command.cjs');
import watchList = require('./watch-list.cjs');
import type {CommandRecord, Fingerprints, Job, Repository, RunningHook, SyncState, Watch} from './types.cjs';

const MODES = ['auto', 'notify', 'off'];
const BEFORE = 'HEAD@{1}';

function configuredMode({top}: Repository): string {
  return git.ask(['config', '--get', 'githooks.update'], {cwd: top})?.toLowerCase() ?? 'auto';
}

function modeOf({repository}: RunningHook): string {
  const mode = configuredMode(repository);
  if (MODES.includes(mode)) return mode;
  throw new messages.Problem(
    `githooks.update is "${mode}" in your Git config, so nothing was updated.`,
    messages.suggest(mode, MODES),
  );
}

/** Why commands are only printed, or nothing if they may run. */
function reasonToHold(hook: RunningHook, mode: string): string | undefined {
  if (process.env.GITHOOKS_BY_HAND) return undefined;
  return mode === 'auto' ? trust.objection(hook.repository) : `githooks.update is ${mode}`;
}

/** A branch from before the hooks were set up goes by the list that was installed. */
function jobsOf(hook: RunningHook): Job[] {
  const isOldBranch = !gruntProject.hasScaffold(hook.dir);
  const watches = isOldBranch
    ? files.readJson<Watch[]>(path.join(hook.home, store.WATCHES))
    : watchList.read(hook.dir, hook.prefix);
  return syncState.jobsOf(watches ?? [], hook);
}

/** Takes the user's own change as installed, where the state before it was. */
function recordOwnChange(
  hook: RunningHook,
  job: Job,
  known: CommandRecord | undefined,
  now: Fingerprints,
): CommandRecord {
  const versions = (name: string, command: string): (string | undefined)[] =>
    [BEFORE, 'HEAD'].map((revision) => fingerprints.ofFile(hook, name, command, revision));
  if (!known && versions(watchList.FILE, '')[0] !== fingerprints.ofFile(hook, watchList.FILE, ''))
    return syncState.recordOf(now);

  const record = known ?? syncState.recordOf();
  for (const name of syncState.changedFiles(record, now)) {
    const [before, committed] = versions(name, job.command);
    const wasInstalled = before === undefined || record.installed[name]?.includes(before);
    if (wasInstalled && committed !== before) record.installed[name] = [now[name]!];
  }
  return record;
}

async function runJob(hook: RunningHook, job: Job, state: SyncState, now: Fingerprints): Promise<boolean> {
  const line = updateCommand.byHand(hook, job);
  const record = state.commands[job.key]!;
  // Saved first, so that a run that is killed counts as failed.
  syncState.save(hook, {...state, commands: {...state.commands, [job.key]: {...record, failed: true}}});
  const interrupted = (): void => messages.say(`"${job.command}" was interrupted.`, `Run it yourself: ${line}`);
  process.once('exit', interrupted);
  const failure = await updateCommand.run(hook, job);
  process.off('exit', interrupted);

  const after = syncState.present(hook, job);
  if (failure)
    messages.say(
      `"${job.command}" failed (${failure}). It is tried again at the next pull or switch.`,
      `Or run it yourself: ${line}`,
    );
  // A lockfile that the command rewrote counts as installed in both forms.
  state.commands[job.key] = failure
    ? {...record, failed: true, announced: fingerprints.digestOf(after)}
    : syncState.recordOf(now, after);
  syncState.save(hook, state);
  return !failure;
}

async function updateDependencies(hook: RunningHook): Promise<boolean> {
  const occasion = syncState.isUpdating(hook) ? 'too-early' : occasions.of(hook);
  const mode = modeOf(hook);
  if (occasion === 'too-early') return true;
  const state = syncState.load(hook) ?? {format: store.FORMAT, commands: {}};
  const isOwnCommit = occasion === 'own-commit' && !state.merging;
  state.merging = occasion === 'conflicts';
  let jobs: Job[];
  try {
    jobs = jobsOf(hook);
  } catch (error) {
    if (mode !== 'off' && !state.merging) messages.say(messages.explain(error), 'Dependencies were not updated.');
    return false;
  }

  let succeeded = true;
  // Asked once: a command must not change the answer for those after it.
  let hold: {reason?: string} | undefined;
  for (const job of state.merging ? [] : jobs) {
    const now = syncState.present(hook, job);
    const known = state.commands[job.key];
    const record = isOwnCommit ? recordOwnChange(hook, job, known, now) : (known ?? syncState.recordOf());
    state.commands[job.key] = record;
    const changed = syncState.changedFiles(record, now);
    const digest = fingerprints.digestOf(now);
    const isRetry = record.failed && occasion === 'move' && Object.keys(now).length > 0;
    if (!isRetry && (changed.length === 0 || (occasion !== 'move' && record.announced === digest))) continue;

    record.announced = digest;
    hold ??= {reason: reasonToHold(hook, mode)};
    const news = (changed.length > 0 ? changed : Object.keys(now).slice(0, 1)).map((name) => `${name} has changed`);
    if (hold.reason === undefined) {
      process.stderr.write(news.map((line) => `${line}, dependencies will be updated.\n`).join(''));
      succeeded = (await runJob(hook, job, state, now)) && succeeded;
    } else if (mode !== 'off') {
      messages.say(`${messages.some(news)}, but ${hold.reason}.`, `To update, run: ${updateCommand.byHand(hook, job)}`);
    }
  }
  syncState.save(hook, state);
  syncState.settle(hook, jobs);
  return succeeded;
}

async function reinstall(hook: RunningHook, why: string, hold: string | undefined): Promise<boolean> {
  const grunt = gruntProject.findPackage(hook.dir, 'grunt');
  const byHand = updateCommand.byHand(hook, {command: grunt ? 'npx grunt githooks' : 'npm install', cwd: '.'});
  const command = grunt && quote.sh([process.execPath, path.join(grunt, 'bin', 'grunt'), 'githooks']);
  const obstacle = hold ?? (command ? undefined : 'Grunt is not installed here');
  if (!obstacle) messages.say(`${why}, hooks will be installed again.`);
  const failure = obstacle ?? (await updateCommand.run(hook, {command: command!, cwd: '.'}));
  if (failure)
    messages.say(`${why}, but the installed hooks were not refreshed: ${failure}.`, `To refresh them, run: ${byHand}`);
  return !failure;
}

/** A branch from before the hooks were set up lacks them too, but has no commit that removed them. */
function mentionRemoval({dir}: RunningHook): void {
  if (!git.ask(['rev-list', '-1', 'HEAD', '--', 'hooks/lib/githooks.cjs'], {cwd: dir, env: git.cleanEnv()})) return;
  messages.say(
    'this branch has removed hooks/, but the hooks are still installed in your clone.',
    `To remove them, run: node ${[path.join(__dirname, 'uninstall.cjs'), dir].map(quote.forPeople).join(' ')}`,
  );
}

async function refreshHooks(hook: RunningHook): Promise<boolean> {
  if (syncState.isUpdating(hook)) return true;
  // A new worktree is still using the main one's hooks.
  const main = {...hook, repository: {...hook.repository, gitDir: hook.repository.commonDir}};
  const record = syncState.loadHooks(hook) ?? syncState.loadHooks(main);
  const digest = record && syncState.hooksDigest(hook, record.pathspecs);
  if (!record || digest === record.digest) return true;
  const occasion = occasions.of(hook);
  if (occasion === 'too-early' || occasion === 'conflicts' || (occasion !== 'move' && digest === record.announced))
    return true;

  // An edit that is still in progress waits for `grunt githooks`, or for its own commit.
  const isDraft =
    occasion !== 'move' &&
    Boolean(git.ask(['diff', '--name-only', 'HEAD', '--', ...record.pathspecs], {cwd: hook.repository.top}));
  if (isDraft) return true;
  syncState.saveHooks(hook, {...record, announced: digest});
  const mode = modeOf(hook);
  if (occasion === 'move' && !gruntProject.hasScaffold(hook.dir)) mentionRemoval(hook);
  const isWanted = mode !== 'off' && gruntProject.hasScaffold(hook.dir);
  const succeeded =
    !isWanted || (await reinstall(hook, 'the Gruntfile or hooks/ has changed', reasonToHold(hook, mode)));
  try {
    syncState.settle(hook, jobsOf(hook));
  } catch {
    // updateDependencies has reported the broken list.
  }
  return succeeded;
}

/** For templates that hold the project's absolute path, in a new worktree or a moved clone. */
function reinstallMoved(hook: RunningHook): Promise<boolean> {
  return reinstall(hook, 'the hooks were installed for another folder', trust.objection(hook.repository));
}

export = {MODES, configuredMode, updateDependencies, refreshHooks, reinstallMoved};
