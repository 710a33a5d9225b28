// Puts ignored things into the private copy, and leaves alone those that are there already.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../../model/paths.js';
import {inspect, listFolder, realPath, removePath, signatureOf} from '../../system/files.js';
import {gitName, linkTo} from '../../system/platform.js';
import type {CopyState, Witnesses} from '../checkout/state.js';
import type {Wanted} from './ignored-files.js';
import {mirrorPackages, type Placement} from './packages.js';

/** Files are copied, so that a task's writes stay in the copy. Larger ones are linked. */
const LARGEST_COPIED = 100 * 1024 * 1024;

export interface Placing {
  top: string;
  copyTop: string;
  /** The ignored paths that the copy will lack. A folder ends in a slash. */
  leftOut: string[];
  earlier: CopyState['placed'];
  /** Records the witnesses of what is placed now. */
  placed: CopyState['placed'];
}

export function placementFor(original: string, how: 'link' | 'copy', placing: Placing): Placement | undefined {
  if (!fs.existsSync(original)) return undefined;
  const target = realPath(original);
  if (target !== original && isInside(target, placing.top) && target !== placing.top) return undefined;
  // The user's link leads to unstaged sources, and a task could overwrite them through it.
  if (target !== original && isInside(placing.top, target)) {
    const name = relativePath(placing.top, target);
    const isLeftOut = placing.leftOut.some(
      (entry) => entry === name || `${name}/`.startsWith(entry.replace(/\/?$/, '/')),
    );
    if (!isLeftOut) return {kind: 'link', target: path.join(placing.copyTop, name)};
  }
  const stats = fs.statSync(original);
  if (stats.isDirectory() && path.basename(original) === 'node_modules') return {kind: 'packages', original};
  if (how === 'copy' && stats.isFile() && stats.size <= LARGEST_COPIED) return {kind: 'duplicate', original};
  return {kind: 'link', target: original};
}

/** Adds a path below `root`, with the folders that lead to it. Nothing can go below a link. */
function nest(roots: Map<string, Placement>, root: string, below: string[], placement: Placement): void {
  let [level, key] = [roots, root];
  for (const part of below) {
    const parent = level.get(key) ?? {kind: 'folder', children: new Map<string, Placement>()};
    if (parent.kind !== 'folder') return;
    level.set(key, parent);
    [level, key] = [parent.children, part];
  }
  level.set(key, placement);
}

/** Maps the first part of each wanted path that the tree lacks to what goes there. What the tree holds always wins. */
export function planPlacements(placing: Placing, wanted: Wanted, untracked: Set<string>): Map<string, Placement> {
  const {top, copyTop} = placing;
  const roots = new Map<string, Placement>();
  const tracked = (name: string): fs.Stats | undefined =>
    untracked.has(name) ? undefined : inspect(path.join(copyTop, name));

  const add = (name: string, how: 'link' | 'copy'): void => {
    const parts = name.split('/');
    const prefixes = parts.map((_, at) => parts.slice(0, at + 1).join('/'));
    const depth = prefixes.findIndex((prefix) => !tracked(prefix)?.isDirectory());
    if (depth === -1) {
      // A folder that is partly tracked, such as vendor/ with a README.
      const children = inspect(path.join(top, name))?.isDirectory() ? listFolder(path.join(top, name)) : [];
      for (const child of children) add(`${name}/${gitName(child)}`, how);
    } else if (!tracked(prefixes[depth]!)) {
      const placement = placementFor(path.join(top, name), how, placing);
      if (placement) nest(roots, prefixes[depth]!, parts.slice(depth + 1), placement);
    }
  };
  for (const [name, how] of wanted) add(name, how);
  return roots;
}

/** It is a clone where the file system has them, which takes neither time nor space. */
function cloneFile(original: string, file: string, witnesses: Witnesses): void {
  for (const name of [original, realPath(original)]) witnesses[name] = signatureOf(name);
  const {atime, mtime} = fs.statSync(original);
  removePath(file);
  fs.copyFileSync(original, file, fs.constants.COPYFILE_FICLONE);
  fs.utimesSync(file, atime, mtime);
  witnesses[file] = signatureOf(file);
}

function placeLink(file: string, target: string): void {
  if (inspect(file)?.isSymbolicLink() && fs.readlinkSync(file) === target) return;
  removePath(file);
  linkTo(target, file);
}

function placeFolder(
  file: string,
  {children, keeps}: Extract<Placement, {kind: 'folder'}>,
  placeChild: (file: string, placement: Placement) => void,
): void {
  if (!inspect(file)?.isDirectory()) {
    removePath(file);
    fs.mkdirSync(file);
  }
  for (const name of fs.readdirSync(file)) {
    if (!children.has(name) && !children.has(gitName(name)) && !keeps?.(name)) removePath(path.join(file, name));
  }
  for (const [name, child] of children) placeChild(path.join(file, name), child);
}

/** Places it in full, and notes every path whose change would undo that. */
function placeAfresh(file: string, placement: Placement, placing: Placing, witnesses: Witnesses): void {
  switch (placement.kind) {
    case 'link':
      return placeLink(file, placement.target);
    case 'duplicate':
      return cloneFile(placement.original, file, witnesses);
    case 'script':
      removePath(file);
      fs.writeFileSync(file, placement.text, {mode: 0o755});
      witnesses[file] = signatureOf(file);
      return;
    case 'packages':
      return placeAfresh(file, mirrorPackages(placement.original, {...placing, witnesses}), placing, witnesses);
    case 'folder':
      placeFolder(file, placement, (inner, child) => placeAfresh(inner, child, placing, witnesses));
      witnesses[file] = signatureOf(file);
  }
}

export function place(file: string, placement: Placement, placing: Placing): void {
  if (placement.kind === 'link' || placement.kind === 'script') return placeAfresh(file, placement, placing, {});
  if (placement.kind === 'folder') return placeFolder(file, placement, (inner, child) => place(inner, child, placing));

  const earlier = placing.earlier[file] ?? {};
  const isCurrent =
    earlier[placement.original] !== undefined &&
    earlier[file] !== undefined &&
    Object.entries(earlier).every(([name, signature]) => signatureOf(name) === signature);
  const witnesses = isCurrent ? earlier : {};
  if (!isCurrent) placeAfresh(file, placement, placing, witnesses);
  placing.placed[file] = witnesses;
}

/** Every placement that is not a folder of more, by its path in the copy. */
export function leavesOf(roots: Map<string, Placement>, above = ''): [string, Placement][] {
  return [...roots].flatMap(([name, placement]): [string, Placement][] =>
    placement.kind === 'folder' ? leavesOf(placement.children, `${above}${name}/`) : [[above + name, placement]],
  );
}
