// What an edited template calls, in a process of its own. sh templates reach the same functions through program.ts.
import fs from 'node:fs';
import type {CallVerdict, ScriptEvent} from '../../hook/scripts.js';
import {runAsUnedited} from '../../hook/target.js';
import {tasksNamed, type Template} from '../../model/config/hook-config.js';
import {Problem} from '../../model/problem.js';
import type {Task} from '../../model/tasks/task.js';
import {NOTHING_RAN} from '../../model/tasks/verdict.js';
import {runPipeline} from '../../run/pipeline.js';
import {syncHooks} from '../../sync/refresh.js';
import {syncDependencies} from '../../sync/update.js';
import {readJson} from '../../system/files.js';
import type {Workspace} from '../../workspace/workspace.js';

/** Undefined outside a template. */
export const hook = (process.env.GITHOOKS_EVENT && readJson(process.env.GITHOOKS_EVENT)) as ScriptEvent;

/** What a template is given of a workspace. */
export interface CopyHandle extends Pick<Workspace, 'cwd' | 'files' | 'top' | 'changed' | 'deleted'> {
  runTasks(tasks: Task[]): Promise<boolean>;
}

let callsUnderWay = 0;
let wantsCopy = false;
let currentCopy: CopyHandle | undefined;

/** Tells the process that runs the hook, which prints the verdict once the template has ended. */
export function report(verdict: CallVerdict): boolean {
  fs.appendFileSync(hook.verdictsFile, `${JSON.stringify(verdict)}\n`);
  return verdict.passed;
}

export const hasUnfinishedCall = (): boolean => callsUnderWay > 0;

async function call(work: () => Promise<CallVerdict>): Promise<boolean> {
  callsUnderWay++;
  return report(await work().finally(() => callsUnderWay--));
}

/** A worktree has one copy, so a second call would wait for the first for ever. */
async function callWithCopy(work: () => Promise<CallVerdict>): Promise<boolean> {
  if (wantsCopy) {
    const fix = 'Await one call before the next. Within `withPrivateCopy`, call `runTasks`.';
    throw new Problem(`${hook.script.source} asks for the private copy while it already has it.`, fix);
  }
  wantsCopy = true;
  return call(work).finally(() => ([wantsCopy, currentCopy] = [false, undefined]));
}

/** Does what an unedited template does. If that fails, so does the hook. */
export function run(): Promise<boolean> {
  return callWithCopy(async () => ({...(await runAsUnedited(hook, hook.script as Template)), isFinal: true}));
}

/**
 * Calls `work` with a copy of what is committed or pushed. Other hooks get the project itself.
 * If `work` returns nothing, the tasks that it has started decide.
 */
export function withPrivateCopy(work: (copy: CopyHandle) => unknown): Promise<boolean> {
  return callWithCopy(() =>
    runPipeline(hook, async ({cwd, files, top, changed, deleted}, runList) => {
      // Lists take turns, also those that the template forgets to await.
      let allPassed = Promise.resolve(true);
      const runTasks = (tasks: Task[]): Promise<boolean> => {
        const earlier = allPassed;
        const passed = earlier.then(() => runList(tasks));
        allPassed = passed.then((result) => result && earlier);
        // The template may handle this error itself. If it does not, the line below throws it.
        allPassed.catch(() => {});
        return passed;
      };
      const answer = await work((currentCopy = {cwd, files, top, changed, deleted, runTasks}));
      const ofTasks = await allPassed;
      return Boolean(answer ?? ofTasks);
    }),
  );
}

/** Runs tasks in the copy that the template holds, or else in the project, and tells whether all passed. */
export function runTasks(names: string | string[], copy = currentCopy): Promise<boolean> {
  const tasks = tasksNamed(hook.config, names);
  return copy ? copy.runTasks(tasks) : call(() => runPipeline(hook, (_, runList) => runList(tasks), {inProject: true}));
}

/** Runs the command of each watched file that differs from what was last installed. */
export function updateDependencies(): Promise<boolean> {
  return call(async () => ({...NOTHING_RAN, passed: await syncDependencies(hook)}));
}

/** Installs the hooks again if the config or hooks/ has changed. */
export function refreshHooks(): Promise<boolean> {
  return call(async () => ({...NOTHING_RAN, passed: await syncHooks(hook)}));
}
