// Runs the tasks that are due, in order or side by side.
import os from 'node:os';
import {isFailed, type Outcome, type TaskRun} from '../model/tasks/outcome.js';
import {firstBatch, givesWay, mayStartBeside, mustTakeTurns} from '../model/tasks/schedule.js';
import {NOT_REACHED} from '../model/tasks/summary.js';
import {runBatch, watchWrites, type Company, type Session} from './batch.js';
import {excuseOldBranch} from './old-branch.js';
import {Stopper} from './launch/task-process.js';

/** A run on its way. It is `launched` once its process starts, or it turns out to need none. */
interface Scheduled {
  run: TaskRun;
  launched: Promise<unknown>;
  done: Promise<Outcome[]>;
  isDone: boolean;
}

/** Runs work when one of a fixed number of lanes is free. */
type Lanes = <Result>(work: () => Promise<Result>) => Promise<Result>;

export const isOutcomeOf = (run: TaskRun, {task, folder}: Outcome): boolean =>
  run.task === task && run.folder === folder;

async function runExcusing(session: Session, runs: TaskRun[], company: Company): Promise<Outcome[]> {
  const outcomes = await runBatch(session, runs, company);
  return outcomes.map((outcome) => excuseOldBranch(session.hook, session.workspace, outcome));
}

/** Stops at the first failure. */
export async function inOrder(session: Session, runs: TaskRun[]): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  let waiting = runs;
  while (waiting.length > 0 && !outcomes.some(isFailed)) {
    const batch = firstBatch(waiting);
    const ended = await runExcusing(session, batch, {isFollowed: waiting.length > batch.length});
    outcomes.push(...ended);
    waiting = waiting.filter((run) => !ended.some((outcome) => isOutcomeOf(run, outcome)));
  }
  return [
    ...outcomes,
    ...waiting.map((run): Outcome => ({...run, status: 'skipped', reason: NOT_REACHED, isNotable: false})),
  ];
}

function createLanes(count: number): Lanes {
  const queue: (() => void)[] = [];
  let free = count;
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => queue.push(resolve));
    try {
      return await work();
    } finally {
      const next = queue.shift();
      if (next) next();
      else free++;
    }
  };
}

/** Any write by the fixers voids the checker's result, even one of the same bytes: it may have read half a file. */
function besideFixers({workspace}: Session, fixers: Scheduled[]): Company {
  const haveWritten = watchWrites(
    workspace,
    fixers.flatMap(({run}) => run.files),
  );
  const stopper = new Stopper();
  const stands = Promise.allSettled(fixers.map(({done}) => done)).then(() => {
    if (haveWritten()) stopper.stop('cancelled');
    return stopper.reason !== 'cancelled';
  });
  return {stopper, stands};
}

async function runInTurn(
  session: Session,
  run: TaskRun,
  before: Scheduled[],
  lanes: Lanes,
  company: Company,
): Promise<Outcome[]> {
  const attempt = (more: Company = {}): Promise<Outcome[]> =>
    lanes(() => runExcusing(session, [run], {...company, ...more}));
  await Promise.all(before.map((other) => (mayStartBeside(run, other.run) ? other.launched : other.done)));
  const fixers = before.filter(({isDone}) => !isDone);
  const early = fixers.length > 0 ? await attempt(besideFixers(session, fixers)) : [];
  return early.length > 0 ? early : attempt();
}

/** Runs them all, whichever fail. */
export async function sideBySide(session: Session, runs: TaskRun[]): Promise<Outcome[]> {
  const cores = os.availableParallelism();
  // Fixers have lanes of their own, so that the checkers beside them can fill every core.
  const [forFixers, forCheckers] = [createLanes(cores), createLanes(cores)];
  const scheduled: Scheduled[] = [];
  for (const [position, run] of runs.entries()) {
    const beside = runs.filter(
      (other) => other !== run && (other.task.fix || run.task.fix) && !mustTakeTurns(other, run),
    );
    const isFollowed = run.task.fix && runs.slice(position + 1).some((other) => mustTakeTurns(run, other));
    const company: Company = {
      isFollowed,
      givesWay: givesWay(run, runs, cores),
      foreign: new Set(beside.flatMap(({files}) => files)),
    };
    const launch = new Promise<void>((resolve) => (company.onLaunch = resolve));
    const before = scheduled.filter((other) => mustTakeTurns(other.run, run));
    const done = runInTurn(session, run, before, run.task.fix ? forFixers : forCheckers, company).finally(
      () => (entry.isDone = true),
    );
    const entry: Scheduled = {run, done, launched: Promise.race([launch, done.catch(() => {})]), isDone: false};
    scheduled.push(entry);
  }
  // After an error, no task may still be writing when the copy is let go.
  await Promise.allSettled(scheduled.map(({done}) => done));
  return (await Promise.all(scheduled.map(({done}) => done))).flat();
}
