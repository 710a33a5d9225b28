// Brings the ignored files into the copy, keeps tools' caches there, and clears out all else that is untracked.
import fs from 'node:fs';
import path from 'node:path';
import {relativePath, upwards} from '../../model/paths.js';
import {inspect, listFolder, realPath, removePath} from '../../system/files.js';
import {joinRecords, spawnGit, type Repository} from '../../system/git/git.js';
import {gitName} from '../../system/platform.js';
import {gitInCopy} from '../checkout/git-access.js';
import type {Copy} from '../checkout/location.js';
import type {CopyState, Oversized} from '../checkout/state.js';
import {dropMisleadingCaches, hasCacheTag, isCacheName, isPackageCacheName, isReport, splitCaches} from './caches.js';
import type {CopyMode, IgnoredChoice} from './ignored-files.js';
import {scanWithinLimits} from './limits.js';
import type {Mirror} from './mirror.js';
import {keepsOutputs} from './outputs.js';
import type {Redirection} from './redirect.js';
import {Scan, type IgnoredEntry} from './scan.js';
import {IgnoredWriter} from './writer.js';

/** Node and version managers look for these in every folder above the project. */
const OUTER_NAMES = ['node_modules', '.tool-versions', 'mise.toml', '.mise.toml', '.node-version', '.nvmrc'];

export interface IgnoredInCopy {
  writer: IgnoredWriter;
  /** The paths that the copy now holds besides its tree. */
  untracked: string[];
  /** The ignored paths that it lacks for their size, and those that it lacks for other reasons. */
  tooLarge: string[];
  leftOut: string[];
  oversized: Oversized[];
}

/** Adds a path below `root`, with the folders that lead to it. Nothing can go below a link. */
function nest(roots: Map<string, IgnoredEntry>, root: string, below: string[], entry: IgnoredEntry): void {
  let [level, key] = [roots, root];
  for (const part of below) {
    const parent = level.get(key) ?? {kind: 'folder', children: new Map<string, IgnoredEntry>()};
    if (parent.kind !== 'folder') return;
    level.set(key, parent);
    [level, key] = [parent.children, part];
  }
  level.set(key, entry);
}

/** Maps the first part of each wanted path that the tree lacks to what goes there. What the tree holds always wins. */
function planRoots(
  redirection: Redirection,
  choice: IgnoredChoice,
  copied: Map<string, IgnoredEntry>,
  untracked: Set<string>,
): Map<string, IgnoredEntry> {
  const {top, copyTop} = redirection;
  const roots = new Map<string, IgnoredEntry>();
  const tracked = (name: string): fs.Stats | undefined =>
    untracked.has(name) ? undefined : inspect(path.join(copyTop, name));

  const add = (name: string, given: IgnoredEntry | CopyMode): void => {
    const parts = name.split('/');
    const prefixes = parts.map((_, at) => parts.slice(0, at + 1).join('/'));
    const depth = prefixes.findIndex((prefix) => !tracked(prefix)?.isDirectory());
    if (depth >= 0) {
      const entry = typeof given === 'string' ? new Scan(redirection, choice).read(name, given) : given;
      if (entry && !tracked(prefixes[depth]!)) nest(roots, prefixes[depth]!, parts.slice(depth + 1), entry);
    } else if (typeof given === 'string') {
      // A folder that is partly tracked, such as vendor/ with a README.
      const children = inspect(path.join(top, name))?.isDirectory() ? listFolder(path.join(top, name)) : [];
      for (const child of children) add(`${name}/${gitName(child)}`, given);
    } else if (given.kind === 'folder') for (const [child, entry] of given.children) add(`${name}/${child}`, entry);
  };
  for (const [name, entry] of copied) add(name, entry);
  for (const [name, mode] of choice.wanted) if (mode === 'packages' || mode === 'link') add(name, mode);
  return roots;
}

/** Build output is what the project ignores. */
function includesOutput(source: Repository, copy: Copy, leftovers: string[]): boolean {
  const names = leftovers.filter((name) => !isReport(name)).map((name) => `./${name}`);
  if (names.length === 0) return false;
  const at = {...gitInCopy(source, copy), input: joinRecords(names)};
  return spawnGit(['check-ignore', '--no-index', '-z', '--stdin'], at).status !== 1;
}

function cachesInPackages({source: {folder}}: Mirror): string[] {
  return listFolder(folder)
    .filter(isPackageCacheName)
    .map((name) => path.join(folder, name));
}

/** What lies above the repository stays within reach, in the folder above the copy. */
async function writeOuterFolder(writer: IgnoredWriter, choice: IgnoredChoice): Promise<void> {
  const {top, copyTop} = writer.redirection;
  const entries = OUTER_NAMES.flatMap((name) => {
    const original = upwards(path.dirname(top))
      .map((folder) => path.join(folder, name))
      .find(fs.existsSync);
    const entry = original && new Scan(writer.redirection, choice).read(original, 'packages');
    return entry ? {name, entry} : [];
  });
  writer.clearFolder(path.dirname(copyTop), [gitName(path.basename(copyTop)), ...entries.map(({name}) => name)]);
  for (const {name, entry} of entries) await writer.write(path.join(copyTop, '..', name), entry);
}

/** `untracked` are the paths in the copy that its tree lacks. */
export async function syncIgnored(
  source: Repository,
  copy: Copy,
  {choice, untracked}: {choice: IgnoredChoice; untracked: Buffer[]},
  earlier: Partial<Pick<CopyState, 'copied'>> & Pick<CopyState, 'oversized'>,
): Promise<IgnoredInCopy> {
  const redirection = {top: realPath(source.top), copyTop: copy.top};
  const inCopy = (name: string): string => path.join(copy.top, name);
  const {entries, leftOut, tooLarge, oversized} = scanWithinLimits(redirection, choice, earlier.oversized);
  const roots = planRoots(redirection, choice, entries, new Set(untracked.map(String)));
  const allUntracked = [...untracked.map(String), ...roots.keys()];
  const writer = new IgnoredWriter(copy, {...redirection, untracked: allUntracked}, earlier.copied);
  for (const [name, entry] of roots) await writer.write(inCopy(name), entry);
  if (!source.isSubmodule) await writeOuterFolder(writer, choice);
  const {mirrors} = writer;

  const unwanted = untracked.filter((name) => !roots.has(String(name)));
  const ownCaches = unwanted.map(String).filter((name) => isCacheName(name) || hasCacheTag(inCopy(name)));
  const leftovers = unwanted.filter((name) => !ownCaches.includes(String(name)));
  const caches = splitCaches([...ownCaches.map(inCopy), ...writer.caches, ...mirrors.flatMap(cachesInPackages)]);
  const reinstalled = mirrors.some(({sourceChanged}) => sourceChanged);
  const lostOutput =
    caches.length > 0 &&
    (writer.hasReplacedOutput || keepsOutputs(copy) || includesOutput(source, copy, leftovers.map(String)));
  // Caches go first, so that a kill cannot leave one without its output.
  dropMisleadingCaches(caches, copy.top, {reinstalled, lostOutput});
  for (const name of leftovers) removePath(Buffer.concat([Buffer.from(copy.top + path.sep), name]));

  const unreadable = writer.unreadable.map((file) => relativePath(copy.top, file));
  return {
    ...{writer, tooLarge, oversized, untracked: [...roots.keys(), ...ownCaches]},
    leftOut: [...choice.leftOut, ...leftOut, ...unreadable],
  };
}
