// The files in which a task finds what its hook is about.
import fs from 'node:fs';
import path from 'node:path';
import type {ChangedFiles} from '../../event/changes.js';
import type {RunningHook} from '../../event/running-hook.js';
import {seenFrom} from '../../model/paths.js';
import type {TaskRun} from '../../model/tasks/outcome.js';

export interface TaskContext {
  /** For GITHOOKS_CONTEXT, relative to the Gruntfile. */
  files: string[];
  /** For `staged:`, from the top of the work tree. */
  changed: string[];
  deleted: string[];
}

/** A task with `files` or `cwd` is told only of the files that those match. */
export function contextOf({prefix}: RunningHook, {files, changed, deleted}: ChangedFiles, run: TaskRun): TaskContext {
  if (run.task.files.length === 0 && run.task.cwd === undefined) return {files, changed, deleted};
  return {files: run.files.map((name) => seenFrom(prefix, name)), changed: run.files, deleted};
}

/** Gives the path for GITHOOKS_CONTEXT, and that of the file beside it which `staged:` reads. */
export function writeContext(folder: string, hook: RunningHook, top: string, context: TaskContext): [string, string] {
  const {files, changed, deleted} = context;
  const [forTask, forStaged] = [path.join(folder, 'context.json'), path.join(folder, 'changed.json')];
  fs.writeFileSync(forTask, JSON.stringify({hook: hook.name, args: hook.args, stdin: hook.stdin, files}));
  fs.writeFileSync(forStaged, JSON.stringify({top, changed, deleted}));
  return [forTask, forStaged];
}
