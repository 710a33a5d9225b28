// The words in which a run of tasks is planned, summed up and refused.
import type {FailedOutcome, Outcome, Skipped, TaskRun} from './outcome.js';
import {listSome} from '../problem.js';

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? '' : 's'}`;

/** "prettier (fixed 1 file) 0.4 s, eslint 1.1 s, tsc cached" */
export function passedTasksLine(outcomes: Outcome[], fixed = 'fixed'): string {
  const parts = outcomes.flatMap((outcome) => {
    if (outcome.status !== 'passed' && outcome.status !== 'cached') return [];
    const {task, rewrote, problems = [], skippedWithin = []} = outcome;
    const old = problems.filter(({isNew}) => !isNew).length;
    const notes = [
      task.fix && rewrote.length > 0 && `${fixed} ${count(rewrote.length, 'file')}`,
      old > 0 && count(old, 'old problem'),
      skippedWithin.length > 0 && `skipped ${listSome(skippedWithin)}`,
    ].filter(Boolean);
    const noted = notes.length > 0 ? ` (${notes.join('; ')})` : '';
    const missed = outcome.nearMiss ? ` (not cached: ${outcome.nearMiss})` : '';
    return `${outcome.label}${noted} ${outcome.status === 'cached' ? 'cached' : `${outcome.seconds.toFixed(1)} s`}${missed}`;
  });
  return parts.join(', ');
}

/** A lone Grunt task or script that shows its output has said all there is to say. */
export function isWorthSummingUp(outcomes: Outcome[]): boolean {
  const ran = outcomes.filter(({status}) => status !== 'skipped');
  return (
    ran.length > 1 ||
    ran.some(
      ({task, status, problems, nearMiss}) =>
        task.quiet || nearMiss || problems?.length || task.kind === 'command' || status === 'cached',
    )
  );
}

export const NOT_REACHED = 'an earlier task failed';

/** A row for each task that had work to do. */
export function resultRows(outcomes: Outcome[]): string[] {
  const isShown = (outcome: Outcome): boolean =>
    outcome.status !== 'skipped' || outcome.isNotable || outcome.reason === NOT_REACHED;
  const shown = outcomes.filter(isShown);
  const width = Math.max(...shown.map(({label}) => label.length));
  return shown.map((outcome) => {
    const status = outcome.status === 'skipped' && outcome.reason === NOT_REACHED ? 'not run' : outcome.status;
    const time = 'seconds' in outcome ? `${outcome.seconds.toFixed(1)}s` : '';
    return `${status.padEnd(7)}  ${outcome.label.padEnd(width)}  ${time}`.trimEnd();
  });
}

/** The name to show and to skip: within a Grunt alias, that of the task that failed. */
export function culpritOf({task, failure}: FailedOutcome): string {
  return ('culprit' in failure && failure.culprit) || task.name;
}

/** `pushed` names the branch, as in " on main". */
export function causeOf(outcome: FailedOutcome, pushed: string): string {
  const {task, failure, folder} = outcome;
  const culprit = culpritOf(outcome);
  const alias =
    `${culprit}:`.includes(`${task.name.replace(/^staged:/, '')}:`) || task.name === '' ? '' : ` (in "${task.name}")`;
  const subject = `task "${culprit}"${alias}`;
  const place = (folder === '.' ? '' : ` in ${folder}`) + pushed;
  switch (failure.cause) {
    case 'status':
      return `${subject} failed${place}`;
    case 'no-task':
      return `${subject} was not found${place}`;
    case 'no-program':
      return `${subject} failed${place}: the program "${failure.program}" was not found`;
    case 'no-base':
      return `${subject} failed${place}: there is no commit for its {base}`;
    case 'timeout':
      return `${subject} failed${place}: it timed out after ${task.timeout} s`;
    case 'rewrote':
      return `${subject} failed${place}: it would rewrite ${listSome(failure.names)}`;
  }
}

/** For --plan. `shown` gives a file's name as the user knows it. */
export function planLines(plan: (TaskRun | Skipped)[], shown: (name: string) => string): string[] {
  return plan.flatMap((entry) => {
    if ('reason' in entry) return `${entry.label}: skipped, ${entry.isNotable ? '' : 'since '}${entry.reason}`;
    const {label, files, dueFor, neededBy} = entry;
    const cause = [
      files.length > 0 && `, for ${count(files.length, 'file')}`,
      dueFor && `, since ${shown(dueFor)} has changed`,
      neededBy && `, since ${neededBy} needs it`,
    ].find(Boolean);
    return [`${label}: would run${cause ?? ''}`, ...files.map((name) => `  ${shown(name)}`)];
  });
}
