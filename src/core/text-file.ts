// A user's file as text, and back, with its encoding and line ends as they were.
import {isUtf8} from 'node:buffer';
import {getBOMEncoding} from '@exodus/bytes/encoding-lite.js';
import {Problem} from './problem.js';

/** A file that we edit keeps its other bytes, and Latin-1 gives back any. */
function encodingOf(bytes: Buffer): string {
  const [first, second] = bytes;
  const isWide = bytes.length % 2 === 0 && !first !== !second;
  if (isWide) return first ? 'utf-16le' : 'utf-16be';
  return getBOMEncoding(bytes) ?? (isUtf8(bytes) ? 'utf-8' : 'latin1');
}

/** The runtime takes any file without a BOM for UTF-8. */
export const isReadByRuntime = (bytes: Buffer): boolean => encodingOf(bytes) === (getBOMEncoding(bytes) ?? 'utf-8');

function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  // To a TextDecoder, "latin1" means Windows-1252.
  return encoding === 'latin1' ? bytes.toString(encoding) : new TextDecoder(encoding).decode(bytes);
}

function lineEndOf(text: string): string {
  if (text.includes('\r\n') && !/(?<!\r)\n/.test(text)) return '\r\n';
  return text.includes('\r') && !text.includes('\n') ? '\r' : '\n';
}

/** Line ends become "\n", unless the file mixes them. */
export function toText(bytes: Buffer): string {
  const text = decode(bytes);
  return text.replaceAll(lineEndOf(text), '\n');
}

const beyondAscii = (text: string): string => text.replace(/\p{ASCII}/gu, '');

/** Encodes `text` in the manner of `original`. `name` is for the message. */
export function toBytes(text: string, original?: Buffer, name = 'a file'): Buffer {
  if (!original) return Buffer.from(text);
  const [before, encoding, bom] = [decode(original), encodingOf(original), getBOMEncoding(original)];
  // We only keep such a file's bytes. Which characters they stand for is a guess, and Node reads them as UTF-8.
  const added =
    encoding === 'latin1' && [...beyondAscii(before)].reduce((rest, old) => rest.replace(old, ''), beyondAscii(text));
  if (added)
    throw new Problem(
      `${name} is not in UTF-8, so "${added}" cannot be written to it.`,
      'Save it as UTF-8, and run this again. Nothing was written.',
    );
  const content = (bom ? '\uFEFF' : '') + text.replaceAll('\n', lineEndOf(before));
  return encoding === 'utf-16be'
    ? Buffer.from(content, 'utf16le').swap16()
    : Buffer.from(content, encoding as BufferEncoding);
}

export function splice(text: string, start: number, end: number, insert = ''): string {
  return text.slice(0, start) + insert + text.slice(end);
}

export function lineStart(text: string, position: number): number {
  return position === 0 ? 0 : text.lastIndexOf('\n', position - 1) + 1;
}

/** Where the next line starts. */
export function nextLine(text: string, position: number): number {
  return text.indexOf('\n', position) + 1 || text.length;
}

export function indentAt(text: string, position: number): string {
  return /^[ \t]*/.exec(text.slice(lineStart(text, position), position + 1))![0];
}

export function startsLine(text: string, position: number): boolean {
  return text.slice(lineStart(text, position), position).trim() === '';
}

export function indented(text: string, indent: string): string {
  return text.replace(/(?<=^|\n)(?=[^\r\n])/g, indent);
}

/** Inserts whole lines at the start of a line, or after a last line that has no line end. */
export function insertLines(text: string, position: number, lines: string): string {
  const isOpenEnd = position === text.length && text !== '' && !text.endsWith('\n');
  return splice(text, position, position, isOpenEnd ? `\n${lines}` : `${lines}\n`);
}

/** Removes a span, and its lines too if nothing else is on them. */
export function cut(text: string, start: number, end: number): string {
  const after = nextLine(text, end);
  if (!startsLine(text, start) || text.slice(end, after).trim() !== '') {
    return splice(text, start, end + /^[ \t]*/.exec(text.slice(end))![0].length);
  }
  const from = lineStart(text, start);
  return splice(text, text[after - 1] === '\n' ? from : Math.max(from - 1, 0), after);
}
