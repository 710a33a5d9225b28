// Follows what tasks do to the commit in the copy: the files that they rewrite, and what they add or remove with Git.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, signatureOf} from '../../system/files.js';
import {askGit, cleanEnv, runGit, splitRecords, type GitOptions, type Repository} from '../../system/git/git.js';
import {
  entriesOf,
  gitInCopy,
  indexChangesSince,
  isSameEntry,
  storeBlobs,
  SUBMODULE_MODE,
  SYMLINK_MODE,
  type EntryChange,
  type IndexEntry,
} from '../checkout/git-access.js';
import type {Copy} from '../checkout/location.js';

/** `now` is what the file in the copy holds, since that is what later tasks have judged. */
export interface Edit extends EntryChange {
  /** The commit changed this file before any task ran. */
  isInCommit: boolean;
}

/** A file of the commit, as it was before any task ran. It holds numbers, since making thousands of signatures is slow. */
type CommitFile = Pick<fs.Stats, 'ino' | 'size' | 'mtimeMs' | 'ctimeMs'> & {
  name: string;
  file: string;
  isRegular: boolean;
};

function wasWritten({file, isRegular, ino, size, mtimeMs, ctimeMs}: CommitFile): boolean {
  const now = isRegular ? inspect(file) : undefined;
  if (!now?.isFile()) return false;
  return now.ino !== ino || now.size !== size || now.mtimeMs !== mtimeMs || now.ctimeMs !== ctimeMs;
}

function isGone({file, isRegular}: CommitFile): boolean {
  const now = inspect(file);
  return isRegular ? !now?.isFile() : !now;
}

/** The names whose edits differ. */
function namesChangedBetween(before: Edit[], after: Edit[]): string[] {
  const describe = (edits: Edit[]): Map<string, string> =>
    new Map(edits.map(({name, now}) => [name, `${now?.mode} ${now?.id}`]));
  const [earlier, later] = [describe(before), describe(after)];
  return [...new Set([...earlier.keys(), ...later.keys()])].filter((name) => earlier.get(name) !== later.get(name));
}

/** The repository that tasks see. It is named, so that Git never finds another one above the copy. */
export function gitOfTasks({top}: Copy): GitOptions {
  return {cwd: top, env: {...cleanEnv(), GIT_DIR: path.join(top, '.git')}};
}

export class EditTracker {
  /** A task started while the copy held files that another had put back with `git reset` or `git stash`. */
  judgedOldContent = false;

  readonly #source: Repository;
  readonly #copy: Copy;
  readonly #tree: string;
  readonly #atStart = new Map<string, CommitFile>();
  readonly #gitAtStart: {index: string; head: string};
  readonly #blobs = new Map<string, {signature: string; id: string}>();
  #originals?: Map<string, IndexEntry>;
  #staged: {signature: string; changes: EntryChange[]};

  constructor(source: Repository, copy: Copy, tree: string, changed: string[]) {
    [this.#source, this.#copy, this.#tree] = [source, copy, tree];
    for (const name of changed) {
      const file = this.#pathOf(name);
      const stats = inspect(file);
      // Node cannot find a file whose name is not UTF-8.
      if (!stats) continue;
      const {ino, size, mtimeMs, ctimeMs} = stats;
      this.#atStart.set(name, {name, file, isRegular: stats.isFile(), ino, size, mtimeMs, ctimeMs});
    }
    this.#gitAtStart = {index: signatureOf(this.#pathOf('.git/index')), head: signatureOf(this.#pathOf('.git/HEAD'))};
    this.#staged = {signature: this.#gitAtStart.index, changes: []};
  }

  #pathOf(name: string): string {
    return `${this.#copy.top}/${name}`;
  }

  get usedGit(): boolean {
    return signatureOf(this.#pathOf('.git/index')) !== this.#gitAtStart.index;
  }

  /** `git reset`, `git stash` and `git switch` put other content in the copy, which is no fix. */
  #wasReset(): boolean {
    const movedHead = signatureOf(this.#pathOf('.git/HEAD')) !== this.#gitAtStart.head;
    const leftTrace = movedHead || fs.existsSync(this.#pathOf('.git/ORIG_HEAD'));
    return this.usedGit && leftTrace;
  }

  #stagedByTasks(): EntryChange[] {
    const signature = signatureOf(this.#pathOf('.git/index'));
    if (signature === '' || this.#wasReset()) return [];
    if (signature !== this.#staged.signature) {
      const changes = indexChangesSince(this.#tree, gitOfTasks(this.#copy));
      const isFile = ({old, now}: EntryChange): boolean => ![old?.mode, now?.mode].includes(SUBMODULE_MODE);
      this.#staged = {signature, changes: changes.filter(isFile)};
    }
    return this.#staged.changes;
  }

  #namesWhere(test: (file: CommitFile) => boolean): string[] {
    return [...this.#atStart.values()].filter(test).map(({name}) => name);
  }

  /** The written files that a reset has made the same as in the copy's HEAD. */
  #putBack(): Set<string> {
    if (!this.#wasReset()) return new Set();
    const args = ['--no-optional-locks', 'status', '--porcelain', '-z', '--no-renames', '--untracked-files=all'];
    const differing = new Set(splitRecords(askGit(args, gitOfTasks(this.#copy)) ?? '').map((line) => line.slice(3)));
    return new Set(this.#namesWhere(wasWritten).filter((name) => !differing.has(name)));
  }

  /** Stores in the user's repository each file that has changed since it was last stored. */
  #store(names: string[]): void {
    const at = gitInCopy(this.#source, this.#copy);
    const signatures = new Map(names.map((name) => [name, signatureOf(this.#pathOf(name))]));
    const stale = names.filter((name) => this.#blobs.get(name)?.signature !== signatures.get(name));
    const remember = (name: string, id: string): void =>
      void this.#blobs.set(name, {signature: signatures.get(name)!, id});

    const files = stale.filter((name) => inspect(this.#pathOf(name))?.isFile());
    for (const [position, id] of storeBlobs(files, at).entries()) remember(files[position]!, id);
    for (const name of stale.filter((other) => inspect(this.#pathOf(other))?.isSymbolicLink())) {
      const input = fs.readlinkSync(this.#pathOf(name), 'buffer');
      remember(name, runGit(['hash-object', '-w', '--stdin'], {...at, input}).trim());
    }
  }

  #holds(name: string, {mode}: IndexEntry): boolean {
    const stats = inspect(this.#pathOf(name));
    return Boolean(mode === SYMLINK_MODE ? stats?.isSymbolicLink() : stats?.isFile());
  }

  edits(): Edit[] {
    const changes = new Map(this.#stagedByTasks().map((change) => [change.name, change]));
    const putBack = this.#putBack();
    for (const name of this.#namesWhere(wasWritten).filter((other) => !changes.has(other) && !putBack.has(other))) {
      this.#originals ??= entriesOf([...this.#atStart.keys()], gitInCopy(this.#source, this.#copy));
      const old = this.#originals.get(name);
      if (old?.mode.startsWith('100')) changes.set(name, {name, old, now: old});
    }
    const whole = [...changes.values()].filter(({name, now}) => !now || this.#holds(name, now));
    this.#store(whole.filter(({now}) => now).map(({name}) => name));
    return whole
      .map(({name, old, now}): Edit => {
        const isInCommit = this.#atStart.has(name);
        return {name, old, now: now && {mode: now.mode, id: this.#blobs.get(name)!.id}, isInCommit};
      })
      .filter(({old, now}) => !isSameEntry(old, now));
  }

  /** The files of the commit that are gone from the copy, or are no longer regular files. */
  missing(): string[] {
    return this.#namesWhere(isGone);
  }

  isIntact(): boolean {
    return this.missing().length === 0 && !this.#wasReset() && this.#stagedByTasks().length === 0;
  }

  noteTaskStart(): void {
    this.judgedOldContent ||= this.#putBack().size > 0;
  }

  /** Returns a function that names the files edited since this call. */
  watch(): () => string[] {
    const before = this.edits();
    return () => namesChangedBetween(before, this.edits());
  }
}
