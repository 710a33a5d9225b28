// Replaces single files of the user's, so that each is always either old or new.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, makeFolder, removeIfEmpty, removePath, renamePatiently} from '../system/files.js';
import type {Repository} from '../system/git/git.js';
import {letSignalsIn} from '../system/processes/runs.js';
import {
  foldersAbove,
  inMemory,
  isSameContent,
  readContent,
  writeContent,
  type FileVersion,
} from '../workspace/effects/file-versions.js';

/** One file to write, make or remove. */
export interface Replacement {
  name: string;
  from: FileVersion | 'absent';
  to: FileVersion | 'absent';
}

/** The user's file is read last, to leave an editor the least time to save it unnoticed. */
function stillHolds(top: string, {name, from}: Replacement): boolean {
  return isSameContent(inMemory(from), readContent(top, name));
}

function swapFile(top: string, replacement: Replacement, to: FileVersion, draftFolder: string): boolean {
  const file = path.join(top, replacement.name);
  const draft = path.join(draftFolder, '.githooks-draft');
  try {
    writeContent(draft, to);
    const {uid, gid} = inspect(file) ?? fs.statSync(top);
    if (process.getuid?.() === 0) fs.lchownSync(draft, uid, gid);
    if (!stillHolds(top, replacement)) return false;
    makeFolder(path.dirname(file));
    renamePatiently(draft, file);
    return true;
  } finally {
    removePath(draft);
  }
}

/** False if the file no longer holds `from`, as when an editor has saved it since. It is then left alone. */
export function replaceWorkingFile({top, gitDir}: Repository, replacement: Replacement): boolean {
  const {name, to} = replacement;
  if (to === 'absent') {
    if (!stillHolds(top, replacement)) return false;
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
