// Reads files as people save them, and writes them so that no reader sees half of one.
import fs = require('node:fs');
import path = require('node:path');
import messages = require('./messages.cjs');
import type {Decoded} from './types.cjs';

const MEGABYTE = 1024 * 1024;

function decode(bytes: Buffer): Decoded {
  const result = (text: string, encoding: Decoded['encoding']): Decoded => ({
    text: text.replace(/^\uFEFF/, ''),
    encoding,
    bom: text.startsWith('\uFEFF'),
  });
  const [first, second] = bytes;
  if (bytes.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
      return result(bytes.toString('utf16le'), 'utf16le');
    }
    if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
      return result(Buffer.from(bytes).swap16().toString('utf16le'), 'utf16be');
    }
  }
  const text = bytes.toString('utf8');
  return Buffer.from(text).equals(bytes) ? result(text, 'utf8') : result(bytes.toString('latin1'), 'latin1');
}

/** Reads a regular file of at most `megabytes`. `label` names it in errors. */
function readLimited(file: string, label: string, megabytes = 1): Buffer {
  const stats = fs.statSync(file);
  if (!stats.isFile()) throw new messages.Problem(`${label} is not a file.`, 'Move it out of the way.');
  if (stats.size > megabytes * MEGABYTE) {
    throw new messages.Problem(
      `${label} is too large: ${stats.size} bytes, and the limit is ${megabytes} MB.`,
      'Check that it is the right file, or move its data elsewhere.',
    );
  }
  return fs.readFileSync(file);
}

function readText(file: string, label = file): string {
  return decode(readLimited(file, label)).text.replace(/\r\n?/g, '\n');
}

/** Like lstat, but a path that leads nowhere is no error. */
function inspect(file: string | Buffer): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, {throwIfNoEntry: false});
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** Changes whenever the file is written or replaced. */
function signature(file: string): string {
  const stats = inspect(file);
  return stats ? [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() : '';
}

/** For our own state, where a missing or damaged file means "not known". */
function readJson<Value>(file: string): Value | undefined {
  try {
    return JSON.parse(decode(fs.readFileSync(file)).text) as Value;
  } catch {
    return undefined;
  }
}

function list(folder: string): string[] {
  return fs.existsSync(folder) ? fs.readdirSync(folder).sort() : [];
}

/** Replaces the file itself, and so never writes through a link. */
function write(file: string, content: string | Buffer, mode = 0o666): void {
  const draft = `${file}.${process.pid}.tmp`;
  fs.mkdirSync(path.dirname(file), {recursive: true});
  try {
    fs.writeFileSync(draft, content, {mode});
    fs.renameSync(draft, file);
  } finally {
    fs.rmSync(draft, {force: true});
  }
}

/** Keeps the file's times. Git compares an index's own with those of the files in it. */
function duplicate(from: string, to: string): void {
  const {atime, mtime} = fs.statSync(from);
  fs.copyFileSync(from, to);
  fs.utimesSync(to, atime, mtime);
}

/** Removes links, never what they point to. */
function remove(file: string | Buffer): void {
  const stats = inspect(file);
  if (!stats) return;
  if (!stats.isDirectory()) return fs.unlinkSync(file);
  try {
    fs.rmSync(file, {recursive: true, force: true});
  } catch {
    // A task may leave a read-only folder behind.
    fs.chmodSync(file, 0o700);
    for (const name of list(String(file))) remove(path.join(String(file), name));
    fs.rmdirSync(file);
  }
}

function removeIfEmpty(folder: string): void {
  try {
    fs.rmdirSync(folder);
  } catch {
    // Still in use, or already gone.
  }
}

/** A relative path with forward slashes, as Git writes it. */
function relative(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join('/');
}

/** A path from the top of the work tree, as seen from the folder `prefix` within it. */
function seenFrom(prefix: string, name: string): string {
  return path.posix.relative(`/${prefix}`, `/${name}`);
}

function isInside(folder: string, file: string): boolean {
  const way = relative(folder, file);
  return !/^\.\.(\/|$)/.test(way) && !path.isAbsolute(way);
}

/** Resolves links in the part of the path that exists. */
function real(file: string): string {
  if (fs.existsSync(file)) return fs.realpathSync.native(file);
  const parent = path.dirname(file);
  return parent === file ? file : path.join(real(parent), path.basename(file));
}

/** The folder and each one above it. */
function upwards(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...upwards(parent)];
}

function digest(content: string | Buffer): string {
  // Loaded late: most hooks never need it.
  const crypto = require('node:crypto') as typeof import('node:crypto');
  return crypto.createHash('sha256').update(content).digest('hex').slice(0, 20);
}

export = {
  decode,
  readLimited,
  readText,
  inspect,
  signature,
  readJson,
  list,
  write,
  duplicate,
  remove,
  removeIfEmpty,
  relative,
  seenFrom,
  isInside,
  real,
  upwards,
  digest,
};
