// hooks/lib/runtime.cjs: all that a running hook needs. Templates require it, and sh runs it as a program.
import {isProgram} from '../../system/modules.js';
import {runFromShell} from './from-shell.js';

export {hook, refreshHooks, runTasks, updateDependencies, withPrivateCopy} from './api.js';

// Deferred, so that a template finds the exports in place.
if (isProgram(import.meta.filename)) queueMicrotask(runFromShell);
