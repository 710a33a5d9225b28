// Finds in the copy's tracked folders what Git would overlook, or could not undo.
import fs from 'node:fs';
import path from 'node:path';
import {
  inspect,
  isSignatureReliable,
  makeWritable,
  removePath,
  signatureFrom,
  signatureOf,
} from '../../system/files.js';
import {SUBMODULE_MODE, type EntryChange} from '../../system/git/entries.js';
import {splitRecords, startGit, type GitOptions} from '../../system/git/git.js';
import type {Copy} from './location.js';

/** Each folder, outer ones first, with its signature where that is reliable. */
export type FolderRecord = [folder: string, signature?: string][];

export function recordFolders({top}: Copy, folders: string[]): FolderRecord {
  return folders.map((folder) => {
    const stats = inspect(`${top}/${folder}`);
    return !stats || isSignatureReliable(stats) ? [folder, signatureFrom(stats)] : [folder];
  });
}

/** It looks at a folder only once the caller has dealt with those around it. */
export function* changedFolders({top}: Copy, record: FolderRecord): Generator<string> {
  for (const [folder, signature] of record) if (signatureOf(`${top}/${folder}`) !== signature) yield folder;
}

/** Git lists neither a socket, nor a FIFO, nor a .git within a tracked folder. */
export function overlookedByGit({top}: Copy, folder: string): string[] {
  if (!inspect(`${top}/${folder}`)?.isDirectory()) return [];
  const isOverlooked = (item: fs.Dirent): boolean =>
    item.name.toLowerCase() === '.git'
      ? folder !== '.'
      : !(item.isFile() || item.isDirectory() || item.isSymbolicLink());
  const items = fs.readdirSync(`${top}/${folder}`, {withFileTypes: true});
  return items.filter(isOverlooked).map(({name}) => path.posix.join(folder, name));
}

/** Undoes in the changed folders what Git would not. */
export function mendFolders(copy: Copy, record: FolderRecord): void {
  for (const folder of changedFolders(copy, record)) {
    const file = `${copy.top}/${folder}`;
    const stats = inspect(file);
    // A link in a folder's place must not lead us out of the copy.
    if (stats?.isDirectory()) makeWritable(file, stats);
    else removePath(file);
    for (const name of overlookedByGit(copy, folder)) removePath(path.join(copy.top, name));
  }
}

export async function listFolders(tree: string, at: GitOptions): Promise<string[]> {
  const entries = splitRecords(await startGit(['ls-tree', '-r', '-d', '-z', tree], at));
  const folders = entries.filter((entry) => !entry.startsWith(SUBMODULE_MODE));
  return ['.', ...folders.map((entry) => entry.slice(entry.indexOf('\t') + 1))];
}

/** The tree's folders after these changes. Undefined where a folder may have come or gone. */
export function foldersAfter(copy: Copy, record: FolderRecord, changes: EntryChange[]): string[] | undefined {
  const folders = record.map(([folder]) => folder);
  const reshaped = changes.filter(({old, now}) => !old || !now).map(({name}) => path.posix.dirname(name));
  const staysPut = (folder: string): boolean => folders.includes(folder) && fs.existsSync(path.join(copy.top, folder));
  return [...new Set(reshaped)].every(staysPut) ? folders : undefined;
}
