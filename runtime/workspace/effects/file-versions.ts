// What a path holds: reading it, comparing it and writing it.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, makeFolder, removePath} from '../../system/files.js';
import {shortLived} from '../../system/memory.js';

/** What a file holds. The bytes of a symlink are its target. */
export interface FileVersion {
  isLink: boolean;
  permissions: number;
  bytes: Buffer;
}

/** `other` is a folder or a device, or a path that leads through a symlink or a file. */
export type PathContent = FileVersion | 'absent' | 'other';

export function foldersAbove(top: string, name: string): string[] {
  const parts = name.split('/').slice(0, -1);
  return parts.map((_, depth) => path.join(top, ...parts.slice(0, depth + 1)));
}

/** A file whose bytes are read each time that they are needed, so that thousands of files take no memory. */
class StoredFile implements FileVersion {
  readonly isLink = false;

  constructor(
    readonly file: string,
    readonly permissions: number,
  ) {}

  get bytes(): Buffer {
    return shortLived(fs.readFileSync(this.file));
  }
}

/** Only for a file of our own, which nobody changes while the result is in use. */
export function referToContent(top: string, name: string): PathContent {
  if (foldersAbove(top, name).some((folder) => inspect(folder)?.isDirectory() === false)) return 'other';
  const file = path.join(top, name);
  const stats = inspect(file);
  if (!stats) return 'absent';
  const permissions = stats.mode & 0o7777;
  if (stats.isSymbolicLink()) return {isLink: true, permissions, bytes: fs.readlinkSync(file, 'buffer')};
  return stats.isFile() ? new StoredFile(file, permissions) : 'other';
}

export function inMemory(content: PathContent): PathContent {
  return isRegular(content) ? {isLink: false, permissions: content.permissions, bytes: content.bytes} : content;
}

export function readContent(top: string, name: string): PathContent {
  return inMemory(referToContent(top, name));
}

/** Where `stored` has the same bytes, it stands in for them. */
export function sharingBytes(content: FileVersion | 'absent', stored: FileVersion | 'absent'): FileVersion | 'absent' {
  const isShared = isRegular(content) && stored instanceof StoredFile && isSameContent(content, stored);
  return isShared ? new StoredFile(stored.file, content.permissions) : content;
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
