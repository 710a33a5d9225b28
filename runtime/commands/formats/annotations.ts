// A verdict as a flat list of problems, which is what CI services and coding agents are shown.
import {stripVTControlCharacters} from 'node:util';
import {isFailed, type Outcome} from '../../model/tasks/outcome.js';
import {causeOf} from '../../model/tasks/summary.js';
import type {Verdict} from '../../model/tasks/verdict.js';

export interface Annotation {
  /** The task, check or hook that it comes from. */
  source: string;
  rule: string;
  message: string;
  /** From the top of the work tree. A failure that has no place has none, and the line and column may be 0. */
  file?: string;
  line: number;
  column: number;
  level: 'error' | 'warning' | 'old';
}

const LAST_LINES = 30;
const LONGEST_LINE = 300;
const SKIP_ADVICE = /GITHOOKS_SKIP|GITHOOKS=0|githooks\.skip|--no-verify/;
const OUTSIDE_PROJECT = /^([\\/]|\.\.[\\/]|[a-z]+:[\\/])/i;
/** As `refuse` prints a finding that has a place. */
const CHECK_FINDING = /^ {4}(?<file>[^"\n].*?):(?<line>\d+): (?<message>.*)/gm;

const errorAt = (source: string, message: string, file?: string, line = 0): Annotation => {
  return {source, rule: '', message, file, line, column: 0, level: 'error'};
};

/** The cause of a failure that names no place, with the end of what was printed. */
function withOutput(cause: string, output = ''): string {
  const lines = stripVTControlCharacters(output).match(/.+/g) ?? [];
  const shown = lines.filter((line) => line.trim() !== '' && !SKIP_ADVICE.test(line)).slice(-LAST_LINES);
  return [cause, ...shown.map((line) => line.slice(0, LONGEST_LINE))].join('\n');
}

/** The files that a task has rewritten and should not have. */
function unwantedRewrites(outcome: Outcome, keepsFixes: boolean): string[] {
  if (isFailed(outcome)) return outcome.failure.cause === 'rewrote' ? outcome.failure.names : [];
  return 'rewrote' in outcome && !(outcome.task.fix && keepsFixes) ? outcome.rewrote : [];
}

function annotationsOfTask(outcome: Outcome, passed: boolean, keepsFixes: boolean): Annotation[] {
  const source = outcome.task.name;
  const problems = (outcome.problems ?? []).filter(({file}) => !OUTSIDE_PROJECT.test(file));
  const found = problems.map(({file, rule, message, isNew, isWarning, onDisk, ...inCopy}): Annotation => {
    const {line, column} = onDisk && !(passed && onDisk.isFixed) ? onDisk : inCopy;
    const level = isWarning ? 'warning' : 'error';
    return {source, rule, message, file, line, column, level: isNew ? level : 'old'};
  });
  for (const file of passed ? [] : unwantedRewrites(outcome, keepsFixes))
    found.push(errorAt(source, `task "${source}" rewrites this file.`, file));
  if (!isFailed(outcome) || found.some(({level}) => level === 'error')) return found;
  return [...found, errorAt(source, withOutput(`${causeOf(outcome, '')}.`, outcome.lastOutput))];
}

function annotationsOfScript({name, passed, output = ''}: Verdict['scripts'][number]): Annotation[] {
  const findings = [...output.matchAll(CHECK_FINDING)].map(({groups}) => groups!);
  const found = findings.map(({file, line, message}) => errorAt(name, message!, file, Number(line)));
  if (passed) return [];
  return found.length > 0 ? found : [errorAt(name, withOutput(`"${name}" failed.`, output))];
}

/** A verdict that has failed gives at least one error, and one that has passed none. `log` is all that the hook printed. */
export function annotationsOf(hook: string, verdict: Verdict, keepsFixes: boolean, log = ''): Annotation[] {
  const {passed, scripts, outcomes, failures} = verdict;
  const found = [
    ...scripts.flatMap(annotationsOfScript),
    ...outcomes.flatMap((outcome) => annotationsOfTask(outcome, passed, keepsFixes)),
  ];
  if (passed) return found.map((one) => (one.level === 'error' ? {...one, level: 'warning'} : one));
  if (found.some(({level}) => level === 'error')) return found;
  return [...found, errorAt(hook, withOutput(failures.map(({cause}) => cause).join(' ') || `${hook} failed.`, log))];
}
