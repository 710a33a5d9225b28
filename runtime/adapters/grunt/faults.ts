// The doctor's look at the Grunt tasks that a hook runs.
import {missingTask, placeOf, scriptNamesIn} from '../../commands/doctor-tasks.js';
import {gruntTasksOf} from '../../install/skip-names.js';
import type {Binding} from '../../model/config/bindings.js';
import {describeHook} from '../../model/git-hooks.js';
import {Problem} from '../../model/problem.js';
import {reachedTasks} from './aliases.js';
import type {Grunt} from './api.js';

const FORCE_FLAG = /(^|\s)(--force|-f)(\s|$)/;

/** A task with a `cwd` belongs to another Gruntfile, which is not loaded. */
function ownGruntTasks(binding: Binding): string[] {
  return gruntTasksOf({...binding, tasks: binding.tasks.filter(({cwd}) => cwd === undefined)});
}

export function missingTaskFaults(grunt: Grunt, dir: string, binding: Binding): Problem[] {
  const missing = ownGruntTasks(binding)
    .flatMap((name) => reachedTasks(grunt, name))
    .filter(({task}) => !task);
  const known = Object.keys(grunt.task._tasks).filter((task) => !/^(githooks|staged)/.test(task));
  return missing.map(({name}) => missingTask(binding, name, [...known, ...scriptNamesIn(dir)]));
}

/** With `force`, Grunt passes a task that has failed. */
export function* forceFaults(grunt: Grunt, binding: Binding): Generator<Problem> {
  const names = ownGruntTasks(binding);
  if (names.length === 0 || binding.preventExit || !describeHook(binding.hook).refuses) return;
  const heading = `${placeOf(binding)} can never refuse`;
  if (grunt.option('force') && !FORCE_FLAG.test(process.argv.join(' '))) {
    yield new Problem(
      `${heading}: the Gruntfile sets grunt.option('force', true), so Grunt passes a failed task.`,
      'Remove that line, or set it inside the one task that needs it.',
    );
  }
  const flags = binding.tasks.flatMap((task) => (task.kind === 'grunt' ? task.flags : []));
  if (FORCE_FLAG.test([binding.args, ...flags].join(' '))) {
    yield new Problem(`${heading}: with --force, Grunt passes a failed task.`, 'Remove that flag.');
  }
  for (const {task} of names.flatMap((name) => reachedTasks(grunt, name))) {
    // To other plugins, such as clean, `force` means something else.
    if (task && /lint|hint/.test(task.name) && grunt.config.getRaw([task.name, 'options', 'force']) === true) {
      yield new Problem(`${heading} for "${task.name}", whose option "force" is true.`, 'Remove that option.');
    }
  }
}
