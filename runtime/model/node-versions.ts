// The versions of Node that a project asks for, in a form that sh can compare.
import type Comparator from 'semver/classes/comparator.js';
import Range from 'semver/classes/range.js';
import validRange from 'semver/ranges/valid.js';

/** From a version up to, but not including, another. 20.17.1 is 20017001. */
type Span = [from: number, below: number];

const NO_END = 999_000_000;
/** What the runtime itself needs. */
const OLDEST_NODE = '>=20';
/** The names of Node 4, 6, 8 and so on. */
const LTS_NAMES = 'argon boron carbon dubnium erbium fermium gallium hydrogen iron jod krypton'.split(' ');

function spanOf({operator, value, semver: {major, minor, patch}}: Comparator): Span {
  if (value === '') return [0, NO_END];
  const at = (major * 1000 + minor) * 1000 + patch;
  const spans: Record<string, Span> = {'>=': [at, NO_END], '>': [at + 1, NO_END], '<=': [0, at + 1], '<': [0, at]};
  return spans[operator] ?? [at, at + 1];
}

function intersect(one: Span[], other: Span[]): Span[] {
  return one
    .flatMap(([from, below]) => other.map(([start, end]): Span => [Math.max(from, start), Math.min(below, end)]))
    .filter(([from, below]) => from < below);
}

/** What is no range, such as "lts/*", rules nothing out. */
function spansOf(text: string): Span[] {
  const named = LTS_NAMES.indexOf(text.toLowerCase().replace(/^lts[/-]/, ''));
  const range = new Range(validRange(named === -1 ? text : String(4 + 2 * named)) ?? '*');
  return range.set.flatMap((comparators) => comparators.map((comparator) => [spanOf(comparator)]).reduce(intersect));
}

/** The version in the text of an .nvmrc or .node-version. */
export function versionInFile(text: string): string {
  const lines = text.split('\n').map((line) => line.replace(/#.*/, '').trim());
  return lines.find((line) => line !== '' && !line.includes('=')) ?? '';
}

/**
 * The versions at which the Node on PATH is kept, as "FROM-BELOW ...". The project's ranges count
 * only if `installing`, the version to fall back on, meets them.
 */
export function wantedVersions(ranges: string[], installing: string): string {
  const wanted = [OLDEST_NODE, ...ranges].map(spansOf).reduce(intersect);
  const isMet = intersect(wanted, spansOf(installing)).length > 0;
  return (isMet ? wanted : spansOf(OLDEST_NODE)).map((span) => span.join('-')).join(' ');
}
