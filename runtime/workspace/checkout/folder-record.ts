// Tells in which of the copy's tracked folders anything has been made or removed, without a search by Git.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, isSignatureReliable, makeWritable, removePath, signatureFrom} from '../../system/files.js';
import {SUBMODULE_MODE, type EntryChange} from '../../system/git/entries.js';
import {splitRecords, startGit, type GitOptions} from '../../system/git/git.js';
import type {Copy} from './location.js';

/** Each folder, outer ones first, with its signature. Where that is not reliable, it has the folder's names. */
export type FolderRecord = [folder: string, description: string][];

const BY_NAMES = '/';

function describeFolder({top}: Copy, folder: string, byNames: (stats: fs.Stats) => boolean): string {
  const file = `${top}/${folder}`;
  const stats = inspect(file);
  if (!stats) return '';
  // The top folder changes at every run, when .git is made again.
  if (!stats.isDirectory() || (folder !== '.' && !byNames(stats))) return signatureFrom(stats);
  const names = (stats.mode & 0o500) === 0o500 ? fs.readdirSync(file) : [];
  return ['', stats.mode, ...names.filter((name) => folder !== '.' || name !== '.git')].join(BY_NAMES);
}

export function recordFolders(copy: Copy, folders: string[]): FolderRecord {
  return folders.map((folder) => [folder, describeFolder(copy, folder, (stats) => !isSignatureReliable(stats))]);
}

/** The record as it will be once these files are gone. */
export function recordWithout(copy: Copy, record: FolderRecord, files: string[]): FolderRecord {
  const [gone, parents] = [new Set(files), new Set(files.map(path.dirname))];
  return record.map(([folder, description]) => {
    const parent = path.join(copy.top, folder);
    if (!parents.has(parent)) return [folder, description];
    const parts = describeFolder(copy, folder, () => true).split(BY_NAMES);
    return [folder, parts.filter((name) => !gone.has(path.join(parent, name))).join(BY_NAMES)];
  });
}

/** It looks at a folder only once the caller has dealt with those around it. */
export function* changedFolders(copy: Copy, record: FolderRecord): Generator<string> {
  for (const [folder, description] of record) {
    // Node cannot find a folder whose name is not UTF-8.
    const isSame =
      !folder.includes('\uFFFD') &&
      describeFolder(copy, folder, () => description.startsWith(BY_NAMES)) === description;
    if (!isSame) yield folder;
  }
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

/** Undoes in the changed folders what Git would not. Tells whether there were any. */
export function mendFolders(copy: Copy, record: FolderRecord): boolean {
  let hasChanged = false;
  for (const folder of changedFolders(copy, record)) {
    hasChanged = true;
    const file = `${copy.top}/${folder}`;
    const stats = inspect(file);
    // A link in a folder's place must not lead us out of the copy.
    if (stats?.isDirectory()) makeWritable(file, stats);
    else removePath(file);
    for (const name of overlookedByGit(copy, folder)) removePath(path.join(copy.top, name));
  }
  return hasChanged;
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
