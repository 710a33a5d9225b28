// Keeps remembered passes, a file for each, in the Git directory. Any damage reads as "not remembered".
import fs from 'node:fs';
import path from 'node:path';
import type {ToolReport} from '../findings/report.js';
import {digestOf, inspect, listFolder, removePath, writeAtomically} from '../system/files.js';
import type {Project} from '../system/git/git.js';
import {stateFolder} from '../system/store.js';

export interface Pass {
  /** Each tracked file that the task wrote, with its content in base64. */
  writes: {name: string; permissions: number; content: string}[];
  /** It wrote untracked files in the copy, which a later task may need. */
  builds: boolean;
  /** What it printed, if nobody has seen that yet. */
  unseenOutput?: string;
  skippedWithin?: string[];
  /** Under `onlyNew`: the task failed, and reported this. Such an entry has a key of its own. */
  report?: ToolReport;
}

const MOST_PASSES = 500;
const MOST_STORED_BYTES = 32 * 1024 * 1024;
export const LARGEST_PASS_BYTES = 4 * 1024 * 1024;

const passFolder = (project: Project): string => path.join(stateFolder(project), 'passes');

/** A file is a checksum of its key and its pass, then that pass. */
export function loadPass(project: Project, key: string): Pass | undefined {
  const file = path.join(passFolder(project), key);
  try {
    const [checksum, text = ''] = fs.readFileSync(file, 'utf8').split('\n');
    if (checksum !== digestOf(key + text)) return undefined;
    fs.utimesSync(file, new Date(), new Date());
    return JSON.parse(text) as Pass;
  } catch {
    return undefined;
  }
}

/** Drops the passes that have gone unused the longest. */
function prunePasses(folder: string): void {
  const entries = listFolder(folder).flatMap((name) => {
    const stats = inspect(path.join(folder, name));
    return stats ? {name, stats} : [];
  });
  let bytes = 0;
  for (const [position, {name, stats}] of entries
    .sort((one, other) => other.stats.mtimeMs - one.stats.mtimeMs)
    .entries()) {
    bytes += stats.size;
    if (position >= MOST_PASSES || bytes > MOST_STORED_BYTES) removePath(path.join(folder, name));
  }
}

export function savePass(project: Project, key: string, pass: Pass): void {
  const folder = passFolder(project);
  const text = JSON.stringify(pass);
  try {
    if (!inspect(folder)?.isDirectory()) removePath(folder);
    if (inspect(path.join(folder, key))?.isDirectory()) removePath(path.join(folder, key));
    writeAtomically(path.join(folder, key), `${digestOf(key + text)}\n${text}\n`);
    prunePasses(folder);
  } catch {
    // Without it, the task only runs again.
  }
}

export function forgetPass(project: Project, key: string): void {
  removePath(path.join(passFolder(project), key));
}
