// The entries of `githooks-run --report`.
import fs from 'node:fs';
import type {RunningHook} from '../../event/running-hook.js';
import {seenFrom} from '../../model/paths.js';
import type {Details, Outcome} from '../../model/tasks/outcome.js';

export interface TaskResult {
  name: string;
  status: Outcome['status'];
  seconds: number;
  /** Relative to the Gruntfile. */
  files: string[];
  cwd?: string;
  problems?: Details['problems'];
}

export function resultOf({name: hook, prefix, all}: RunningHook, outcome: Outcome): TaskResult {
  const {task, folder, files} = outcome;
  const isRefusedRewrite = 'rewrote' in outcome && outcome.rewrote.length > 0 && (all || !task.fix);
  return {
    name: task.name,
    status: isRefusedRewrite && hook === 'pre-commit' ? 'failed' : outcome.status,
    seconds: 'seconds' in outcome ? outcome.seconds : 0,
    files: files.map((name) => seenFrom(prefix, name)),
    ...(folder !== '.' && {cwd: folder}),
    ...(task.onlyNew && {
      problems: (outcome.problems ?? []).map(({file, line, column, rule, message, isNew}) => {
        return {file: seenFrom(prefix, file), line, column, rule, message, isNew};
      }),
    }),
  };
}

/** A template of the user's own runs in another process than the command that writes the report. */
export function recordResults(hook: RunningHook, outcomes: Outcome[]): void {
  const lines = outcomes.map((outcome) => `${JSON.stringify(resultOf(hook, outcome))}\n`);
  if (hook.byHand?.results) fs.appendFileSync(hook.byHand.results, lines.join(''));
}

export function readResults(file: string): TaskResult[] {
  const lines = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line) as TaskResult);
}
