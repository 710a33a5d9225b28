// The entries of `githooks-run --report`.
import type {HookEvent} from '../../event/running-hook.js';
import {seenFrom} from '../../model/paths.js';
import {isFailed, type Failure, type Outcome, type ReportedProblem} from '../../model/tasks/outcome.js';

export interface TaskResult {
  name: string;
  status: Outcome['status'];
  seconds: number;
  /** Relative to the Gruntfile. */
  files: string[];
  cwd?: string;
  /** The files that it changed, or would have. */
  rewrote?: string[];
  cause?: Failure['cause'];
  /** The end of what a failed task printed. */
  output?: string;
  problems?: ReportedProblem[];
}

function resultOf({name: hook, prefix, all}: HookEvent, outcome: Outcome, keepsFixes: boolean): TaskResult {
  const {task, folder, files} = outcome;
  const written = 'rewrote' in outcome ? outcome.rewrote : [];
  const isRefusedRewrite = hook === 'pre-commit' && written.length > 0 && (all || !task.fix);
  const failure = isFailed(outcome) ? outcome.failure : undefined;
  const rewrote = failure?.cause === 'rewrote' ? failure.names : written;
  const relative = (name: string): string => seenFrom(prefix, name);
  return {
    name: task.name,
    status: isRefusedRewrite ? 'failed' : outcome.status,
    seconds: 'seconds' in outcome ? outcome.seconds : 0,
    files: files.map(relative),
    ...(folder !== '.' && {cwd: folder}),
    ...(rewrote.length > 0 && {rewrote: rewrote.map(relative)}),
    ...(isRefusedRewrite && {cause: 'rewrote'}),
    ...(isFailed(outcome) && {cause: outcome.failure.cause, output: outcome.lastOutput}),
    ...(task.onlyNew && {
      problems: (outcome.problems ?? []).map(({file, rule, message, isNew, onDisk, ...inCopy}) => {
        const {line, column} = onDisk && !(keepsFixes && onDisk.isFixed) ? onDisk : inCopy;
        return {file: relative(file), line, column, rule, message, isNew};
      }),
    }),
  };
}

export function taskResultsOf(hook: HookEvent, outcomes: Outcome[]): TaskResult[] {
  const keepsFixes = !hook.all && !outcomes.some(isFailed);
  return outcomes.map((outcome) => resultOf(hook, outcome, keepsFixes));
}
