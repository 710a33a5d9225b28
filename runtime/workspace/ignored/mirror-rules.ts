// What a mirror holds for each entry of the user's folder.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {inspect, listFolder, realPath, signatureFrom} from '../../system/files.js';
import {hasCacheTag, isCacheName, isPackageCacheName} from './caches.js';
import {counterpartOf, type Redirection} from './redirect.js';

export interface MirrorSource extends Redirection {
  kind: 'packages' | 'generated';
  /** The user's folder, with no symlink in its path. */
  original: string;
  folder: string;
}

/** Package managers write one of these on every install. */
const INSTALL_RECORDS = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml', '.bin'];
/** Installers and code generators write these in place, and many of them record the project's path. */
const REWRITTEN_IN_PLACE =
  /^[^/]+$|^(bin|Scripts|composer)\/[^/]+$|^\.pnpm\/lock\.yaml$|(^|\/)(\.bin|\.prisma)\/|\.(pth|egg-link)$|\/(__editable__[^/]*|direct_url\.json)$/;

export const isRewrittenInPlace = (name: string): boolean => REWRITTEN_IN_PLACE.test(name);

/** pnpm's folder for a `file:` or injected package is NAME@file+PATH, with plus signs for slashes, and then _PEERS. */
const LOCAL_PACKAGE_FILE = /^\.pnpm\/[^/]*?@file\+([^/]+)\/node_modules\/(?:@[^/]+\/)?[^/]+\/(.+)/;

/** pnpm hard-links a local package to the user's working files. The copy's must come from the checked-out ones. */
export function checkedOutFileOf({folder, copyTop, untracked = []}: MirrorSource, name: string): string | undefined {
  const [, place, rest] = LOCAL_PACKAGE_FILE.exec(name) ?? [];
  if (!place || !rest) return undefined;
  const parts = place.replaceAll('+', '/').split('_');
  const isCheckedOut = (file: string): boolean =>
    isInside(copyTop, file) &&
    inspect(file)?.isFile() === true &&
    !untracked.some((entry) => isInside(path.join(copyTop, entry), file));
  return parts.map((_, at) => path.join(folder, '..', parts.slice(0, at + 1).join('_'), rest)).findLast(isCheckedOut);
}

/** Such an entry is not mirrored, and the copy may keep one of its own. `name` starts at the top of the mirror. */
export function isOwnCache({kind, original, folder}: MirrorSource, name: string): boolean {
  if (name.endsWith('__pycache__')) return true;
  if (kind === 'packages') return !name.includes('/') && isPackageCacheName(name);
  const isTagged = (root: string): boolean => hasCacheTag(`${root}/${name}`);
  const isOfNext = path.basename(original) === '.next' && /^(dev\/)?cache$/.test(name);
  return isCacheName(name) || isOfNext || [original, folder].some(isTagged);
}

/** The text of the link in the copy. A relative one stays as it is where it leads to the same place. */
export function mirroredLinkOf(source: MirrorSource, name: string): {target: string; leadsOut: boolean} {
  const link = path.join(source.original, name);
  const text = fs.readlinkSync(link);
  const named = path.resolve(path.dirname(link), text);
  const isWithin = isInside(source.original, named);
  const inCopy = isWithin
    ? path.join(source.folder, path.relative(source.original, named))
    : (counterpartOf(named, source) ?? counterpartOf(realPath(named), source));
  const isSamePlace = inCopy === path.resolve(source.folder, name, '..', text);
  return {target: isSamePlace ? text : (inCopy ?? named), leadsOut: inCopy === undefined};
}

/** patch-package writes these in place, deep within packages, and leaves no record of having run. */
export function patchedFilesOf({original}: MirrorSource): string[] {
  if (path.basename(original) !== 'node_modules') return [];
  const folder = path.join(original, '../patches');
  const patches = inspect(folder)?.isDirectory() ? listFolder(folder).filter((name) => name.endsWith('.patch')) : [];
  const texts = patches.map((name) => fs.readFileSync(path.join(folder, name), 'utf8'));
  return texts.flatMap((text) => text.match(/(?<=^diff --git .* b\/node_modules\/)[^\r\n]*/gm) ?? []);
}

/** For a package it leaves out the ctime, which every new hard link changes, ours and pnpm's. */
export function originalSignature({kind}: MirrorSource, file: string): string {
  const stats = inspect(file);
  return stats && kind === 'packages' ? [stats.ino, stats.size, stats.mtimeMs].join() : signatureFrom(stats);
}

/** Changes with every install. */
export function installSignatureOf(source: MirrorSource): string {
  const {kind, original} = source;
  if (kind !== 'packages') return '';
  const names = [...INSTALL_RECORDS, ...patchedFilesOf(source)];
  return names.map((name) => originalSignature(source, path.join(original, name))).join(' ');
}
