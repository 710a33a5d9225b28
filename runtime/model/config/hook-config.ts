// What a running hook knows of one target's configuration.
import type {Binding} from './bindings.js';
import type {Language} from '../hashbang.js';
import {plainTask, splitWords, tasksOfWords} from './task-list.js';
import type {Task} from '../tasks/task.js';

/** A rendered check or template. */
export interface Script {
  /** Empty for a template. */
  name: string;
  /** What it was rendered from, relative to the project, and its file in the set. */
  source: string;
  file: string;
  language: Language;
  /** The line of sh that starts it. */
  line: string;
  /** The project's absolute path, if the script holds it. */
  pinnedTo?: string;
}

export interface Template extends Script {
  /** An unedited one is never started: the hook's own process does what it would do. */
  isEdited: boolean;
  /** It keeps dependencies and hooks up to date. */
  updates: boolean;
  /** It hands tasks to the runtime. With `onlyRunsTasks`, it need not start unless one is due. */
  runsTasks: boolean;
  onlyRunsTasks: boolean;
  needsStaged: boolean;
  skipsRebase: boolean;
}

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
  checks: Script[];
  templates: Template[];
  /** The hook's own `fix`, which also covers what a template rewrites by itself. */
  fix: boolean;
  /** Some task runs in the private copy. */
  isolate: boolean;
  /** Some task runs for the deletion of a branch or tag. */
  deletions: boolean;
  /** Its template does not run when nothing is staged. */
  needsChanges: boolean;
  /** Its template runs tasks whose results can be cached beforehand. */
  runsAhead: boolean;
}

export const isCacheable = ({cache, isolate, interactive}: Task): boolean => cache && isolate && !interactive;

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
