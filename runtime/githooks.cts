// The Grunt tasks. The Gruntfile loads this file; each task loads the rest when it runs.
import staged = require('./staged.cjs');
import type {Grunt} from './types.cjs';

const install = (): typeof import('./install.cjs') => require('./install.cjs');
const runNow = (): typeof import('./run-now.cjs') => require('./run-now.cjs');
const doctor = (): typeof import('./doctor.cjs') => require('./doctor.cjs');
const messages = (): typeof import('./messages.cjs') => require('./messages.cjs');

function register(grunt: Grunt): void {
  const task = (name: string, description: string, run: (args: string[]) => boolean | Promise<boolean>): void => {
    grunt.registerTask(name, description, function () {
      const done = this.async();
      new Promise<boolean>((resolve) => resolve(run(this.args))).then(done, (error: unknown) => {
        messages().say(messages().explain(error));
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
    ([target]) => isOff() || install().install(grunt, target),
  );
  task(
    'githooks-run',
    'Run one hook now: githooks-run:HOOK. With --all, on every tracked file.',
    ([hook, ...args]) => isOff() || runNow().run(grunt, hook, args),
  );
  task('githooks-doctor', 'Check the chain from Git to each task.', () => doctor().examine(grunt));
  task('githooks-uninstall', 'Leave the hooks folder as it was before.', () => install().uninstallTask(grunt));
  staged.register(grunt);
}

export = register;
