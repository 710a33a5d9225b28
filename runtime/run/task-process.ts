// Starts the processes that run tasks, and waits for them.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type {Workspace} from '../copy/workspace.js';
import type {RunningHook} from '../event/running-hook.js';
import {cleanEnv, shellPath} from '../system/git.js';
import {findPackage} from '../system/grunt-project.js';
import {LIB_FOLDER} from '../system/modules.js';
import {withRunMark} from '../system/processes.js';
import {createRelay, writeFully} from './output.js';

export interface GruntJob {
  cwd: string;
  env: Record<string, string>;
  gruntfile: string;
  tasks: string[];
}

export type GruntEvent = {reached: number} | {running: string} | {missing: string};

type Child = childProcess.ChildProcess;

const WORKER = path.join(LIB_FOLDER, 'githooks.cjs');
const OUR_VARIABLES = /^GITHOOKS_(ALL|ARG_\w+|BY_HAND|COMMON_DIR|HOOK|PROJECT|RUNTIME|SCRIPT|SET|START|STDIN|STEP)$/;

/** A daemon that a task leaves behind may hold its output open for ever. */
const LAST_OUTPUT_MS = 200;

/** For tasks and update commands: nothing in it ties them to the hook or its repository. */
export function taskEnvironment(): NodeJS.ProcessEnv {
  const env = Object.fromEntries(Object.entries(cleanEnv()).filter(([name]) => !OUR_VARIABLES.test(name)));
  return withRunMark(env);
}

function colours(): NodeJS.ProcessEnv {
  const {FORCE_COLOR, NO_COLOR, TERM} = process.env;
  const isTerminal = fs.fstatSync(1).isCharacterDevice() && process.stdout.isTTY;
  return isTerminal && FORCE_COLOR === undefined && !NO_COLOR && TERM !== 'dumb' ? {FORCE_COLOR: '1'} : {};
}

/** Output goes to `spool`, a file descriptor, if there is one. */
export function startShell(line: string, cwd: string, env: NodeJS.ProcessEnv, spool?: number): Child {
  return childProcess.spawn(shellPath(), ['-c', line], {
    cwd,
    env: {...taskEnvironment(), ...colours(), ...env},
    stdio: ['pipe', spool ?? 'pipe', spool ?? 'pipe'],
  });
}

/** `args` is shell text, as in grunt-githooks. */
function startWorker(hook: RunningHook, args: string, spool?: number): Child {
  const options: childProcess.SpawnOptions = {
    cwd: hook.dir,
    env: {
      ...taskEnvironment(),
      ...colours(),
      GITHOOKS_WORKER: '1',
      GITHOOKS_LOAD_CACHE: path.join(hook.home, 'load-cache'),
      GITHOOKS_GRUNT: findPackage(hook.dir, 'grunt'),
    },
    stdio: ['pipe', spool ?? 'pipe', spool ?? 'pipe', 'pipe'],
  };
  if (args === '') return childProcess.spawn(process.execPath, [WORKER], options);
  return childProcess.spawn(shellPath(), ['-c', `"$0" "$1" ${args}`, process.execPath, WORKER], options);
}

let spare: Child | undefined;

/** Loading Grunt takes longer than making the copy, so it starts first. */
export function warmUp(hook: RunningHook): void {
  if (!hook.step.startsGrunt || !findPackage(hook.dir, 'grunt')) return;
  spare = startWorker(hook, hook.step.args ?? '');
  spare.on('error', () => (spare = undefined));
}

export function takeWorker(hook: RunningHook, args: string, spool?: number): Child {
  const ready = spare;
  const fits = ready?.exitCode === null && spool === undefined && args === (hook.step.args ?? '');
  if (!fits) return startWorker(hook, args, spool);
  spare = undefined;
  return ready;
}

export function dismissSpare(): void {
  spare?.kill();
  for (const stream of spare?.stdio ?? []) stream?.destroy();
  spare = undefined;
}

/** Feeds the child, relays its output, and tells whether it succeeded. */
export async function finishProcess(
  child: Child,
  input: string,
  workspace: Workspace,
  userTop: string,
): Promise<boolean> {
  const relays = [1, 2].map((descriptor) => {
    const relay = createRelay((bytes) => writeFully(descriptor, bytes), workspace.top, userTop);
    child.stdio[descriptor]?.on('data', relay.write);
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
  return status === 0;
}
