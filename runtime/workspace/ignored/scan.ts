// Reads the user's ignored paths, and works out what stands in the copy for each. Only `link` leads back to the user's.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {inspect, listEntries, MEGABYTE, realPath, signatureFrom} from '../../system/files.js';
import {gitName} from '../../system/platform.js';
import {isCacheAt} from './caches.js';
import type {CopyMode, IgnoredChoice} from './ignored-files.js';
import {counterpartOf, linkTargetInCopy, type Redirection} from './redirect.js';

export type IgnoredEntry =
  | {kind: 'link'; target: string}
  | {kind: 'file'; original: string; signature: string; mode: number}
  | {kind: 'packages'; original: string}
  /** Whatever else it holds in the copy is removed. Unless it is generated, it only leads to other entries. */
  | {kind: 'folder'; children: Map<string, IgnoredEntry>; isGenerated?: boolean};

export interface Size {
  bytes: number;
  entries: number;
}

export const FILE_LIMIT = 100 * MEGABYTE;
export const FOLDER_LIMIT: Size = {bytes: 200 * MEGABYTE, entries: 10_000};

export const fits = (size: Size, limit: Size): boolean => size.bytes <= limit.bytes && size.entries <= limit.entries;

/** Reads paths that share one limit. Once they are over it, it reads no further. */
export class Scan implements Size {
  bytes = 0;
  entries = 0;
  /** Other checkouts, and links to folders outside the work tree. */
  readonly leftOut: string[] = [];
  /** The files that are too large by themselves. */
  readonly tooLarge: string[] = [];
  largest = {file: '', size: 0};
  lastFolder = '';

  constructor(
    readonly redirection: Redirection,
    readonly choice: IgnoredChoice,
  ) {}

  #leaveOut(name: string, list = this.leftOut): undefined {
    list.push(name);
  }

  /** `name` starts at the top of the work tree. It may be a symlink, which is followed unless the copy has its target. */
  read(name: string, mode: CopyMode): IgnoredEntry | undefined {
    const {top} = this.redirection;
    const given = path.resolve(top, name);
    if (!fits(this, FOLDER_LIMIT) || !fs.existsSync(given) || this.choice.isOutput(name)) return undefined;
    const original = realPath(given);
    const isAbsent = (entry: string): boolean => isInside(path.join(top, entry), original);
    const inCopy =
      original !== given && !this.choice.leftOut.some(isAbsent) && counterpartOf(original, this.redirection);
    if (inCopy) return {kind: 'link', target: inCopy};
    // A link to a folder above the work tree would lead back into it.
    if (isInside(original, top)) return undefined;
    if (mode === 'link') return {kind: 'link', target: original};

    const stats = fs.statSync(original);
    if (!stats.isDirectory())
      return stats.size > FILE_LIMIT ? this.#leaveOut(name, this.tooLarge) : this.#readFile(original, stats);
    if (mode === 'packages') return {kind: 'packages', original};
    const isGenerated = mode === 'generated' || this.choice.isGenerated(name);
    return isGenerated ? this.#readFolder(name, original) : this.#leaveOut(`${name}/`);
  }

  #readFile(original: string, stats: fs.Stats | undefined): IgnoredEntry | undefined {
    if (!stats?.isFile()) return undefined;
    this.bytes += stats.size;
    this.entries++;
    if (stats.size > this.largest.size) this.largest = {file: original, size: stats.size};
    return {kind: 'file', original, signature: signatureFrom(stats), mode: stats.mode};
  }

  #readLink(name: string, link: string): IgnoredEntry | undefined {
    const target = linkTargetInCopy(link, path.join(this.redirection.copyTop, name), this.redirection);
    if (target === undefined) return this.#readFile(link, inspect(realPath(link))) ?? this.#leaveOut(name);
    this.entries++;
    return {kind: 'link', target};
  }

  #readFolder(folder: string, original: string): IgnoredEntry | undefined {
    const items = listEntries(original);
    if (items.has('.git')) return this.#leaveOut(`${folder}/`);
    this.entries++;
    this.lastFolder = original;
    const children = new Map<string, IgnoredEntry>();
    for (const [child, item] of items) {
      if (!fits(this, FOLDER_LIMIT)) break;
      const [name, file] = [`${folder}/${gitName(child)}`, `${original}/${child}`];
      if (isCacheAt(file, item) || this.choice.isOutput(name) || this.choice.wanted.get(name) === 'link') continue;
      let entry: IgnoredEntry | undefined;
      if (item.isDirectory()) entry = this.#readFolder(name, file);
      else entry = item.isSymbolicLink() ? this.#readLink(name, file) : this.#readFile(file, inspect(file));
      if (entry) children.set(gitName(child), entry);
    }
    return {kind: 'folder', children, isGenerated: true};
  }
}
