// In a large copy, spares Git the search for what tasks have left there. Making or removing a file changes its
// folder's ctime, so if no folder is newer than this record, the strays are still those that it lists.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, readJson, removePath, writeAtomically} from '../../system/files.js';
import {splitRecords, startGit, type GitOptions} from '../../system/git/git.js';
import type {EntryChange} from './git-access.js';
import type {Copy} from './location.js';

export interface FolderRecord {
  tree: string;
  /** Every folder of the tree. */
  folders: string[];
  /** The top folder changes at every run, when .git is made again, so its names are compared. */
  topNames: string;
  strays: string[];
}

/** About 3,000 files. With fewer, Git's search costs less than the record. */
const SMALLEST_INDEX_BYTES = 256 * 1024;

const recordFileOf = ({index}: Copy): string => `${index}-folders.json`;

export const isLargeCopy = ({index}: Copy): boolean => fs.statSync(index).size >= SMALLEST_INDEX_BYTES;

function topNamesOf({top}: Copy): string {
  return fs
    .readdirSync(top)
    .filter((name) => name !== '.git')
    .join('/');
}

/** Undefined unless the record is for this tree, and nothing has been made or removed in the copy since. */
export function currentFolderRecord(copy: Copy, tree: string): FolderRecord | undefined {
  const writtenAt = inspect(recordFileOf(copy))?.ctimeMs;
  const record = writtenAt === undefined ? undefined : readJson<FolderRecord>(recordFileOf(copy));
  if (record?.tree !== tree || !Array.isArray(record.folders) || !Array.isArray(record.strays)) return undefined;
  const isOlder = (folder: string): boolean => (inspect(`${copy.top}/${folder}`)?.ctimeMs ?? Infinity) < writtenAt!;
  const isUsable = writtenAt! <= Date.now() && record.topNames === topNamesOf(copy);
  return isUsable && record.folders.every(isOlder) ? record : undefined;
}

/** The tree's folders after these changes. Undefined where a folder may have come or gone. */
export function foldersAfter(copy: Copy, {folders}: FolderRecord, changes: EntryChange[]): string[] | undefined {
  const parents = changes.filter(({old, now}) => !old || !now).map(({name}) => path.posix.dirname(name));
  const staysPut = (folder: string): boolean => folders.includes(folder) && fs.existsSync(path.join(copy.top, folder));
  return parents.every((folder) => folder === '.' || staysPut(folder)) ? folders : undefined;
}

/** Call it once the copy holds `tree`, and of other paths only `strays`. */
export async function writeFolderRecord(
  copy: Copy,
  {tree, strays, folders}: Pick<FolderRecord, 'tree' | 'strays'> & {folders?: string[]},
  at: GitOptions,
): Promise<void> {
  if (!isLargeCopy(copy)) return removePath(recordFileOf(copy));
  folders ??= splitRecords(await startGit(['ls-tree', '-r', '-d', '-z', '--name-only', tree], at));
  writeAtomically(recordFileOf(copy), JSON.stringify({tree, folders, strays, topNames: topNamesOf(copy)}));
}
