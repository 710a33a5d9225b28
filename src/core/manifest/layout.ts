// Package managers sort and reformat package.json as they install. This gives it back the bytes that it had.
import {isDeepStrictEqual} from 'node:util';
import {isObject} from '../../../runtime/model/values.js';
import {indentOf} from '../syntax/tree.js';

/** Order has a meaning in fields such as `exports`, and none in these. */
const UNORDERED = /^(scripts|overrides|resolutions)$|[dD]ependencies(Meta)?$/;

function meaningOf(text: string): unknown {
  try {
    const fields = Object.entries(JSON.parse(text) as object)
      .filter(([name, value]) => !(UNORDERED.test(name) && isObject(value) && Object.keys(value).length === 0))
      .map(([name, value]) => [name, UNORDERED.test(name) ? value : JSON.stringify(value)]);
    return Object.fromEntries(fields);
  } catch {
    return text;
  }
}

export const meansTheSame = (one: string, other: string): boolean =>
  isDeepStrictEqual(meaningOf(one), meaningOf(other));

/** `earlier` are the committed versions, the newest first. Package managers keep the indent, so a new one is the user's. */
export function inEarlierLayout(text: string, earlier: string[]): string {
  return earlier.find((version) => meansTheSame(version, text) && indentOf(version) === indentOf(text)) ?? text;
}
