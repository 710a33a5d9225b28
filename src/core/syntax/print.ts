// Writes new data in a file's own style. Existing text is never printed again.
import {isObject} from '../../../runtime/model/values.js';
import {indented} from '../text-file.js';
import type {Style} from './tree.js';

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

export function printValue(value: unknown, style: Style, layout: Layout): string {
  const pad = style.padded ? ' ' : '';
  if (typeof value === 'string') return printString(value, style);
  if (Array.isArray(value)) {
    return value.length === 0
      ? '[]'
      : `[${pad}${value.map((item) => printValue(item, style, 'inline')).join(', ')}${pad}]`;
  }
  if (!isObject(value)) return String(value);

  const entries = Object.entries(value).map(([key, inner]) => printEntry(key, inner, style, layout));
  if (entries.length === 0) return '{}';
  if (layout === 'inline') return `{${pad}${entries.join(', ')}${pad}}`;
  if (layout === 'bare') return `\n${indented(entries.join('\n'), style.indent)}`;
  return `{\n${indented(entries.join(',\n') + (style.trailingCommas ? ',' : ''), style.indent)}\n}`;
}

export function printEntry(key: string | number, value: unknown, style: Style, layout: Layout): string {
  const text = printValue(value, style, layout);
  if (typeof key === 'number') return text;
  return `${printKey(key, style)}:${text.startsWith('\n') ? '' : ' '}${text}`;
}
