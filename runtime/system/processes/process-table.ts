// Lists the running processes: from /proc on Linux, and from ps and lsof on macOS and the BSDs.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import {IS_WINDOWS} from '../platform.js';

export interface ProcessEntry {
  pid: number;
  parent: number;
  /** Clock ticks since boot with /proc, and otherwise seconds since 1970. */
  start: number;
  group: number;
  /** Text that holds its environment. macOS hides that of its own programs, such as sh. */
  environment(): string;
}

export const HAS_PROC = !IS_WINDOWS && fs.existsSync('/proc/self/stat');

/** ps gives ages in whole seconds, so a start worked out from one is this inexact. */
export const START_SLACK = HAS_PROC ? 0 : 2;

function unlessGone(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

function fromProc(pid: number): ProcessEntry[] {
  const stat = unlessGone(() => fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const [state, parent, group] = fields;
  if (stat === '' || state === 'Z') return [];
  const environment = (): string => unlessGone(() => fs.readFileSync(`/proc/${pid}/environ`, 'utf8'));
  const start = Number(fields[19]);
  return [{pid, parent: Number(parent), start, group: Number(group), environment}];
}

/** Reads lines of "pid ppid stat pgid etime command", leaving out processes that have ended. */
export function parsePs(output: string, now: number): ProcessEntry[] {
  const rows = output.matchAll(/^ *(\d+) +(\d+) +([^Z\s]\S*) +(\S+) +(?:(?:(\d+)-)?(\d+):)?(\d+):(\d+) (.*)/gm);
  return [...rows].map(([, pid, parent, , group, days = 0, hours = 0, minutes, seconds, command = '']) => ({
    pid: Number(pid),
    parent: Number(parent),
    start: now - (((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds)),
    group: Number(group),
    environment: () => command,
  }));
}

function outputOf(program: string, args: string[]): {text: string; pid: number} {
  // A GUI client's PATH may lack these folders.
  const env = {PATH: `${process.env.PATH}:/bin:/usr/bin:/usr/sbin`, LC_ALL: 'C.UTF-8'};
  const {stdout, pid} = childProcess.spawnSync(program, args, {env, maxBuffer: Infinity, timeout: 10_000});
  return {text: String(stdout ?? ''), pid};
}

function fromPs(selection: string[]): ProcessEntry[] {
  if (IS_WINDOWS) return [];
  const columns = ['pid', 'ppid', 'stat', 'pgid', 'etime', 'command'].flatMap((name) => ['-o', `${name}=`]);
  const {text, pid} = outputOf('ps', [...selection, ...columns]);
  return parsePs(text, Math.floor(Date.now() / 1000)).filter((entry) => entry.pid !== pid);
}

/** Undefined if the process has ended, or the system cannot tell. */
export function findProcess(pid: number): ProcessEntry | undefined {
  return (HAS_PROC ? fromProc(pid) : fromPs(['-p', String(pid)]))[0];
}

/** Empty where the system cannot tell. */
export function listProcesses(): ProcessEntry[] {
  if (!HAS_PROC) return fromPs([process.platform === 'darwin' ? '-xEww' : 'xeww']);
  return fs.readdirSync('/proc').map(Number).filter(Boolean).flatMap(fromProc);
}

/** It says only that core dumps hold shared DAX pages, and hardly anyone sets it. */
const BRAND = 0x100;
const dumpFilterOf = (pid: number | 'self'): number =>
  Number(`0x${unlessGone(() => fs.readFileSync(`/proc/${pid}/coredump_filter`, 'utf8'))}`);

export const isBranded = (pid: number): boolean => (dumpFilterOf(pid) & BRAND) !== 0;

let canBrand: boolean | undefined = HAS_PROC && undefined;

/**
 * On Linux, sets a bit that all our later descendants keep, even if they shed their environment and session.
 * False where the system has no such bit.
 */
export function brandDescendants(): boolean {
  try {
    if (canBrand === undefined) fs.writeFileSync('/proc/self/coredump_filter', String(dumpFilterOf('self') | BRAND));
    return (canBrand ??= true);
  } catch {
    return (canBrand = false);
  }
}

/** Reads the output of `lsof -Fpn`. In an ASCII locale it writes other bytes as \xNN. */
export function parseLsof(output: string): Map<number, string> {
  const unescaped = (name: string): string =>
    name.replace(/(?:\\x[0-9a-f]{2})+/g, (bytes) => Buffer.from(bytes.replaceAll('\\x', ''), 'hex').toString());
  const records = output.matchAll(/^p(\d+)\n(?:f.*\n)?n(.*)/gm);
  return new Map([...records].map(([, pid, name = '']) => [Number(pid), unescaped(name)]));
}

/** A folder that removeIfKilled has taken away counts under its former name. */
export function workingFolders(pids: number[]): Map<number, string> {
  const folderOf = (pid: number): string =>
    fs.readlinkSync(`/proc/${pid}/cwd`).replace(/(\.\d+\.removed)(?=\/)| \(deleted\)$/g, '');
  if (HAS_PROC) return new Map(pids.map((pid) => [pid, unlessGone(() => folderOf(pid))]));
  return parseLsof(pids.length > 0 ? outputOf('lsof', ['-w', '-a', '-d', 'cwd', '-Fpn', '-p', pids.join()]).text : '');
}
