// One turn of a task list: the tasks that run together, and what their effects mean for each of them.
import type {RunningHook} from '../event/running-hook.js';
import {compareReports, type Comparison} from '../findings/compare.js';
import type {ToolReport} from '../findings/report.js';
import {resetProblem} from '../hand-back/messages.js';
import {describeHook} from '../model/git-hooks.js';
import {isFailed, type Failure, type Outcome, type TaskRun} from '../model/tasks/outcome.js';
import {shareOut} from '../model/tasks/schedule.js';
import {namesOf} from '../model/values.js';
import {TaskCache} from '../cache/task-cache.js';
import {debug} from '../system/console.js';
import {editedNames, type Effects} from '../workspace/effects/effects.js';
import {commitIn, type Workspace} from '../workspace/workspace.js';
import {clearBuilds, spreadBuilds} from './builds.js';
import {Batch, onAllCores, type TimedEnding} from './launch/batch.js';
import {contextOf} from './launch/context.js';
import {compareWithBases, showComparison, type BaseBuilder} from './only-new.js';
import {writeFully} from './output/relay.js';
import {notePlacesOnDisk} from './places.js';

/** What all the turns of one list share. */
export interface Session {
  hook: RunningHook;
  workspace: Workspace;
  /** Tasks run side by side, so each one's output is held until it ends. */
  isParallel: boolean;
  /** It runs only to fill the cache. What a passing task prints is kept for the hook that uses its result. */
  isAhead: boolean;
  buildOnBase: BaseBuilder;
}

/** A commit that is already made cannot take a fix, so there the need for one is the finding. */
function failureOfRewrite({hook, workspace}: Session, {task}: TaskRun, names: string[]): Failure | undefined {
  const isFinding = task.fix || describeHook(hook.name).subject === 'index';
  return commitIn(workspace) && isFinding && names.length > 0 ? {cause: 'rewrote', names} : undefined;
}

const showsPassing = ({isAhead}: Session, {task}: TaskRun): boolean => !isAhead && !task.quiet;

function cacheOf({hook, workspace}: Session, run: TaskRun): TaskCache | undefined {
  if (!run.task.cache || run.task.interactive || workspace.kind !== 'copy') return undefined;
  return new TaskCache(hook, workspace, run, contextOf(hook, workspace, run));
}

async function fromCache(session: Session, run: TaskRun, isFollowed: boolean): Promise<Outcome | undefined> {
  const cache = cacheOf(session, run);
  if (!cache) debug(`${run.label}: no cached result was used, since that needs \`cache: true\` and the private copy.`);
  const result = cache?.find({isFollowed, isSeen: !session.isAhead});
  if (!cache || !result) return undefined;
  const {report, skippedWithin} = result;
  const [comparison] = report
    ? await compareWithBases(session.hook, cache.workspace, [{run, report}], session.buildOnBase)
    : [];
  // A refusal always comes from a run, whose output the user may need.
  if (comparison && comparison.verdict !== 'only-old') return undefined;

  if (comparison) showComparison(run, comparison);
  if (result.unseenOutput && showsPassing(session, run)) writeFully(1, Buffer.from(result.unseenOutput));
  const replayed = result.writes.length > 0 && (await session.workspace.observe(() => cache.replay(result)));
  const rewrote = replayed ? editedNames(replayed[1]) : [];
  const failure = failureOfRewrite(session, run, rewrote);
  if (failure) return {...run, status: 'failed', seconds: 0, failure, lastOutput: ''};
  return {...run, status: 'cached', rewrote, skippedWithin, problems: comparison?.problems};
}

function outcomeOf(
  session: Session,
  {run, seconds, skippedWithin, ...ending}: TimedEnding,
  batch: Batch,
  rewrote: string[],
): Outcome {
  const failure = ending.failure ?? failureOfRewrite(session, run, rewrote);
  if (!failure) return {...run, status: 'passed', seconds, rewrote, skippedWithin};
  const {hook, workspace} = session;
  const isRead = hook.byHand?.readsProblems && failure.cause === 'status' && !run.task.onlyNew;
  const problems = isRead ? compareReports(batch.readReport(), []).problems : undefined;
  if (problems && workspace.kind === 'copy') notePlacesOnDisk(hook, workspace, problems);
  return {...run, status: 'failed', seconds, failure, lastOutput: batch.output.last, problems};
}

function startBatch({hook, workspace, isParallel, isAhead}: Session, runs: TaskRun[]): Batch {
  const {quiet, onlyNew} = runs[0]!.task;
  return new Batch(
    hook,
    workspace,
    runs,
    quiet || onlyNew || isParallel || isAhead || hook.byHand?.readsProblems === true,
  );
}

function assertCommitIsThere({workspace}: Session): void {
  if (workspace.soFar().undone.length > 0) throw resetProblem();
}

/** Grunt tasks that share a process. It pauses between them, so that each has effects of its own. */
async function runInOneProcess(session: Session, runs: TaskRun[]): Promise<Outcome[]> {
  const batch = startBatch(session, runs);
  const outcomes: Outcome[] = [];
  for (let hasMore = true; hasMore;) {
    assertCommitIsThere(session);
    const [ending, effects] = await session.workspace.observe(() => batch.runNext());
    outcomes.push(outcomeOf(session, ending, batch, editedNames(effects)));
    hasMore = ending.hasMore ?? false;
  }
  batch.output.release(showsPassing(session, runs[0]!) || outcomes.some(isFailed));
  return outcomes;
}

/** A run that has ended. Under `onlyNew`, one that has failed has a report. */
interface Finished {
  run: TaskRun;
  batch: Batch;
  ending: TimedEnding;
  cache?: TaskCache;
  report?: ToolReport;
}

function saveResult(
  {isAhead}: Session,
  {run, batch, ending, cache, report}: Finished,
  effects: Effects,
  beside: TaskRun[],
): void {
  // The commit that uses this result shows its output, so one whose output is too long to keep is dropped.
  const unseenOutput = isAhead && !run.task.quiet && !report ? batch.output.whole() : '';
  const notes = {
    report,
    unseenOutput,
    beside,
    skippedWithin: ending.skippedWithin,
    mayHaveReadContext: batch.mayHaveReadContext(),
  };
  if (unseenOutput !== undefined) cache?.save(effects, notes);
}

async function compareAll(
  {hook, workspace, buildOnBase}: Session,
  finished: Finished[],
): Promise<Map<TaskRun, Comparison>> {
  const failedRuns = finished.flatMap(({run, report}) => (report ? {run, report} : []));
  const comparisons =
    workspace.kind === 'copy'
      ? await compareWithBases(hook, workspace, failedRuns, buildOnBase)
      : failedRuns.map(({report}) => compareReports({...report, doubt: 'it does not run in the private copy'}, []));
  return new Map(failedRuns.map(({run}, position) => [run, comparisons[position]!]));
}

/** Shows what is still held of a run's output. */
function concludeRun(
  session: Session,
  {run, batch, ending}: Finished,
  rewrote: string[],
  comparison?: Comparison,
): Outcome {
  const isExcused = comparison?.verdict === 'only-old';
  const outcome = outcomeOf(session, isExcused ? {...ending, failure: undefined} : ending, batch, rewrote);
  batch.output.release(
    comparison ? comparison.verdict === 'unexplained' : isFailed(outcome) || showsPassing(session, run),
  );
  if (!comparison) return outcome;
  const shown = showComparison(run, comparison);
  return {
    ...outcome,
    problems: comparison.problems,
    ...(isFailed(outcome) && shown && {lastOutput: shown, isOutputReplaced: true}),
  };
}

/** A checker gets no outcome, and so runs again, if a fixer beside it has changed files that it was not given. */
async function runSideBySide(session: Session, runs: TaskRun[]): Promise<Outcome[]> {
  const fixers = runs.filter(({task}) => task.fix);
  const authors = fixers.length > 0 ? fixers : runs;
  const started = runs.map((run) => ({run, cache: cacheOf(session, run), batch: startBatch(session, [run])}));
  const [finished, effects] = await session.workspace.observe(() =>
    onAllCores(started, async ({run, cache, batch}): Promise<Finished> => {
      const ending = await batch.runNext();
      const report = run.task.onlyNew && ending.failure?.cause === 'status' ? batch.readReport() : undefined;
      if (authors.includes(run) && !report && (ending.failure || showsPassing(session, run)))
        batch.output.release(true);
      return {run, cache, batch, ending, report};
    }),
  );

  const changed = namesOf(effects.written);
  const given = new Set(fixers.flatMap(({files}) => files));
  const valid = changed.every((name) => given.has(name)) ? finished : finished.filter(({run}) => authors.includes(run));
  const comparisons = await compareAll(session, valid);
  const shares = shareOut(editedNames(effects), runs);
  return valid.map((one) => {
    const outcome = concludeRun(session, one, shares.get(one.run)!, comparisons.get(one.run));
    // A replay must repeat this task's effects, and no other's.
    const hasKnownEffects = changed.length === 0 || (authors.length === 1 && authors[0] === one.run);
    const nearMiss = one.cache?.describeMiss();
    if (one.ending.failure) one.cache?.forget();
    if (!isFailed(outcome) && hasKnownEffects) saveResult(session, one, effects, runs);
    return {...outcome, nearMiss};
  });
}

/** `isFollowed` says that a later task may need what these build. A task that has no outcome has yet to run. */
export async function runTurn(session: Session, runs: TaskRun[], isFollowed: boolean): Promise<Outcome[]> {
  if (!session.isParallel && runs.length > 1) return runInOneProcess(session, runs);
  assertCommitIsThere(session);
  const {hook, workspace} = session;
  const builtIn = runs[0]!.task.outputs && workspace.kind === 'copy' ? workspace : undefined;
  if (builtIn) await clearBuilds(hook, builtIn, runs);
  const cached: Outcome[] = [];
  const toRun: TaskRun[] = [];
  // Fixers come first, so that checkers are looked up under the fixed content.
  for (const run of runs.toSorted((one, other) => Number(other.task.fix) - Number(one.task.fix))) {
    const outcome = await fromCache(session, run, isFollowed);
    if (outcome) cached.push(outcome);
    else toRun.push(run);
  }
  // The outputs that have come back are no doing of the tasks that now run.
  if (builtIn && cached.length > 0) await workspace.observe(() => {});
  const outcomes = [...cached, ...(toRun.length > 0 ? await runSideBySide(session, toRun) : [])];
  if (builtIn) await spreadBuilds(builtIn, runs);
  return outcomes;
}
