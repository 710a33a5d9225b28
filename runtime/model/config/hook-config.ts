// What a running hook knows of one target's configuration.
import type {Binding} from './bindings.js';
import {plainTask, splitWords, tasksOfWords} from './task-list.js';
import type {Task} from '../tasks/task.js';

export interface HookConfig extends Pick<
  Binding,
  | 'target'
  | 'hook'
  | 'tasks'
  | 'words'
  | 'defaults'
  | 'files'
  | 'link'
  | 'generated'
  | 'parallel'
  | 'preventExit'
  | 'command'
  | 'args'
> {
  /** The hook's own `fix`, which also covers what a template rewrites by itself. */
  fix: boolean;
  /** Some task runs in the private copy. */
  isolate: boolean;
  /** Some task runs for the deletion of a branch or tag. */
  deletions: boolean;
  /** Its template does not run when nothing is staged. */
  needsChanges: boolean;
  /** Its template runs tasks whose passes can be left beforehand. */
  runsAhead: boolean;
}

export const leavesPass = ({cache, isolate, interactive}: Task): boolean => cache && isolate && !interactive;

/** The tasks that a template asks for by name. With no name, that is Grunt's default task. */
export function tasksNamed(config: HookConfig, names: string | string[]): Task[] {
  const isWholeList = [names].flat().join(' ') === config.words.join(' ');
  const words = typeof names === 'string' ? splitWords(names) : names;
  const objectOr = (word: string): Task | string =>
    config.tasks.find((task) => task.name === word && !isPlain(task)) ?? word;
  const isPlain = (task: Task): boolean =>
    JSON.stringify(task) === JSON.stringify(plainTask(task.name, config.defaults));

  const tasks = isWholeList ? config.tasks : tasksOfWords(words.map(objectOr), config.defaults);
  return tasks.length > 0 ? tasks : [plainTask(config.command === undefined ? 'default' : '', config.defaults, words)];
}
