// Describes what was brought into the copy, and finds what tasks have changed in it.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {inspect, listFolder, realPath, signatureOf} from '../../system/files.js';
import {RUN} from '../../system/processes/runs.js';
import type {Copy} from '../checkout/location.js';
import {isPackageCacheName} from './caches.js';
import {DEPENDENCY_FOLDERS} from './ignored-files.js';
import {installsIn, workspaceTarget, type Placement} from './packages.js';
import type {Placing} from './placement.js';

/** Beyond this, a linked folder counts as changed at every run. */
const MOST_LINKED_FILES = 20_000;
/** Installs change the upper levels of vendor/ and its like. Site-packages lies four folders down in a venv. */
const DEPENDENCY_DEPTH = 4;

function signaturesWithin(root: string, depth: number, except: string[] = []): string[] {
  const signatures: string[] = [];
  const queue = [{file: realPath(root), level: 0}];
  for (const {file, level} of queue) {
    if (queue.length > MOST_LINKED_FILES && depth === Infinity) return [RUN];
    signatures.push(file, signatureOf(file));
    const children = level < depth && inspect(file)?.isDirectory() ? listFolder(file) : [];
    for (const name of children.filter((child) => !except.includes(child)))
      queue.push({file: path.join(file, name), level: level + 1});
  }
  return signatures;
}

/** Each package's folder and manifest. The workspace's own packages are part of the tree. */
function packageSignatures(folder: string, places: {top: string; copyTop: string}): string[] {
  return fs.readdirSync(folder, {withFileTypes: true}).flatMap((item) => {
    const file = path.join(folder, item.name);
    if (isPackageCacheName(item.name)) return [];
    if (item.name.startsWith('@') && item.isDirectory()) return packageSignatures(file, places);
    const own = item.isSymbolicLink() && workspaceTarget(file, places);
    if (own) return [file, own];
    // After `npm link`, a package changes without any install.
    if (item.isSymbolicLink() && !realPath(file).split(path.sep).includes('node_modules')) {
      const ownInstalls = installsIn(path.join(file, 'node_modules'));
      return [file, ownInstalls, ...signaturesWithin(file, Infinity, ['.git', 'node_modules'])];
    }
    return [file, signatureOf(file), signatureOf(path.join(file, 'package.json'))];
  });
}

export function describePlacement([name, placement]: [string, Placement], placing: Placing): string[] {
  switch (placement.kind) {
    case 'duplicate':
      return [name, placing.placed[path.join(placing.copyTop, name)]![realPath(placement.original)] ?? RUN];
    case 'packages':
      return [name, installsIn(placement.original), ...packageSignatures(realPath(placement.original), placing)];
    case 'link':
      if (isInside(placing.copyTop, placement.target)) return [name, placement.target];
      return [name, ...signaturesWithin(placement.target, DEPENDENCY_FOLDERS.test(name) ? DEPENDENCY_DEPTH : Infinity)];
    default:
      return [name];
  }
}

export function watchPlacements({top}: Copy, brought: [string, Placement][]): () => string[] {
  const read = (): Map<string, string> => {
    const names = brought.flatMap(([name, {kind}]) => {
      const children = kind === 'packages' && listFolder(path.join(top, name));
      return children
        ? children.filter((child) => !isPackageCacheName(child)).map((child) => `${name}/${child}`)
        : name;
    });
    return new Map(names.map((name) => [name, signatureOf(path.join(top, name))]));
  };
  const before = read();
  return () => {
    const now = read();
    return [...new Set([...before.keys(), ...now.keys()])].filter((name) => before.get(name) !== now.get(name));
  };
}
