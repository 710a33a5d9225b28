// Puts our commands behind Grunt's tasks, flags and log.
import path from 'node:path';
import {runByHand} from '../../commands/by-hand/run.js';
import {examine} from '../../commands/doctor.js';
import {restoreFiles} from '../../commands/restore.js';
import {watchWork} from '../../commands/watch/watch.js';
import type {FrontEnd} from '../../install/front-end.js';
import {installHooks, uninstallTask} from '../../install/install.js';
import {withPersonalTasks} from '../../install/personal-tasks.js';
import {readBindings} from '../../model/config/bindings.js';
import {runRequestOf} from '../../model/config/run-request.js';
import {upwards} from '../../model/paths.js';
import {Problem} from '../../model/problem.js';
import {useWording} from '../../model/wording.js';
import {realPath} from '../../system/files.js';
import {locateProject} from '../../system/git/git.js';
import {hasScaffold} from '../../system/grunt-project.js';
import {LIB_FOLDER, loadModule, vendoringProject} from '../../system/modules.js';
import {wordingOf} from '../../system/packages.js';
import {runFlagsAmong} from '../cli/arguments.js';
import {namesWithinGrunt} from './aliases.js';
import type {Grunt} from './api.js';
import {forceFaults, missingTaskFaults} from './faults.js';

function destOf(grunt: Grunt): string | undefined {
  const dest = grunt.option('dest');
  if (dest === undefined || (typeof dest === 'string' && dest !== '')) return dest;
  throw new Problem('--dest needs a path.', 'Write it with "=", as in --dest=/srv/app.git/hooks');
}

/** Grunt's working folder may have been moved by setBase, so this goes by the file that has loaded us. */
function gruntProject(): string {
  const loader = loadModule.cache[path.join(LIB_FOLDER, 'githooks.cjs')]?.parent?.path ?? process.cwd();
  return realPath(vendoringProject() ?? upwards(loader).find(hasScaffold) ?? loader);
}

export function gruntFrontEnd(grunt: Grunt, dir = gruntProject(), dest = destOf(grunt)): FrontEnd {
  useWording(wordingOf(dir, locateProject(dir)?.repository.top ?? dir));
  const section = (): unknown => grunt.config.get('githooks');
  return {
    dir,
    dest,
    readSection: () => (dest === undefined ? withPersonalTasks(section(), dir) : section()),
    print: (line) => grunt.log.writeln(line),
    confirm: (line) => grunt.log.ok(line),
    warn: (line) => grunt.log.error(line),
    namesWithin: (tasks) => namesWithinGrunt(grunt, tasks),
    gruntFaults: (binding) => [...missingTaskFaults(grunt, dir, binding), ...forceFaults(grunt, binding)],
  };
}

/** Each takes the words after the colons of its task's name. */
export const GRUNT_COMMANDS = {
  install: (grunt: Grunt, [target]: string[]) => installHooks(gruntFrontEnd(grunt), target),
  uninstall: (grunt: Grunt) => uninstallTask(gruntFrontEnd(grunt)),
  doctor: (grunt: Grunt) => examine(gruntFrontEnd(grunt)),
  watch: (grunt: Grunt) => watchWork(gruntFrontEnd(grunt)),
  restore: (grunt: Grunt, args: string[]) =>
    restoreFiles(gruntFrontEnd(grunt), {
      given: args.join(':'),
      wantsList: Boolean(grunt.option('list')),
      wantsStaged: Boolean(grunt.option('staged')),
    }),
  run(grunt: Grunt, args: string[]) {
    const frontEnd = gruntFrontEnd(grunt);
    const flags = runFlagsAmong(process.argv.slice(2));
    const request = runRequestOf(args, flags, readBindings(frontEnd.readSection()));
    // A Gruntfile may set this for itself.
    request.all ||= !(flags.from ?? flags.changed ?? flags.file) && Boolean(grunt.option('all'));
    return runByHand(frontEnd, request);
  },
};
