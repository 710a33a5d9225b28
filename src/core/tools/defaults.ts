// The tasks that an expert would choose for each hook of a new set-up.
import {textOf, type PackageJson} from '../setup/present.js';
import type {Snapshot, Task} from '../setup/snapshot.js';
import {taskNameOf, withFields, type TaskEntry} from '../setup/task-entries.js';
import {scriptTasksOf, type Catalogue} from '../setup/tasks.js';
import {findPrograms, type Program} from './programs.js';
import {lintSteps, testSteps, typeSteps} from './scripts.js';
import {leavesOf, Steps, type Step} from './steps.js';
import {toolOfTask, type Tool} from './table.js';
import {workspaceSteps} from './workspace.js';

/** Each list holds steps whose entries are ready for the Gruntfile. */
export interface Advice {
  steps: Steps;
  /** Formatters, then linters. */
  style: Step[];
  types: Step[];
  tests: Step[];
  message: Step[];
}

const USUAL_ALIASES = ['lint', 'test', 'default', 'npm:lint', 'npm:test'];

const stepOf = ({tool, entry}: Program): Step => ({entry, role: tool.role, tool});
const toolsIn = (steps: Step[]): Set<Tool> => new Set(steps.flatMap(leavesOf).flatMap(({tool}) => tool ?? []));

/** The targets of a plugin that the project's usual aliases run. Others, such as eslint:fix, would lint again. */
function targetsOf({name}: Task, usual: string[]): string[] {
  const used = usual.filter((task) => task === name || task.startsWith(`${name}:`));
  return used.length === 0 || used.includes(name) ? [name] : [...new Set(used)];
}

function pluginSteps({tasks}: Catalogue, steps: Steps): Step[] {
  const usual = USUAL_ALIASES.filter((name) => steps.has(name))
    .flatMap((name) => leavesOf(steps.of(name)))
    .flatMap(({entry}) => taskNameOf(entry)?.replace(/^newer:/, '') ?? []);
  return tasks.flatMap((task): Step[] => {
    const tool = task.members || task.name.includes(':') ? undefined : toolOfTask(task.name);
    if (tool?.role !== 'lint' && tool?.role !== 'format') return [];
    // The older formatters are mostly part of a build.
    if (tool.role === 'format' && !tool.command && !usual.includes(task.name)) return [];
    if (!task.hasFiles) return [{entry: task.name, role: tool.role, tool}];
    const fields = {...(tool.role === 'format' && {fix: true}), cache: true};
    return targetsOf(task, usual).map((name) => ({entry: withFields(`staged:${name}`, fields), role: tool.role, tool}));
  });
}

function styleSteps(catalogue: Catalogue, steps: Steps, programs: Program[], ofPackages: Step[]): Step[] {
  // A plugin holds the project's own options and patterns, so it wins over the bare program.
  const plugins = pluginSteps(catalogue, steps);
  const taken = toolsIn([...plugins, ...ofPackages]);
  const commands = programs.filter(({tool}) => /^(format|lint)$/.test(tool.role) && !taken.has(tool)).map(stepOf);
  const known = [...plugins, ...commands];
  return [
    ...known.filter(({role}) => role === 'format'),
    ...known.filter(({role}) => role !== 'format'),
    ...lintSteps(steps, toolsIn([...known, ...ofPackages])),
    ...ofPackages,
  ];
}

const firstOf = (...lists: Step[][]): Step[] => lists.find((list) => list.length > 0) ?? [];

function rootTypes(steps: Steps, programs: Program[], isWorkspace: boolean): Step[] {
  // A workspace's own tsconfig.json is often only a base for its packages.
  const compiler = programs.filter(({tool, isCalled}) => tool.role === 'types' && (isCalled || !isWorkspace));
  const scripts = typeSteps(steps);
  const isPlain = scripts.flatMap(leavesOf).every(({words}) => words?.join(' ') === 'tsc --noEmit');
  return isPlain ? firstOf(compiler.map(stepOf), scripts) : scripts;
}

function rootTests({tasks}: Catalogue, steps: Steps, programs: Program[], done: Set<Tool>): Step[] {
  const aliases = ['test', 'npm:test'].filter((name) => steps.has(name));
  const found = firstOf(...aliases.map((name) => testSteps(steps.of(name), done)));
  // Tests that the project runs only after a build would fail without it.
  const isPrepared = [...aliases, 'default'].some((name) => {
    const leaves = leavesOf(steps.of(name));
    return leaves.some(({role}) => role === 'test') && testSteps(steps.of(name), done).length === 0;
  });
  if (found.length > 0 || isPrepared) return found;
  const plugins = tasks.filter(({name}) => steps.of(name).tool?.role === 'test' && steps.of(name).role === 'test');
  const runner = programs.find(({tool}) => tool.role === 'test');
  return firstOf(
    plugins.map(({name}) => steps.of(name)),
    runner ? [stepOf(runner)] : [],
  );
}

export function adviceFor(snapshot: Snapshot, packageJson: PackageJson, catalogue: Catalogue): Advice {
  const compilerEmits = !/"noEmit"\s*:\s*true/.test(textOf(snapshot, 'tsconfig.json') ?? '');
  const steps = new Steps(catalogue.tasks, compilerEmits);
  const commands = scriptTasksOf(packageJson.scripts).flatMap(({name}) => leavesOf(steps.of(name)));
  const programs = findPrograms(snapshot, packageJson, [...new Set(commands)]);
  const ofPackages = workspaceSteps(snapshot.members, programs);

  const style = steps.has('commit') ? [steps.of('commit')] : styleSteps(catalogue, steps, programs, ofPackages.lint);
  const done = toolsIn(style);
  const isNew = (step: Step): boolean => !done.has(step.tool!);
  return {
    steps,
    style,
    types: firstOf(ofPackages.types, rootTypes(steps, programs, snapshot.members.length > 0)).filter(isNew),
    tests: firstOf(ofPackages.tests, rootTests(catalogue, steps, programs, done)).filter(isNew),
    message: programs.filter(({tool}) => tool.role === 'message').map(stepOf),
  };
}

/** What Enter accepts for a hook. `earlier` are the tasks of pre-commit, which a push need not repeat. */
export function suggested(advice: Advice, hook: string, earlier: TaskEntry[] = []): Step[] {
  if (/^pre-(commit|merge-commit|applypatch)$/.test(hook)) return advice.style;
  if (hook === 'commit-msg') return advice.message;
  if (hook !== 'pre-push') return [];
  const done = new Set(earlier.flatMap((entry) => (typeof entry === 'string' ? leavesOf(advice.steps.of(entry)) : [])));
  return [...advice.types, ...advice.tests].filter((step) => !leavesOf(step).every((leaf) => done.has(leaf)));
}
