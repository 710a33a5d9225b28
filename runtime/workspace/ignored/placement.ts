// Works out what must stand in the copy for each ignored path that tasks need.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {inspect, listFolder, realPath} from '../../system/files.js';
import {gitName} from '../../system/platform.js';
import type {Bringing, Wanted} from './ignored-files.js';
import {counterpartOf, type Redirection} from './redirect.js';

/** Files are copied, so that a task's writes stay in the copy. Larger ones are linked. */
const LARGEST_COPIED = 100 * 1024 * 1024;

export type Placement =
  | {kind: 'link'; target: string}
  | {kind: 'duplicate'; original: string}
  | {kind: 'packages' | 'generated'; original: string}
  /** It only leads to others, and whatever else it holds is removed. */
  | {kind: 'folder'; children: Map<string, Placement>};

export function placementFor(given: string, how: Bringing, redirection: Redirection): Placement | undefined {
  if (!fs.existsSync(given)) return undefined;
  const original = realPath(given);
  const inCopy = original === given ? undefined : counterpartOf(original, redirection);
  if (inCopy) return {kind: 'link', target: inCopy};
  // A link to a folder above the work tree would lead back into it.
  if (isInside(original, redirection.top)) return undefined;

  const stats = fs.statSync(original);
  if (stats.isDirectory() && (how === 'packages' || how === 'generated')) return {kind: how, original};
  const isCopied = how !== 'link' && stats.isFile() && stats.size <= LARGEST_COPIED;
  return isCopied ? {kind: 'duplicate', original} : {kind: 'link', target: original};
}

/** Adds a path below `root`, with the folders that lead to it. Nothing can go below a link. */
function nest(roots: Map<string, Placement>, root: string, below: string[], placement: Placement): void {
  let [level, key] = [roots, root];
  for (const part of below) {
    const parent = level.get(key) ?? {kind: 'folder', children: new Map<string, Placement>()};
    if (parent.kind !== 'folder') return;
    level.set(key, parent);
    [level, key] = [parent.children, part];
  }
  level.set(key, placement);
}

/** Maps the first part of each wanted path that the tree lacks to what goes there. What the tree holds always wins. */
export function planPlacements(
  redirection: Redirection,
  wanted: Wanted,
  untracked: Set<string>,
): Map<string, Placement> {
  const {top, copyTop} = redirection;
  const roots = new Map<string, Placement>();
  const tracked = (name: string): fs.Stats | undefined =>
    untracked.has(name) ? undefined : inspect(path.join(copyTop, name));

  const add = (name: string, how: Bringing): void => {
    const parts = name.split('/');
    const prefixes = parts.map((_, at) => parts.slice(0, at + 1).join('/'));
    const depth = prefixes.findIndex((prefix) => !tracked(prefix)?.isDirectory());
    if (depth === -1) {
      // A folder that is partly tracked, such as vendor/ with a README.
      const children = inspect(path.join(top, name))?.isDirectory() ? listFolder(path.join(top, name)) : [];
      for (const child of children) add(`${name}/${gitName(child)}`, how);
    } else if (!tracked(prefixes[depth]!)) {
      const placement = placementFor(path.join(top, name), how, redirection);
      if (placement) nest(roots, prefixes[depth]!, parts.slice(depth + 1), placement);
    }
  };
  for (const [name, how] of wanted) add(name, how);
  return roots;
}
