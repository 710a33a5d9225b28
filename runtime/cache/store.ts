// Keeps cached results, a file for each, in the Git directory. Any damage reads as "not cached".
import fs from 'node:fs';
import path from 'node:path';
import type {ToolReport} from '../findings/report.js';
import {digestOf, inspect, listFolder, makeFolder, removePath, writeAtomically} from '../system/files.js';
import type {Project} from '../system/git/git.js';
import {stateFolder} from '../system/store.js';

export interface CachedResult {
  /** Each tracked file that the task wrote, with its content in base64. */
  writes: {name: string; permissions: number; content: string}[];
  /** It wrote untracked files in the copy, which a later task may need. */
  builds: boolean;
  /** A digest of its `outputs`, which the copy keeps. */
  output?: string;
  /** In the record of a task's last pass: its tracked files, the rest of its key, and what it wrote besides `outputs`. */
  last?: {tree: string; fingerprints: Record<string, string>; undeclared: string};
  /** What it printed, if nobody has seen that yet. */
  unseenOutput?: string;
  skippedWithin?: string[];
  /** Under `onlyNew`: the task failed, and reported this. */
  report?: ToolReport;
}

const MOST_RESULTS = 500;
/** A workspace has a result for each task and package. Their keys start with this, and they have limits of their own. */
export const OF_PACKAGE = 'package-';
const MOST_PACKAGE_RESULTS = 5000;
let hasPrunedPackages = false;
const MOST_STORED_BYTES = 32 * 1024 * 1024;
export const LARGEST_RESULT_BYTES = 4 * 1024 * 1024;

const cacheFolder = (project: Project): string => path.join(stateFolder(project), 'passes');

/** A file is a checksum of its key and its result, then that result. */
export function loadResult(project: Project, key: string): CachedResult | undefined {
  const file = path.join(cacheFolder(project), key);
  try {
    const [checksum, text = ''] = fs.readFileSync(file, 'utf8').split('\n');
    if (checksum !== digestOf(key + text)) return undefined;
    fs.utimesSync(file, new Date(), new Date());
    return JSON.parse(text) as CachedResult;
  } catch {
    return undefined;
  }
}

/** Drops the results that have gone unused the longest. */
function pruneResults(folder: string, ofPackages: boolean): void {
  if (ofPackages && hasPrunedPackages) return;
  hasPrunedPackages ||= ofPackages;
  const most = ofPackages ? MOST_PACKAGE_RESULTS : MOST_RESULTS;
  const entries = listFolder(folder).flatMap((name) => {
    const stats = name.startsWith(OF_PACKAGE) === ofPackages && inspect(path.join(folder, name));
    return stats ? {name, stats} : [];
  });
  let bytes = 0;
  for (const [position, {name, stats}] of entries
    .sort((one, other) => other.stats.mtimeMs - one.stats.mtimeMs)
    .entries()) {
    bytes += stats.size;
    if (position >= most || bytes > MOST_STORED_BYTES) removePath(path.join(folder, name));
  }
}

export function storeResult(project: Project, key: string, result: CachedResult): void {
  const folder = cacheFolder(project);
  const text = JSON.stringify(result);
  try {
    if (!inspect(folder)?.isDirectory()) removePath(folder);
    // A fixer's result holds the user's files, which may never have been staged.
    makeFolder(folder, 0o700);
    if (inspect(path.join(folder, key))?.isDirectory()) removePath(path.join(folder, key));
    writeAtomically(path.join(folder, key), `${digestOf(key + text)}\n${text}\n`, 0o600);
    fs.chmodSync(folder, 0o700);
    pruneResults(folder, key.startsWith(OF_PACKAGE));
  } catch {
    // Without it, the task only runs again.
  }
}

export function dropResult(project: Project, key: string): void {
  removePath(path.join(cacheFolder(project), key));
}
