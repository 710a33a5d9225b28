// Gives the checked-out files their surroundings: brings in what is ignored, keeps caches, and clears out all else.
import fs from 'node:fs';
import path from 'node:path';
import {upwards} from '../../model/paths.js';
import {listFolder, realPath, removePath} from '../../system/files.js';
import {joinRecords, spawnGit, type Repository} from '../../system/git/git.js';
import {dropMisleadingCaches, isCacheName, isPackageCacheName, isReport, splitCaches} from './caches.js';
import {gitInCopy} from '../checkout/git-access.js';
import type {Wanted} from './ignored-files.js';
import type {Copy} from '../checkout/location.js';
import {installsIn} from './packages.js';
import {leavesOf, place, placementFor, planPlacements, type Placement, type Placing} from './placement.js';
import type {CopyState} from '../checkout/state.js';

/** Node and version managers look for these in every folder above the project. */
const OUTER_NAMES = ['node_modules', '.tool-versions', 'mise.toml', '.mise.toml', '.node-version', '.nvmrc'];

export interface Surroundings extends Pick<CopyState, 'installs' | 'placed'> {
  /** By path from the top of the copy. */
  brought: [string, Placement][];
}

/** Build output is what the project ignores. */
function includesOutput(source: Repository, copy: Copy, leftovers: string[]): boolean {
  const names = leftovers.filter((name) => !isReport(name)).map((name) => `./${name}`);
  if (names.length === 0) return false;
  const at = {...gitInCopy(source, copy), input: joinRecords(names)};
  return spawnGit(['check-ignore', '--no-index', '-z', '--stdin'], at).status !== 1;
}

function cachesInPackages(folder: string): string[] {
  const isOwnFolder = fs.lstatSync(folder, {throwIfNoEntry: false})?.isDirectory();
  const names = isOwnFolder ? fs.readdirSync(folder).filter(isPackageCacheName) : [];
  return names.map((name) => path.join(folder, name));
}

/** `strays` are the paths in the copy that its tree lacks, and `kept` those that it lacks afterwards. */
export function arrangeSurroundings(
  source: Repository,
  copy: Copy,
  {wanted, strays}: {wanted: Wanted; strays: Buffer[]},
  state: CopyState | undefined,
): Surroundings & {kept: string[]} {
  const placing: Placing = {top: realPath(source.top), copyTop: copy.top, earlier: state?.placed ?? {}, placed: {}};
  const inCopy = (name: string): string => path.join(copy.top, name);
  const roots = planPlacements(placing, wanted, new Set(strays.map(String)));
  const brought = leavesOf(roots);
  const packageFolders = brought.filter(([, {kind}]) => kind === 'packages').map(([name]) => name);
  const installs = packageFolders.map((name) => installsIn(path.join(source.top, name))).join('\n');

  const unwanted = strays.filter((stray) => !roots.has(String(stray)));
  const ownCaches = unwanted.map(String).filter(isCacheName);
  const leftovers = unwanted.filter((stray) => !isCacheName(String(stray)));
  for (const [name, placement] of roots) place(inCopy(name), placement, placing);

  const caches = splitCaches([...ownCaches.map(inCopy), ...packageFolders.map(inCopy).flatMap(cachesInPackages)]);
  const lostOutput = caches.length > 0 && includesOutput(source, copy, leftovers.map(String));
  // Caches go first, so that a kill cannot leave one without its output.
  dropMisleadingCaches(caches, copy.top, {reinstalled: installs !== state?.installs, lostOutput});
  for (const stray of leftovers) removePath(Buffer.concat([Buffer.from(copy.top + path.sep), stray]));
  return {installs, placed: placing.placed, brought, kept: [...roots.keys(), ...ownCaches]};
}

/** What lies above the repository stays within reach, in the folder above the copy. */
export function arrangeOuterFolder(source: Repository, copy: Copy, state: CopyState | undefined): Surroundings {
  const parent = path.dirname(copy.top);
  const placing: Placing = {top: realPath(source.top), copyTop: copy.top, earlier: state?.placed ?? {}, placed: {}};
  const above = upwards(path.dirname(placing.top));
  const outer = new Map<string, Placement>();
  for (const name of OUTER_NAMES) {
    const original = above.map((folder) => path.join(folder, name)).find(fs.existsSync);
    const placement = original && placementFor(original, 'copy');
    if (placement) outer.set(name, placement);
  }
  for (const name of listFolder(parent)) {
    if (name !== path.basename(copy.top) && !outer.has(name)) removePath(path.join(parent, name));
  }
  for (const [name, placement] of outer) place(path.join(parent, name), placement, placing);
  return {installs: '', placed: placing.placed, brought: leavesOf(outer, '../')};
}
