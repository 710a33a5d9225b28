// Tells whether a run is alive, and stops everything that it started.
import childProcess from 'node:child_process';
import fs from 'node:fs';

const SIGNALS = {SIGHUP: 1, SIGINT: 2, SIGTERM: 15};
const HAS_PROC = fs.existsSync('/proc/self/stat');

/** When the process started, which tells it from a later one with the same id. */
function startOf(pid: number): string | undefined {
  try {
    if (!HAS_PROC) return process.kill(pid, 0) && '0';
    const stat = fs.readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[0] === 'Z' ? undefined : fields[19];
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? '0' : undefined;
  }
}

/** Names this run. Tasks inherit it, so they are found even after their parent has died. */
export const RUN = `${process.pid}-${startOf(process.pid)}`;

export function isAlive(run: string): boolean {
  const [pid, start] = run.split('-');
  return start !== undefined && startOf(Number(pid)) === start;
}

export function withRunMark(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  return {...env, GITHOOKS_RUN: `${env.GITHOOKS_RUN ?? ''}<${RUN}>`};
}

function startedBy(run: string): number[] {
  const mark = `<${run}>`;
  if (!HAS_PROC) {
    const table = childProcess.spawnSync('ps', ['-AEww', '-o', 'pid=,command='], {maxBuffer: Infinity});
    return String(table.stdout)
      .split('\n')
      .filter((line) => line.includes(mark))
      .map((line) => parseInt(line));
  }
  return fs
    .readdirSync('/proc')
    .map(Number)
    .filter((pid) => {
      try {
        return pid > 0 && fs.readFileSync(`/proc/${pid}/environ`).includes(mark);
      } catch {
        return false;
      }
    });
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** Asks a run's processes to end, and soon insists. */
export function stopRun(run: string): void {
  for (let round = 0; round < 20; round++) {
    const pids = startedBy(run).filter((pid) => pid !== process.pid);
    if (pids.length === 0) return;
    for (const pid of round > 0 && round < 6 ? [] : pids) {
      try {
        process.kill(pid, round === 0 ? 'SIGTERM' : 'SIGKILL');
      } catch {
        // It ended by itself.
      }
    }
    sleep(30);
  }
}

/** On Ctrl-C and the like, stops this run's tasks and exits. */
export function stopOnSignals(): void {
  for (const [signal, number] of Object.entries(SIGNALS)) {
    process.on(signal, () => {
      stopRun(RUN);
      process.exit(128 + number);
    });
  }
}
