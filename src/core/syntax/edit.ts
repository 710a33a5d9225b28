// Changes data by splicing text, so that all around it stays as the user wrote it.
import {isObject} from '../../../runtime/model/values.js';
import {NotEditable} from '../problem.js';
import {cut, indentAt, indented, insertLines, lineStart, nextLine, splice, startsLine} from '../text-file.js';
import {printEntry, printItem, printValue, Source, type Layout} from './print.js';
import {entryOf, isContainer, type Container, type Entry, type Style, type Tree} from './tree.js';

export type Path = (string | number)[];

/** Without a value, the entry is removed. */
export interface Edit {
  path: Path;
  value?: unknown;
  /** Places a new property before this one. */
  before?: string;
  /** In a list: adds an item at that position, and replaces none. */
  inserts?: boolean;
  /** The present text moves into the new object, under this key, with its comments and code. */
  movesTo?: string;
}

const BLANKS_AND_COMMENTS = /^(?:\s|\/\/.*|#.*|\/\*[^]*?\*\/)*/;
const REST_OF_LINE = /^(?:[ \t\r]|\/\/.*|#.*|\/\*[^]*?\*\/)*(?:\n|$)/;

const hasBrackets = (text: string, {start}: Container): boolean => '{[('.includes(text[start]!);

/** In YAML: a list with a dash before each item. */
const hasDashes = (text: string, container: Container): boolean =>
  container.kind === 'array' && text[container.start] === '-';

/** The position just after the comma that follows an entry, if one does. */
function commaAfter(text: string, {end}: Entry): number | undefined {
  const next = end + BLANKS_AND_COMMENTS.exec(text.slice(end))![0].length;
  return text[next] === ',' ? next + 1 : undefined;
}

/** The start of the next line, if only comments stand between. */
export function lineAfter(text: string, position: number): number | undefined {
  const rest = REST_OF_LINE.exec(text.slice(position));
  return rest ? position + rest[0].length : undefined;
}

function layoutOf(text: string, container: Container): Layout {
  if (!container.entries.every(({start}) => startsLine(text, start))) return 'inline';
  if (!hasBrackets(text, container)) return 'bare';
  return 'block';
}

function addToEmpty(text: string, container: Container, entry: string, style: Style): string {
  const indent = indentAt(text, container.start);
  const lines = indented(entry + (style.trailingCommas ? ',' : ''), indent + style.indent);
  const closing = container.end - 1;
  if (startsLine(text, closing)) return insertLines(text, text.lastIndexOf('\n', closing) + 1, lines);
  return splice(text, text.slice(0, closing).trimEnd().length, closing, `\n${lines}\n${indent}`);
}

function addDashed(text: string, {start, entries}: Container, position: number, value: unknown, style: Style): string {
  const previous = entries[position - 1];
  const at = previous ? nextLine(text, previous.end) : lineStart(text, start);
  return insertLines(text, at, `${indentAt(text, start)}- ${printItem(value, style)}`);
}

/** A list on one line gets a line for each item once it holds objects. Undefined if that would lose a comment. */
function spreadOut(text: string, list: Container, position: number, value: object, style: Style): string | undefined {
  const items = list.entries.map(({start, end}) => text.slice(start, end));
  const compact = (source: string): string => source.replace(/[ \t,]/g, '');
  if (style.dialect === 'yaml' || compact(text.slice(list.start + 1, list.end - 1)) !== compact(items.join('')))
    return undefined;
  const all = items.map<object>((item) => new Source(item)).toSpliced(position, 0, value);
  const printed = printValue(all, style, 'block').replaceAll('\n', `\n${indentAt(text, list.start)}`);
  return splice(text, list.start, list.end, printed);
}

/** Adds an entry at `position` among the others. */
export function addEntry(
  text: string,
  container: Container,
  position: number,
  key: string | number,
  value: unknown,
  style: Style,
): string {
  const {entries} = container;
  const layout = layoutOf(text, container);
  if (hasDashes(text, container)) return addDashed(text, container, position, value, style);
  const entry = printEntry(key, value, style, layout);
  if (entries.length === 0) return addToEmpty(text, container, entry, style);

  const previous = entries[position - 1];
  const lines = indented(entry, indentAt(text, entries[0]!.start));
  if (layout === 'bare') return insertLines(text, nextLine(text, entries.at(-1)!.end), lines);
  if (!hasBrackets(text, container)) throw new NotEditable();

  const comma = previous ? commaAfter(text, previous) : container.start + 1;
  const line = layout === 'block' ? lineAfter(text, comma ?? previous!.end) : undefined;
  if (line === undefined && isObject(value) && !(value instanceof Source) && container.kind === 'array') {
    const spread = spreadOut(text, container, position, value, style);
    if (spread !== undefined) return spread;
  }
  if (line === undefined) {
    const at = previous?.end ?? entries[0]!.start;
    const inline = printEntry(key, value, style, 'inline');
    return splice(text, at, at, previous ? `, ${inline}` : `${inline}, `);
  }
  if (comma !== undefined) return insertLines(text, line, `${lines},`);
  return splice(insertLines(text, line, lines), previous!.end, previous!.end, ',');
}

export function removeEntry(text: string, container: Container, entry: Entry): string {
  const {entries, start, end} = container;
  if (hasDashes(text, container)) return cut(text, text.lastIndexOf('-', entry.start - 1), entry.end);
  const comma = commaAfter(text, entry);
  if (entries.length === 1) {
    if (!hasBrackets(text, container)) return splice(text, entry.start, entry.end, '{}');
    const around = text.slice(start + 1, entry.start) + text.slice(comma ?? entry.end, end - 1);
    if (around.trim() === '') return splice(text, start + 1, end - 1);
  }
  if (comma !== undefined && comma <= end) return cut(text, entry.start, comma);

  const previous = entries[entries.indexOf(entry) - 1];
  const previousComma = previous && commaAfter(text, previous);
  if (previousComma === undefined) return cut(text, entry.start, entry.end);
  if (!startsLine(text, entry.start)) return splice(text, previousComma - 1, entry.end);
  return splice(cut(text, entry.start, entry.end), previousComma - 1, previousComma);
}

function replaceValue(text: string, container: Container, entry: Entry, value: unknown, style: Style): string {
  const layout = layoutOf(text, container);
  const isItem = container.kind === 'array';
  if (layout === 'inline' && !isItem && !hasBrackets(text, container) && isObject(value) && style.dialect === 'yaml')
    throw new NotEditable();
  const fresh = isItem ? printEntry(0, value, style, layout) : printValue(value, style, layout);
  const printed = fresh.replaceAll('\n', `\n${indentAt(text, entry.start)}`);
  // The value may be on the key's line now, and belong below it, or the other way round.
  const afterKey = text.slice(0, entry.value.start).trimEnd();
  if (layout !== 'bare' || !afterKey.endsWith(':'))
    return splice(text, entry.value.start, entry.value.end, printed.trimStart());
  return splice(text, afterKey.length, entry.value.end, printed.startsWith('\n') ? printed : ` ${printed}`);
}

/** The text of a value, indented as if its key began the line. */
function sourceOf(text: string, {start, value}: Entry): Source {
  const from = startsLine(text, value.start) ? lineStart(text, value.start) - 1 : value.start;
  return new Source(text.slice(from, value.end).replaceAll(`\n${indentAt(text, start)}`, '\n'));
}

function applyEdit(text: string, root: Tree | undefined, edit: Edit, style: Style): string {
  const {path, value, before, inserts, movesTo} = edit;
  const container = path.slice(0, -1).reduce<Tree | undefined>((tree, key) => entryOf(tree, key)?.value, root);
  if (!isContainer(container)) throw new NotEditable();
  const key = path.at(-1)!;
  if (inserts) return addEntry(text, container, key as number, key, value, style);

  const entry = entryOf(container, key);
  if (value === undefined) {
    if (!entry) throw new NotEditable();
    return removeEntry(text, container, entry);
  }
  if (entry) {
    const next = movesTo ? {...(value as object), [movesTo]: sourceOf(text, entry)} : value;
    return replaceValue(text, container, entry, next, style);
  }
  const position = container.entries.findIndex((other) => before !== undefined && other.key === before);
  return addEntry(text, container, position === -1 ? container.entries.length : position, key, value, style);
}

/** `locate` finds the data in the text, which moves with each edit. */
export function applyEdits(
  text: string,
  locate: (text: string) => Tree | undefined,
  edits: Edit[],
  style: Style,
): string {
  return edits.reduce((current, edit) => applyEdit(current, locate(current), edit, style), text);
}
