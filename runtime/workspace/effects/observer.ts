// Finds the effects of some work, by reading a place before and after it.
import fs from 'node:fs';
import {namesOf} from '../../model/values.js';
import {inspect, isSignatureReliable, signatureFrom, signatureOf} from '../../system/files.js';
import {
  entriesOf,
  hashFiles,
  indexChangesSince,
  isSameEntry,
  SUBMODULE_MODE,
  SYMLINK_MODE,
  type IndexEntry,
} from '../../system/git/entries.js';
import type {GitOptions} from '../../system/git/git.js';
import type {Effects, FileChange} from './effects.js';
import type {UntrackedPart} from './untracked.js';

/** A folder of tracked files, as it is before any task runs. */
export interface Watched {
  /** Reaches the files, and an index that keeps their first entries. */
  at: GitOptions;
  /** The tree of that index. */
  tree: string;
  /** The index that tasks stage into. */
  taskIndex: string;
  /** The commit's files. Each reading looks at these. */
  names: string[];
  /** Those of them that already differ from their entry. */
  partlyStaged?: string[];
  /** Searches the other tracked files for any that have been written. */
  findWritten?(): string[];
  describeUntracked?(): UntrackedPart[];
  /** Undefined unless a task has reset the index. Otherwise, those of these files that it has put back. */
  findUndone?(names: string[]): string[] | undefined;
}

/** `brief` leaves out the searches, whose cost grows with the project. */
export type Depth = 'brief' | 'full';

interface FileState {
  signature: string;
  isReliable: boolean;
  entry?: IndexEntry;
}

interface Reading {
  /** Only the files that may differ from their first entry. */
  files: Map<string, FileState>;
  indexSignature: string;
  staged: Map<string, IndexEntry | undefined>;
  undone: string[];
  untracked: UntrackedPart[];
}

function modeOnDisk(stats: fs.Stats | undefined): string | undefined {
  if (stats?.isSymbolicLink()) return SYMLINK_MODE;
  if (!stats?.isFile()) return undefined;
  return stats.mode & 0o100 ? '100755' : '100644';
}

export class Observer {
  readonly #watched: Watched;
  readonly #commitSignatures = new Map<string, string>();
  readonly #firstEntries = new Map<string, IndexEntry | undefined>();
  readonly #first: Reading;
  #latest: Reading;

  constructor(watched: Watched) {
    this.#watched = watched;
    for (const name of watched.names) {
      const stats = inspect(this.#pathOf(name));
      // A submodule is a folder, and Node cannot find a file whose name is not UTF-8.
      if (modeOnDisk(stats)) this.#commitSignatures.set(name, signatureFrom(stats));
    }
    const files = this.#readFiles(watched.partlyStaged ?? [], new Map());
    this.#first = this.#latest = {
      files,
      indexSignature: signatureOf(watched.taskIndex),
      staged: new Map(),
      undone: [],
      untracked: [],
    };
  }

  #pathOf(name: string): string {
    return `${this.#watched.at.cwd}/${name}`;
  }

  #readFiles(names: string[], earlier: Reading['files']): Reading['files'] {
    const files = new Map(earlier);
    const modes = new Map<string, string>();
    for (const name of names) {
      const stats = inspect(this.#pathOf(name));
      const signature = signatureFrom(stats);
      const known = earlier.get(name);
      if (known?.isReliable && known.signature === signature) continue;
      files.set(name, {signature, isReliable: !stats || isSignatureReliable(stats)});
      const mode = modeOnDisk(stats);
      if (mode) modes.set(name, mode);
    }
    for (const [name, id] of hashFiles([...modes.keys()], this.#watched.at)) {
      files.get(name)!.entry = {mode: modes.get(name)!, id};
    }
    return files;
  }

  #readStaged(indexSignature: string): Reading['staged'] {
    const {at, tree, taskIndex} = this.#watched;
    if (indexSignature === this.#latest.indexSignature) return this.#latest.staged;
    if (indexSignature === '') return new Map();
    const changes = indexChangesSince(tree, {...at, env: {...at.env, GIT_INDEX_FILE: taskIndex}});
    const ofFiles = changes.filter(({old, now}) => ![old?.mode, now?.mode].includes(SUBMODULE_MODE));
    return new Map(ofFiles.map(({name, now}) => [name, now]));
  }

  #read(depth: Depth): Reading {
    const {at, taskIndex, findWritten, describeUntracked, findUndone} = this.#watched;
    const earlier = this.#latest;
    const ofCommit = [...this.#commitSignatures.keys()].filter(
      (name) => signatureOf(this.#pathOf(name)) !== this.#commitSignatures.get(name),
    );
    const indexSignature = signatureOf(taskIndex);
    const undone = indexSignature === this.#first.indexSignature ? undefined : findUndone?.(ofCommit);
    const staged = undone ? new Map<string, undefined>() : this.#readStaged(indexSignature);
    const isSearched = depth === 'full' && fs.existsSync(at.cwd);

    const found = isSearched && findWritten ? findWritten() : [];
    const names = new Set([...earlier.files.keys(), ...ofCommit, ...staged.keys(), ...found]);
    const untracked = (isSearched && describeUntracked?.()) || earlier.untracked;
    return {files: this.#readFiles([...names], earlier.files), indexSignature, staged, undone: undone ?? [], untracked};
  }

  #learnFirstEntries(names: string[]): void {
    const unknown = names.filter((name) => !this.#firstEntries.has(name));
    // A task may have removed the whole copy.
    const found = fs.existsSync(this.#watched.at.cwd) ? entriesOf(unknown, this.#watched.at) : undefined;
    for (const name of unknown) this.#firstEntries.set(name, found?.get(name));
  }

  #effectsBetween(before: Reading, after: Reading): Effects {
    this.#learnFirstEntries([...after.files.keys()]);
    const roleOf = (name: string): FileChange['role'] => {
      if (this.#commitSignatures.has(name)) return 'commit';
      return after.staged.has(name) ? 'staged' : 'other';
    };
    const stagedIn = ({staged}: Reading, name: string): IndexEntry | undefined =>
      (staged.has(name) ? staged : this.#firstEntries).get(name);

    const staged = [...new Set([...before.staged.keys(), ...after.staged.keys()])]
      .map((name) => ({name, old: stagedIn(before, name), now: stagedIn(after, name)}))
      .filter(({old, now}) => !isSameEntry(old, now));
    const stagedNames = new Set(namesOf(staged));
    const written = [...after.files].flatMap(([name, {signature, entry: now}]): FileChange[] => {
      const known = before.files.get(name);
      const isAsItWas = known?.signature === signature && isSameEntry(known.entry, now) && !stagedNames.has(name);
      return isAsItWas
        ? []
        : [{name, role: roleOf(name), old: known ? known.entry : this.#firstEntries.get(name), now}];
    });
    return {written, staged, undone: after.undone, untracked: [before.untracked, after.untracked]};
  }

  /** The effects date from the last reading, which is the one that ended the previous observation. */
  observe = async <Result>(work: () => Result | Promise<Result>, depth: Depth = 'full'): Promise<[Result, Effects]> => {
    const before = this.#latest;
    const result = await work();
    this.#latest = this.#read(depth);
    return [result, this.#effectsBetween(before, this.#latest)];
  };

  /** All effects from the start up to the last reading. */
  soFar = (): Effects => this.#effectsBetween(this.#first, this.#latest);
}
