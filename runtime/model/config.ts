// Reads the Gruntfile's githooks section into bindings.
import {assertCheckFits, CHECK_SETTINGS} from './checks.js';
import {describeHook, HOOKS, isKnownHook, whyUnusable} from './git-hooks.js';
import {nearest, Problem, suggest} from './problem.js';
import {isObject, type Options} from './values.js';

/** One hook of one target, as the Gruntfile configures it. */
export interface Binding {
  target: string;
  hook: string;
  tasks: string[];
  templates: string[];
  checks: string[];
  files: string[];
  link: string[];
  fix: boolean;
  parallel: boolean;
  isolate: boolean;
  preventExit: boolean;
  command?: string;
  args?: string;
  hashbang?: string;
  dest?: string;
  markers: [string, string];
  options: Options;
}

/** What a running hook needs to know of its binding. */
export type Step = Pick<
  Binding,
  'target' | 'hook' | 'tasks' | 'link' | 'fix' | 'parallel' | 'isolate' | 'preventExit' | 'command' | 'args'
> & {files: string[]; deletions: boolean; startsGrunt: boolean};

export const DEFAULT_MARKERS: [string, string] = ['// GRUNT-GITHOOKS START', '// GRUNT-GITHOOKS END'];
const OPTIONS = [
  ...['command', 'taskNames', 'args', 'hashbang', 'template', 'startMarker', 'endMarker', 'preventExit', 'dest'],
  ...['checks', 'files', 'fix', 'parallel', 'link', 'isolate', ...CHECK_SETTINGS],
];

/** The names of a hook's tasks, from a string or a list. */
export function splitWords(value: string | string[]): string[] {
  return [value]
    .flat()
    .flatMap((text) => text.split(/\s+/))
    .filter(Boolean);
}

function bindingOf(target: string, hook: string, options: Options): Binding {
  const wrong = (name: string, kind: string): never => {
    throw new Problem(
      `githooks.${target}, ${hook}: "${name}" must be ${kind}, not ${JSON.stringify(options[name])}.`,
      'Correct it in the Gruntfile.',
    );
  };
  const text = (name: string): string | undefined => {
    const value = options[name] ?? undefined;
    return value === undefined || typeof value === 'string' ? value || undefined : wrong(name, 'a string');
  };
  const list = (name: string): string[] => {
    const values = [options[name] ?? []].flat(Infinity);
    return values.every((value) => typeof value === 'string')
      ? values.filter(Boolean)
      : wrong(name, 'a string or an array of strings');
  };
  const flag = (name: string, usual = false): boolean => {
    const value = options[name] ?? usual;
    return typeof value === 'boolean' ? value : wrong(name, 'true or false');
  };
  return {
    target,
    hook,
    tasks: splitWords(list('taskNames')),
    templates: list('template'),
    checks: list('checks')
      .flatMap((names) => names.split(/[\s,]+/))
      .filter(Boolean),
    files: list('files'),
    link: list('link').map((name) => name.replaceAll('\\', '/')),
    fix: flag('fix'),
    parallel: flag('parallel'),
    isolate: flag('isolate', true),
    preventExit: flag('preventExit'),
    command: text('command'),
    args: list('args').join(' ') || undefined,
    hashbang: text('hashbang'),
    dest: text('dest'),
    markers: [text('startMarker') ?? DEFAULT_MARKERS[0], text('endMarker') ?? DEFAULT_MARKERS[1]],
    options,
  };
}

export function targetsOf(section: Options): string[] {
  return Object.keys(section).filter((name) => name !== 'options' && !name.startsWith('_'));
}

/** A target's hooks that are on, each with its own options and with those that it inherits too. */
export function hooksOf(section: Options, target: Options): {hook: string; own: Options; options: Options}[] {
  const inherited = {...(section.options as Options), ...(target.options as Options)};
  return Object.entries(target).flatMap(([hook, value]) => {
    if (hook === 'options' || value === false || value === null || value === undefined) return [];
    const own = isObject(value) ? value : value === true ? {} : {taskNames: value};
    return {hook, own, options: {...inherited, ...own}};
  });
}

export function readBindings(section: unknown): Binding[] {
  if (!isObject(section)) {
    throw new Problem('the Gruntfile has no githooks section.', 'Add one, or run `yo githooks`.');
  }
  return targetsOf(section).flatMap((target) => {
    const hooks = section[target];
    if (!isObject(hooks)) {
      throw new Problem(
        `githooks.${target} must be a target that holds hooks.`,
        "It looks like githooks: {all: {'pre-commit': 'jshint'}}",
      );
    }
    return hooksOf(section, hooks).map(({hook, options}) => bindingOf(target, hook, options));
  });
}

/** Throws on what cannot be installed, and returns warnings about the rest. */
export function validateBinding({target, hook, checks: names, files, options}: Binding): string[] {
  const unusable = whyUnusable(hook);
  if (unusable) throw new Problem(`${hook} cannot run tasks: ${unusable}.`, `Remove it from githooks.${target}.`);
  if (!/^\w[\w.-]*$/.test(hook))
    throw new Problem(`"${hook}" cannot be the name of a hook.`, suggest(hook, Object.keys(HOOKS)));
  for (const name of names) assertCheckFits(name, hook);

  const warnings: string[] = [];
  if (!isKnownHook(hook)) {
    const near = nearest(hook, Object.keys(HOOKS));
    const hint = OPTIONS.includes(hook) ? ' Options go under `options`.' : near ? ` Did you mean "${near}"?` : '';
    warnings.push(`\`${hook}\` is not the name of a Git hook. It is installed, but Git may never run it.${hint}`);
  }
  if (files.length > 0 && describeHook(hook).subject === 'none')
    warnings.push(`${hook} is not about files, so its "files" option has no effect.`);
  // Templates may read options of their own, so only a near miss is worth a word.
  for (const name of Object.keys(options).filter((key) => !OPTIONS.includes(key))) {
    const near = name === 'tasks' ? 'taskNames' : nearest(name, OPTIONS, name.length > 5 ? 2 : 1);
    if (near) warnings.push(`githooks.${target} has the option "${name}". Did you mean "${near}"?`);
  }
  return warnings;
}
