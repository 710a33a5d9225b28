// What we remember about a copy between runs. Losing it only costs time.
import {isTextList} from '../../model/values.js';
import {inspect, readJson, removePath, writeAtomically} from '../../system/files.js';
import type {FolderRecord} from './folder-record.js';
import type {Copy} from './location.js';

export interface CopyState {
  /** The tree that was last checked out in full. */
  tree: string;
  /** The signature of the copy's index at that time. */
  index: string;
  /** The settings that the files were checked out under. */
  rules: string;
  folders: FolderRecord;
  /** The paths that the copy held then besides its tree: what we brought in, and caches. */
  untracked: string[];
  /** Each ignored file that was copied in, with the signatures of its original and of its copy. */
  duplicates: Record<string, [original: string, copy: string] | undefined>;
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
  const hasLists = Array.isArray(state?.folders) && isTextList(state.untracked);
  return hasText && hasLists && /^[0-9a-f]{40,}$/.test(state!.tree) && state!.duplicates instanceof Object
    ? state
    : undefined;
}

export function writeCopyState(copy: Copy, state: CopyState): void {
  // A rename is slower on ext4 if it replaces a file.
  forgetCopyState(copy);
  writeAtomically(stateFileOf(copy), JSON.stringify(state));
}

export function forgetCopyState(copy: Copy): void {
  removePath(stateFileOf(copy));
}
