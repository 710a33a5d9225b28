// The files in which a task finds what its hook is about.
import fs from 'node:fs';
import path from 'node:path';
import type {Workspace} from '../../workspace/workspace.js';
import type {RunningHook} from '../../event/running-hook.js';
import type {TaskRun} from '../../model/tasks/outcome.js';
import {seenFrom} from '../../model/paths.js';

export interface TaskContext {
  /** For GITHOOKS_CONTEXT, relative to the Gruntfile. */
  files: string[];
  /** For `staged:`, from the top of the work tree. */
  changed: string[];
  deleted: string[];
}

const CHANGED_LIST = 'changed.json';

/** A task with `files` or `cwd` is told only of the files that those match. */
export function contextOf({prefix}: RunningHook, {files, changed, deleted}: Workspace, run: TaskRun): TaskContext {
  if (run.task.files.length === 0 && run.task.cwd === undefined) return {files, changed, deleted};
  return {files: run.files.map((name) => seenFrom(prefix, name)), changed: run.files, deleted};
}

/** Returns the path for GITHOOKS_CONTEXT. */
export function writeContext(folder: string, hook: RunningHook, top: string, context: TaskContext): string {
  const {files, changed, deleted} = context;
  const file = path.join(folder, 'context.json');
  fs.writeFileSync(file, JSON.stringify({hook: hook.name, args: hook.args, stdin: hook.stdin, files}));
  fs.writeFileSync(path.join(folder, CHANGED_LIST), JSON.stringify({top, changed, deleted}));
  return file;
}

const accessTimeOf = (file: string): number => fs.statSync(file, {throwIfNoEntry: false})?.atimeMs ?? 1;

/** Returns a function that tells whether either file may have been read since. */
export function watchReading(contextFile: string): () => boolean {
  const both = [contextFile, path.join(path.dirname(contextFile), CHANGED_LIST)];
  for (const file of both) fs.utimesSync(file, 0, new Date());
  return () => {
    if (both.some((file) => accessTimeOf(file) > 0)) return true;
    // If our own read leaves no trace either, this file system does not record reads.
    fs.readFileSync(contextFile);
    return accessTimeOf(contextFile) === 0;
  };
}
