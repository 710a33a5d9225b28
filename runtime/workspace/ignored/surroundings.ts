// Gives the checked-out files their surroundings: brings in what is ignored, keeps caches, and clears out all else.
import fs from 'node:fs';
import path from 'node:path';
import {relativePath, upwards} from '../../model/paths.js';
import {listFolder, realPath, removePath} from '../../system/files.js';
import {joinRecords, spawnGit, type Repository} from '../../system/git/git.js';
import {gitInCopy} from '../checkout/git-access.js';
import type {Copy} from '../checkout/location.js';
import type {CopyState} from '../checkout/state.js';
import {dropMisleadingCaches, hasCacheTag, isCacheName, isPackageCacheName, isReport, splitCaches} from './caches.js';
import type {IgnoredChoice} from './ignored-files.js';
import type {Mirror} from './mirror.js';
import {placementFor, planPlacements, type Placement} from './placement.js';
import {Placer} from './placing.js';

/** Node and version managers look for these in every folder above the project. */
const OUTER_NAMES = ['node_modules', '.tool-versions', 'mise.toml', '.mise.toml', '.node-version', '.nvmrc'];

export interface Surroundings {
  placer: Placer;
  /** The paths that the copy now holds besides its tree. */
  untracked: string[];
  /** The ignored paths that it lacks. A folder ends in a slash. */
  leftOut: string[];
  /** Something that the user's tools may have built has come in anew. */
  hasNewOutput: boolean;
}

export interface Arrangement extends IgnoredChoice {
  /** The paths in the copy that its tree lacks. */
  untracked: Buffer[];
  /** The options that decide what is brought in. */
  rules: string;
  isSubmodule: boolean;
}

/** Build output is what the project ignores. */
function includesOutput(source: Repository, copy: Copy, leftovers: string[]): boolean {
  const names = leftovers.filter((name) => !isReport(name)).map((name) => `./${name}`);
  if (names.length === 0) return false;
  const at = {...gitInCopy(source, copy), input: joinRecords(names)};
  return spawnGit(['check-ignore', '--no-index', '-z', '--stdin'], at).status !== 1;
}

function cachesInPackages({source: {kind, folder}}: Mirror): string[] {
  const names = kind === 'packages' ? listFolder(folder).filter(isPackageCacheName) : [];
  return names.map((name) => path.join(folder, name));
}

/** What lies above the repository stays within reach, in the folder above the copy. */
function placeOuterFolder(placer: Placer): Promise<void> {
  const {redirection} = placer;
  const above = upwards(path.dirname(redirection.top));
  const outer = new Map<string, Placement>();
  for (const name of OUTER_NAMES) {
    const original = above.map((folder) => path.join(folder, name)).find(fs.existsSync);
    const placement = original && placementFor(original, 'packages', redirection);
    if (placement) outer.set(name, placement);
  }
  return placer.placeFolder(path.dirname(redirection.copyTop), outer, [path.basename(redirection.copyTop)]);
}

export async function arrangeSurroundings(
  source: Repository,
  copy: Copy,
  {wanted, leftOut, untracked, rules, isSubmodule}: Arrangement,
  earlier: CopyState | undefined,
): Promise<Surroundings> {
  const redirection = {top: realPath(source.top), copyTop: copy.top, leftOut};
  const inCopy = (name: string): string => path.join(copy.top, name);
  const roots = planPlacements(redirection, wanted, new Set(untracked.map(String)));
  const placer = new Placer(
    copy,
    {...redirection, untracked: [...untracked.map(String), ...roots.keys()]},
    rules,
    earlier?.duplicates,
  );
  for (const [name, placement] of roots) await placer.place(inCopy(name), placement);
  if (!isSubmodule) await placeOuterFolder(placer);
  const {mirrors} = placer;

  const unwanted = untracked.filter((name) => !roots.has(String(name)));
  const ownCaches = unwanted.map(String).filter((name) => isCacheName(name) || hasCacheTag(inCopy(name)));
  const leftovers = unwanted.filter((name) => !ownCaches.includes(String(name)));
  const caches = splitCaches([...ownCaches.map(inCopy), ...mirrors.flatMap(cachesInPackages)]);
  const reinstalled = mirrors.some(({source: {kind}, sourceChanged}) => kind === 'packages' && sourceChanged);
  const isOutputReplaced = mirrors.some(
    (mirror) => mirror.source.kind === 'generated' && (mirror.taskEditsReverted || mirror.sourceChanged),
  );
  const lostOutput = caches.length > 0 && (isOutputReplaced || includesOutput(source, copy, leftovers.map(String)));
  // Caches go first, so that a kill cannot leave one without its output.
  dropMisleadingCaches(caches, copy.top, {reinstalled, lostOutput});
  for (const name of leftovers) removePath(Buffer.concat([Buffer.from(copy.top + path.sep), name]));

  const tooLarge = mirrors.filter(({source: {kind}, isTooLarge}) => kind === 'generated' && isTooLarge);
  const missing = [
    ...tooLarge.map((mirror) => `${relativePath(copy.top, mirror.source.folder)}/`),
    ...placer.unreadable.map((file) => relativePath(copy.top, file)),
  ];
  const hasNewOutput =
    mirrors.some(({source: {kind}, sourceChanged}) => kind === 'generated' && sourceChanged) ||
    Object.entries(placer.duplicates).some(([file, signatures]) => signatures![0] !== placer.earlier[file]?.[0]);
  return {placer, untracked: [...roots.keys(), ...ownCaches], leftOut: [...leftOut, ...missing], hasNewOutput};
}
