// Makes folders of a mirror the same as the user's again.
import fs from 'node:fs';
import path from 'node:path';
import {isDiskFull} from '../../model/problem.js';
import {inspect, isDenied, makeWritable, realPath, removePath} from '../../system/files.js';
import {linkTo} from '../../system/platform.js';
import {letSignalsIn} from '../../system/processes/runs.js';
import {isCacheName} from './caches.js';
import {
  changeTimeOf,
  hasChangedSince,
  outermostFirst,
  type CopiedFiles,
  type MirrorRecord,
  type TimesByFolder,
} from './mirror-record.js';
import {
  checkedOutFileOf,
  isOwnCache,
  isRewrittenInPlace,
  mirroredLinkOf,
  originalSignature,
  patchedFilesOf,
  type MirrorSource,
} from './mirror-rules.js';
import {copyRedirecting} from './redirect.js';

/** Where files can be neither linked nor cloned, at most this much is copied. */
export const LARGEST_MIRROR = {
  packages: {megabytes: 500, entries: Infinity},
  generated: {megabytes: 200, entries: 10_000},
};
/** Among packages, the first few small files are copied too: those nearest the top are the likeliest to be rewritten. */
const SMALL_FILES = {bytes: 16 * 1024, count: 100};
const LARGEST_REWRITTEN = 8 * 1024 * 1024;

export class MirrorTooLarge extends Error {}

type Listing = Map<string, fs.Dirent>;

/** Empty for a folder that the user cannot read. */
function listingOf(folder: string): Listing {
  try {
    return new Map(fs.readdirSync(folder, {withFileTypes: true}).map((item) => [item.name, item]));
  } catch (error) {
    if (isDenied(error)) return new Map();
    throw error;
  }
}

const nameWithin = (folder: string, child: string): string => (folder === '.' ? child : `${folder}/${child}`);

/** A repository within the mirror could lead a task's Git commands to the user's. */
function isMirrored(source: MirrorSource, name: string, item: fs.Dirent): boolean {
  if (item.name === '.git' || item.name.includes('\uFFFD')) return false;
  if (item.isDirectory()) return !isOwnCache(source, name);
  return (item.isFile() && !isCacheName(name)) || item.isSymbolicLink();
}

/** The entries of a folder in the mirror that a task has added, removed or replaced. */
export function differencesIn(source: MirrorSource, folder: string, copied: CopiedFiles): string[] {
  if (!inspect(`${source.folder}/${folder}`)?.isDirectory()) return [folder];
  const [theirs, ours] = [listingOf(`${source.original}/${folder}`), listingOf(`${source.folder}/${folder}`)];
  return [...new Set([...theirs.keys(), ...ours.keys()])].flatMap((child) => {
    const name = nameWithin(folder, child);
    const [original, item] = [theirs.get(child), ours.get(child)];
    if (!original || !isMirrored(source, name, original)) return item && !isOwnCache(source, name) ? name : [];
    if (item?.isDirectory()) return original.isDirectory() ? [] : name;
    const isLink = item?.isSymbolicLink() && (!original.isSymbolicLink() || isRightLink(source, name));
    return isLink || (item?.isFile() && (copied.has(name) || isSameFile(source, name))) ? [] : name;
  });
}

function isRightLink(source: MirrorSource, name: string): boolean {
  return fs.readlinkSync(`${source.folder}/${name}`) === mirroredLinkOf(source, name).target;
}

/** A hard link, or else a copy that has kept the original's size and time. */
function isSameFile({original, folder}: MirrorSource, name: string): boolean {
  const [theirs, ours] = [inspect(`${original}/${name}`), inspect(`${folder}/${name}`)];
  if (!theirs || !ours) return false;
  if (ours.dev === theirs.dev && ours.ino === theirs.ino) return true;
  return ours.nlink === 1 && ours.size === theirs.size && Math.abs(ours.mtimeMs - theirs.mtimeMs) < 1;
}

export class MirrorUpdate {
  /** The user's side had changed. */
  sourceChanged = false;
  /** A task's change was undone. */
  taskEditsReverted = false;
  entries = 0;
  #copiedBytes = 0;
  #canLink = true;
  readonly #patched: Set<string>;
  /** Each folder that is due, and whether we have just made it. */
  #queue = new Map<string, boolean>();

  constructor(
    readonly source: MirrorSource,
    readonly record: MirrorRecord,
    readonly folders: TimesByFolder,
  ) {
    this.#patched = new Set(patchedFilesOf(source));
  }

  /** The folders in which a new patch names a file that is still a hard link. */
  get newlyPatched(): string[] {
    const names = [...this.#patched].filter((name) => !this.record.files.has(name));
    return names.map(path.posix.dirname).filter((folder) => this.folders.has(folder));
  }

  /** Updates these folders, and any new ones within them. */
  async run(stale: string[], onProgress: (entries: number) => void): Promise<void> {
    const {original, folder: top} = this.source;
    this.#queue = new Map(outermostFirst(stale).map((folder) => [folder, false]));
    const done: string[] = [];
    for (const [folder, isNew] of this.#queue) {
      // One that is gone may now lie behind a link, and so outside the copy.
      const isThere = isNew || (isRealFolder(path.join(top, folder)) && isRealFolder(path.join(original, folder)));
      if (isThere) this.#updateFolder(folder, isNew);
      else this.folders.delete(folder);
      if (!isThere || done.push(folder) % 100 !== 0) continue;
      onProgress(this.entries);
      await letSignalsIn();
    }
    // The later these are read, the more of them are reliable.
    for (const folder of done) this.folders.get(folder)![1] = changeTimeOf(`${top}/${folder}`);
    for (const [name, witness] of this.record.files)
      if (witness[1] === 0) witness[1] = inspect(`${top}/${name}`)?.ctimeMs ?? 0;
  }

  #updateFolder(folder: string, isNew: boolean): void {
    const {source} = this;
    const time = changeTimeOf(`${source.original}/${folder}`);
    const isFollowing = time < 0 || time !== this.folders.get(folder)?.[0];
    this.folders.set(folder, [time, 0]);
    if (!isNew) makeWritable(`${source.folder}/${folder}`, fs.lstatSync(`${source.folder}/${folder}`));
    const present: Listing = isNew ? new Map() : listingOf(`${source.folder}/${folder}`);

    let hasChanged = false;
    for (const [child, item] of listingOf(`${source.original}/${folder}`)) {
      const name = nameWithin(folder, child);
      if (!isMirrored(source, name, item)) continue;
      if (++this.entries > LARGEST_MIRROR[source.kind].entries) throw new MirrorTooLarge();
      hasChanged = this.#updateEntry(name, item, present.get(child)) || hasChanged;
      present.delete(child);
    }
    for (const [child, item] of present) {
      const name = nameWithin(folder, child);
      // A .tsbuildinfo would stand for output that we have just put back.
      if (isOwnCache(source, name) && (item.isDirectory() || source.kind === 'packages')) continue;
      removePath(`${source.folder}/${name}`);
      hasChanged = true;
    }
    if (hasChanged && isFollowing) this.sourceChanged = true;
    else if (hasChanged) this.taskEditsReverted = true;
  }

  /** Tells whether it had to change anything. A file that is gone by now, or that the user cannot read, is left out. */
  #updateEntry(name: string, item: fs.Dirent, present?: fs.Dirent): boolean {
    try {
      if (item.isFile()) return this.#updateFile(name, present);
      if (item.isSymbolicLink()) return this.#updateLink(name, mirroredLinkOf(this.source, name), present);
      const isLinked = this.record.isTooLarge && !/^(@[^/]*|\.bin)$/.test(name);
      if (isLinked)
        return this.#updateLink(name, {target: path.join(this.source.original, name), leadsOut: false}, present);
      return this.#updateSubfolder(name, present);
    } catch (error) {
      if (isDenied(error) || !inspect(`${this.source.original}/${name}`)) return false;
      throw error;
    }
  }

  #updateSubfolder(name: string, present?: fs.Dirent): boolean {
    const isNew = !present?.isDirectory();
    if (isNew && present) removePath(`${this.source.folder}/${name}`);
    if (isNew) fs.mkdirSync(`${this.source.folder}/${name}`);
    if (isNew || !this.folders.has(name)) this.#queue.set(name, isNew);
    return isNew;
  }

  #updateLink(name: string, {target, leadsOut}: {target: string; leadsOut: boolean}, present?: fs.Dirent): boolean {
    const file = `${this.source.folder}/${name}`;
    if (leadsOut) this.record.exits[name] = target;
    else delete this.record.exits[name];
    if (present?.isSymbolicLink() && fs.readlinkSync(file) === target) return false;
    if (present) removePath(file);
    linkTo(target, file);
    return true;
  }

  #isRewritten(name: string): boolean {
    return isRewrittenInPlace(name) || this.#patched.has(name);
  }

  #isCopied(name: string, original: string): boolean {
    const {files} = this.record;
    if (this.source.kind === 'generated' || files.has(name)) return true;
    if (this.#isRewritten(name)) return fs.statSync(original).size <= LARGEST_REWRITTEN;
    return files.size < SMALL_FILES.count && fs.statSync(original).size <= SMALL_FILES.bytes;
  }

  #updateFile(name: string, present?: fs.Dirent): boolean {
    const {source} = this;
    const checkedOut = checkedOutFileOf(source, name);
    const [original, file] = [checkedOut ?? `${source.original}/${name}`, `${source.folder}/${name}`];
    const witness = this.record.files.get(name);
    const isUsersSame = witness && originalSignature(source, original) === witness[0];
    if (isUsersSame && !hasChangedSince(file, witness[1])) return false;
    if (
      !witness &&
      !checkedOut &&
      present?.isFile() &&
      source.kind === 'packages' &&
      !this.#isRewritten(name) &&
      isSameFile(source, name)
    )
      return false;

    if (!checkedOut && !this.#isCopied(name, original)) {
      if (present) removePath(file);
      this.#link(original, file);
      return true;
    }
    const signature = originalSignature(source, original);
    this.#count(fs.statSync(original).size);
    copyRedirecting(original, file, source, source.kind === 'packages' && isRewrittenInPlace(name));
    this.record.files.set(name, [signature, 0]);
    // A write in place leaves the folder's time as it was.
    this.sourceChanged ||= !isUsersSame;
    return true;
  }

  #count(bytes: number): void {
    this.#copiedBytes += bytes;
    if (this.#copiedBytes > LARGEST_MIRROR[this.source.kind].megabytes * 1024 * 1024) throw new MirrorTooLarge();
  }

  /** Hard links do not cross file systems, and Linux allows none to another user's file. */
  #link(original: string, file: string): void {
    try {
      if (this.#canLink) return fs.linkSync(original, file);
    } catch (error) {
      if (isDiskFull(error)) throw error;
      this.#canLink = (error as NodeJS.ErrnoException).code !== 'EXDEV';
    }
    const {size, atimeMs, mtimeMs} = fs.statSync(original);
    try {
      fs.copyFileSync(original, file, fs.constants.COPYFILE_FICLONE_FORCE);
    } catch {
      this.#count(size);
      fs.copyFileSync(original, file);
    }
    fs.utimesSync(file, atimeMs / 1000, mtimeMs / 1000);
  }
}

function isRealFolder(folder: string): boolean {
  return inspect(folder)?.isDirectory() === true && realPath(folder) === folder;
}
