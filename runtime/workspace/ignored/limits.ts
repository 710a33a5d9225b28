// Keeps the ignored files that are copied within their limits: for each folder, and for all of them together.
import path from 'node:path';
import {MEGABYTE, signatureOf} from '../../system/files.js';
import type {Oversized} from '../checkout/state.js';
import type {IgnoredChoice} from './ignored-files.js';
import type {Redirection} from './redirect.js';
import {fits, FOLDER_LIMIT, Scan, type IgnoredEntry, type Size} from './scan.js';

export const TOTAL_LIMIT: Size = {bytes: 500 * MEGABYTE, entries: 20_000};

export interface WithinLimits {
  entries: Map<string, IgnoredEntry>;
  leftOut: string[];
  tooLarge: string[];
  oversized: Oversized[];
}

/** What was too large is not measured again until its folder, its largest file or the last one measured has changed. */
export function stillOversized(earlier: Oversized[] = []): Oversized[] {
  const isUnchanged = ({signatures}: Oversized): boolean =>
    signatures.every(([file, signature]) => signatureOf(file) === signature);
  return process.env.GITHOOKS_CACHE === '0' ? [] : earlier.filter(isUnchanged);
}

const shareOf = ({bytes, entries}: Size): number => bytes / TOTAL_LIMIT.bytes + entries / TOTAL_LIMIT.entries;

/** The smallest go first, so that a heap of data never crowds out `.env`. A folder is taken whole, or not at all. */
export function scanWithinLimits(redirection: Redirection, choice: IgnoredChoice, known: Oversized[]): WithinLimits {
  const result: WithinLimits = {entries: new Map(), leftOut: [], tooLarge: [], oversized: []};
  const measure = (group: string): {size: Oversized; scan: Scan; found: [string, IgnoredEntry | undefined][]} => {
    const scan = new Scan(redirection, choice);
    const {members = [], listed = 0, isSkippable = false} = choice.groups.get(group) ?? {};
    // Git's listing alone costs time, also of what is not copied.
    if (listed > FOLDER_LIMIT.entries) scan.entries = listed;
    const found = members.map((name): [string, IgnoredEntry | undefined] => [
      name,
      scan.read(name, choice.wanted.get(name)!),
    ]);
    const files = [path.join(redirection.top, group), scan.largest.file, scan.lastFolder].filter(Boolean);
    const signatures = files.map((file): [string, string] => [file, signatureOf(file)]);
    const isSkipped = isSkippable && !fits(scan, FOLDER_LIMIT);
    return {scan, found, size: {name: group, bytes: scan.bytes, entries: scan.entries, signatures, isSkipped}};
  };
  const remembered = known.filter(({name, isSkipped}) => isSkipped || choice.groups.has(name));
  const others = [...choice.groups.keys()].filter((group) => !remembered.some(({name}) => name === group));
  const candidates = [...remembered.map((size) => ({size})), ...others.map(measure)];

  const room = {...TOTAL_LIMIT};
  const hasRoom = ({size}: {size: Size}): boolean => fits(size, FOLDER_LIMIT) && fits(size, room);
  for (const candidate of candidates.sort((one, other) => shareOf(one.size) - shareOf(other.size))) {
    const measured = 'scan' in candidate || !hasRoom(candidate) ? candidate : measure(candidate.size.name);
    if (!hasRoom(measured)) {
      result.oversized.push(measured.size);
      result.tooLarge.push(measured.size.name);
      continue;
    }
    const {scan, found} = measured as ReturnType<typeof measure>;
    room.bytes -= scan.bytes;
    room.entries -= scan.entries;
    for (const [name, entry] of found) if (entry) result.entries.set(name, entry);
    result.leftOut.push(...scan.leftOut);
    result.tooLarge.push(...scan.tooLarge);
  }
  return result;
}
