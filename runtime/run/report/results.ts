// The entries of `githooks-run --report`.
import type {HookEvent} from '../../event/running-hook.js';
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

export function resultOf({name: hook, prefix, all}: HookEvent, outcome: Outcome): TaskResult {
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
