// Puts ignored things into the copy, and leaves alone those that are there already.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {
  inspect,
  isDenied,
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
import type {Copy} from '../checkout/location.js';
import type {CopyState} from '../checkout/state.js';
import {updateMirror, type Mirror} from './mirror.js';
import type {Placement} from './placement.js';
import {copyRedirecting, type Redirection} from './redirect.js';

/** Beyond this, a linked folder counts as changed at every run. */
const MOST_LINKED_FILES = 20_000;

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

export class Placer {
  readonly mirrors: Mirror[] = [];
  /** Each link's path, and where it leads. */
  readonly links = new Map<string, string>();
  readonly duplicates: CopyState['duplicates'] = {};
  /** The files that the user cannot read. */
  readonly unreadable: string[] = [];
  /** The folders that only lead to other things, with the names that belong in each. */
  readonly #folders = new Map<string, string[]>();

  /** `rules` are the options that decide what is brought in. */
  constructor(
    readonly copy: Copy,
    readonly redirection: Redirection,
    readonly rules: string,
    readonly earlier: CopyState['duplicates'] = {},
  ) {}

  async place(file: string, placement: Placement): Promise<void> {
    if (placement.kind === 'link') return this.#placeLink(file, placement.target);
    if (placement.kind === 'duplicate') return this.#placeDuplicate(file, placement.original);
    if (placement.kind === 'folder') return this.placeFolder(file, placement.children);
    this.mirrors.push(await updateMirror({...this.redirection, ...placement, folder: file}, this.copy, this.rules));
  }

  /** Whatever else the folder holds is removed, apart from `kept`. */
  async placeFolder(folder: string, children: Map<string, Placement>, kept: string[] = []): Promise<void> {
    const stats = inspect(folder);
    if (stats?.isDirectory()) makeWritable(folder, stats);
    else removePath(folder);
    makeFolder(folder);
    this.#folders.set(folder, [...children.keys(), ...kept]);
    this.#strangersIn(folder).forEach(removePath);
    for (const [name, child] of children) await this.place(path.join(folder, name), child);
  }

  #strangersIn(folder: string): string[] {
    const names = this.#folders.get(folder)!;
    const strangers = listFolder(folder).filter((name) => !names.includes(name) && !names.includes(gitName(name)));
    return strangers.map((name) => path.join(folder, name));
  }

  #holdsLink(file: string): boolean {
    return inspect(file)?.isSymbolicLink() === true && fs.readlinkSync(file) === this.links.get(file);
  }

  #placeLink(file: string, target: string): void {
    this.links.set(file, target);
    if (this.#holdsLink(file)) return;
    removePath(file);
    linkTo(target, file);
  }

  #placeDuplicate(file: string, original: string): void {
    const signature = signatureOf(original);
    const [ofOriginal, ofCopy] = this.earlier[file] ?? [];
    try {
      if (signature !== ofOriginal || signatureOf(file) !== ofCopy) copyRedirecting(original, file, this.redirection);
      this.duplicates[file] = [signature, signatureOf(file)];
    } catch (error) {
      if (!isDenied(error) && inspect(original)) throw error;
      removePath(file);
      this.unreadable.push(file);
    }
  }

  /** What was brought in, as it was at that moment. What a link leads to is described as it is now. */
  describe(): string[] {
    const targets = [...this.links.values(), ...this.mirrors.flatMap(({exits}) => exits)];
    return [
      ...Object.entries(this.duplicates).map(([file, signatures]) => `${file} ${signatures![0]}`),
      ...this.mirrors.map(({source, version}) => `${source.folder} ${version}`),
      ...[...this.links].flat(),
      ...targets.filter((target) => !isInside(this.copy.top, target)).flatMap(describeLinked),
    ];
  }

  /** The paths within what was brought in that tasks have changed. */
  findChanged(): string[] {
    return [
      ...Object.keys(this.duplicates).filter((file) => signatureOf(file) !== this.duplicates[file]![1]),
      ...[...this.links.keys()].filter((file) => !this.#holdsLink(file)),
      ...[...this.#folders.keys()].flatMap((folder) => this.#strangersIn(folder)),
      ...this.mirrors.flatMap((mirror) => mirror.findChanged()),
    ];
  }
}
