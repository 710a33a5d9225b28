// Tests file names against globs, as Git would if it knew extglobs.
import {globsOf} from './globs.js';
import {Problem} from '../problem.js';
import {quoteRegExp} from '../quote.js';

/** Takes a path from the top of the work tree. */
export type Matcher = (name: string) => boolean;

const GLOB_TOKEN = /\\[^]|\[[!^]?\]?(?:\[:\w+:\]|\\[^]|[^\]\\])*\]|[!*+@?]\(|(?<![^/])\*{2,}(?:\/|$)|\*+(?!\()|[^]/gu;
const NAMED_CLASSES: Record<string, string | undefined> = {
  alnum: 'A-Za-z0-9',
  alpha: 'A-Za-z',
  blank: ' \\t',
  digit: '0-9',
  lower: 'a-z',
  punct: '!-/:-@\\[-`{-~',
  space: ' \\t-\\r',
  upper: 'A-Z',
  xdigit: '0-9A-Fa-f',
};

function classSource(token: string): string {
  const isNegated = /^\[[!^]/.test(token);
  const members = token
    .slice(isNegated ? 2 : 1, -1)
    .replace(/\[:(\w+):\]|\\([^])|[[\]^]/g, (whole, name?: string, escaped: string = whole) => {
      if (name !== undefined) return NAMED_CLASSES[name] ?? '';
      return /\w/.test(escaped) ? escaped : `\\${escaped}`;
    });
  return `(?!/)[${isNegated ? '^' : ''}${members}]`;
}

function tokenSource(token: string): string {
  if (token === '?') return '[^/]';
  if (token.startsWith('\\')) return quoteRegExp(token.slice(1) || token);
  if (token.length > 2 && token.startsWith('[')) return classSource(token);
  if (token.endsWith('*/')) return '(?:[^/]+/)*';
  return token.startsWith('*') ? '[^/]*' : quoteRegExp(token);
}

/** Splits the tokens after an extglob's "(" into its choices, and what follows its ")". */
function splitGroup(tokens: string[]): {choices: string[][]; rest: string[]} | undefined {
  const choices: string[][] = [[]];
  let depth = 0;
  for (const [position, token] of tokens.entries()) {
    if (depth === 0 && token === ')') return {choices, rest: tokens.slice(position + 1)};
    if (depth === 0 && token === '|') choices.push([]);
    else choices.at(-1)!.push(token);
    if (/^[!*+@?]\($/.test(token)) depth++;
    if (token === ')') depth--;
  }
  return undefined;
}

/** `following` is the expression for all that comes after these tokens, which !(a) must look at. */
function sourceOf(tokens: string[], following: string): string {
  const opening = tokens.findIndex((token) => /^[!*+@?]\($/.test(token));
  if (opening === -1) return tokens.map(tokenSource).join('');

  const before = sourceOf(tokens.slice(0, opening), '');
  const sign = tokens[opening]![0]!;
  const group = splitGroup(tokens.slice(opening + 1));
  if (!group) return `${before}${tokenSource(sign)}\\(${sourceOf(tokens.slice(opening + 1), following)}`;
  const after = sourceOf(group.rest, following);
  const choices = `(?:${group.choices.map((choice) => sourceOf(choice, after + following)).join('|')})`;
  if (sign === '!') return `${before}(?!${choices}${after}${following})[^/]*${after}`;
  return `${before}${choices}${sign === '@' ? '' : sign}${after}`;
}

/** To Git, `?` and [a] stand for one byte. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

function expressionOf(glob: string): RegExp {
  const isWholeFolder = /(^|\/)\*{2,}$/.test(glob);
  const tokens = asBytes(isWholeFolder ? glob.replace(/\*+$/, '') : glob).match(GLOB_TOKEN) ?? [];
  const ending = isWholeFolder ? '[^]+$' : '$';
  try {
    return new RegExp(`^${sourceOf(tokens, ending)}${ending}`);
  } catch {
    throw new Problem(`"${glob}" is not a valid glob.`, 'Check its [ ] and ( ).');
  }
}

function matcherOfGlob(glob: string): Matcher {
  const expression = expressionOf(glob);
  // Git first tries a pattern as a plain name, of a file or of a folder.
  const folder = glob.endsWith('/') ? glob : `${glob}/`;
  return (name) => name === glob || name.startsWith(folder) || expression.test(asBytes(name));
}

/** With no patterns, everything matches. */
export function matcherOf(patterns: string[], prefix: string): Matcher {
  if (patterns.length === 0) return () => true;
  const globs = globsOf(patterns, prefix);
  const include = globs.include.map(matcherOfGlob);
  const exclude = globs.exclude.map(matcherOfGlob);
  return (name) => include.some((matches) => matches(name)) && !exclude.some((matches) => matches(name));
}

/** For a glob of folders: it matches those, and not what is in them. */
export function exactMatcherOf(pattern: string, prefix: string): Matcher {
  const {include} = globsOf([pattern], prefix);
  const expressions = include.map(expressionOf);
  // The top of the work tree has no name, and "**" stands for it.
  if (pattern !== '**' && include.join() === '**') return (folder) => folder === '';
  return (folder) =>
    include.includes(folder) || (folder !== '' && expressions.some((each) => each.test(asBytes(folder))));
}
