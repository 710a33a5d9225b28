// Runs Grunt tasks for a hook. It loads Grunt while the private copy is being made,
// then reads its job from stdin, and reports progress on descriptor 3.
// Without GITHOOKS_WORKER it is Grunt's command line, for tasks that start Grunt again.
import fs = require('node:fs');
import path = require('node:path');
import gruntProject = require('./grunt-project.cjs');
import loadCache = require('./load-cache.cjs');
import skip = require('./skip.cjs');
import staged = require('./staged.cjs');
import taskLookup = require('./task-lookup.cjs');
import type {Grunt, GruntEvent, GruntJob} from './types.cjs';

const isWorker = process.env.GITHOOKS_WORKER === '1';
delete process.env.GITHOOKS_WORKER;

const gruntFolder = process.env.GITHOOKS_GRUNT!;
loadCache.enable(process.env.GITHOOKS_LOAD_CACHE!, gruntFolder);
// Grunt does not know FORCE_COLOR. It looks for a terminal, once, as it loads.
const {isTTY} = process.stdout;
process.stdout.isTTY ||= /^[1-3]$/.test(process.env.FORCE_COLOR ?? '');
const grunt = require(gruntFolder) as Grunt;
process.stdout.isTTY = isTTY;

function report(event: GruntEvent): void {
  if (isWorker) fs.writeSync(3, `${JSON.stringify(event)}\n`);
}

function followTasks(): void {
  const {runTaskFn, _throwIfRunning} = grunt.task;
  grunt.task.runTaskFn = function (context, run, ...rest) {
    const skipped = skip.isSkipped(context.nameArgs);
    if (skipped) process.stderr.write(`githooks: ${skip.notice(context.nameArgs)}\n`);
    else report({running: context.nameArgs});
    // Under jit-grunt, a missing task shows only when its turn comes.
    if (!skipped && !taskLookup.find(grunt, context.nameArgs).task) report({missing: context.nameArgs});
    runTaskFn.call(this, context, skipped ? () => true : run, ...rest);
  };
  grunt.task._throwIfRunning = function (error) {
    const name = /^Task "(.*)" not found/.exec(error.message)?.[1];
    if (name !== undefined) report({missing: name});
    _throwIfRunning.call(this, error);
  };
}

/** Puts a silent marker before each task and after the last, so that each gets a result. */
function withMarkers(tasks: string[]): string[] {
  const name = 'githooks-reached';
  grunt.task._tasks[name] = {name, info: '', fn: (position) => report({reached: Number(position)})};
  return [...tasks.flatMap((task, position) => [`${name}:${position}`, task]), `${name}:${tasks.length}`];
}

function runGrunt(tasks: string[], gruntfile: string | undefined): void {
  followTasks();
  staged.register(grunt);
  if (gruntfile?.endsWith('.ts')) {
    // Only Grunt's command line knows how to load TypeScript.
    process.argv.push('--gruntfile', gruntfile, ...tasks);
    require(path.join(gruntFolder, 'bin', 'grunt'));
  } else {
    grunt.tasks(tasks, Object.assign(grunt.cli.options, {gruntfile, ...grunt.cli.options}));
  }
}

// Grunt may exit with output still queued for a pipe.
for (const stream of [process.stdout, process.stderr]) {
  (stream as {_handle?: {setBlocking?(on: boolean): void}})._handle?.setBlocking?.(true);
}

if (isWorker) {
  const input = fs.readFileSync(0, 'utf8');
  // The hook may turn out to have no use for Grunt.
  if (input === '') process.exit(0);
  const job = JSON.parse(input) as GruntJob;
  process.chdir(job.cwd);
  Object.assign(process.env, job.env);
  grunt.cli.tasks.unshift(...job.tasks);
  runGrunt(withMarkers(grunt.cli.tasks.length > 0 ? grunt.cli.tasks : ['default']), job.gruntfile);
} else {
  const gruntfile = gruntProject.findGruntfile('.');
  runGrunt(grunt.cli.tasks, gruntfile && path.resolve(gruntfile));
}
