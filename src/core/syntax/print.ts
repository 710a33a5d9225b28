// Writes new data in a file's own style. Existing text is never printed again.
import {isObject} from '../../../runtime/model/values.js';
import {NotEditable} from '../problem.js';
import {indented} from '../text-file.js';
import {COMPUTED, type Style} from './tree.js';

/** An object in a list gets lines of its own beyond this length. */
const LONGEST_ITEM = 90;
const ESCAPES: Record<string, string> = {'\n': '\\n', '\r': '\\r', '\u2028': '\\u2028', '\u2029': '\\u2029'};

export function printString(text: string, {dialect, quote}: Style): string {
  if (dialect === 'json' || dialect === 'yaml') return JSON.stringify(text);
  const escaped = text
    .replace(/[\\\n\r\u2028\u2029]/g, (character) => ESCAPES[character] ?? '\\\\')
    .replaceAll(quote, `\\${quote}`);
  return quote + (dialect === 'coffee' && quote === '"' ? escaped.replaceAll('#{', '\\#{') : escaped) + quote;
}

function printKey(key: string, style: Style): string {
  const isBare = style.dialect === 'yaml' ? /^[a-z][\w-]*$/i.test(key) : /^[a-z_$][\w$]*$/i.test(key);
  return isBare && !style.quoteKeys ? key : printString(key, style);
}

/** `block`: on lines of its own. `bare`: also without braces, as in CoffeeScript and YAML. */
export type Layout = 'inline' | 'block' | 'bare';

/** Text that is printed as it is. */
export class Source {
  constructor(readonly text: string) {}
}

function enclose([open, close]: string, items: string[], style: Style, layout: Layout): string {
  if (items.length === 0) return `${open}${close}`;
  const pad = style.padded ? ' ' : '';
  if (layout === 'inline') return `${open}${pad}${items.join(', ')}${pad}${close}`;
  return `${open}\n${indented(items.join(',\n') + (style.trailingCommas ? ',' : ''), style.indent)}\n${close}`;
}

/** An item of a list that has one on each line. */
export function printItem(value: unknown, style: Style): string {
  const line = printValue(value, style, 'inline');
  return line.length > LONGEST_ITEM && style.dialect === 'js' ? printValue(value, style, 'block') : line;
}

function printList(items: unknown[], style: Style, layout: Layout): string {
  if (layout === 'inline' || !items.some(isObject)) {
    const printed = items.map((item) => printValue(item, style, 'inline'));
    return enclose('[]', printed, style, 'inline');
  }
  const printed = items.map((item) => printItem(item, style));
  if (style.dialect !== 'yaml' || layout !== 'bare') return enclose('[]', printed, style, 'block');
  return `\n${indented(printed.map((item) => `- ${item}`).join('\n'), style.indent)}`;
}

export function printValue(value: unknown, style: Style, layout: Layout): string {
  if (value instanceof Source) return value.text;
  if (value === COMPUTED) throw new NotEditable();
  if (typeof value === 'string') return printString(value, style);
  if (Array.isArray(value)) return printList(value, style, layout);
  if (!isObject(value)) return String(value);

  const entries = Object.entries(value).map(([key, inner]) => printEntry(key, inner, style, layout));
  if (layout === 'bare' && entries.length > 0) return `\n${indented(entries.join('\n'), style.indent)}`;
  return enclose('{}', entries, style, layout);
}

export function printEntry(key: string | number, value: unknown, style: Style, layout: Layout): string {
  if (typeof key === 'number') return layout === 'inline' ? printValue(value, style, layout) : printItem(value, style);
  const text = printValue(value, style, layout);
  return `${printKey(key, style)}:${text.startsWith('\n') ? '' : ' '}${text}`;
}
