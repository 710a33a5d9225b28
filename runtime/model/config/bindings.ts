// Reads the Gruntfile's githooks section into bindings.
import {describeHook, HOOKS, isKnownHook, whyUnusable} from '../git-hooks.js';
import {matcherOf} from '../globs/match.js';
import {explain, nearest, Problem, suggest} from '../problem.js';
import {hasManyFolders} from '../tasks/due.js';
import {takesFiles, type Task, type TaskDefaults} from '../tasks/task.js';
import {isObject, isTextList, type Options} from '../values.js';
import {configName} from '../wording.js';
import {assertCheckFits, CHECK_SETTINGS, withFollowUpChecks} from './checks.js';
import {Fields} from './fields.js';
import {defaultsOf, readTaskList} from './task-list.js';

/** One hook of one target, as the Gruntfile configures it. */
export interface Binding {
  target: string;
  hook: string;
  tasks: Task[];
  /** What templates get as `tasks`. */
  words: string[];
  /** False if it names no tasks at all, not even an empty list. */
  hasList: boolean;
  defaults: TaskDefaults;
  templates: string[];
  checks: string[];
  files: string[];
  link: string[];
  /** Globs of the ignored folders that the private copy gets. */
  generated: string[];
  parallel: boolean;
  preventExit: boolean;
  command?: string;
  args?: string;
  hashbang?: string;
  dest?: string;
  markers: [string, string];
  options: Options;
}

export const DEFAULT_MARKERS: [string, string] = ['// GRUNT-GITHOOKS START', '// GRUNT-GITHOOKS END'];
const OPTIONS = [
  ...['command', 'taskNames', 'args', 'hashbang', 'template', 'startMarker', 'endMarker', 'preventExit', 'dest'],
  ...['tasks', 'checks', 'files', 'parallel', 'link', 'generated'],
  ...['fix', 'isolate', 'cache', 'quiet', 'onlyNew', 'deletions'],
  ...CHECK_SETTINGS,
];

function generatedOf(fields: Fields): string[] {
  const value = fields.values.generated ?? false;
  if (typeof value === 'boolean') return value ? ['**'] : [];
  const globs = [value].flat();
  if (!isTextList(globs)) return fields.wrong('generated', "true, false or a list of globs such as ['dist']");
  return globs.map((glob) => glob.replace(/(?<=[^!])\/(\*\*)?$/, ''));
}

function bindingOf(target: string, hook: string, options: Options): Binding {
  const fields = new Fields(`githooks.${target}, ${hook}`, options);
  const defaults = defaultsOf(fields);
  const listName = options.taskNames === undefined ? 'tasks' : 'taskNames';
  return {
    target,
    hook,
    ...readTaskList(fields, listName, defaults),
    hasList: options[listName] !== undefined,
    defaults,
    templates: fields.list('template'),
    checks: fields.list('checks').flatMap((names) => names.match(/[^\s,]+/g) ?? []),
    files: fields.list('files'),
    link: fields.list('link').map((name) => name.replaceAll('\\', '/')),
    generated: generatedOf(fields),
    parallel: fields.flag('parallel'),
    preventExit: fields.flag('preventExit'),
    command: fields.text('command'),
    args: fields.list('args').join(' ') || undefined,
    hashbang: fields.text('hashbang'),
    dest: fields.text('dest'),
    markers: [fields.text('startMarker') ?? DEFAULT_MARKERS[0], fields.text('endMarker') ?? DEFAULT_MARKERS[1]],
    options,
  };
}

function ownOptionsOf(value: unknown): Options {
  if (isObject(value)) return value;
  return value === true ? {} : {taskNames: value};
}

export function targetsOf(section: Options): string[] {
  return Object.keys(section).filter((name) => name !== 'options' && !name.startsWith('_'));
}

/** A target's hooks that are on, each with its own options and with those that it inherits too. */
export function hooksOf(section: Options, target: Options): {hook: string; own: Options; options: Options}[] {
  const inherited = {...(section.options as Options), ...(target.options as Options)};
  return Object.entries(target).flatMap(([hook, value]) => {
    if (hook === 'options' || value === false || value === null || value === undefined) return [];
    const own = ownOptionsOf(value);
    return {hook, own, options: {...inherited, ...own}};
  });
}

export function readBindings(section: unknown): Binding[] {
  if (!isObject(section)) {
    throw new Problem(`${configName()} has no githooks section.`, 'Add one, or run `yo githooks`.');
  }
  const bindings = targetsOf(section).flatMap((target) => {
    const hooks = section[target];
    if (!isObject(hooks)) {
      throw new Problem(
        `githooks.${target} must be a target that holds hooks.`,
        "It looks like githooks: {all: {'pre-commit': 'jshint'}}",
      );
    }
    return hooksOf(section, hooks).map(({hook, options}) => bindingOf(target, hook, options));
  });
  return withFollowUpChecks(bindings);
}

/** The place in the Gruntfile goes before the message of a glob that is wrong. */
function assertGlobs({target, hook, files, tasks}: Binding, prefix: string): void {
  const folders = tasks.flatMap(({cwd}) => cwd ?? []);
  try {
    for (const patterns of [files, folders, ...tasks.map((task) => task.files)]) matcherOf(patterns, prefix);
  } catch (error) {
    throw new Problem(`githooks.${target}, ${hook}, in "files" or "cwd": ${explain(error)}`);
  }
}

function assertTasksFit({target, hook, tasks, hasList, templates, options}: Binding): void {
  const fields = new Fields(`githooks.${target}, ${hook}`, options);
  // A template of the user's own may read an option of that name.
  const usesOurTemplates = templates.every((name) => /(^|\/)hooks\/(stage|run)\.(js|sh)\.hbs$/.test(name));
  if (!hasList && usesOurTemplates && (options.run ?? options.task) !== undefined) {
    fields.refuse('a task stands in the place of the options', "Put it in a list, as in [{run: 'eslint {files}'}]");
  }
  const aboutFiles = tasks.find((task) => takesFiles(task) || hasManyFolders(task));
  if (aboutFiles && describeHook(hook).subject === 'none') {
    fields.refuse(
      `"${aboutFiles.name}" needs changed files, and this hook has none`,
      'Move the task to a hook such as pre-commit.',
    );
  }
}

function unknownHookWarning(hook: string): string {
  const warning = `\`${hook}\` is not the name of a Git hook. It is installed, but Git may never run it.`;
  if (OPTIONS.includes(hook)) return `${warning} Options go under \`options\`.`;
  const near = nearest(hook, Object.keys(HOOKS));
  return near ? `${warning} Did you mean "${near}"?` : warning;
}

function* warningsOf({target, hook, files, tasks, options}: Binding): Generator<string> {
  if (!isKnownHook(hook)) yield unknownHookWarning(hook);
  if (describeHook(hook).subject === 'none' && [files, ...tasks.map((task) => task.files)].flat().length > 0) {
    yield `${hook} is not about files, so its "files" option has no effect.`;
  }
  if (options.tasks !== undefined && options.taskNames !== undefined) {
    yield `githooks.${target}, ${hook} has both "taskNames" and "tasks". Only "taskNames" is used.`;
  }
  // Templates may read options of their own, so only a near miss is worth a word.
  for (const name of Object.keys(options).filter((key) => !OPTIONS.includes(key))) {
    const near = nearest(name, OPTIONS, name.length > 5 ? 2 : 1);
    if (near) yield `githooks.${target} has the option "${name}". Did you mean "${near}"?`;
  }
}

/** Throws on what cannot be installed, and returns warnings about the rest. `prefix` is the project's folder. */
export function validateBinding(binding: Binding, prefix: string): string[] {
  const {target, hook, checks} = binding;
  const unusable = whyUnusable(hook);
  if (unusable) throw new Problem(`${hook} cannot run tasks: ${unusable}.`, `Remove it from githooks.${target}.`);
  if (!/^\w[\w.-]*$/.test(hook)) {
    throw new Problem(`"${hook}" cannot be the name of a hook.`, suggest(hook, Object.keys(HOOKS)));
  }
  for (const name of checks) assertCheckFits(name, hook);
  assertGlobs(binding, prefix);
  assertTasksFit(binding);
  return [...warningsOf(binding)];
}
