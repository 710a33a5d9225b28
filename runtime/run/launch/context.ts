// The files in which a task finds what its hook is about.
import fs from 'node:fs';
import path from 'node:path';
import type {ChangedFiles} from '../../event/changes.js';
import type {RunningHook} from '../../event/running-hook.js';
import type {TaskInput} from '../../event/task-input.js';
import {seenFrom} from '../../model/paths.js';
import type {TaskRun} from '../../model/tasks/outcome.js';

export interface TaskContext {
  /** For GITHOOKS_CONTEXT, relative to the Gruntfile. */
  files: string[];
  /** For `staged:`, from the top of the work tree. */
  changed: string[];
  deleted: string[];
}

/** A task with `files`, `inputs` or `cwd` is told only of the files that those match, and a build of none. */
export function contextOf({prefix}: RunningHook, {files, changed, deleted}: ChangedFiles, run: TaskRun): TaskContext {
  const {task} = run;
  if (task.outputs) return {files: [], changed: [], deleted: []};
  if (task.files.length === 0 && task.cwd === undefined && !task.inputs) return {files, changed, deleted};
  return {files: run.files.map((name) => seenFrom(prefix, name)), changed: run.files, deleted};
}

/** Gives the path for GITHOOKS_CONTEXT, that of the task's stdin, and that of the file which `staged:` reads. */
export function writeContext(
  folder: string,
  input: TaskInput,
  top: string,
  context: TaskContext,
): [string, string, string] {
  const {files, changed, deleted} = context;
  const write = (name: string, text: string): string => {
    fs.writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  };
  return [
    write('context.json', JSON.stringify({...input, files})),
    write('stdin', input.stdin),
    write('changed.json', JSON.stringify({top, changed, deleted})),
  ];
}
