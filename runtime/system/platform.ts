// What differs between Windows, macOS and Linux. Each rule takes the system as its last argument,
// so that it can be tested on any of them.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {Problem} from '../model/problem.js';

type System = NodeJS.Platform;

/** What to hand to `spawn`. */
export interface ProgramCall {
  file: string;
  args: string[];
  shell?: boolean;
}

export const IS_WINDOWS = process.platform === 'win32';

/** On macOS, Node never clones a file. The system's cp does, and whole folders too. */
export const CLONES_WITH_CP = process.platform === 'darwin';

/** Windows has no executable bit, and the copy's paths can exceed its 260 characters. */
export const COPY_GIT_SETTINGS: Record<string, boolean> = IS_WINDOWS
  ? {'core.fileMode': false, 'core.longpaths': true}
  : {'core.fileMode': true};

/** Where Git for Windows may keep sh, from `git var GIT_SHELL_PATH` and `git --exec-path`. */
export function windowsShells(named: string, execPath: string): string[] {
  const inGit = (file: string): string => path.win32.resolve(execPath, '../../..', file);
  // bin/sh.exe also puts Git's tools on PATH, but MinGit lacks it. Some versions name only "/bin/sh".
  return [inGit('bin/sh.exe'), ...(/^\w:/.test(named) ? [path.win32.normalize(named)] : []), inGit('usr/bin/sh.exe')];
}

let windowsShell: string | undefined;

/** A POSIX shell. On Windows it is the one that comes with Git. */
export function posixShell(): string {
  if (!IS_WINDOWS) return '/bin/sh';
  const ask = (...args: string[]): string => String(childProcess.spawnSync('git', args).stdout ?? '').trim();
  windowsShell ??= windowsShells(ask('var', 'GIT_SHELL_PATH'), ask('--exec-path')).find(fs.existsSync);
  if (!windowsShell) throw new Problem("Git's sh.exe was not found.", 'Install Git for Windows, and put it on PATH.');
  return windowsShell;
}

/**
 * What to hand to `spawn`. Git for Windows' sh splits its command line by rules of its own, in which Node's quoting
 * loses backslashes and lets an apostrophe join words.
 */
export function spawnArguments<Options extends childProcess.SpawnOptions>(
  file: string,
  args: string[],
  options: Options,
  system: System = process.platform,
): [string, string[], Options] {
  if (system !== 'win32' || path.win32.basename(file) !== 'sh.exe') return [file, args, options];
  const quoted = args.map((word) => (/^[\w./:=-]+$/.test(word) ? word : `"${word.replace(/["\\]/g, '\\$&')}"`));
  return [file, quoted, {...options, argv0: `"${file}"`, windowsVerbatimArguments: true}];
}

/**
 * A line of the user's, as sh must get it. On Windows, sh.exe puts Git's folders first on PATH. And npm's own sh scripts
 * need bash, which MinGit lacks.
 */
export function shellLine(line: string, system: System = process.platform): string {
  if (system !== 'win32') return line;
  const withoutBash = 'command -v bash >/dev/null || { npm() { npm.cmd "$@"; }; npx() { npx.cmd "$@"; }; }';
  return `PATH=\${GITHOOKS_FIRST:+$GITHOOKS_FIRST:}$PATH; ${withoutBash}; ${line}`;
}

/** A path as sh needs it in PATH, where the colon of "C:" would split it. */
export function shellPath(file: string, system: System = process.platform): string {
  if (system !== 'win32') return file;
  return file.replaceAll('\\', '/').replace(/^(\w):/, (_, drive: string) => `/${drive.toLowerCase()}`);
}

/** A name from the disk, as Git reports it. macOS may give "é" as two characters, and Git as one. */
export function gitName(name: string, system: System = process.platform): string {
  return system === 'darwin' ? name.normalize('NFC') : name;
}

export function isExecutable({mode}: Pick<fs.Stats, 'mode'>, system: System = process.platform): boolean {
  return system === 'win32' || (mode & 0o100) !== 0;
}

/**
 * How many bytes of quoted file names fit in one command. cmd.exe, which runs npm's shims, takes 8,191
 * characters, and Linux 128 kB in the one argument of `sh -c`. The rest is left for the command itself.
 */
export function lineLimit(system: System = process.platform): number {
  return system === 'win32' ? 7000 : 100_000;
}

/** Windows links folders without special rights, but not files, so those are copied. */
export function linkTo(target: string, file: string, system: System = process.platform): void {
  const original = path.resolve(path.dirname(file), target);
  const isCopied = system === 'win32' && fs.statSync(original, {throwIfNoEntry: false})?.isFile();
  if (isCopied) fs.copyFileSync(original, file);
  else fs.symlinkSync(target, file, linkType(original));
}

/** A junction reaches only local volumes. A link to a share or to WSL needs Windows' Developer Mode. */
export function linkType(original: string): 'dir' | 'junction' {
  return /^\\\\(?![?.]\\\w:)/.test(original) ? 'dir' : 'junction';
}

/** Windows refuses to rename onto a file that is open, as it briefly is for a virus scanner. */
export function mayBeBusy(error: unknown, system: System = process.platform): boolean {
  return system === 'win32' && /^(EPERM|EACCES|EBUSY)$/.test((error as NodeJS.ErrnoException).code ?? '');
}

export function consoleName(mode: 'r' | 'w', system: System = process.platform): string {
  if (system !== 'win32') return '/dev/tty';
  return mode === 'r' ? '\\\\.\\CONIN$' : '\\\\.\\CONOUT$';
}

/** A descriptor of the user's terminal, if there is one. */
export function openConsole(mode: 'r' | 'w'): number | undefined {
  try {
    // Windows changes a console's mode only through a handle that can both read and write.
    return fs.openSync(consoleName(mode), IS_WINDOWS ? 'r+' : mode);
  } catch {
    return undefined;
  }
}

/** Where a process can listen, to show others that it is alive. Undefined if the path is too long for a socket. */
export function socketName(name: string, folder: string, system: System = process.platform): string | undefined {
  if (system === 'win32') return `\\\\.\\pipe\\${name}`;
  const file = path.posix.join(folder, name);
  return Buffer.byteLength(file) < 104 ? file : undefined;
}

/** Windows has no signals or process groups. It can end a process with the children that it still has. */
export function killWindowsTree(pid: number): void {
  const taskkill = path.join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
  childProcess.spawnSync(taskkill, ['/F', '/T', '/PID', String(pid)], {stdio: 'ignore', windowsHide: true});
}

/** On Windows, npm and its like are .cmd files, which only cmd.exe starts. The words must be our own. */
export function programCall(program: string, args: string[], system: System = process.platform): ProgramCall {
  if (system !== 'win32') return {file: program, args, shell: false};
  const words = [program, ...args].map((word) => (/^[\w@+:./-]+$/.test(word) ? word : `"${word}"`));
  return {file: words.join(' '), args: [], shell: true};
}

/** Starts a Node script with arguments that are shell text, and lets it have descriptors above 2. */
export function nodeCall(
  script: string,
  shellText: string,
  at: {cwd?: string | URL; env?: NodeJS.ProcessEnv},
  system: System = process.platform,
): ProgramCall {
  if (shellText === '') return {file: process.execPath, args: [script]};
  if (system !== 'win32') return {file: posixShell(), args: ['-c', `"$0" "$1" ${shellText}`, process.execPath, script]};

  // Windows' sh does not pass such descriptors on, so it only splits the words.
  const line = `printf '%s\\0' first ${shellText}`;
  const {stdout} = childProcess.spawnSync(...spawnArguments(posixShell(), ['-c', line], {cwd: at.cwd, env: at.env}));
  return {file: process.execPath, args: [script, ...String(stdout).split('\0').slice(1, -1)]};
}

export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}
