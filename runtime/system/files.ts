// Reads files as people save them, and writes them so that no reader sees half of one.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {getBOMEncoding} from '@exodus/bytes/encoding-lite.js';
import {upwards} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import {loadModule} from './modules.js';
import {CLONES_WITH_CP, isExecutable, mayBeBusy, sleep} from './platform.js';

export const MEGABYTE = 1024 * 1024;

/** Reads a regular file of at most `megabytes`. `label` names it in errors. */
export function readLimited(file: string, label: string, megabytes = 1): Buffer {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw new Problem(`${label} is not a file.`, 'Move it out of the way.');
  if (stats.size > megabytes * MEGABYTE) {
    throw new Problem(
      `${label} is too large: ${stats.size} bytes, and the limit is ${megabytes} MB.`,
      'Check that it is the right file, or move its data elsewhere.',
    );
  }
  return fs.readFileSync(file);
}

export const decodeText = (bytes: Buffer): string => new TextDecoder(getBOMEncoding(bytes) ?? 'utf-8').decode(bytes);

export function readText(file: string, label = file): string {
  return decodeText(readLimited(file, label)).replace(/\r\n?/g, '\n');
}

/** Like lstat, but a path that leads nowhere is no error. */
export function inspect(file: string | Buffer): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, {throwIfNoEntry: false});
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

export function signatureFrom(stats: fs.Stats | undefined): string {
  return stats ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() : '';
}

/** Changes whenever the file is written or replaced. */
export function signatureOf(file: string): string {
  return signatureFrom(inspect(file));
}

/** A file's times move in steps, so a second write within the same step could leave its signature as it is. */
export function isSignatureReliable({ctimeMs}: fs.Stats): boolean {
  return Date.now() - ctimeMs > (ctimeMs % 1000 === 0 ? 2000 : 20);
}

/** For our own state, where a missing or damaged file means "not known". */
export function readJson<Value>(file: string): Value | undefined {
  try {
    return JSON.parse(decodeText(fs.readFileSync(file))) as Value;
  } catch {
    return undefined;
  }
}

export function listFolder(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
}

/** By name. Empty for a folder that the user cannot read, and without names that Node cannot hold. */
export function listEntries(folder: string): Map<string, fs.Dirent> {
  try {
    const items = fs.readdirSync(folder, {withFileTypes: true}).filter(({name}) => !name.includes('\uFFFD'));
    return new Map(items.map((item) => [item.name, item]));
  } catch (error) {
    if (isDenied(error) || !inspect(folder)) return new Map();
    throw error;
  }
}

/** True if neither it nor any folder above it is a link. */
export function isRealFolder(folder: string): boolean {
  return inspect(folder)?.isDirectory() === true && realPath(folder) === folder;
}

/** Makes a folder and those above it. Node's own way never returns for a path under /proc. */
export function makeFolder(folder: string, mode?: number): void {
  if (fs.statSync(folder, {throwIfNoEntry: false})?.isDirectory()) return;
  if (path.dirname(folder) !== folder) makeFolder(path.dirname(folder), mode);
  try {
    fs.mkdirSync(folder, {mode});
  } catch (error) {
    // Another run may have made it meanwhile.
    if (!inspect(folder)?.isDirectory()) throw error;
  }
}

/** What a folder of mode 700 holds is its owner's alone, whatever the files' own modes. An existing folder is closed too. */
export function makePrivateFolder(folder: string): void {
  makeFolder(path.dirname(folder));
  makeFolder(folder, 0o700);
  if (fs.statSync(folder).mode & 0o077) fs.chmodSync(folder, 0o700);
}

/** Like renameSync, but on Windows it waits up to two seconds for a file that is in use. */
export function renamePatiently(from: string, to: string): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (attempt === 40 || !mayBeBusy(error)) throw error;
      sleep(50);
    }
  }
}

/** Replaces the file itself, and so never writes through a link. */
export function writeAtomically(file: string, content: string | Buffer, mode = 0o666): void {
  const draft = `${file}.${process.pid}.tmp`;
  makeFolder(path.dirname(file));
  try {
    fs.writeFileSync(draft, content, {mode});
    renamePatiently(draft, file);
  } finally {
    removePath(draft);
  }
}

/** Leaves a file alone that is already right. Windows cannot replace a script while it runs. */
export function writeIfChanged(file: string, content: string | Buffer, mode = 0o666): void {
  const stats = inspect(file);
  const isRight =
    stats?.isFile() &&
    isExecutable(stats) === isExecutable({mode}) &&
    fs.readFileSync(file).equals(Buffer.from(content));
  if (!isRight) writeAtomically(file, content, mode);
}

/** Keeps the file's times. Git compares an index's own with those of the files in it. */
export function duplicateFile(from: string, to: string, flags = 0): void {
  const {atimeMs, mtimeMs} = fs.statSync(from);
  fs.copyFileSync(from, to, flags);
  fs.utimesSync(to, atimeMs / 1000, mtimeMs / 1000);
}

/** Makes a copy that shares its original's blocks until either is written. False where the file system cannot. */
export function tryToClone(from: string, to: string): boolean {
  try {
    if (CLONES_WITH_CP) childProcess.execFileSync('/bin/cp', ['-cRp', from, to], {stdio: 'ignore'});
    else duplicateFile(from, to, fs.constants.COPYFILE_FICLONE_FORCE);
    return true;
  } catch {
    removePath(to);
    return false;
  }
}

/** A task may leave a read-only folder behind. */
export function makeWritable(folder: string | Buffer, {mode}: fs.Stats): void {
  if ((mode & 0o700) !== 0o700) fs.chmodSync(folder, mode | 0o700);
}

function removeFolder(folder: Buffer, stats: fs.Stats): void {
  makeWritable(folder, stats);
  for (const name of fs.readdirSync(folder, 'buffer')) removePath(Buffer.concat([folder, Buffer.from(path.sep), name]));
  fs.rmdirSync(folder);
}

/** Removes links, never what they point to. Unlike rmSync, it gets into read-only folders. */
export function removePath(file: string | Buffer): void {
  const stats = inspect(file);
  try {
    if (stats?.isDirectory()) removeFolder(Buffer.from(file), stats);
    else if (stats) fs.unlinkSync(file);
  } catch (error) {
    // Another run may have removed it meanwhile.
    if (inspect(file)) throw error;
  }
}

const temporaryFolders: string[] = [];

/** It is removed when the process exits. */
export function temporaryFolder(parent = os.tmpdir()): string {
  const folder = fs.mkdtempSync(path.join(parent, 'githooks-'));
  if (temporaryFolders.push(folder) === 1) process.on('exit', () => temporaryFolders.forEach(removePath));
  return folder;
}

export function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch {
    // Still in use, or already gone.
  }
}

/** Resolves links in the part of the path that exists. */
export function realPath(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync.native(file);
  const parent = path.dirname(file);
  return parent === file ? file : path.join(realPath(parent), path.basename(file));
}

export function digestOf(content: string | Buffer): string {
  // Loaded late: most hooks never need it.
  const crypto = loadModule('node:crypto') as typeof import('node:crypto');
  return crypto.createHash('sha256').update(content).digest('hex').slice(0, 20);
}

/** Returns a function that tells whether any of these files may have been read since. */
export function watchReading(files: string[]): () => boolean {
  const accessTimeOf = (file: string): number => inspect(file)?.atimeMs ?? 1;
  const forgetReads = (file: string): void => fs.utimesSync(file, 0, new Date());
  // If our own read leaves no trace, this file system does not record reads.
  forgetReads(files[0]!);
  fs.readFileSync(files[0]!);
  const recordsReads = accessTimeOf(files[0]!) > 0;
  files.forEach(forgetReads);
  return () => !recordsReads || files.some((file) => accessTimeOf(file) > 0);
}

/** On the disk that holds this path, or would. */
export function freeBytesAt(file: string): number {
  const {bavail, bsize, files, ffree} = fs.statfsSync(upwards(file).find(fs.existsSync)!);
  return files > 0 && ffree === 0 ? 0 : bavail * bsize;
}

export function isDenied(error: unknown): boolean {
  return /^(EACCES|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '');
}
