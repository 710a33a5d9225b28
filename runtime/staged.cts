// staged:TASK[:TARGET] runs a multi-task on the staged files within its own patterns.
// The config is never changed, so file names pass through no glob and no template.
import type {FileGroup, Grunt, TaskContext} from './types.cjs';

const END = 'staged-end';

function narrowTarget(grunt: Grunt, context: TaskContext, run: () => unknown): unknown {
  const {task} = grunt;
  const target = context.args[0]!;
  const data = grunt.config.get([context.name, target]);
  // Grunt has its own message for a target that does not exist.
  if (data === undefined) return run.call(context);

  const stagedFiles = require('./staged-files.cjs') as typeof import('./staged-files.cjs');
  const groups = stagedFiles.of(grunt, context.name, target, data);
  if (groups.length === 0) return grunt.log.writeln(`No staged files for "${context.nameArgs}".`);

  const {normalizeMultiTaskFiles} = task;
  const restore = (): unknown => Object.assign(task, {normalizeMultiTaskFiles});
  task.normalizeMultiTaskFiles = (): FileGroup[] => {
    restore();
    return groups;
  };
  try {
    return run.call(context);
  } finally {
    restore();
  }
}

function register(grunt: Grunt): void {
  const {task} = grunt;
  // A hook registers it before the Gruntfile does, and a task of the project's own wins.
  if (task._tasks.staged) return;

  grunt.registerTask('staged', 'Run a multi-task on the staged files only: staged:TASK[:TARGET].', function () {
    const wanted = this.nameArgs.slice('staged:'.length);
    const found = wanted === '' ? undefined : task._taskPlusArgs(wanted).task;
    const isLoaded = found && task._tasks[found.name] === found;
    if (wanted === '' || (isLoaded && !found.multi && !found.fn.alias)) {
      grunt.log.error(
        `"staged:" needs a multi-task with files, as in staged:jshint. Run "${wanted || 'a plain task'}" without it.`,
      );
      return false;
    }
    task.run(wanted);

    const {runTaskFn} = task;
    task.runTaskFn = function (context, run, ...rest) {
      const isWanted = found?.fn.alias || `${wanted}:`.startsWith(`${context.name}:`);
      const isTarget = task._tasks[context.name]?.multi && context.args[0] && context.args[0] !== '*';
      if (context.name === END) task.runTaskFn = runTaskFn;
      runTaskFn.call(this, context, isWanted && isTarget ? () => narrowTarget(grunt, context, run) : run, ...rest);
    };
    task._tasks[END] = {name: END, info: '', fn: () => true};
    task.run(END);
    return true;
  });
}

export = {register};
