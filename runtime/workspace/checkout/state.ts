// What we remember about a copy between runs. Losing it only costs time.
import {inspect, readJson, removePath, writeAtomically} from '../../system/files.js';
import type {FolderRecord} from './folder-record.js';
import type {Copy} from './location.js';

/** Ignored files that were left out for their size. */
export interface Oversized {
  /** A folder ends in a slash. */
  name: string;
  bytes: number;
  entries: number;
  /** While these files are as they were, so is the size taken to be. */
  signatures: [file: string, signature: string][];
  /** Git would list each of its files, and so is kept out of it. */
  isSkipped: boolean;
}

export interface CopyState {
  /** The tree that was last checked out in full. */
  tree: string;
  /** The signature of the copy's index at that time. */
  index: string;
  /** The settings that the files were checked out under. */
  rules: string;
  folders: FolderRecord;
  /** Each ignored file that was copied in, with the signatures of its original and of its copy. */
  copied: Record<string, [original: string, copy: string] | undefined>;
  /** The options that decided which ignored files were copied. */
  options: string;
  oversized: Oversized[];
  /** The tracked symlinks that were given another target. */
  redirected: [name: string, target: string][];
}

const stateFileOf = ({index}: Copy): string => `${index}.json`;

/** Without the ctime, which changes when the index is linked into the copy's Git directory. */
export function indexSignatureOf({index}: Copy): string {
  const stats = inspect(index);
  return [stats?.ino, stats?.size, stats?.mtimeMs].join();
}

export function readCopyState(copy: Copy): CopyState | undefined {
  const state = readJson<CopyState>(stateFileOf(copy));
  const hasText = [state?.index, state?.rules].every((field) => typeof field === 'string');
  const hasLists = [state?.folders, state?.oversized, state?.redirected].every(Array.isArray);
  return hasText && hasLists && /^[0-9a-f]{40,}$/.test(state!.tree) && state!.copied instanceof Object
    ? state
    : undefined;
}

export function writeCopyState(copy: Copy, state: CopyState): void {
  writeAtomically(stateFileOf(copy), JSON.stringify(state));
}

export function forgetCopyState(copy: Copy): void {
  removePath(stateFileOf(copy));
}
