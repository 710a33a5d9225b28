// Checks what flags and prompts say, and puts it in the form that the plan takes.
import {CHECKS} from '../../../runtime/model/config/checks.js';
import {defaultsOf, readTaskList, splitWords} from '../../../runtime/model/config/task-list.js';
import {Fields} from '../../../runtime/model/config/fields.js';
import {HOOKS, whyUnusable} from '../../../runtime/model/git-hooks.js';
import {pathspecsOf} from '../../../runtime/model/globs/globs.js';
import {quoteSh} from '../../../runtime/model/quote.js';
import {cleanPath, type Watch} from '../../../runtime/model/config/watch-list.js';
import type {Flags} from '../flags.js';
import {Problem, suggest} from '../problem.js';
import {configName} from '../../../runtime/model/wording.js';
import {flaggedShape} from '../setup/shape.js';
import type {Language, Snapshot} from '../setup/snapshot.js';
import {labelOf, splitTaskNames, type TaskEntry, type TaskObject} from '../setup/task-entries.js';
import {exists, type Catalogue} from '../setup/tasks.js';
import {toolOfProgram} from '../tools/table.js';

export const listOf = (text: string): string[] => [...new Set(text.split(/[\s,]+/).filter(Boolean))];

function oneOf<Choice extends string>(kind: string, given: string, choices: Choice[]): Choice {
  const choice = choices.find((known) => known === given);
  if (choice === undefined) throw new Problem(`unknown ${kind} "${given}".`, suggest(given, choices));
  return choice;
}

/** `present` are hooks that the Gruntfile has already, known to us or not. */
export function hookName(name: string, present: string[]): string {
  const reason = whyUnusable(name);
  if (reason) throw new Problem(`${name} cannot run tasks: ${reason}.`, 'Write that hook by hand, or choose another.');
  return oneOf('hook', name, [...Object.keys(HOOKS), ...present]);
}

export const languageName = (name: string): Language => oneOf('language', name.toLowerCase(), ['node', 'sh']);
export const scriptName = (name: string): string => oneOf('script', name, ['postinstall', 'prepare']);

export function checkName(name: string, {files}: Snapshot): string {
  const own = [...files.keys()].flatMap((file) => /^hooks\/checks\/([^/]+)\.sh\.hbs$/.exec(file)?.[1] ?? []);
  return oneOf('check', name, [...new Set([...Object.keys(CHECKS), ...own])]);
}

/** Grunt evaluates <% %> in its config, and there is no way to escape it. */
function plain(text: string): string {
  if (text.includes('<%'))
    throw new Problem(
      `"${text}" holds <%, which Grunt would run as code.`,
      `Use a name without it, or write the template in ${configName()} yourself.`,
    );
  return text;
}

export const taskNames = (text: string): string[] => splitTaskNames(plain(text));

const SHELL_WORD = /^(["']?\$[\d@*]["']?|\{files\}|&&|\|\|?|\.\/?)$/;

/** `isLoaded`: Grunt has told us all the tasks, so a name that is not among them is wrong. */
export function assertNoCommand(names: string[], hook: string, catalogue: Catalogue, isLoaded: boolean): void {
  const words = splitWords(names);
  const [first = '', ...rest] = words;
  if (first.startsWith('npm:') || rest.length === 0) return;
  const isStarter = /^(npx|npm|pnpm|yarn|bunx?|node|sh|bash)$/.test(first);
  const hasArguments = rest.some((word) => /^-|\//.test(word)) && (isLoaded || toolOfProgram(first) !== undefined);
  if (!words.some((word) => SHELL_WORD.test(word)) && (exists(catalogue, first) || !(isStarter || hasArguments)))
    return;
  throw new Problem(
    `"${words.join(' ')}" is a command, and --tasks takes the names of Grunt tasks and scripts.`,
    `Use --run: yo githooks:hook ${hook} --run ${quoteSh(words.join(' '))}`,
  );
}

/** A name that the hook has already keeps its fields. */
export function withPresentFields(names: string[], present: TaskEntry[]): TaskEntry[] {
  return names.map((name) => present.find((entry) => labelOf(entry) === name) ?? name);
}

export function commandOf(line: string, files: string[] | undefined, fix: boolean | undefined): TaskObject {
  if (line.trim() === '') throw new Problem('--run is empty.', "Give a command, such as --run 'eslint {files}'");
  const command = {run: plain(line), ...(files && {files: files.length === 1 ? files[0] : files}), ...(fix && {fix})};
  // Throws now on what `grunt githooks` would refuse once the files are written.
  const fields = new Fields('--run', {tasks: [command]});
  readTaskList(fields, 'tasks', defaultsOf(fields));
  return command;
}

export function filePatterns(patterns: string[], {prefix = ''}: Snapshot): string[] {
  if (patterns.includes('')) throw new Problem('--files is empty.', "Give a glob, such as --files 'src/**'");
  pathspecsOf(patterns.map(plain), prefix);
  return patterns;
}

/** "pre-push=test", or tasks alone for pre-commit. */
export function tasksByHook(values: string[], present: string[]): Map<string, string[]> {
  const tasks = new Map<string, string[]>();
  for (const value of values) {
    const [, name = 'pre-commit', names = ''] = /^(?:(\w[\w-]*)=)?(.*)$/s.exec(value)!;
    const hook = hookName(name, present);
    tasks.set(hook, [...(tasks.get(hook) ?? []), ...taskNames(names)]);
  }
  return tasks;
}

export function watchOf(value: string): Watch {
  const [, file = '', command = ''] = /^([^=]*)=(.*)$/s.exec(value) ?? [];
  if (!file.trim() || !command.trim()) {
    throw new Problem(
      `cannot watch "${value}": it takes a file and a command.`,
      'Write FILE=COMMAND, as in --watch "package.json=npm install"',
    );
  }
  return {files: [cleanPath(file.trim())], command: command.trim(), cwd: '.'};
}

/** Checks the flags that can be judged without the project. */
export function assertReadable(flags: Flags): void {
  const {name, hooks = '', language = 'node', script = 'postinstall', watch = [], run = []} = flags;
  flaggedShape(flags);
  for (const hook of listOf(`${name ?? ''},${hooks}`)) hookName(hook, []);
  languageName(language);
  scriptName(script);
  watch.forEach(watchOf);
  for (const line of run) commandOf(line, undefined, undefined);
}
