// hooks/lib/githooks.cjs: the Grunt tasks, which the Gruntfile loads. Run as a program, it is a hook's Grunt worker.
import type {Grunt} from './api.js';
import {registerStaged} from './staged-task.js';
import {runWorker} from './worker.js';
import {explain} from '../../model/problem.js';
import {say} from '../../system/console.js';
import {isProgram, loadModule} from '../../system/modules.js';

type Installer = typeof import('../cli/installer.js');

/** Every run of Grunt loads this file, so the rest loads only when one of our tasks runs. */
const installer = (): Installer => loadModule('./installer.cjs') as Installer;

export default function registerTasks(grunt: Grunt): void {
  const task = (name: string, description: string, run: (args: string[]) => boolean | Promise<boolean>): void => {
    grunt.registerTask(name, description, function () {
      const done = this.async();
      new Promise<boolean>((resolve) => resolve(run(this.args))).then(done, (error: unknown) => {
        say(explain(error));
        done(false);
      });
    });
  };
  const isOff = (): boolean => {
    if (process.env.GITHOOKS === '0') grunt.log.writeln('GITHOOKS=0 is set, so nothing was done.');
    return process.env.GITHOOKS === '0';
  };

  task(
    'githooks',
    'Install the Git hooks, and remove stale ones.',
    ([target]) => isOff() || installer().installHooks(grunt, target),
  );
  task(
    'githooks-run',
    'Run one hook now: githooks-run:HOOK. With --all, on every tracked file.',
    ([hook, ...args]) => isOff() || installer().runByHand(grunt, hook, args),
  );
  task('githooks-restore', 'Put back the files that a hook last replaced. With --list, show earlier times.', (args) =>
    installer().restoreFiles(grunt, args),
  );
  task('githooks-doctor', 'Check the chain from Git to each task.', () => installer().examine(grunt));
  task('githooks-uninstall', 'Leave the hooks folder as it was before.', () => installer().uninstallTask(grunt));
  registerStaged(grunt);
}

if (isProgram(import.meta.filename)) runWorker();
