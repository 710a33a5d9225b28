// Starts the processes that run tasks, and waits for them.
import type {ChildProcess, StdioOptions} from 'node:child_process';
import fs from 'node:fs';
import type {RunningHook} from '../../event/running-hook.js';
import {quoteForPeople} from '../../model/quote.js';
import {withoutEvent} from '../../model/variables.js';
import {debug} from '../../system/console.js';
import {cleanEnv} from '../../system/git/git.js';
import {shortLived} from '../../system/memory.js';
import {openConsole, type ProgramCall} from '../../system/platform.js';
import {withRunMark} from '../../system/processes/runs.js';
import {confine, startTask, stopTask} from '../../system/processes/task-processes.js';
import type {Workspace} from '../../workspace/workspace.js';
import {TaskOutput} from '../output/task-output.js';

/** Lets a timeout stop a task, in whichever process it has got to. */
export class Stopper {
  reason?: 'timeout';
  child?: ChildProcess;

  stop(): void {
    this.reason = 'timeout';
    if (this.child) stopTask(this.child);
  }
}

/** Where and how a task's processes run. */
export interface Launch {
  hook: RunningHook;
  workspace: Workspace;
  cwd: string;
  /** Added to the hook's own variables. */
  env: Record<string, string>;
  interactive: boolean;
  args: string[];
  /** It holds the hook's input. Unlike a pipe, a file shows whether it was read. */
  stdinFile: string;
  output: TaskOutput;
  stopper: Stopper;
}

/** A daemon that a task leaves behind may hold its output open for ever. */
const LAST_OUTPUT_MS = 200;

/** For tasks and update commands: nothing in it ties them to the hook or its repository. */
export function taskEnvironment(): NodeJS.ProcessEnv {
  return withRunMark(withoutEvent(cleanEnv()));
}

/** Every process has a pipe as descriptor 3 if `reports` is set. */
export function startProcess(
  {file, args}: ProgramCall,
  {cwd, env, interactive, stdinFile}: Pick<Launch, 'cwd' | 'env' | 'interactive'> & {stdinFile?: string},
  reports = false,
): ChildProcess {
  const terminal = interactive ? [openConsole('r')!, openConsole('w')!] : undefined;
  const opened = terminal ?? (stdinFile ? [fs.openSync(stdinFile, 'r')] : []);
  const streams: StdioOptions = [opened[0] ?? 'pipe', opened[1] ?? 'pipe', opened[1] ?? 'pipe'];
  try {
    const stdio: StdioOptions = reports ? [...streams, 'pipe'] : streams;
    return startTask(file, args, {cwd, env: {...taskEnvironment(), ...env}, stdio, interactive});
  } finally {
    for (const descriptor of opened) fs.closeSync(descriptor);
  }
}

/** Feeds the process, relays its output, and gives its exit status: null if a signal ended it. */
export async function finishProcess(
  child: ChildProcess,
  input: string,
  launch: Launch,
  command = child.spawnargs.map(quoteForPeople).join(' '),
): Promise<number | null> {
  const {workspace, output, stopper} = launch;
  const added = Object.entries(launch.env).map(([name, value]) => `${name}=${quoteForPeople(value)}`);
  debug(`in ${launch.cwd}: ${command}`, ...added);
  if (workspace.kind === 'copy') confine(child);
  stopper.child = child;
  if (stopper.reason) stopper.stop();

  const relays = [1, 2].map((descriptor) => {
    const relay = output.relayFor(descriptor);
    child.stdio[descriptor]?.on('data', (chunk: Buffer) => relay.write(shortLived(chunk)));
    return relay;
  });
  // A task need not read its input.
  child.stdin?.on('error', () => {}).end(input);

  const status = await new Promise<number | null>((resolve, reject) => {
    child.on('error', reject).on('close', resolve);
    child.on('exit', (code) => setTimeout(() => setImmediate(resolve, code), LAST_OUTPUT_MS).unref());
  });
  for (const stream of child.stdio) stream?.destroy();
  for (const relay of relays) relay.end();
  output.noteExit(status);
  return status;
}
