// The tasks that an expert would choose for each hook of a new set-up.
import {LOCKFILES} from '../../../runtime/model/package-managers.js';
import type {PackageJson} from '../setup/present.js';
import type {Snapshot, Task} from '../setup/snapshot.js';
import {labelOf, taskNameOf, withFields, type TaskEntry} from '../setup/task-entries.js';
import type {Catalogue} from '../setup/tasks.js';
import {globOf} from './narrow.js';
import {ownCommands} from './own-commands.js';
import {Package} from './package.js';
import {isStyle} from './roles.js';
import {isStyleTask, jobsIn, Picker, taskOf} from './scripts.js';
import {leavesOf, Steps, unfitIn, type ScriptNode} from './steps.js';
import {toolOfTask, wordsOf} from './table.js';
import {workspaceTasks} from './workspace.js';

/** Each list holds steps whose entries are ready for the Gruntfile. */
export interface Advice {
  steps: Steps;
  /** Formatters, then linters. */
  style: ScriptNode[];
  /** Type checks, then tests. */
  push: ScriptNode[];
  message: ScriptNode[];
  /** The checks that need more than a hook should start unasked. */
  leftOut: ScriptNode[];
}

const USUAL_ALIASES = ['lint', 'test', 'default', 'npm:lint', 'npm:test'];

/** The targets of a plugin that the project's usual aliases run. Others, such as eslint:fix, would lint again. */
function targetsOf({name}: Task, usual: string[]): string[] {
  const used = usual.filter((task) => task === name || task.startsWith(`${name}:`));
  return used.length === 0 || used.includes(name) ? [name] : [...new Set(used)];
}

/** Only the kinds of file, so that the task stays right when its folders change in the Gruntfile. */
function kindsOf({name, patterns}: Task): {files?: string} {
  const usual = /^js/.test(name) ? wordsOf(toolOfTask(name)?.reads) : [];
  const endings = patterns?.map((pattern) => /\.(\w+|\{[\w,]+\})$/.exec(pattern)?.[1]!.match(/\w+/g));
  const extensions = endings?.length ? endings : [usual];
  return extensions.every((list) => list?.length) ? {files: globOf(extensions.flat() as string[])} : {};
}

/** A plugin holds the project's own options and patterns, so it wins over the bare program. */
function pluginTasks({tasks}: Catalogue, steps: Steps): ScriptNode[] {
  const usual = USUAL_ALIASES.filter((name) => steps.has(name))
    .flatMap((name) => leavesOf(steps.of(name)))
    .flatMap(({entry}) => taskNameOf(entry)?.replace(/^newer:/, '') ?? []);
  return tasks.flatMap((task): ScriptNode[] => {
    const tool = task.members || task.name.includes(':') ? undefined : toolOfTask(task.name);
    if (!tool || !isStyle(tool.role)) return [];
    // The older formatters are mostly part of a build.
    if (tool.role === 'format' && !tool.own && !usual.includes(task.name)) return [];
    if (!task.hasFiles) return [{entry: task.name, role: tool.role, tool}];
    const fields = {...kindsOf(task), ...(tool.role === 'format' && {fix: true})};
    return targetsOf(task, usual).map((name) =>
      taskOf({entry: withFields(`staged:${name}`, fields), role: tool.role, tool}),
    );
  });
}

/** A Grunt plugin for tests, in a project with no alias or script for them. */
function testPlugins({tasks}: Catalogue, steps: Steps): ScriptNode[] {
  const isInAlias = (step: ScriptNode): boolean =>
    USUAL_ALIASES.some((name) => steps.has(name) && leavesOf(steps.of(name)).some(({tool}) => tool === step.tool));
  const plugins = tasks.map(({name}) => steps.of(name)).filter(({tool, role}) => tool && role === 'test');
  return plugins.filter((step) => !isInAlias(step) || (!steps.has('test') && !unfitIn(steps.of('default'))));
}

/** Whether a task of a workspace's root also does its job for the packages. */
function coversPackages({entry, role}: ScriptNode, {members}: Snapshot): boolean {
  const globs = [(typeof entry === 'object' && entry.files) || '**'].flat() as string[];
  const reaches = (folder: string): boolean => globs.some((glob) => glob.startsWith('**') || glob.includes(folder));
  return isStyle(role) && members.every(({folder}) => reaches(folder.split('/')[0]!));
}

/** An upgrade within a package's range changes only the lockfile. npm's is JSON, which a type check matches already. */
function withLockfile(step: ScriptNode, {manager, manifests}: Snapshot): ScriptNode {
  const {entry} = step;
  if (typeof entry === 'string' || typeof entry.files !== 'string' || entry.cwd !== undefined) return step;
  const lockfiles = manifests
    .flatMap(({files}) => files)
    .filter((name) => manager !== 'npm' && LOCKFILES[manager]!.includes(name.replace(/^(\.\.\/)+/, '')));
  return lockfiles.length > 0 ? {...step, entry: withFields(entry, {files: [entry.files, ...lockfiles]})} : step;
}

export function adviceFor(snapshot: Snapshot, packageJson: PackageJson, catalogue: Catalogue): Advice {
  const root = new Package(snapshot, packageJson);
  const steps = new Steps(catalogue.tasks, root.testsInBrowser);
  const commit = steps.has('commit') ? [steps.of('commit')] : undefined;
  const plugins = commit ?? pluginTasks(catalogue, steps);
  const picker = new Picker(steps, root, plugins.flatMap(jobsIn));
  const covering = picker.tasks.filter((task) => coversPackages(task, snapshot));
  const members = workspaceTasks(snapshot, packageJson, covering.flatMap(jobsIn));

  // A package's own types and tests run only if it has changed, so they win over the root's.
  const isDoneByMembers = (task: ScriptNode): boolean =>
    !isStyleTask(task) && members.tasks.some(({role}) => role === task.role);
  const scripted = [...picker.tasks.filter((task) => !isDoneByMembers(task)), ...members.tasks];
  const leftOut = [...picker.leftOut, ...members.leftOut].filter(
    (step) => unfitIn(step)!.role !== 'packages' || snapshot.members.length === 0,
  );
  const hasTests = scripted.some(({role}) => role === 'test');
  const found = [...(commit ? [] : plugins), ...scripted, ...(hasTests ? [] : testPlugins(catalogue, steps))];
  const done = [
    ...[...plugins, ...found].flatMap(jobsIn),
    ...found.map(({role}) => `script ${role}`),
    // Tests that need a service still do when we start their runner ourselves.
    ...leftOut.filter((step) => unfitIn(step)!.role !== 'endless').map(() => 'script test'),
    // A workspace's own tsconfig.json is often only a base for its packages.
    ...(snapshot.members.length > 0 && !root.text('tsconfig.json').includes('"references"') ? ['script types'] : []),
  ];
  const all = [...found, ...ownCommands(steps, root, done)];
  const withRole = (...roles: string[]): ScriptNode[] =>
    roles.flatMap((role) => all.filter((task) => task.role === role));
  return {
    steps,
    // Linters must see the formatted text.
    style: commit ?? withRole('format', 'lint'),
    push: [...withRole('types').map((step) => withLockfile(step, snapshot)), ...withRole('test')],
    message: withRole('message'),
    leftOut,
  };
}

/** What Enter accepts for a hook. `earlier` are the tasks of pre-commit, which a push need not repeat. */
export function suggested(advice: Advice, hook: string, earlier: TaskEntry[] = []): ScriptNode[] {
  if (/^pre-(commit|merge-commit|applypatch)$/.test(hook)) return advice.style;
  if (hook === 'commit-msg') return advice.message;
  if (hook !== 'pre-push') return [];
  const labelsIn = (step: ScriptNode): string[] => leavesOf(step).map(({entry}) => labelOf(entry));
  const done = earlier.flatMap((entry) => (typeof entry === 'string' ? labelsIn(advice.steps.of(entry)) : []));
  return advice.push.filter((step) => !labelsIn(step).every((label) => done.includes(label)));
}
