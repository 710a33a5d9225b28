// Runs cached tasks before their hook fires, only to leave their passes. Nothing is handed back.
import fs from 'node:fs';
import path from 'node:path';
import {nextPush} from '../event/next-push.js';
import type {RunningHook} from '../event/running-hook.js';
import {backgroundRunBlocker} from '../event/trust.js';
import {noOutsideEdits} from '../hand-back/outside.js';
import {leavesPass} from '../model/config/hook-config.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {causeOf, passedTasksLine} from '../model/tasks/summary.js';
import {say} from '../system/console.js';
import {readJson, writeAtomically} from '../system/files.js';
import type {Claim} from '../system/processes/lock.js';
import {RUN} from '../system/processes/runs.js';
import {stopStrays} from '../system/processes/task-processes.js';
import {stateFolder, type Manifest} from '../system/store.js';
import {withFilledCopy} from '../workspace/private-copy.js';
import type {PrivateCopy} from '../workspace/workspace.js';
import {backgroundClaim, subjectFor, subjectOf} from './background.js';
import {lacksGruntfile} from './old-branch.js';
import {select} from './pipeline.js';
import {runDueTasks} from './run-tasks.js';

const LATEST_POLL_MS = 200;

function runCachedTasks(hook: RunningHook, workspace: PrivateCopy): Promise<Outcome[]> {
  const hasWork = workspace.changes.length > 0 && !lacksGruntfile(hook, workspace);
  const list = {hook, workspace, outside: noOutsideEdits(), isAhead: true};
  return runDueTasks(list, hasWork ? hook.config.tasks.filter(leavesPass) : []).finally(() =>
    stopStrays(workspace.top),
  );
}

/** Takes a hook's targets in their order, and stops at a failure. `isWanted` is asked once the copy is filled. */
export async function leavePasses(
  hooks: RunningHook[],
  claim: Claim,
  isWanted: (workspace: PrivateCopy) => boolean = () => true,
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const isOn = ({name, config, skips}: RunningHook): boolean =>
    config.runsAhead && !skips.some((skip) => skip.name === config.target || skip.name === name);
  for (const hook of hooks.filter(isOn)) {
    for (const selection of outcomes.some(isFailed) ? [] : await select(hook, true)) {
      const run = async (copy: PrivateCopy): Promise<Outcome[]> => (isWanted(copy) ? runCachedTasks(hook, copy) : []);
      outcomes.push(...(await withFilledCopy(hook, selection, claim, run)));
    }
  }
  return outcomes;
}

function withEachStep(hook: RunningHook): RunningHook[] {
  const {steps} = readJson<Manifest>(path.join(hook.home, hook.set, 'manifest.json'))!;
  return steps.filter((config) => config.hook === hook.name).map((config) => ({...hook, config}));
}

/** After `git add` for pre-commit, and after a commit for pre-push. */
export async function checkAhead(fired: RunningHook): Promise<undefined> {
  const isPush = fired.name === 'pre-push';
  const call = isPush ? nextPush({cwd: fired.repository.top}) : {};
  if (!call || process.env.GITHOOKS_CACHE === '0') return;
  const hook = {...fired, ...call};
  const latest = path.join(stateFolder(hook), 'ahead-run');
  writeAtomically(latest, JSON.stringify(RUN));
  // A newer run replaces this one. The file also goes when the worktree is removed.
  const isLatest = (): boolean => fs.existsSync(hook.dir) && readJson(latest) === RUN;
  setInterval(() => isLatest() || process.emit('SIGTERM'), LATEST_POLL_MS).unref();

  // The content is fixed first, so that what is trusted is what runs.
  const subject = await subjectOf(hook);
  if (!isLatest() || backgroundRunBlocker(hook.repository)) return;
  const claim = backgroundClaim({subject, occasion: isPush ? '`git commit`' : '`git add`'}, true);
  await leavePasses(withEachStep(hook), claim, ({checked}) => subjectFor(hook, checked.tree) === subject);
}

/** A commit is refused if a task without `fix` rewrites it. */
function asAtCommit(outcome: Outcome): Outcome {
  if (!('rewrote' in outcome) || outcome.rewrote.length === 0 || outcome.task.fix) return outcome;
  return {
    ...outcome,
    status: 'failed',
    seconds: 0,
    lastOutput: '',
    failure: {cause: 'rewrote', names: outcome.rewrote},
  };
}

/** One run of `watch`, which has put the work in hand into the index that we are given. */
export async function checkSavedWork(hook: RunningHook, isUrgent: boolean): Promise<undefined> {
  // `watch` ends this run by closing its input, which also happens if `watch` is killed.
  process.stdin.on('end', () => process.emit('SIGTERM')).resume();
  const claim = backgroundClaim({subject: await subjectOf(hook), occasion: 'the last save'}, isUrgent);
  const ended = await leavePasses(withEachStep(hook), claim).finally(() => process.stdin.destroy());
  const outcomes = ended.map(asAtCommit);
  const causes = outcomes.filter(isFailed).map((outcome) => causeOf(outcome, ''));
  if (causes.length > 0) say(`${hook.name} failed: ${causes.join(', ')}.`);
  else say(`${hook.name} passed: ${passedTasksLine(outcomes, 'will fix') || 'no cached task is due.'}`);
}
