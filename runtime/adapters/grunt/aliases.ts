// Looks inside Grunt's aliases without running a task.
import {isObject} from '../../model/values.js';
import type {Grunt, GruntTask, TaskContext} from './api.js';
import {findGruntTask} from './task-lookup.js';

/** A name that Grunt would come to, in a hook's list or within an alias. */
export interface Reached {
  name: string;
  /** Undefined if Grunt has no such task or target. */
  task?: GruntTask;
  isAlias: boolean;
}

/** Replaces a method until `work` has ended. */
function withMethod(owner: object, name: string, method: (...args: never[]) => unknown, work: () => void): void {
  const before = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, {value: method, configurable: true, writable: true});
  try {
    work();
  } finally {
    if (before) Object.defineProperty(owner, name, before);
    else Reflect.deleteProperty(owner, name);
  }
}

/**
 * The members of an alias, or undefined for any other task. Grunt keeps them only in a closure, so
 * this starts the task's wrapper and stops it: an alias as it reads its list, and any other task at
 * its heading, which comes before its own code.
 */
function aliasMembers(grunt: Grunt, task: GruntTask): string[] | undefined {
  if (task.multi) return undefined;
  const isGruntsWrapper = String(task.fn).includes('_fn.alias');
  if (!isGruntsWrapper) return /^Alias for "(.+)" tasks?\.$/.exec(task.info)?.[1]?.split('", "');

  let members: string[] | undefined;
  const stop = (): never => {
    throw new Error('stopped');
  };
  const readList = (list: ArrayLike<string | string[]>): never => {
    members = [list[0] ?? []].flat();
    return stop();
  };
  const {verbose} = grunt as Grunt & {verbose: object};
  const start = (): unknown => task.fn.call({name: task.name, nameArgs: task.name} as TaskContext);
  try {
    withMethod(grunt.log, 'header', stop, () =>
      withMethod(verbose, 'header', String, () => withMethod(grunt.task, 'parseArgs', readList, start)),
    );
  } catch {
    // It has been stopped, as intended.
  }
  return members;
}

/** The named task, and all that it leads to through aliases. */
export function reachedTasks(grunt: Grunt, given: string, seen = new Set<string>()): Reached[] {
  const name = given.replace(/^staged:/, '');
  if (seen.has(name)) return [];
  seen.add(name);
  const {task, args} = findGruntTask(grunt, name);
  const target = args[0] || '*';
  const lacksTarget = task?.multi && target !== '*' && grunt.config.getRaw([task.name, target]) === undefined;
  if (!task || lacksTarget) return [{name, isAlias: false}];
  const members = aliasMembers(grunt, task);
  return [
    {name, task, isAlias: members !== undefined},
    ...(members ?? []).flatMap((member) => reachedTasks(grunt, String(member), seen)),
  ];
}

function withTargets(grunt: Grunt, name: string): string[] {
  const config = grunt.config.getRaw([name]);
  return [name, ...Object.keys(isObject(config) ? config : {}).map((target) => `${name}:${target}`)];
}

/** Every name that Grunt may run for these. */
export function namesWithinGrunt(grunt: Grunt, given: string[]): string[] {
  const reached = given.flatMap((name) => reachedTasks(grunt, name));
  // A task that is a function may queue any other.
  const isOpen = reached.some(({task, isAlias}) => task && !task.multi && !isAlias);
  const others = isOpen ? [...Object.keys(grunt.task._tasks), ...Object.keys(grunt.config.getRaw() as object)] : [];
  return [...reached.map(({name}) => name), ...others].flatMap((name) => withTargets(grunt, name));
}
