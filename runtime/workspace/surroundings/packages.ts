// Mirrors a node_modules folder in the copy. The folders are the copy's own, and hold a link for each package,
// so that a tool which adds, removes or caches anything there does not reach the user's.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {quoteSh} from '../../model/quote.js';
import {realPath, signatureOf} from '../../system/files.js';
import {shellPath} from '../../system/platform.js';
import type {Witnesses} from '../checkout/state.js';
import {isPackageCacheName} from './caches.js';

/** What must stand at a path in the copy. */
export type Placement =
  | {kind: 'link'; target: string}
  | {kind: 'duplicate'; original: string}
  | {kind: 'script'; text: string}
  | {kind: 'packages'; original: string}
  /** Whatever else it holds is removed, unless `keeps` says otherwise. */
  | {kind: 'folder'; children: Map<string, Placement>; keeps?(name: string): boolean};

/** Package managers write one of these on every install. */
const INSTALL_RECORDS = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml', '.bin'];

/** pnpm, Bun and Yarn keep the packages themselves in these. An install would write through any link into one. */
const PACKAGE_STORE = /^\.(pnpm|bun|store)$/;
/** A line of a command's script that starts a program in such a store. */
const RUNS_FROM_STORE = /^(?!.*node_path).*[\\/]\.(pnpm|bun|store)[\\/]/im;
const LARGEST_SCRIPT = 64 * 1024;

export interface Mirror {
  /** The top of the user's work tree, with no symlink in it. */
  top: string;
  copyTop: string;
  /** Records the signature of each folder that is read. */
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

/** A script that runs the user's, in the same language. A link would not do: scripts find their files from `$0`. */
function forwardingScript(file: string): string {
  if (file.endsWith('.ps1')) return `& '${file.replaceAll("'", "''")}' @args\nexit $LASTEXITCODE\n`;
  if (/\.cmd$/i.test(file)) return `@"${file.replaceAll('%', '%%')}" %*\r\n`;
  return `#!/bin/sh\nexec ${quoteSh(shellPath(file))} "$@"\n`;
}

/** Commands keep their relative paths, and so reach a workspace's package in the copy. Only the store is not there. */
function commandPlacement(item: fs.Dirent, file: string): Placement {
  if (item.isSymbolicLink()) {
    const target = fs.readlinkSync(file);
    return {kind: 'link', target: target.split('/').some((part) => PACKAGE_STORE.test(part)) ? file : target};
  }
  if (!item.isFile() || fs.statSync(file).size > LARGEST_SCRIPT) return {kind: 'link', target: file};
  const needsStore = RUNS_FROM_STORE.test(fs.readFileSync(file, 'utf8'));
  return needsStore ? {kind: 'script', text: forwardingScript(file)} : {kind: 'duplicate', original: file};
}

function packagePlacement(item: fs.Dirent, file: string, mirror: Mirror): Placement | undefined {
  if (isPackageCacheName(item.name) || PACKAGE_STORE.test(item.name)) return undefined;
  if (item.isSymbolicLink()) return {kind: 'link', target: workspaceTarget(file, mirror) ?? file};
  if (item.isFile()) return {kind: 'duplicate', original: file};
  if (item.name === '.bin') return mirrorFolder(file, mirror, commandPlacement);
  if (!item.name.startsWith('@') || !item.isDirectory()) return {kind: 'link', target: file};
  return mirrorFolder(file, mirror, (inner, innerFile) => packagePlacement(inner, innerFile, mirror));
}

export function mirrorPackages(folder: string, mirror: Mirror): Placement {
  mirror.witnesses[folder] = signatureOf(folder);
  const mirrored = mirrorFolder(realPath(folder), mirror, (item, file) => packagePlacement(item, file, mirror));
  return {...mirrored, keeps: isPackageCacheName};
}
