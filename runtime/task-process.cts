// Starts the processes that run tasks, and waits for them.
import childProcess = require('node:child_process');
import fs = require('node:fs');
import path = require('node:path');
import git = require('./git.cjs');
import gruntProject = require('./grunt-project.cjs');
import output = require('./output.cjs');
import processes = require('./processes.cjs');
import type {RunningHook, Workspace} from './types.cjs';

type Child = childProcess.ChildProcess;

const WORKER = path.join(__dirname, 'grunt-worker.cjs');
const OUR_VARIABLES = /^GITHOOKS_(ALL|ARG_\w+|BY_HAND|COMMON_DIR|HOOK|PROJECT|RUNTIME|SCRIPT|SET|START|STDIN|STEP)$/;

/** A daemon that a task leaves behind may hold its output open for ever. */
const LAST_OUTPUT_MS = 200;

/** For tasks and update commands: nothing in it ties them to the hook or its repository. */
function environment(): NodeJS.ProcessEnv {
  const env = Object.fromEntries(Object.entries(git.cleanEnv()).filter(([name]) => !OUR_VARIABLES.test(name)));
  return processes.marked(env);
}

function colours(): NodeJS.ProcessEnv {
  const {FORCE_COLOR, NO_COLOR, TERM} = process.env;
  const isTerminal = fs.fstatSync(1).isCharacterDevice() && process.stdout.isTTY;
  return isTerminal && FORCE_COLOR === undefined && !NO_COLOR && TERM !== 'dumb' ? {FORCE_COLOR: '1'} : {};
}

/** Output goes to `spool`, a file descriptor, if there is one. */
function startShell(line: string, cwd: string, env: NodeJS.ProcessEnv, spool?: number): Child {
  return childProcess.spawn(git.shell(), ['-c', line], {
    cwd,
    env: {...environment(), ...colours(), ...env},
    stdio: ['pipe', spool ?? 'pipe', spool ?? 'pipe'],
  });
}

/** `args` is shell text, as in grunt-githooks. */
function startWorker(hook: RunningHook, args: string, spool?: number): Child {
  const options: childProcess.SpawnOptions = {
    cwd: hook.dir,
    env: {
      ...environment(),
      ...colours(),
      GITHOOKS_WORKER: '1',
      GITHOOKS_LOAD_CACHE: path.join(hook.home, 'load-cache'),
      GITHOOKS_GRUNT: gruntProject.findPackage(hook.dir, 'grunt'),
    },
    stdio: ['pipe', spool ?? 'pipe', spool ?? 'pipe', 'pipe'],
  };
  if (args === '') return childProcess.spawn(process.execPath, [WORKER], options);
  return childProcess.spawn(git.shell(), ['-c', `"$0" "$1" ${args}`, process.execPath, WORKER], options);
}

let spare: Child | undefined;

/** Loading Grunt takes longer than making the copy, so it starts first. */
function warmUp(hook: RunningHook): void {
  if (!hook.step.startsGrunt || !gruntProject.findPackage(hook.dir, 'grunt')) return;
  spare = startWorker(hook, hook.step.args ?? '');
  spare.on('error', () => (spare = undefined));
}

function takeWorker(hook: RunningHook, args: string, spool?: number): Child {
  const ready = spare;
  const fits = ready?.exitCode === null && spool === undefined && args === (hook.step.args ?? '');
  if (!fits) return startWorker(hook, args, spool);
  spare = undefined;
  return ready;
}

function dismissSpare(): void {
  spare?.kill();
  for (const stream of spare?.stdio ?? []) stream?.destroy();
  spare = undefined;
}

/** Feeds the child, relays its output, and tells whether it succeeded. */
async function finish(child: Child, input: string, workspace: Workspace, userTop: string): Promise<boolean> {
  const relays = [1, 2].map((descriptor) => {
    const relay = output.relay((bytes) => output.writeFully(descriptor, bytes), workspace.top, userTop);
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

export = {environment, startShell, warmUp, takeWorker, dismissSpare, finish};
