// What a task reads and builds, as paths from the top of the work tree.
import path from 'node:path';
import {globsOf} from '../globs/globs.js';
import {exactMatcherOf, matcherOf, type Matcher} from '../globs/match.js';
import {quoteGlob} from '../quote.js';
import type {TaskRun} from './outcome.js';
import {takesFiles, type Task} from './task.js';

/** It is given changed files, and so is not about its folder as a whole. */
export const isOnFiles = (task: Task): boolean =>
  takesFiles(task) || (task.kind === 'grunt' && task.task.startsWith('staged:'));

/** Its runs follow the workspace's graph, wherever their folder is a package. */
export const followsGraph = (task: Task): boolean => task.cwd !== undefined && !isOnFiles(task);

export const folderFromTop = (folder: string, prefix: string): string => path.posix.join(prefix, folder, '.');

/** The files that `inputs` rules out with a "!". */
export function exclusionMatcherOf({inputs = []}: Task, prefix: string): Matcher {
  const {exclude} = globsOf(inputs, prefix);
  return exclude.length > 0 ? matcherOf(exclude, '') : () => false;
}

/** Globs of the folders that lead to the inputs: "a" and "a/b" for "a/b/*.js". */
export function beginningsOf(inputs: string[], prefix: string): string[] {
  return globsOf(inputs, prefix).include.flatMap((glob) =>
    [...glob.matchAll(/\//g)].map(({index}) => glob.slice(0, index)),
  );
}

/** With `mayBeFolder`, as for a submodule or a build's output, it tells whether anything within could be an input. */
export function inputMatcherOf(task: Task, prefix: string): (name: string, mayBeFolder: boolean) => boolean {
  const {inputs = []} = task;
  const [matches, isExcluded] = [matcherOf(inputs, prefix), exclusionMatcherOf(task, prefix)];
  const beginnings = beginningsOf(inputs, prefix).map((glob) => exactMatcherOf(glob, ''));
  return (name, mayBeFolder) =>
    matches(name) || (mayBeFolder && !isExcluded(`${name}/*/*`) && beginnings.some((begins) => begins(name)));
}

export function outputsOf({task, folder}: Pick<TaskRun, 'task' | 'folder'>, prefix: string): string[] {
  return (task.outputs ?? []).map((output) => path.posix.join(prefix, folder, output));
}

/** Matches the outputs of these tasks, and all within them. */
export function outputMatcherOf(tasks: Task[], prefix: string): Matcher {
  const globs = tasks.flatMap(({cwd = '.', outputs = []}) =>
    outputs.map((output) => path.posix.join(cwd, quoteGlob(output))),
  );
  return globs.length > 0 ? matcherOf([...globs, ...globs.map((glob) => `${glob}/**`)], prefix) : () => false;
}
