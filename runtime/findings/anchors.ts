// Describes a problem in ways that are the same on the base and in the commit. Problems that share an anchor are one.
import {hunkAtLine, type DiffHunk, type HunkSide, type TreeChanges} from './changes.js';
import {memoised, textNumberer} from './memo.js';
import type {Finding} from './report.js';

export interface Anchored {
  /** Stands for the file, rule, severity and message. */
  kind: number;
  /** How far a limit is exceeded, where the message says so. */
  excess: number;
  /** Its place by each of the ANCHOR_ORDER's methods that applies. */
  anchors: Partial<Record<(typeof ANCHOR_ORDER)[number], string>>;
}

/** From the surest on, so that an old problem excuses itself before it can excuse a like one. */
export const ANCHOR_ORDER = ['line', 'movedWithPrevious', 'movedWithNext', 'hunk', 'top'] as const;

/** Line numbers, and the excerpt that markdownlint adds. */
const EMBEDDED_POSITION = /\[Context: .*|\b(?:line|column|col):? \d+|(\.[a-z]{1,6}):\d+(?::\d+)?|\(\d+[:,]\d+\)/gi;
const EMBEDDED_EXCESS =
  /(too (?:many [a-z]+|deeply|high)\.? \(|(?:complexity|length) (?:of|from) |Line length \[Expected: \d+; Actual: )(\d+)/i;
/** It is reported on whichever line is the first too many. */
const WHOLE_FILE_RULE = /(^|\()max-lines\)?$/;
const NEIGHBOUR_REACH = 4;
const QUOTED_TYPE = /(?<!\w)'[^']*'|`[^`]*`/g;

/**
 * tsc lists a union's members in the order in which it met them, which any other file can change. That order also
 * decides which members a long union shows, and which one the sentences after it explain.
 */
function withSortedUnions(message: string): string {
  const union = message.indexOf(' | ');
  if (union < 0) return message;
  const sentenceEnd = message.indexOf("'. ", union);
  return message.slice(0, sentenceEnd < 0 ? undefined : sentenceEnd + 2).replace(QUOTED_TYPE, (type) => {
    if (!type.includes(' | ')) return type;
    return type.includes('...') ? '#' : (type.match(/[^\s'`|;,()<>[\]{}]+/g) ?? []).sort().join(' ');
  });
}

/** Gives a function that spells the old and the new name of a renamed file alike, however much of its path is given. */
export function renameSpeller(changes: TreeChanges): (text: string) => string {
  const spellings = new Map<string, string>();
  for (const [name, {oldName}] of changes) {
    for (const parts of name === oldName ? [] : [name.split('/'), oldName.split('/')]) {
      for (const ending of parts.map((_, start) => parts.slice(start).join('/'))) {
        spellings.set(ending, name);
        if (ending.includes('/')) spellings.set(ending.replace(/\.\w+$/, ''), name);
      }
    }
  }
  if (spellings.size === 0) return (text) => text;
  return (text) => text.replace(/[^\s'"`()<>,:;]*[^\s'"`()<>,:;.]|\.+/g, (word) => spellings.get(word) ?? word);
}

/** Gives a function for the problems of both sides of these changes. */
export function anchorer(changes: TreeChanges): (problem: Finding, side: keyof DiffHunk) => Anchored {
  const newNames = new Map([...changes].map(([name, {oldName}]) => [oldName, name]));
  const respell = renameSpeller(changes);
  const numberOf = textNumberer();
  const blank = numberOf('');
  const codeOf = (line: string): number => numberOf(/[\w\x80-\uffff]/.test(line) ? line.replace(/[\s'"`;,]/g, '') : '');
  // Once for each hunk, since one long line may have many problems.
  const codesOf = memoised(({lines}: HunkSide) => lines.map(codeOf));
  const gistOf = memoised((message: string) => ({
    text: withSortedUnions(respell(message.replace(EMBEDDED_POSITION, '$1#'))).replace(EMBEDDED_EXCESS, '$1#'),
    excess: Number(EMBEDDED_EXCESS.exec(message)?.[2] ?? 0),
  }));

  const anchorsOf = (hunks: DiffHunk[], side: keyof DiffHunk, line: number): Anchored['anchors'] => {
    const position = hunkAtLine(hunks, side, line);
    const hunk = hunks[position]?.[side] ?? {start: 0, lines: []};
    const offset = line - hunk.start;
    if (offset >= hunk.lines.length) return {line: `${position}+${offset - hunk.lines.length}`};
    const anchors: Anchored['anchors'] = {hunk: String(position)};
    if (hunk.lines.length === 1) return anchors;
    // One line that went and a like one that came are a swap. With a neighbour, they are a block that moved.
    const codes = codesOf(hunk);
    const previous = codes.slice(Math.max(0, offset - NEIGHBOUR_REACH), offset).findLast((code) => code !== blank);
    const next = codes.slice(offset + 1, offset + 1 + NEIGHBOUR_REACH).find((code) => code !== blank);
    if (previous !== undefined) anchors.movedWithPrevious = `${previous} ${codes[offset]}`;
    if (next !== undefined) anchors.movedWithNext = `${codes[offset]} ${next}`;
    return anchors;
  };

  return ({file, line, column, rule, message, isWarning}, side) => {
    const name = side === 'before' ? (newNames.get(file) ?? file) : file;
    const {hunks} = changes.get(name) ?? {hunks: []};
    const {text, excess} = gistOf(message);
    const kind = numberOf(`${name}\0${rule}\0${isWarning}\0${text}`);
    if (line === 0 || WHOLE_FILE_RULE.test(rule)) return {kind, excess, anchors: {top: ''}};
    const anchors = hunks ? anchorsOf(hunks, side, line) : {};
    // What concerns a whole file is often reported at its start, whichever line is first.
    if (hunks && line === 1 && column <= 1) anchors.top = '';
    return {kind, excess, anchors};
  };
}
