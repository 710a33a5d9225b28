// The versions of Node that a project asks for, in a form that sh can compare.

/** From a version up to, but not including, another. 20.17.1 is 20017001. */
type Span = [from: number, below: number];

const UNITS = [1_000_000, 1000, 1];
const NO_END = 999_000_000;
const EVERY: Span = [0, NO_END];
/** What the runtime itself needs. */
const OLDEST_NODE = '>=20';
const LTS_NAMES = ['argon', 'boron', 'carbon', 'dubnium', 'erbium', 'fermium', 'gallium', 'hydrogen', 'iron', 'jod'];
const COMPARATOR = /^(>=|<=|>|<|=|\^|~>?)?v?(?:[*x]|(\d+)(?:\.(?:[*x]|(\d+)))?(?:\.(?:[*x]|(\d+)))?)(?:[-+].*)?$/i;

/** Undefined if it is not a comparator of semver, such as ">=20.1" or "22.x". */
function spanOf(comparator: string): Span | undefined {
  const [isValid, operator = '=', ...fields] = COMPARATOR.exec(comparator) ?? [];
  if (!isValid) return undefined;
  const parts = fields.filter((field) => field !== undefined).map(Number);
  if (parts.length === 0) return EVERY;
  const valueOf = (length: number): number =>
    parts.slice(0, length).reduce((sum, part, at) => sum + part * UNITS[at]!, 0);
  const after = (length: number): number => valueOf(length) + UNITS[Math.min(length, parts.length) - 1]!;
  const spans: Record<string, Span> = {
    '=': [valueOf(3), after(3)],
    '>=': [valueOf(3), NO_END],
    '>': [after(3), NO_END],
    '<=': [0, after(3)],
    '<': [0, valueOf(3)],
    '^': [valueOf(3), after(1)],
  };
  return spans[operator] ?? [valueOf(3), after(2)];
}

function intersect(one: Span[], other: Span[]): Span[] {
  return one
    .flatMap(([from, below]) => other.map(([start, end]): Span => [Math.max(from, start), Math.min(below, end)]))
    .filter(([from, below]) => from < below);
}

/** What cannot be understood, such as "lts/*", rules nothing out. */
function spansOf(range: string): Span[] {
  const named = [...LTS_NAMES, 'krypton'].indexOf(range.toLowerCase().replace(/^lts[/-]/, ''));
  if (named !== -1) return spansOf(String(4 + 2 * named));
  return range.split('||').flatMap((choice) =>
    choice
      .replace(/(\S+) +- +(\S+)/, '>=$1 <=$2')
      .replace(/([<>=^~]) +/g, '$1')
      .trim()
      .split(/\s+/)
      .map((comparator) => [spanOf(comparator) ?? EVERY])
      .reduce(intersect),
  );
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
