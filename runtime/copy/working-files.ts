// Reads and replaces single files of the user's, so that each is always either old or new.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, makeFolder, removeIfEmpty, removePath, renamePatiently} from '../system/files.js';
import type {Repository} from '../system/git.js';

/** What a file holds. The bytes of a symlink are its target. */
export interface FileVersion {
  isLink: boolean;
  permissions: number;
  bytes: Buffer;
}

/** `other` is a folder or a device, or a path that leads through a symlink or a file. */
export type PathContent = FileVersion | 'absent' | 'other';

/** One file to write, make or remove. */
export interface Replacement {
  name: string;
  from: FileVersion | 'absent';
  to: FileVersion | 'absent';
}

/** Signal handlers run only between turns of the event loop. The second turn is sure to have polled for them. */
export function letSignalsIn(): Promise<void> {
  return new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
}

function foldersAbove(top: string, name: string): string[] {
  const parts = name.split('/').slice(0, -1);
  return parts.map((_, depth) => path.join(top, ...parts.slice(0, depth + 1)));
}

export function readContent(top: string, name: string): PathContent {
  if (foldersAbove(top, name).some((folder) => inspect(folder)?.isDirectory() === false)) return 'other';
  const file = path.join(top, name);
  const stats = inspect(file);
  if (!stats) return 'absent';
  const permissions = stats.mode & 0o7777;
  if (stats.isSymbolicLink()) return {isLink: true, permissions, bytes: fs.readlinkSync(file, 'buffer')};
  return stats.isFile() ? {isLink: false, permissions, bytes: fs.readFileSync(file)} : 'other';
}

export function isRegular(content: PathContent): content is FileVersion {
  return typeof content === 'object' && !content.isLink;
}

/** Permissions do not count. */
export function isSameContent(one: PathContent, other: PathContent): boolean {
  if (typeof one === 'string' || typeof other === 'string') return one === other;
  return one.isLink === other.isLink && one.bytes.equals(other.bytes);
}

/** For a place of our own, where nobody minds a file that is half-written. */
export function writeContent(file: string, content: FileVersion | 'absent'): void {
  removePath(file);
  if (content === 'absent') return;
  makeFolder(path.dirname(file));
  if (content.isLink) return fs.symlinkSync(content.bytes, file);
  fs.writeFileSync(file, content.bytes, {mode: 0o600});
  fs.chmodSync(file, content.permissions);
}

function swapFile(top: string, {name, from}: Replacement, to: FileVersion, draftFolder: string): boolean {
  const file = path.join(top, name);
  const draft = path.join(draftFolder, '.githooks-draft');
  try {
    writeContent(draft, to);
    const {uid, gid} = inspect(file) ?? fs.statSync(top);
    if (process.getuid?.() === 0) fs.lchownSync(draft, uid, gid);
    if (!isSameContent(readContent(top, name), from)) return false;
    makeFolder(path.dirname(file));
    renamePatiently(draft, file);
    return true;
  } finally {
    removePath(draft);
  }
}

/** False if the file no longer holds `from`, as when an editor has saved it since. It is then left alone. */
export function replaceWorkingFile({top, gitDir}: Repository, replacement: Replacement): boolean {
  const {name, from, to} = replacement;
  if (to === 'absent') {
    if (!isSameContent(readContent(top, name), from)) return false;
    removePath(path.join(top, name));
    foldersAbove(top, name).reverse().forEach(removeIfEmpty);
    return true;
  }
  // A draft in the Git directory leaves nothing in the work tree if we are killed.
  try {
    return swapFile(top, replacement, to, gitDir);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    return swapFile(top, replacement, to, path.dirname(path.join(top, name)));
  }
}

/** Gives the names of the files that were left alone. Ctrl-C stops it between two files. */
export async function replaceWorkingFiles(repository: Repository, replacements: Replacement[]): Promise<string[]> {
  const leftAlone: string[] = [];
  for (const replacement of replacements) {
    await letSignalsIn();
    if (!replaceWorkingFile(repository, replacement)) leftAlone.push(replacement.name);
  }
  return leftAlone;
}
