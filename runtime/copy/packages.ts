// Mirrors a node_modules folder in the copy. The folders are the copy's own, and hold a link for each package,
// so that a tool which adds, removes or caches anything there does not reach the user's.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../model/paths.js';
import {realPath, signatureOf} from '../system/files.js';
import {isPackageCacheName} from './caches.js';
import type {Placement} from './placement.js';
import type {Witnesses} from './state.js';

/** Package managers write one of these on every install. */
const INSTALL_RECORDS = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml', '.bin'];

/** pnpm, Bun and Yarn keep the packages themselves in these. */
const PACKAGE_STORES = /^\.(pnpm|bun|store)$/;

export interface Mirror {
  /** The top of the user's work tree, with no symlink in it. */
  top: string;
  copyTop: string;
  /** Gains each folder that is read. */
  witnesses: Witnesses;
}

export function installsIn(folder: string): string {
  return INSTALL_RECORDS.map((name) => signatureOf(path.join(folder, name))).join(' ');
}

/** Where a link to one of the workspace's own packages must lead. The user's link leads to unstaged sources. */
export function workspaceTarget(link: string, {top, copyTop}: Omit<Mirror, 'witnesses'>): string | undefined {
  const isInPackages = (file: string): boolean => /(^|[\\/])node_modules([\\/]|$)/.test(path.relative(top, file));
  const named = path.resolve(path.dirname(link), fs.readlinkSync(link));
  const target = isInside(top, named) ? named : realPath(named);
  return isInside(top, target) && !isInPackages(target) ? path.join(copyTop, path.relative(top, target)) : undefined;
}

function mirrorFolder(
  folder: string,
  {witnesses}: Mirror,
  placementOf: (item: fs.Dirent, file: string) => Placement | undefined,
): Extract<Placement, {kind: 'folder'}> {
  witnesses[folder] = signatureOf(folder);
  const children = new Map<string, Placement>();
  for (const item of fs.readdirSync(folder, {withFileTypes: true})) {
    const placement = placementOf(item, path.join(folder, item.name));
    if (placement) children.set(item.name, placement);
  }
  return {kind: 'folder', children};
}

/** Commands keep their relative links, and so reach a workspace's package in the copy. */
function commandPlacement(item: fs.Dirent, file: string): Placement {
  if (item.isFile()) return {kind: 'duplicate', original: file};
  return {kind: 'link', target: item.isSymbolicLink() ? fs.readlinkSync(file) : file};
}

function packagePlacement(item: fs.Dirent, file: string, mirror: Mirror): Placement | undefined {
  if (isPackageCacheName(item.name)) return undefined;
  if (item.isSymbolicLink()) return {kind: 'link', target: workspaceTarget(file, mirror) ?? file};
  if (item.isFile()) return {kind: 'duplicate', original: file};
  if (item.name === '.bin') return mirrorFolder(file, mirror, commandPlacement);
  const holdsPackages = item.name.startsWith('@') || PACKAGE_STORES.test(item.name);
  if (!holdsPackages || !item.isDirectory()) return {kind: 'link', target: file};
  return mirrorFolder(file, mirror, (inner, innerFile) => packagePlacement(inner, innerFile, mirror));
}

export function mirrorPackages(folder: string, mirror: Mirror): Placement {
  mirror.witnesses[folder] = signatureOf(folder);
  const mirrored = mirrorFolder(realPath(folder), mirror, (item, file) => packagePlacement(item, file, mirror));
  return {...mirrored, keeps: isPackageCacheName};
}
