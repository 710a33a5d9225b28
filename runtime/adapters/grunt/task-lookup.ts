// Finds the task that a name stands for. Grunt's own lookup will not do: jit-grunt replaces it
// with one that has a stand-in for every name.
import {loadModule} from '../../system/modules.js';
import type {Grunt, GruntTask} from './api.js';

function loadOnDemand(grunt: Grunt, name: string): void {
  const file = Object.keys(loadModule.cache).find((loaded) => /[\\/]jit-grunt[\\/]lib[\\/]jit-grunt\.js$/.test(loaded));
  if (file) (loadModule(file) as (grunt: Grunt) => {findPlugin?(name: string): void})(grunt).findPlugin?.(name);
}

export function findGruntTask(grunt: Grunt, name: string): {task?: GruntTask; args: string[]} {
  const {task} = grunt;
  const parts = task.splitArgs(name);
  const taskOf = (length: number): GruntTask | undefined => task._tasks[parts.slice(0, length).join(':')];
  const longest = (): number => parts.findLastIndex((_, at) => taskOf(at + 1)) + 1;
  if (longest() === 0 && parts[0]) loadOnDemand(grunt, parts[0]);
  return {task: taskOf(longest()), args: parts.slice(longest())};
}
