// What templates call. The sh templates reach the same functions through cli.cjs.
import runningHook = require('./running-hook.cjs');
import type {Work, Workspace} from './types.cjs';

const hook = runningHook.read();

// Modules load on first use, so that each hook pays only for what it does.
const privateCopy = (): typeof import('./private-copy.cjs') => require('./private-copy.cjs');
const tasks = (): typeof import('./tasks.cjs') => require('./tasks.cjs');
const taskProcess = (): typeof import('./task-process.cjs') => require('./task-process.cjs');
const update = (): typeof import('./update.cjs') => require('./update.cjs');

/** Calls `work` with a copy of what is committed or pushed. Other hooks get the project itself. */
async function withPrivateCopy(work: Work): Promise<boolean> {
  taskProcess().warmUp(hook);
  try {
    return await privateCopy().run(hook, work);
  } finally {
    taskProcess().dismissSpare();
  }
}

/** Runs tasks in `workspace`, or else in the project, and tells whether all passed. */
async function runTasks(names: string | string[], workspace?: Workspace): Promise<boolean> {
  const words = typeof names === 'string' ? names.split(/\s+/).filter(Boolean) : names;
  return tasks().runTasks(hook, words, workspace ?? (await privateCopy().inPlace(hook)));
}

/** Runs the command of each watched file that differs from what was last installed. */
function updateDependencies(): Promise<boolean> {
  return update().updateDependencies(hook);
}

/** Installs the hooks again if the Gruntfile or hooks/ has changed. */
function refreshHooks(): Promise<boolean> {
  return update().refreshHooks(hook);
}

export = {hook, withPrivateCopy, runTasks, updateDependencies, refreshHooks};
