// Finds the fewest edits from one value to another, so that most of the user's text stays as it is.
import {isDeepStrictEqual} from 'node:util';
import {diffArrays} from 'diff';
import {isObject} from '../../../runtime/model/values.js';
import type {Edit, Path} from './edit.js';

/** A value that gains options moves under one of these keys. */
const LIST_KEY = /^(tasks|taskNames)$/;

/** New items go in before old ones go out, so that the list never runs empty. */
function listEdits(before: unknown[], after: unknown[], path: Path): Edit[] {
  const isSameTask = (one: unknown, other: unknown): boolean =>
    isDeepStrictEqual(one, other) || (isObject(one) && isObject(other) && 'run' in one && one.run === other.run);
  const parts = diffArrays(before, after, {comparator: isSameTask});
  const isShared = parts.some(({added, removed}) => !added && !removed);
  if (!isShared) return [{path, value: after}];

  const [edits, removals]: [Edit[], Edit[]] = [[], []];
  let [from, to, position] = [0, 0, 0];
  for (const {added, removed} of parts.flatMap((part) => part.value.map(() => part))) {
    const at = [...path, position++];
    if (added) edits.push({path: at, value: after[to++], inserts: true});
    else if (removed) removals.unshift({path: at});
    else edits.push(...editsBetween(before[from], after[to++], at));
    if (!added) from++;
  }
  return [...edits, ...removals];
}

/** Removals come last, so that no object runs empty. */
export function editsBetween(before: unknown, after: unknown, path: Path = []): Edit[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (Array.isArray(before) && Array.isArray(after)) return listEdits(before, after, path);
  if (!isObject(after)) return [{path, value: after}];
  if (isObject(before)) {
    const own = (object: Record<string, unknown>, key: string): unknown =>
      Object.hasOwn(object, key) ? object[key] : undefined;
    const keys = new Set([...Object.keys(after), ...Object.keys(before)]);
    return [...keys].flatMap((key) => editsBetween(own(before, key), own(after, key), [...path, key]));
  }
  const isList = Array.isArray(before) || typeof before === 'string';
  const movesTo = isList ? Object.keys(after).find((key) => LIST_KEY.test(key)) : undefined;
  if (!movesTo) return [{path, value: after}];
  return [
    {path, value: {...after, [movesTo]: before}, movesTo},
    ...editsBetween(before, after[movesTo], [...path, movesTo]),
  ];
}
