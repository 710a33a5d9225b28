// The two sides of a file that Git could not merge.
const HUNK = /^<{7}(?: .*)?\n([^]*?)(?:^\|{7}(?: .*)?\n[^]*?)?^={7}\n([^]*?)^>{7}(?: .*)?$\n?/gm;

export const hasConflict = (text = ''): boolean => text.search(HUNK) !== -1;

export const sidesOf = (text: string): [ours: string, theirs: string] => [
  text.replace(HUNK, '$1'),
  text.replace(HUNK, '$2'),
];

/** Only the lines in conflict, of each side. */
export const conflictingLinesOf = (text: string): string[] =>
  [1, 2].map((side) => JSON.stringify([...text.matchAll(HUNK)].map((hunk) => hunk[side])));
