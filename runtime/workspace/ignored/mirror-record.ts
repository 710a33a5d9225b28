// What we remember of a mirror, so that a commit need not walk it. Losing it only costs time.
import fs from 'node:fs';
import path from 'node:path';
import {relativePath} from '../../model/paths.js';
import {digestOf, inspect, isSignatureReliable, readJson, removePath, writeAtomically} from '../../system/files.js';
import type {Copy} from '../checkout/location.js';

/** The ctime of a folder, in the user's tree and in the copy. */
export type FolderTimes = [original: number, copy: number];
export type TimesByFolder = Map<string, FolderTimes>;

/** For each file that every run compares: its original's signature, and its own ctime. */
export type CopiedFiles = Map<string, [original: string, copy: number]>;

export interface MirrorRecord {
  /** The user's folder. */
  original: string;
  /** Changes whenever the user's side has changed the mirror. */
  version: string;
  installs: string;
  /** Some files are clones or copies, so that a write in place leaves the two sides different. */
  hasClones: boolean;
  /** Where its links lead out of the work tree, as after `npm link`. */
  externalLinks: Record<string, string>;
  /** Every run looks at the folders nearest the top, and at `files`. */
  shallow: TimesByFolder;
  files: CopiedFiles;
}

/** A time that matches no other. */
const UNKNOWN_TIME = -1;
const MOST_SHALLOW_FOLDERS = 1500;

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
    this.#base = path.join(root, 'mirrors', digestOf(relativePath(root, folder)));
  }

  read(original: string): MirrorRecord | undefined {
    const stored = readJson<MirrorRecord>(`${this.#base}.json`);
    if (stored?.original !== original || !Array.isArray(stored.shallow) || !Array.isArray(stored.files))
      return undefined;
    return {...stored, shallow: new Map(stored.shallow), files: new Map(stored.files)};
  }

  /** The other folders. They are looked at only where there is a sign of change. */
  readDeep(): TimesByFolder {
    return new Map(readJson<[string, FolderTimes][]>(`${this.#base}.deep.json`));
  }

  /** Whatever clears old files out of a folder such as /var/tmp takes this one no later than any of the mirror's. */
  get isUndisturbed(): boolean {
    return ['.oldest', '.deep.json'].every((ending) => inspect(this.#base + ending));
  }

  /** Forces a full scan on the next run. */
  distrust(): void {
    removePath(`${this.#base}.oldest`);
  }

  /** Before a change, so that one which is interrupted is made good. */
  forget(): void {
    removePath(`${this.#base}.json`);
  }

  /** Sorts the folders into shallow and deep ones, and gives the record as it is stored. */
  write(record: MirrorRecord, folders: TimesByFolder): MirrorRecord {
    const sorted = outermostFirst([...folders.keys()]).map((name): [string, FolderTimes] => [name, folders.get(name)!]);
    const shallow = sorted.slice(0, MOST_SHALLOW_FOLDERS);
    writeAtomically(`${this.#base}.deep.json`, JSON.stringify(sorted.slice(MOST_SHALLOW_FOLDERS)));
    if (!inspect(`${this.#base}.oldest`)) {
      fs.writeFileSync(`${this.#base}.oldest`, '');
      fs.utimesSync(`${this.#base}.oldest`, 1, 1);
    }
    writeAtomically(`${this.#base}.json`, JSON.stringify({...record, shallow, files: [...record.files]}));
    return {...record, shallow: new Map(shallow)};
  }
}
