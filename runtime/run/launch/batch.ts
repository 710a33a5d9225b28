// Runs one task, or several Grunt tasks that share a process.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../../event/running-hook.js';
import type {TaskRun} from '../../model/tasks/outcome.js';
import {isDebugging} from '../../system/console.js';
import {watchReading} from '../../system/files.js';
import {searchPath} from '../../system/grunt-project.js';
import type {Workspace} from '../../workspace/workspace.js';
import {showProgress} from '../output/progress.js';
import {TaskOutput} from '../output/task-output.js';
import {contextOf, writeContext} from './context.js';
import {runGruntTasks, type Ending} from './grunt-task.js';
import {runCommandTask, runScriptTask} from './shell-task.js';
import {Stopper, type Launch} from './task-process.js';

export interface TimedEnding extends Ending {
  seconds: number;
}

export class Batch {
  readonly output: TaskOutput;
  readonly #launch: Launch;
  readonly #endings: AsyncGenerator<Ending>;
  /** Only a cached task's reads are watched. */
  readonly mayHaveReadContext: () => boolean;

  /** With `isHeld`, output waits for `output.release`. */
  constructor(
    hook: RunningHook,
    workspace: Workspace,
    readonly runs: TaskRun[],
    isHeld: boolean,
  ) {
    const run = runs[0]!;
    const folder = fs.mkdtempSync(path.join(workspace.scratch, 'task-'));
    const cwd = path.resolve(workspace.cwd, run.folder);
    const contextFiles = writeContext(folder, hook, workspace.top, contextOf(hook, workspace, run));
    const added: Record<string, string> = {...workspace.env, ...run.task.env};
    const env = {...added, GITHOOKS_CONTEXT: contextFiles[0], PATH: searchPath(cwd, added.PATH), PWD: cwd};

    const shownTop = isDebugging() ? workspace.top : hook.repository.top;
    this.output = new TaskOutput([workspace.top, shownTop], isHeld ? path.join(folder, 'output') : undefined);
    this.#launch = {
      hook,
      workspace,
      cwd,
      env,
      interactive: run.task.interactive,
      output: this.output,
      stopper: new Stopper(),
    };
    this.#endings = this.#dispatch(run);
    this.mayHaveReadContext = run.task.cache ? watchReading(contextFiles) : () => true;
  }

  async *#dispatch(run: TaskRun): AsyncGenerator<Ending> {
    const {task} = run;
    if (task.kind === 'grunt') yield* runGruntTasks(this.runs, this.#launch);
    else if (task.kind === 'script') yield {run, failure: await runScriptTask(run, task, this.#launch)};
    else yield {run, failure: await runCommandTask(run, task.line, this.#launch)};
  }

  /** Runs until its next task has ended. */
  async runNext(): Promise<TimedEnding> {
    const {label, task} = this.runs[0]!;
    const {stopper} = this.#launch;
    const start = Date.now();
    const timer = task.timeout === undefined ? undefined : setTimeout(() => stopper.stop(), task.timeout * 1000);
    const hideProgress = this.output.isHeld && !task.interactive ? showProgress(label) : undefined;
    try {
      const ending = (await this.#endings.next()).value as Ending;
      const failure = stopper.reason ? {cause: stopper.reason} : ending.failure;
      return {...ending, failure, seconds: (Date.now() - start) / 1000};
    } finally {
      clearTimeout(timer);
      hideProgress?.();
    }
  }
}
