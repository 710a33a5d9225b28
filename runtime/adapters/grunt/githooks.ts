// hooks/lib/githooks.cjs: the Grunt tasks, which the Gruntfile loads. Run as a program, it is a hook's Grunt worker.
import type {Grunt} from './api.js';
import {registerStaged} from './staged-task.js';
import {runWorker} from './worker.js';
import {explain} from '../../model/problem.js';
import {say} from '../../system/console.js';
import {isProgram, loadModule} from '../../system/modules.js';

type Commands = typeof import('./commands.js');

/** Every run of Grunt loads this file, so the rest loads only when one of our tasks runs. */
const loadCommands = (): Commands['GRUNT_COMMANDS'] => (loadModule('./installer.cjs') as Commands).GRUNT_COMMANDS;

export default function registerTasks(grunt: Grunt): void {
  const run = async (command: keyof Commands['GRUNT_COMMANDS'], args: string[]): Promise<boolean> => {
    const isOff = process.env.GITHOOKS === '0' && ['install', 'run', 'watch'].includes(command);
    if (isOff) grunt.log.writeln('GITHOOKS=0 is set, so nothing was done.');
    return isOff || loadCommands()[command](grunt, args);
  };
  const task = (name: string, command: keyof Commands['GRUNT_COMMANDS'], description: string): void => {
    grunt.registerTask(name, description, function () {
      const done = this.async();
      run(command, this.args).then(done, (error: unknown) => {
        say(explain(error));
        done(false);
      });
    });
  };

  task('githooks', 'install', 'Install the Git hooks, and remove stale ones.');
  task('githooks-run', 'run', 'Run one hook now: githooks-run:HOOK. With --all, on every tracked file.');
  task('githooks-watch', 'watch', "Run pre-commit's cached tasks after each save.");
  task('githooks-restore', 'restore', 'Put back the files that a hook last replaced. With --list, show earlier times.');
  task('githooks-doctor', 'doctor', 'Check the chain from Git to each task.');
  task('githooks-uninstall', 'uninstall', 'Leave the hooks folder as it was before.');
  registerStaged(grunt);
}

if (isProgram(import.meta.filename)) runWorker();
