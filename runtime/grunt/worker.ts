// Runs Grunt tasks for a hook. It loads Grunt while the private copy is being made,
// then reads its job from stdin, and reports progress on descriptor 3.
// Without GITHOOKS_WORKER it is Grunt's command line, for tasks that start Grunt again.
import fs from 'node:fs';
import path from 'node:path';
import {isSkipped, skipNotice} from '../model/skip.js';
import type {GruntEvent, GruntJob} from '../run/task-process.js';
import {findGruntfile} from '../system/grunt-project.js';
import {loadModule} from '../system/modules.js';
import type {Grunt} from './api.js';
import {enableLoadCache} from './load-cache.js';
import {registerStaged} from './staged-task.js';
import {findGruntTask} from './task-lookup.js';

function sendEvent(event: GruntEvent): void {
  fs.writeSync(3, `${JSON.stringify(event)}\n`);
}

function loadGrunt(folder: string): Grunt {
  enableLoadCache(process.env.GITHOOKS_LOAD_CACHE!, folder);
  // Grunt does not know FORCE_COLOR. It looks for a terminal, once, as it loads.
  const {isTTY} = process.stdout;
  process.stdout.isTTY ||= /^[1-3]$/.test(process.env.FORCE_COLOR ?? '');
  const grunt = loadModule(folder) as Grunt;
  process.stdout.isTTY = isTTY;
  return grunt;
}

function followTasks(grunt: Grunt, report: typeof sendEvent): void {
  const {runTaskFn, _throwIfRunning} = grunt.task;
  grunt.task.runTaskFn = function (context, run, ...rest) {
    const skipped = isSkipped(context.nameArgs);
    if (skipped) process.stderr.write(`githooks: ${skipNotice(context.nameArgs)}\n`);
    else report({running: context.nameArgs});
    // Under jit-grunt, a missing task shows only when its turn comes.
    if (!skipped && !findGruntTask(grunt, context.nameArgs).task) report({missing: context.nameArgs});
    runTaskFn.call(this, context, skipped ? () => true : run, ...rest);
  };
  grunt.task._throwIfRunning = function (error) {
    const name = /^Task "(.*)" not found/.exec(error.message)?.[1];
    if (name !== undefined) report({missing: name});
    _throwIfRunning.call(this, error);
  };
}

/** Puts a silent marker before each task and after the last, so that each gets a result. */
function withMarkers(grunt: Grunt, tasks: string[]): string[] {
  const name = 'githooks-reached';
  grunt.task._tasks[name] = {name, info: '', fn: (position) => sendEvent({reached: Number(position)})};
  return [...tasks.flatMap((task, position) => [`${name}:${position}`, task]), `${name}:${tasks.length}`];
}

function startGrunt(grunt: Grunt, tasks: string[], gruntfile: string | undefined): void {
  registerStaged(grunt);
  if (gruntfile?.endsWith('.ts')) {
    // Only Grunt's command line knows how to load TypeScript.
    process.argv.push('--gruntfile', gruntfile, ...tasks);
    loadModule(path.join(process.env.GITHOOKS_GRUNT!, 'bin', 'grunt'));
  } else {
    grunt.tasks(tasks, Object.assign(grunt.cli.options, {gruntfile, ...grunt.cli.options}));
  }
}

export function runWorker(): void {
  const isWorker = process.env.GITHOOKS_WORKER === '1';
  delete process.env.GITHOOKS_WORKER;
  const grunt = loadGrunt(process.env.GITHOOKS_GRUNT!);
  followTasks(grunt, isWorker ? sendEvent : () => {});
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
    startGrunt(grunt, withMarkers(grunt, grunt.cli.tasks.length > 0 ? grunt.cli.tasks : ['default']), job.gruntfile);
  } else {
    const gruntfile = findGruntfile('.');
    startGrunt(grunt, grunt.cli.tasks, gruntfile && path.resolve(gruntfile));
  }
}
