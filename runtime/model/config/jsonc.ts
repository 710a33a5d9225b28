// Parses JSON as people write it, with comments and trailing commas, and keeps line numbers.
import {Problem} from '../problem.js';

export type JsonNode = {line: number} & (
  | {type: 'array'; items: JsonNode[]}
  | {type: 'object'; members: {key: string; line: number; value: JsonNode}[]}
  | {type: 'string'; raw: string}
  | {type: 'other'}
);

interface Token {
  text: string;
  line: number;
}

const TOKEN = /\s+|\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"|[[\]{}:,]|[^\s[\]{}:,"]+|"/gy;
const DEEPEST = 20;

function tokenise(text: string): Token[] {
  let line = 1;
  const tokens: Token[] = [];
  for (const [token] of text.matchAll(TOKEN)) {
    if (!/^(\s|\/\/|\/\*[^]*\*\/$)/.test(token)) tokens.push({text: token, line});
    // Nothing after an unclosed string can be read, and each later quote would search the line again.
    if (token === '"') break;
    line += token.split('\n').length - 1;
  }
  return [...tokens, {text: '', line: tokens.at(-1)?.line ?? 1}];
}

function describeToken(text: string): string {
  if (text === '') return 'the end of the file';
  if (text.startsWith('/*')) return 'a comment with no end';
  return text === '"' ? 'a string with no closing quote' : text.slice(0, 40);
}

function fixForToken(text: string): string {
  if (/^(<{7}|={7}|>{7})/.test(text)) return 'Resolve the merge conflict.';
  return /^['\u2018\u2019\u201c\u201d]/.test(text) ? 'Use straight double quotes.' : 'Mend the JSON there.';
}

/** `label` names the file in errors. Strings keep their escapes, in `raw`. */
export function parseJsonc(text: string, label: string): JsonNode {
  const tokens = tokenise(text);
  let position = 0;
  const peek = (): Token => tokens[position]!;
  const isString = (): boolean => /^".*"$/s.test(peek().text);

  const expected = (what: string): never => {
    const {text: found, line} = peek();
    throw new Problem(
      `${label}, line ${line}: expected ${what}, but found ${describeToken(found)}.`,
      fixForToken(found),
    );
  };
  const take = (punctuation: string): boolean => peek().text === punctuation && ++position > 0;
  const until = <Item>(closing: string, item: () => Item): Item[] => {
    const items: Item[] = [];
    while (!take(closing)) {
      items.push(item());
      if (!take(',') && peek().text !== closing) expected(`"," or "${closing}"`);
    }
    return items;
  };
  const value = (depth: number): JsonNode => {
    const {text: token, line} = peek();
    if (depth > DEEPEST) {
      throw new Problem(
        `${label}, line ${line}: it is nested deeper than the limit of ${DEEPEST} levels.`,
        'Mend the JSON there.',
      );
    }
    if (take('[')) return {type: 'array', line, items: until(']', () => value(depth + 1))};
    if (take('{')) {
      const members = until('}', () => {
        const key = isString() ? tokens[position++]! : expected('a key in double quotes');
        if (!take(':')) expected('":"');
        return {key: key.text.slice(1, -1), line: key.line, value: value(depth + 1)};
      });
      return {type: 'object', line, members};
    }
    const node: JsonNode = isString() ? {type: 'string', line, raw: token.slice(1, -1)} : {type: 'other', line};
    if (node.type === 'other' && !/^(true|false|null|-?\d[\d.eE+-]*)$/.test(token)) expected('a value');
    position++;
    return node;
  };

  const root = value(0);
  if (peek().text !== '') expected('the end of the file');
  return root;
}
