// Names a run of ours, tells whether one is alive, and marks the processes that it starts.
import {findProcess, HAS_PROC, START_SLACK} from './process-table.js';

/** Without /proc, asking for our own start would cost a process. The time when Node began is near enough. */
const OWN_START = HAS_PROC ? findProcess(process.pid)?.start : Math.floor(Date.now() / 1000 - process.uptime());

/** Names this run. Its start tells it from a later process with the same id. */
export const RUN = `${process.pid}-${OWN_START}`;

export function parseRun(run: string): {pid: number; start: number} | undefined {
  const [, pid, start] = /^([1-9]\d*)-(\d+)$/.exec(run) ?? [];
  return pid === undefined ? undefined : {pid: Number(pid), start: Number(start)};
}

/** False if there is no such process of ours. A negative id names a process group. */
export function sendSignal(pid: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(pid, signal);
  } catch {
    return false;
  }
}

export function isAlive(run: string): boolean {
  const named = parseRun(run);
  if (!named) return false;
  if (HAS_PROC) return findProcess(named.pid)?.start === named.start;
  if (!sendSignal(named.pid, 0)) return false;

  const found = findProcess(named.pid);
  if (found) return found.start <= named.start + START_SLACK;
  // If ps can see us but not the other, that one is a zombie.
  return findProcess(process.pid) === undefined;
}

/** Signals a run only where the system confirms its start, since another process may have its id by now. */
export function signalRun(run: string, signal: NodeJS.Signals): void {
  const pid = parseRun(run)?.pid;
  if (pid && findProcess(pid) && isAlive(run)) sendSignal(pid, signal);
}

/** Has a run that is still alive set this mark? A run's own mark comes before those that it sets. */
export function hasLiveMark(mark: string): boolean {
  const before = (process.env.GITHOOKS_WITHIN ?? '').split(`<${mark}>`).slice(0, -1);
  return before.map((marks) => /.*<(\d+-\d+)>/s.exec(marks)?.[1]).some((run) => run && isAlive(run));
}

/** Processes inherit the marks, so they are found even after their parent has died. */
export function withRunMark(env: NodeJS.ProcessEnv, mark = RUN): NodeJS.ProcessEnv {
  const marks = env.GITHOOKS_WITHIN ?? '';
  return {...env, GITHOOKS_WITHIN: marks.includes(`<${mark}>`) ? marks : `${marks}<${mark}>`};
}

/** Signal handlers run only between turns of the event loop. The second turn is sure to have polled for them. */
export function letSignalsIn(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}
