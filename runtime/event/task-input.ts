// What a task is told of the hook that runs it.
import type {Task} from '../model/tasks/task.js';
import {askGit} from '../system/git/git.js';
import {gitFolder, type HookEvent} from './running-hook.js';

export interface TaskInput {
  hook: string;
  args: string[];
  stdin: string;
}

/** For `git push origin HEAD`, Git writes "HEAD" where a plain push has the branch. */
export function stdinOfPlainPush(hook: HookEvent): string {
  return hook.stdin.replace(/^HEAD(?= \w+ (\S+) )/gm, (head, ref: string) =>
    askGit(['symbolic-ref', '--quiet', 'HEAD'], gitFolder(hook)) === ref ? ref : head,
  );
}

/** A build is told nothing, so that what it writes holds for every hook and every push. */
export function inputOf(hook: HookEvent, {outputs, cache}: Task): TaskInput {
  if (outputs) return {hook: '', args: [], stdin: ''};
  return {hook: hook.name, args: hook.args, stdin: cache ? stdinOfPlainPush(hook) : hook.stdin};
}
