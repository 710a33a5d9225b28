// Writes ignored entries into the copy, and leaves alone those that are there already.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {
  inspect,
  isDenied,
  listEntries,
  listFolder,
  makeFolder,
  makeWritable,
  realPath,
  removePath,
  signatureFrom,
  signatureOf,
} from '../../system/files.js';
import {gitName, linkTo} from '../../system/platform.js';
import {RUN} from '../../system/processes/runs.js';
import {removeSecretAfterRun} from '../checkout/clean-up.js';
import type {Copy} from '../checkout/location.js';
import type {CopyState} from '../checkout/state.js';
import {isCacheAt} from './caches.js';
import {updateMirror, type Mirror} from './mirror.js';
import {copyRedirecting, type Redirection} from './redirect.js';
import type {IgnoredEntry} from './scan.js';

/** Beyond this, a linked folder counts as changed at every run. */
const MOST_LINKED_FILES = 20_000;
/** Only what tools have built or fetched stays between runs. Any other ignored file may be a secret. */
const BUILD_FOLDER =
  /(^|\/)(_?(dist|build|site)(-\w+)?|lib|out|output|es|esm|cjs|types|target|bin|obj|coverage|gen|_*generated_*|storybook-static|Pods|\.(next|nuxt|svelte-kit|output|astro|docusaurus|react-router|gradle|yarn(\/[^/]+)?))$/;
/** Builds copy such files into their output. */
export const SECRET_NAME =
  /^\.(env|dev\.vars|npmrc)|secret|credential|\.(env|pem|key|p12|pfx|jks|keystore|db|sqlite3?)$/i;

/** `other` is a generated folder that is not known to be build output. */
type Within = 'build' | 'other' | undefined;

/** What a link leads to can change at any moment, without an install. Packages there change only by one. */
function describeLinked(target: string): string[] {
  const isPackage = realPath(target).split(path.sep).includes('node_modules');
  const described: string[] = [];
  const queue = [realPath(target)];
  for (const file of queue) {
    if (queue.length > MOST_LINKED_FILES) return [RUN];
    const stats = inspect(file);
    described.push(file, signatureFrom(stats));
    if (isPackage || !stats?.isDirectory() || path.basename(file) === 'node_modules') continue;
    for (const name of listFolder(file)) if (name !== '.git') queue.push(path.join(file, name));
  }
  return described;
}

export class IgnoredWriter {
  readonly mirrors: Mirror[] = [];
  /** Each link's path, and where it leads. */
  readonly links = new Map<string, string>();
  readonly copied: CopyState['copied'] = {};
  /** The generated folders, and the files that lie in none. */
  readonly borrowed: string[] = [];
  /** The files that the user cannot read. */
  readonly unreadable: string[] = [];
  /** Tools' cache files within our folders. */
  readonly caches: string[] = [];
  /** Something that the user's tools may have built has come in anew. */
  hasNewOutput = false;
  /** A generated folder no longer holds what the last run left in it. */
  hasReplacedOutput = false;
  /** The names that belong in each folder. */
  readonly #folders = new Map<string, Set<string>>();

  constructor(
    readonly copy: Copy,
    readonly redirection: Redirection,
    readonly earlier: CopyState['copied'] = {},
  ) {}

  async write(file: string, entry: IgnoredEntry, within?: Within): Promise<void> {
    const isGenerated = entry.kind === 'folder' && entry.isGenerated;
    if (!within && (isGenerated || entry.kind === 'file')) this.borrowed.push(file);
    if (entry.kind === 'link') return this.#writeLink(file, entry.target);
    if (entry.kind === 'file') return this.#writeFile(file, entry, within);
    if (entry.kind === 'packages') {
      this.mirrors.push(await updateMirror({...this.redirection, original: entry.original, folder: file}, this.copy));
      return;
    }
    if (isGenerated) within ??= BUILD_FOLDER.test(file.replaceAll(path.sep, '/')) ? 'build' : 'other';
    this.clearFolder(file, [...entry.children.keys()], within);
    for (const [name, child] of entry.children) await this.write(path.join(file, name), child, within);
  }

  /** Makes the folder, and removes what it holds besides these names and tools' caches. */
  clearFolder(folder: string, names: string[], within?: Within): void {
    const stats = inspect(folder);
    if (stats?.isDirectory()) makeWritable(folder, stats);
    else removePath(folder);
    makeFolder(folder);
    this.#folders.set(folder, new Set(names));
    for (const [file, item] of this.#extrasIn(folder)) {
      if (!isCacheAt(file, item) || item.isSymbolicLink()) {
        removePath(file);
        if (within) this.hasReplacedOutput = true;
      } else if (!item.isDirectory()) this.caches.push(file);
    }
  }

  #extrasIn(folder: string): [string, fs.Dirent][] {
    const names = this.#folders.get(folder)!;
    const items = inspect(folder)?.isDirectory() ? [...listEntries(folder)] : [];
    return items.filter(([name]) => !names.has(gitName(name))).map(([name, item]) => [path.join(folder, name), item]);
  }

  #holdsLink(file: string): boolean {
    return inspect(file)?.isSymbolicLink() === true && fs.readlinkSync(file) === this.links.get(file);
  }

  #writeLink(file: string, target: string): void {
    this.links.set(file, target);
    if (this.#holdsLink(file)) return;
    removePath(file);
    linkTo(target, file);
  }

  #writeFile(file: string, {original, signature, mode}: IgnoredEntry & {kind: 'file'}, within: Within): void {
    const isKept = within === 'build' && (mode & 0o044) !== 0 && !SECRET_NAME.test(path.basename(file));
    if (!isKept) removeSecretAfterRun(this.copy, file);
    const [ofOriginal, ofCopy] = this.earlier[file] ?? [];
    const isNew = signature !== ofOriginal;
    const isCurrent = !isNew && signatureOf(file) === ofCopy;
    try {
      if (!isCurrent) copyRedirecting(original, file, this.redirection);
      this.copied[file] = [signature, isCurrent ? ofCopy! : signatureOf(file)];
      this.hasNewOutput ||= isNew;
      if (within) this.hasReplacedOutput ||= isNew || (isKept && !isCurrent);
    } catch (error) {
      if (!isDenied(error) && inspect(original)) throw error;
      removePath(file);
      this.unreadable.push(file);
    }
  }

  /** What was brought in, as it was at that moment. What a link leads to is described as it is now. */
  describe(): [file: string, text: string][] {
    const describeTarget = (target: string): string =>
      [target, ...(isInside(this.copy.top, target) ? [] : describeLinked(target))].join();
    return [
      ...Object.entries(this.copied).map(([file, signatures]): [string, string] => [file, signatures![0]]),
      ...this.mirrors.map(({source, version, externalLinks}): [string, string] => [
        source.folder,
        [source.folder, version, ...externalLinks.map(describeTarget)].join(),
      ]),
      ...[...this.links].map(([file, target]): [string, string] => [
        file,
        describeTarget(path.resolve(file, '..', target)),
      ]),
    ];
  }

  /** The paths within what was brought in that tasks have changed. */
  findChanged(): string[] {
    const extras = [...this.#folders.keys()].flatMap((folder) => this.#extrasIn(folder));
    return [
      ...Object.keys(this.copied).filter((file) => signatureOf(file) !== this.copied[file]![1]),
      ...[...this.links.keys()].filter((file) => !this.#holdsLink(file)),
      ...extras.filter(([file, item]) => !isCacheAt(file, item)).map(([file]) => file),
      ...this.mirrors.flatMap((mirror) => mirror.findChanged()),
    ];
  }
}
