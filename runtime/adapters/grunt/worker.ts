// The process that runs Grunt tasks for a hook. It loads Grunt while the private copy is being
// updated, then takes its job, and reports its progress on descriptor 3.
import fs from 'node:fs';
import path from 'node:path';
import {skipFor, skipNotice, skipReason, type Skip} from '../../model/tasks/skip.js';
import {MARKER_TASK, type GruntEvent, type GruntJob, type WorkerSettings} from '../../run/launch/worker-protocol.js';
import {say} from '../../system/console.js';
import {findGruntfile, findPackage, needsGruntCli} from '../../system/grunt-project.js';
import {loadModule} from '../../system/modules.js';
import type {Grunt} from './api.js';
import {enableLoadCache} from './load-cache.js';
import {registerStaged} from './staged-task.js';
import {findGruntTask} from './task-lookup.js';

/** Grunt's exit status for that. */
const TASK_FAILED = 3;

function sendEvent(event: GruntEvent): void {
  fs.writeSync(3, `${JSON.stringify(event)}\n`);
}

function loadGrunt({gruntFolder, loadCache, hasColour}: WorkerSettings): Grunt {
  enableLoadCache(loadCache, gruntFolder);
  // Grunt looks for a terminal, once, as it loads.
  const {isTTY} = process.stdout;
  process.stdout.isTTY ||= hasColour || /^[1-3]$/.test(process.env.FORCE_COLOR ?? '');
  const grunt = loadModule(gruntFolder) as Grunt;
  process.stdout.isTTY = isTTY;

  // Grunt may exit with output still queued for a pipe.
  for (const stream of [process.stdout, process.stderr]) {
    (stream as {_handle?: {setBlocking?(on: boolean): void}})._handle?.setBlocking?.(true);
  }
  return grunt;
}

/** Reports each task as it starts, those within an alias too, and leaves out the skipped ones. */
function followTasks(grunt: Grunt, skips: Skip[], report: typeof sendEvent): void {
  const {runTaskFn, _throwIfRunning} = grunt.task;
  grunt.task.runTaskFn = function (context, run, ...rest) {
    const name = context.nameArgs;
    const skip = skipFor(name, skips);
    if (skip) say(skipNotice(name, skipReason(skip)));
    report(skip ? {skipped: name} : {running: name});
    // Under jit-grunt, a missing task shows only when its turn comes.
    if (!skip && !findGruntTask(grunt, name).task) report({missing: name});
    runTaskFn.call(this, context, skip ? () => true : run, ...rest);
  };
  grunt.task._throwIfRunning = function (error) {
    const name = /^Task "(.*)" not found/.exec(error.message)?.[1];
    if (name !== undefined) report({missing: name});
    _throwIfRunning.call(this, error);
  };
}

function pauseForRunner(): void {
  sendEvent({paused: true});
  // The runner has gone, and nobody would judge the next task.
  if (fs.readSync(3, Buffer.alloc(1)) === 0) process.exit(1);
}

/** `count` of the tasks are the job's. Any after those come from the `args` option. */
function withPauses(grunt: Grunt, tasks: string[], count: number): string[] {
  grunt.task._tasks[MARKER_TASK] = {name: MARKER_TASK, info: '', fn: pauseForRunner};
  return tasks.flatMap((task, position) => (position > 0 && position < count ? [MARKER_TASK, task] : task));
}

/** A task that requires Grunt finds the copy's files, and must get the instance that is running. */
function shareGrunt(gruntFolder: string): void {
  const found = findPackage(process.cwd(), 'grunt');
  if (found) loadModule.cache[loadModule.resolve(found)] ??= loadModule.cache[loadModule.resolve(gruntFolder)];
}

function startGrunt(grunt: Grunt, {gruntFolder}: WorkerSettings, tasks: string[], gruntfile: string | undefined): void {
  shareGrunt(gruntFolder);
  registerStaged(grunt);
  if (gruntfile && needsGruntCli(gruntfile)) {
    process.argv.push('--gruntfile', gruntfile, ...tasks);
    loadModule(path.join(gruntFolder, 'bin', 'grunt'));
  } else {
    grunt.tasks(tasks, Object.assign(grunt.cli.options, {gruntfile, ...grunt.cli.options}));
  }
}

/** As --force does, but the status still tells of the failure. */
function goOnAfterFailures(grunt: Grunt): void {
  grunt.cli.options.force = true;
  process.on('exit', (status) => {
    if (status === 0 && grunt.fail.warncount > 0) process.exitCode = TASK_FAILED;
  });
}

/** Undefined if the hook has turned out to have no use for Grunt. */
function readJob(): GruntJob | undefined {
  const input = fs.readFileSync(0, 'utf8');
  return input === '' ? undefined : (JSON.parse(input) as GruntJob);
}

export function runWorker(): void {
  const {job: given, ...settings} = JSON.parse(process.env.GITHOOKS_WORKER!) as WorkerSettings;
  // A task that starts Grunt again starts this file, which must then act as Grunt's command line.
  process.env.GITHOOKS_WORKER = JSON.stringify(settings);
  const grunt = loadGrunt(settings);
  followTasks(grunt, settings.skips, given ? sendEvent : () => {});
  if (!given) {
    const gruntfile = findGruntfile('.');
    return startGrunt(grunt, settings, grunt.cli.tasks, gruntfile && path.resolve(gruntfile));
  }

  const job = given === 'on stdin' ? readJob() : given;
  if (!job) return;
  process.chdir(job.cwd);
  Object.assign(process.env, job.env);
  if (job.goesOn && !grunt.cli.options.force) goOnAfterFailures(grunt);
  grunt.cli.tasks.unshift(...job.tasks);
  startGrunt(grunt, settings, withPauses(grunt, grunt.cli.tasks, job.tasks.length), job.gruntfile);
}
