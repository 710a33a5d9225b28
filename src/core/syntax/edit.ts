// Changes data by splicing text, so that all around it stays as the user wrote it.
import {isDeepStrictEqual} from 'node:util';
import {isObject} from '../../../runtime/model/values.js';
import {NotEditable} from '../problem.js';
import {cut, indentAt, indented, insertLines, nextLine, splice, startsLine} from '../text-file.js';
import {printEntry, printValue, type Layout} from './print.js';
import {entryOf, isContainer, type Container, type Entry, type Style, type Tree} from './tree.js';

export type Path = (string | number)[];

/** Without a value, the entry is removed. `before` places a new entry among the others. */
export interface Edit {
  path: Path;
  value?: unknown;
  before?: string;
}

const BLANKS_AND_COMMENTS = /^(?:\s|\/\/.*|#.*|\/\*[^]*?\*\/)*/;
const REST_OF_LINE = /^(?:[ \t\r]|\/\/.*|#.*|\/\*[^]*?\*\/)*(?:\n|$)/;

const hasBrackets = (text: string, {start}: Container): boolean => '{['.includes(text[start]!);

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
  // A list of objects reads best with one on each line.
  const entry = printEntry(key, value, style, container.kind === 'array' ? 'inline' : layout);
  if (entries.length === 0) return addToEmpty(text, container, entry, style);

  const previous = entries[position - 1];
  const lines = indented(entry, indentAt(text, entries[0]!.start));
  if (layout === 'bare') return insertLines(text, nextLine(text, entries.at(-1)!.end), lines);
  if (!hasBrackets(text, container)) throw new NotEditable();

  const comma = previous ? commaAfter(text, previous) : container.start + 1;
  const line = layout === 'block' ? lineAfter(text, comma ?? previous!.end) : undefined;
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
  if (layout === 'inline' && !hasBrackets(text, container) && isObject(value) && style.dialect === 'yaml')
    throw new NotEditable();
  const printed = printValue(value, style, container.kind === 'array' ? 'inline' : layout).replaceAll(
    '\n',
    `\n${indentAt(text, entry.start)}`,
  );
  // The value may be on the key's line now, and belong below it, or the other way round.
  const afterKey = text.slice(0, entry.value.start).trimEnd();
  if (layout !== 'bare' || !afterKey.endsWith(':'))
    return splice(text, entry.value.start, entry.value.end, printed.trimStart());
  return splice(text, afterKey.length, entry.value.end, printed.startsWith('\n') ? printed : ` ${printed}`);
}

function applyEdit(text: string, root: Tree | undefined, {path, value, before}: Edit, style: Style): string {
  const container = path.slice(0, -1).reduce<Tree | undefined>((tree, key) => entryOf(tree, key)?.value, root);
  if (!isContainer(container)) throw new NotEditable();
  const key = path.at(-1)!;
  const entry = entryOf(container, key);
  if (entry)
    return value === undefined
      ? removeEntry(text, container, entry)
      : replaceValue(text, container, entry, value, style);
  if (value === undefined) throw new NotEditable();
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

/** The fewest edits from one value to another. Removals come last, so that no object runs empty. */
export function editsBetween(before: unknown, after: unknown, path: Path = []): Edit[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (!isObject(before) || !isObject(after)) return [{path, value: after}];
  const own = (object: Record<string, unknown>, key: string): unknown =>
    Object.hasOwn(object, key) ? object[key] : undefined;
  const keys = new Set([...Object.keys(after), ...Object.keys(before)]);
  return [...keys].flatMap((key) => editsBetween(own(before, key), own(after, key), [...path, key]));
}
