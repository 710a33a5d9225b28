// hooks/lib/runtime.cjs: all that a running hook needs. Templates require it, and sh runs it as a program.
import {isProgram} from '../../system/modules.js';
import {stopOnSignals} from '../../system/processes/task-processes.js';
import {runFromLauncher} from './from-git.js';
import {runForTemplate} from './program.js';

export {hook, refreshHooks, run, runTasks, updateDependencies, withPrivateCopy} from './api.js';

function main([command, ...words]: string[]): void {
  stopOnSignals();
  if (!runFromLauncher(command, words)) runForTemplate(command, words);
}

// Deferred, so that a template finds the exports in place.
if (isProgram(import.meta.filename)) queueMicrotask(() => main(process.argv.slice(2)));
