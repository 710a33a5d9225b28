// Checks what flags and prompts say, and puts it in the form that the plan takes.
import {CHECKS} from '../../runtime/model/checks.js';
import {splitWords} from '../../runtime/model/config.js';
import {HOOKS, whyUnusable} from '../../runtime/model/git-hooks.js';
import {pathspecsOf} from '../../runtime/model/globs.js';
import {cleanPath, type Watch} from '../../runtime/model/watch-list.js';
import {Problem, suggest} from './problem.js';
import type {Language, Snapshot} from './snapshot.js';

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

export const languageName = (name: string): Language => oneOf('language', name, ['node', 'sh']);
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
      'Use a name without it, or write the template in the Gruntfile yourself.',
    );
  return text;
}

export const taskNames = (text: string): string[] => splitWords(plain(text));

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
