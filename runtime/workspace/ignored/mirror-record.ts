// What we remember of a mirror, so that a commit need not walk it. Losing it only costs time.
import fs from 'node:fs';
import path from 'node:path';
import {relativePath} from '../../model/paths.js';
import {digestOf, inspect, isSignatureReliable, readJson, removePath, writeAtomically} from '../../system/files.js';
import type {Copy} from '../checkout/location.js';

/** The ctime of a folder, in the user's tree and in the copy. */
export type FolderTimes = [original: number, copy: number];
export type TimesByFolder = Map<string, FolderTimes>;

/** For each file that is a copy: its original's signature, and its own ctime. */
export type CopiedFiles = Map<string, [original: string, copy: number]>;

export interface MirrorRecord {
  /** What the mirror was made from, and under which rules. */
  origin: string;
  /** Changes whenever the user's side has changed the mirror. */
  version: string;
  installs: string;
  /** It is too large to copy, and cannot be hard-linked. */
  isTooLarge: boolean;
  /** Where its links lead out of the copy, as after `npm link`. */
  exits: Record<string, string>;
  /** Every run looks at the folders nearest the top, and at the files that are copies. */
  near: TimesByFolder;
  files: CopiedFiles;
}

/** A time that matches no other. */
const UNKNOWN_TIME = -1;
const MOST_NEAR_FOLDERS = 1500;

export function changeTimeOf(file: string): number {
  const stats = inspect(file);
  return stats && isSignatureReliable(stats) ? stats.ctimeMs : UNKNOWN_TIME;
}

export const hasChangedSince = (file: string, time: number): boolean => inspect(file)?.ctimeMs !== time;

export function outermostFirst(names: string[]): string[] {
  const depths = new Map(names.map((name) => [name, name === '.' ? 0 : name.split('/').length]));
  return [...depths.keys()].sort((one, other) => depths.get(one)! - depths.get(other)!);
}

/** The files of one mirror's record. */
export class MirrorStore {
  readonly #base: string;

  constructor({root}: Copy, folder: string) {
    const name = encodeURIComponent(relativePath(root, folder));
    this.#base = path.join(root, 'mirrors', name.length > 200 ? digestOf(name) : name);
  }

  read(origin: string): MirrorRecord | undefined {
    const stored = readJson<MirrorRecord>(`${this.#base}.json`);
    if (stored?.origin !== origin || !Array.isArray(stored.near) || !Array.isArray(stored.files)) return undefined;
    return {...stored, near: new Map(stored.near), files: new Map(stored.files)};
  }

  /** The other folders. They are looked at only where there is a sign of change. */
  readFar(): TimesByFolder {
    return new Map(readJson<[string, FolderTimes][]>(`${this.#base}.far.json`));
  }

  /** Whatever clears old files out of a folder such as /var/tmp takes this one no later than any of the mirror's. */
  get isUndisturbed(): boolean {
    return ['.oldest', '.far.json'].every((ending) => inspect(this.#base + ending));
  }

  /** Has the next run look at every folder. */
  distrust(): void {
    removePath(`${this.#base}.oldest`);
  }

  /** Before a change, so that one which is interrupted is made good. */
  forget(): void {
    removePath(`${this.#base}.json`);
  }

  /** Sorts the folders into near and far ones, and gives the record as it is stored. */
  write(record: MirrorRecord, folders: TimesByFolder): MirrorRecord {
    const sorted = outermostFirst([...folders.keys()]).map((name): [string, FolderTimes] => [name, folders.get(name)!]);
    const near = sorted.slice(0, MOST_NEAR_FOLDERS);
    writeAtomically(`${this.#base}.far.json`, JSON.stringify(sorted.slice(MOST_NEAR_FOLDERS)));
    if (!inspect(`${this.#base}.oldest`)) {
      fs.writeFileSync(`${this.#base}.oldest`, '');
      fs.utimesSync(`${this.#base}.oldest`, 1, 1);
    }
    writeAtomically(`${this.#base}.json`, JSON.stringify({...record, near, files: [...record.files]}));
    return {...record, near: new Map(near)};
  }
}
