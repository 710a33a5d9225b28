// Puts converted hooks into the githooks section.
import {isDeepStrictEqual} from 'node:util';
import {isObject} from '../../../runtime/model/values.js';
import {entriesOf, mainSlot, targetFor, templatesIn} from '../setup/section.js';
import type {Language, Section} from '../setup/snapshot.js';
import {withoutBlanks, type ConvertedHook, type ImportedTask, type ImportedLine} from './step.js';

/** Options of a hook that would change what the imported tasks do. */
const INHERITED = [
  ...['files', 'fix', 'parallel', 'isolate', 'cache', 'command', 'args', 'preventExit', 'dest'],
  ...['cwd', 'env', 'timeout', 'interactive', 'only', 'skip'],
];

/** Cuts the steps where they start or stop running side by side. */
function runsOf(steps: ImportedLine[]): ImportedLine[][] {
  const groupOf = (step?: ImportedLine): symbol | undefined =>
    steps.filter(({group}) => group === step?.group).length > 1 ? step?.group : undefined;
  const runs: ImportedLine[][] = [];
  for (const [position, step] of steps.entries()) {
    if (position === 0 || groupOf(step) !== groupOf(steps[position - 1])) runs.push([]);
    runs.at(-1)!.push(step);
  }
  return runs;
}

/** A hook's options. `quiet` moves up from the tasks if they all have it. */
function optionsOf(steps: ImportedLine[]): Section & {tasks: ImportedTask[]} {
  const isQuiet = steps.every(({task}) => task!.quiet);
  const isParallel = steps.every(({group}) => group !== undefined && group === steps[0]!.group);
  const tasks = steps.map(({task}, position) => {
    const repeats = steps.slice(0, position).filter((earlier) => earlier.task!.name === task!.name).length;
    const name = task!.name && repeats > 0 ? `${task!.name}-${repeats + 1}` : task!.name;
    return withoutBlanks({...task!, name, quiet: isQuiet ? undefined : task!.quiet});
  });
  return withoutBlanks({parallel: (isParallel && tasks.length > 1) || undefined, quiet: isQuiet || undefined, tasks});
}

function addHook(section: Section, hook: string, steps: ImportedLine[], isFirst: boolean, language: Language): void {
  const options = optionsOf(steps);
  const role = hook === 'pre-commit' ? 'stage' : 'run';
  const slot = mainSlot(section, hook);
  const {tasks} = options;
  const short = Object.keys(options).length === 1 ? tasks : options;
  const target = slot ? (section[slot.target] as Section) : targetFor(section, role, language);
  const shared = {...(section.options as object), ...(target.options as object), ...slot?.own};
  const template = `hooks/${role}.${language === 'sh' ? 'sh' : 'js'}.hbs`;
  const fits = !INHERITED.some((name) => name in shared) && (!slot || templatesIn(slot).includes(template));

  if (!fits || !isFirst) {
    // A target of their own keeps these tasks and the present ones from changing each other.
    let name = `imported-${hook}`;
    while (isObject(section[name])) name += '+';
    section[name] = {options: {template}, [hook]: short};
    return;
  }
  const present = slot ? entriesOf(slot) : [];
  const others = withoutBlanks({...slot?.own, taskNames: undefined, tasks: undefined});
  const isAlone = present.length === 0 && Object.keys(others).length === 0;
  const isNew = (task: ImportedTask): boolean => !present.some((entry) => isDeepStrictEqual(entry, task));
  // The old manager's hook ran before ours.
  const merged = {
    ...others,
    ...options,
    ...(present.length > 0 && {parallel: undefined}),
    tasks: [...tasks.filter(isNew), ...present],
  };
  target[hook] = isAlone ? short : withoutBlanks(merged);
}

export function withHooks(present: Section, hooks: ConvertedHook[], language: Language): Section {
  const section = structuredClone(present);
  for (const hook of new Set(hooks.map((one) => one.hook))) {
    const steps = hooks.flatMap((one) => (one.hook === hook ? one.steps : [])).filter(({task}) => task);
    for (const [position, run] of runsOf(steps).entries()) addHook(section, hook, run, position === 0, language);
  }
  return section;
}
