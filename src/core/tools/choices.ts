// The tasks that the prompts offer for a hook, beside the suggested ones.
import {isObject} from '../../../runtime/model/values.js';
import {type TaskEntry} from '../setup/task-entries.js';
import type {Catalogue} from '../setup/tasks.js';
import {actionsOf, type Steps} from './steps.js';
import {toolOfProgram, toolOfTask} from './table.js';

const NOT_FOR_HOOKS =
  /^(githooks|staged$|npm:((pre|post)?(install|publish|pack|version)|prepare|prepublishOnly|(pre|post)test)$)/;

export function offered({tasks}: Catalogue, steps: Steps, hook: string): string[] {
  const isAboutFiles = /^pre-(commit|push|merge-commit)$/.test(hook);
  return tasks
    .filter(({name}) => !NOT_FOR_HOOKS.test(name) && actionsOf(steps.of(name)).every(({role}) => role !== 'endless'))
    .flatMap(({name, hasFiles}) => {
      const canNarrow = isAboutFiles && hasFiles && /^(format|lint)$/.test(toolOfTask(name)?.role ?? '');
      return canNarrow ? [`staged:${name}`, name] : [name];
    });
}

export function isFormatter(entry: TaskEntry): boolean {
  if (isObject(entry)) return entry.fix === true;
  return toolOfTask(entry)?.role === 'format' || /^(npm:)?(format|fmt|prettier)$|(^|:)fix$/.test(entry);
}

/** A suggested formatter, changed to refuse a file that it would otherwise rewrite. */
export function withoutFix(entry: TaskEntry): TaskEntry {
  if (!isObject(entry) || !entry.fix) return entry;
  const fields = Object.fromEntries(Object.entries(entry).filter(([name]) => name !== 'fix'));
  if (typeof entry.run !== 'string') return fields;
  const line = entry.run.replace(' --fix ', ' ');
  return {...fields, run: toolOfProgram(line.split(' ')[0]!)?.toCheck?.(line) ?? line};
}
