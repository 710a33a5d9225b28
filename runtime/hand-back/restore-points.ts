// Keeps the bytes of every file that we replace, in the Git directory, where `git gc` does not reach.
// A restore point is one file: a line of JSON that lists its files, then their bytes, one after another.
import fs from 'node:fs';
import path from 'node:path';
import {listFolder, makeFolder, removePath, renamePatiently} from '../system/files.js';
import type {Repository} from '../system/git/git.js';
import type {FileVersion} from '../workspace/effects/file-versions.js';

export interface SavedFile {
  name: string;
  /** The staged version is saved only where it differed from the working file. */
  origin: 'working' | 'staged';
  content: FileVersion | 'absent';
}

export interface RestorePoint {
  time: number;
  /** The hook that replaced the files, or RESTORE_TASK. */
  cause: string;
  files: SavedFile[];
}

/** A file that did not exist has no size. */
type ListedFile = Omit<SavedFile, 'content'> & Partial<Omit<FileVersion, 'bytes'>> & {size?: number};

export const RESTORE_TASK = 'githooks-restore';
const KEPT_POINTS = 20;

const pointsFolder = ({gitDir}: Repository): string => path.join(gitDir, RESTORE_TASK);

/** The files that hold the points, newest first. */
export function listRestorePoints(repository: Repository): string[] {
  const folder = pointsFolder(repository);
  return listFolder(folder)
    .filter((name) => /^\d+$/.test(name))
    .sort((one, other) => Number(other) - Number(one))
    .map((name) => path.join(folder, name));
}

function asListed({name, origin, content}: SavedFile): ListedFile {
  if (content === 'absent') return {name, origin};
  return {name, origin, isLink: content.isLink, permissions: content.permissions, size: content.bytes.length};
}

/** Returns only once the point is on the disk. */
export function saveRestorePoint(repository: Repository, cause: string, files: SavedFile[]): void {
  if (files.length === 0) return;
  const folder = pointsFolder(repository);
  const draft = path.join(folder, 'draft');
  makeFolder(folder, 0o700);
  const descriptor = fs.openSync(draft, 'w', 0o600);
  try {
    fs.writeFileSync(descriptor, `${JSON.stringify({time: Date.now(), cause, files: files.map(asListed)})}\n`);
    for (const {content} of files) if (content !== 'absent') fs.writeFileSync(descriptor, content.bytes);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
  const earlier = listRestorePoints(repository);
  renamePatiently(draft, path.join(folder, String(Number(path.basename(earlier[0] ?? '0')) + 1)));
  earlier.slice(KEPT_POINTS - 1).forEach(removePath);
}

/** Undefined if it is damaged. */
export function readRestorePoint(file: string): RestorePoint | undefined {
  try {
    const bytes = fs.readFileSync(file);
    let position = bytes.indexOf('\n') + 1;
    const heading = JSON.parse(bytes.toString('utf8', 0, position)) as RestorePoint & {files: ListedFile[]};
    const files = heading.files.map(({name, origin, isLink = false, permissions = 0, size}: ListedFile): SavedFile => {
      if (name.split('/').some((part) => /^(\.\.|\.git|)$/i.test(part))) throw new Error('not a path of a work tree');
      if (size === undefined) return {name, origin, content: 'absent'};
      position += size;
      return {name, origin, content: {isLink, permissions, bytes: bytes.subarray(position - size, position)}};
    });
    return position === bytes.length ? {time: heading.time, cause: heading.cause, files} : undefined;
  } catch {
    return undefined;
  }
}
