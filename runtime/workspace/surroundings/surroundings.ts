// Gives the checked-out files their surroundings: brings in what is ignored, keeps caches, and clears out all else.
import fs from 'node:fs';
import path from 'node:path';
import {upwards} from '../../model/paths.js';
import {listFolder, realPath, removePath} from '../../system/files.js';
import {joinRecords, spawnGit, type Repository} from '../../system/git/git.js';
import {gitInCopy} from '../checkout/git-access.js';
import type {Copy} from '../checkout/location.js';
import type {CopyState} from '../checkout/state.js';
import {dropMisleadingCaches, isCacheName, isPackageCacheName, isReport, splitCaches} from './caches.js';
import {describePlacement, watchPlacements} from './description.js';
import type {IgnoredChoice} from './ignored-files.js';
import {installsIn, type Placement} from './packages.js';
import {leavesOf, place, placementFor, planPlacements, type Placing} from './placement.js';

/** Node and version managers look for these in every folder above the project. */
const OUTER_NAMES = ['node_modules', '.tool-versions', 'mise.toml', '.mise.toml', '.node-version', '.nvmrc'];

export interface Surroundings extends Pick<CopyState, 'installs' | 'placed' | 'untracked'> {
  leftOut: string[];
  /** The links that we have put in the copy. */
  links: string[];
  /** What was brought in, as it was at that moment. What a link leads to is described as it is now. */
  describe(): string[];
  /** The paths within what was brought in that a task has changed. */
  findChanged(): string[];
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

/** What lies above the repository stays within reach, in the folder above the copy. */
function arrangeOuterFolder(placing: Placing): [string, Placement][] {
  const parent = path.dirname(placing.copyTop);
  const above = upwards(path.dirname(placing.top));
  const outer = new Map<string, Placement>();
  for (const name of OUTER_NAMES) {
    const original = above.map((folder) => path.join(folder, name)).find(fs.existsSync);
    const placement = original && placementFor(original, 'copy', placing);
    if (placement) outer.set(name, placement);
  }
  for (const name of listFolder(parent)) {
    if (name !== path.basename(placing.copyTop) && !outer.has(name)) removePath(path.join(parent, name));
  }
  for (const [name, placement] of outer) place(path.join(parent, name), placement, placing);
  return leavesOf(outer, '../');
}

/** `untracked` are the paths in the copy that its tree lacks. */
export function arrangeSurroundings(
  source: Repository,
  copy: Copy,
  {wanted, leftOut, untracked, isSubmodule}: IgnoredChoice & {untracked: Buffer[]; isSubmodule?: boolean},
  state: CopyState | undefined,
): Surroundings {
  const placing: Placing = {
    top: realPath(source.top),
    copyTop: copy.top,
    leftOut,
    earlier: state?.placed ?? {},
    placed: {},
  };
  const inCopy = (name: string): string => path.join(copy.top, name);
  const roots = planPlacements(placing, wanted, new Set(untracked.map(String)));
  const packageFolders = leavesOf(roots).flatMap(([name, {kind}]) => (kind === 'packages' ? name : []));
  const installs = packageFolders.map((name) => installsIn(path.join(source.top, name))).join('\n');

  const unwanted = untracked.filter((name) => !roots.has(String(name)));
  const ownCaches = unwanted.map(String).filter(isCacheName);
  const leftovers = unwanted.filter((name) => !isCacheName(String(name)));
  for (const [name, placement] of roots) place(inCopy(name), placement, placing);

  const caches = splitCaches([...ownCaches.map(inCopy), ...packageFolders.map(inCopy).flatMap(cachesInPackages)]);
  const lostOutput = caches.length > 0 && includesOutput(source, copy, leftovers.map(String));
  // Caches go first, so that a kill cannot leave one without its output.
  dropMisleadingCaches(caches, copy.top, {reinstalled: installs !== state?.installs, lostOutput});
  for (const name of leftovers) removePath(Buffer.concat([Buffer.from(copy.top + path.sep), name]));

  const brought = [...leavesOf(roots), ...(isSubmodule ? [] : arrangeOuterFolder(placing))];
  return {
    ...{installs, leftOut, placed: placing.placed, untracked: [...roots.keys(), ...ownCaches]},
    links: brought.flatMap(([name, {kind}]) => (kind === 'link' ? name : [])),
    describe: () => brought.flatMap((entry) => describePlacement(entry, placing)),
    findChanged: watchPlacements(copy, brought),
  };
}
