// Says why a task runs again, though its tracked files are those that it last passed on.
import {listSome} from '../model/problem.js';
import {addTo} from '../model/tasks/package-graph.js';
import {digestOf} from '../system/files.js';
import type {KeyFacts} from './key.js';

/** By the name that the user knows it by, a short digest of each part of a key besides the tracked files. */
export type Fingerprints = Record<string, string>;

/** Too short to check a guess at a secret against. */
const FINGERPRINT_LENGTH = 3;
const DEEPEST_NAME = 3;

export function fingerprintsOf({untracked, environment, nodeVersion}: KeyFacts): Fingerprints {
  const parts = new Map([['Node', [nodeVersion]]]);
  for (const {name, text} of untracked) addTo(parts, name.split('/', DEEPEST_NAME).join('/'), text);
  for (const variable of environment.variables) addTo(parts, `$${variable.split('=', 1)[0]}`, variable);
  for (const program of environment.programs) addTo(parts, 'a program on PATH', program);
  return Object.fromEntries(
    [...parts].map(([name, texts]) => [name, digestOf(texts.join()).slice(-FINGERPRINT_LENGTH)]),
  );
}

export function describeDifference(before: Fingerprints, now: Fingerprints): string | undefined {
  const names = Object.keys({...now, ...before}).filter((name) => before[name] !== now[name]);
  return names.length > 0 ? `${listSome(names, 2)} changed` : undefined;
}
