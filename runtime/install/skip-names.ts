// Lists what can be skipped, so that a hook can point out a name that matches nothing.
import type {Binding} from '../model/config/bindings.js';
import {listSome} from '../model/problem.js';
import {writeSkipNames} from '../system/store.js';
import type {FrontEnd} from './front-end.js';

/** The Grunt tasks that a binding names. With no list at all, that is the default task. */
export function gruntTasksOf({tasks, hasList, checks, templates, command}: Binding): string[] {
  if (command !== undefined) return [];
  if (!hasList && checks.length === 0 && templates.length === 0) return ['default'];
  return tasks.flatMap((task) => (task.kind === 'grunt' ? task.task : []));
}

/** Each name that skips the task, by the rule of model/skip.ts: "a:b" gives "a" and "a:b". */
function waysToName(task: string): string[] {
  return [task, task.replace(/^staged:/, '')].flatMap((form) =>
    form.split(':').map((_, at, parts) => parts.slice(0, at + 1).join(':')),
  );
}

export function saveSkipNames(frontEnd: FrontEnd, home: string, bindings: Binding[]): void {
  const oneWord = (name: string): string => name.replace(/\s+/g, '-');
  const offered = [
    ...bindings.flatMap(({tasks, checks}) => [...tasks.map(({name}) => name), ...checks]),
    ...bindings.map(({target}) => target),
    ...bindings.map(({hook}) => hook),
  ].map(oneWord);
  const within = frontEnd.namesWithin(bindings.flatMap(gruntTasksOf)).map(oneWord);
  const known = new Set([...offered, ...within].flatMap(waysToName));
  writeSkipNames(home, listSome([...new Set(offered)], 25), [...known]);
}
