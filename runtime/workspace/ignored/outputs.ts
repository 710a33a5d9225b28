// Keeps what tasks with `outputs` have built. Each run starts without any of it, as a fresh clone does, and an
// output is moved back when its task's turn comes. Nothing here is trusted: the cache compares the content.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, upwards} from '../../model/paths.js';
import {Problem} from '../../model/problem.js';
import {isObject} from '../../model/values.js';
import {
  digestOf,
  inspect,
  isRealFolder,
  listFolder,
  makeFolder,
  MEGABYTE,
  readJson,
  removePath,
  renamePatiently,
  writeAtomically,
} from '../../system/files.js';
import type {Copy} from '../checkout/location.js';
import {fits, type Size} from './scan.js';

/** For all that one copy keeps. */
export const OUTPUT_LIMIT: Size = {bytes: 500 * MEGABYTE, entries: 100_000};

/** `name` starts at the top of the copy. */
interface KeptOutput extends Size {
  name: string;
  isInCopy: boolean;
}

const storeOf = ({index}: Copy): string => `${index}-outputs`;
const slotOf = (copy: Copy, name: string): string => path.join(storeOf(copy), digestOf(name));
const listFileOf = (copy: Copy): string => `${storeOf(copy)}.json`;

/** By the top of each copy: the outputs whose tasks have had their turn in this run. */
const claimed = new Map<string, Set<string>>();

export const claimedOutputs = ({top}: Copy): string[] => [...(claimed.get(top) ?? [])].sort();
export const keepsOutputs = (copy: Copy): boolean => fs.existsSync(listFileOf(copy));

/** The one that was used last comes first. */
function readKept(copy: Copy): KeptOutput[] {
  const listed: unknown[] = [readJson(listFileOf(copy))].flat();
  return listed.filter((kept): kept is KeptOutput => isObject(kept) && typeof kept.name === 'string');
}

/** Through a link, a path in the copy could be one of the user's own. */
function staysInCopy({top}: Copy, name: string): boolean {
  const file = path.join(top, name);
  return isInside(top, file) && isRealFolder(upwards(path.dirname(file)).find((folder) => inspect(folder))!);
}

function move(from: string, to: string): void {
  removePath(to);
  if (!inspect(from)) return;
  makeFolder(path.dirname(to));
  try {
    renamePatiently(from, to);
  } catch {
    // A folder that is read-only cannot be moved, and so is built again.
    removePath(from);
  }
}

/** Takes the last run's outputs out of the copy, however that run has ended. Those over the limit are dropped. */
export function setOutputsAside(copy: Copy, names?: string[]): void {
  if (!names) claimed.set(copy.top, new Set());
  if (!keepsOutputs(copy)) return;
  const room = {...OUTPUT_LIMIT};
  const kept = readKept(copy).filter((output) => {
    if (!fits(output, room)) return false;
    room.bytes -= output.bytes;
    room.entries -= output.entries;
    return true;
  });
  for (const output of kept.filter(({name, isInCopy}) => isInCopy && (names?.includes(name) ?? true))) {
    if (staysInCopy(copy, output.name)) move(path.join(copy.top, output.name), slotOf(copy, output.name));
    output.isInCopy = false;
  }
  const slots = new Set(kept.map(({name}) => digestOf(name)));
  for (const slot of listFolder(storeOf(copy))) if (!slots.has(slot)) removePath(path.join(storeOf(copy), slot));
  writeAtomically(listFileOf(copy), JSON.stringify(kept));
}

/** Makes way for a build. Tells whether anything was there. */
export function clearOutputs(copy: Copy, names: string[]): boolean {
  const linked = names.find((name) => !staysInCopy(copy, name));
  if (linked)
    throw new Problem(
      `the output ${linked} lies behind a link.`,
      'Name its real path, or take its folder out of `link`.',
    );
  for (const name of names) claimed.get(copy.top)!.add(name);
  const present = names.filter((name) => inspect(path.join(copy.top, name)));
  if (present.length > 0) setOutputsAside(copy, present);
  for (const name of present) removePath(path.join(copy.top, name));
  return present.length > 0;
}

export function bringOutputBack(copy: Copy, name: string): void {
  move(slotOf(copy, name), path.join(copy.top, name));
}

/** Notes that these outputs are in the copy, in place of any earlier version. */
export function keepOutputs(copy: Copy, outputs: (Size & {name: string})[]): void {
  for (const {name} of outputs) removePath(slotOf(copy, name));
  const others = readKept(copy).filter((kept) => !outputs.some(({name}) => name === kept.name));
  const added = outputs.map(({name, bytes, entries}) => ({name, bytes, entries, isInCopy: true}));
  writeAtomically(listFileOf(copy), JSON.stringify([...added, ...others]));
}

/** pnpm installs a `file:` or injected package as a copy, which holds the user's output until it gets ours. */
export function copyToInjected({top}: Copy, folder: string, outputs: string[]): boolean {
  const name = readJson<{name?: unknown}>(path.join(folder, 'package.json'))?.name;
  const stores = upwards(folder)
    .filter((above) => isInside(top, above))
    .map((above) => path.join(above, 'node_modules/.pnpm'));
  const injected = stores
    .flatMap((store) =>
      listFolder(store).flatMap((entry) =>
        entry.includes('@file+') ? path.join(store, entry, 'node_modules', String(name)) : [],
      ),
    )
    .filter(isRealFolder);
  for (const output of outputs.filter((each) => isInside(folder, path.join(folder, each)))) {
    for (const target of injected.map((each) => path.join(each, output))) {
      removePath(target);
      const built = path.join(folder, output);
      if (inspect(built)) fs.cpSync(built, target, {recursive: true, verbatimSymlinks: true});
    }
  }
  return injected.length > 0;
}
