// staged:TASK[:TARGET] runs a multi-task on the staged files within its own patterns.
// The config is never changed, so file names pass through no glob and no template.
import type {FileGroup, Grunt} from './api.js';
import {narrowFileGroups} from './narrow-files.js';
import {narrowLinters} from './narrow-linters.js';
import {isFolder, listStagedFiles} from './staged-files.js';
import {findGruntTask} from './task-lookup.js';

const END_OF_STAGED = 'staged-end';

/** A linter may work long after its task function returns, so it stays narrowed until the next task starts. */
let widenLinters: (() => void) | undefined;

function extensionsOf(grunt: Grunt, name: string, target: string): string[] | undefined {
  const option = (...owner: string[]): unknown => grunt.config.get([...owner, 'options', 'extensions']);
  const extensions = option(name, target) ?? option(name);
  return Array.isArray(extensions) ? extensions.map(String) : undefined;
}

function narrowTarget(grunt: Grunt, name: string, target: string, run: () => unknown): unknown {
  const {task} = grunt;
  const data = grunt.config.get([name, target]);
  // Grunt has its own message for a target that does not exist.
  if (data === undefined) return run();
  const staged = listStagedFiles();
  const groups = narrowFileGroups(grunt, staged, target, data);
  if (groups.length === 0) return grunt.log.writeln(`No staged files for "${name}:${target}".`);

  const hasFolder = groups.some(({src = []}) => src.some(isFolder));
  if (hasFolder) widenLinters = narrowLinters(staged, extensionsOf(grunt, name, target));

  const {normalizeMultiTaskFiles} = task;
  const restore = (): unknown => Object.assign(task, {normalizeMultiTaskFiles});
  task.normalizeMultiTaskFiles = (): FileGroup[] => {
    restore();
    return groups;
  };
  try {
    return run();
  } finally {
    restore();
  }
}

function refuseToNarrow(grunt: Grunt, wanted: string): false {
  grunt.log.error(
    `"staged:" needs a multi-task with files, as in staged:jshint. Run "${wanted || 'a plain task'}" without it.`,
  );
  return false;
}

/** Queues `wanted`, and narrows its targets. For an alias, those are the targets of all that it runs. */
function runNarrowed(grunt: Grunt, wanted: string): void {
  const {task} = grunt;
  const {runTaskFn} = task;
  const named = findGruntTask(grunt, wanted).task;
  let hasTargets = false;

  task.runTaskFn = function (context, run, ...rest) {
    widenLinters?.();
    widenLinters = undefined;
    if (context.name === END_OF_STAGED) {
      task.runTaskFn = runTaskFn;
      return runTaskFn.call(this, context, () => hasTargets || refuseToNarrow(grunt, wanted), ...rest);
    }
    const found = findGruntTask(grunt, context.nameArgs);
    const [target = '*'] = found.args;
    const isWanted = found.task?.multi && (found.task === named || !named?.multi);
    hasTargets ||= Boolean(isWanted);
    const narrowed = (): unknown => narrowTarget(grunt, found.task!.name, target, () => run.call(context));
    runTaskFn.call(this, context, isWanted && target !== '*' ? narrowed : run, ...rest);
  };
  task._tasks[END_OF_STAGED] = {name: END_OF_STAGED, info: '', fn: () => true};
  task.run([wanted, END_OF_STAGED]);
}

export function registerStaged(grunt: Grunt): void {
  // A hook registers it before the Gruntfile does, and a task of the project's own wins.
  if (grunt.task._tasks.staged) return;

  grunt.registerTask('staged', 'Run a multi-task on the staged files only: staged:TASK[:TARGET].', function () {
    const wanted = this.nameArgs.slice('staged:'.length);
    return wanted === '' ? refuseToNarrow(grunt, wanted) : runNarrowed(grunt, wanted);
  });
}
