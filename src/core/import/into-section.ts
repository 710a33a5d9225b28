// Puts converted hooks into the githooks section.
import {isDeepStrictEqual} from 'node:util';
import {isObject} from '../../../runtime/model/values.js';
import {entriesOf, mainSlot, targetFor, templatesIn} from '../setup/section.js';
import type {Language, Section} from '../setup/snapshot.js';
import {withoutBlanks, type ConvertedHook, type ImportedTask} from './step.js';

/** Options of a hook that would change what the imported tasks do. */
const INHERITED = ['files', 'fix', 'parallel', 'isolate', 'cache', 'command', 'args', 'preventExit', 'dest'];

/** A hook's options. `quiet` moves up from the tasks if they all have it. */
function optionsOf(parts: ConvertedHook[]): Section & {tasks: ImportedTask[]} {
  const steps = parts.flatMap((part) => part.steps).filter(({task}) => task);
  const isQuiet = steps.every(({task}) => task!.quiet);
  const isParallel = (parts.length === 1 && parts[0]!.parallel) || steps.every(({staged}) => staged?.sideBySide);
  const tasks = steps.map(({task}, position) => {
    const repeats = steps.slice(0, position).filter((earlier) => earlier.task!.name === task!.name).length;
    const name = task!.name && repeats > 0 ? `${task!.name}-${repeats + 1}` : task!.name;
    return withoutBlanks({...task!, name, quiet: isQuiet ? undefined : task!.quiet});
  });
  return withoutBlanks({parallel: (isParallel && tasks.length > 1) || undefined, quiet: isQuiet || undefined, tasks});
}

function addHook(section: Section, hook: string, options: ReturnType<typeof optionsOf>, language: Language): void {
  const role = hook === 'pre-commit' ? 'stage' : 'run';
  const slot = mainSlot(section, hook);
  const {tasks} = options;
  const short = Object.keys(options).length === 1 ? tasks : options;
  const target = slot ? (section[slot.target] as Section) : targetFor(section, role, language);
  const shared = {...(section.options as object), ...(target.options as object), ...slot?.own};
  const template = `hooks/${role}.${language === 'sh' ? 'sh' : 'js'}.hbs`;
  const fits = !INHERITED.some((name) => name in shared) && (!slot || templatesIn(slot).includes(template));

  if (!fits) {
    // A target of their own keeps the imported tasks and the present ones from changing each other.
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
    const options = optionsOf(hooks.filter((one) => one.hook === hook));
    if (options.tasks.length > 0) addHook(section, hook, options, language);
  }
  return section;
}
