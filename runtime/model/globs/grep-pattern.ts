// Turns a JavaScript regular expression into one for `grep -E` that means the same, or refuses it.
import {explain, Problem} from '../problem.js';

type Refuse = (why: string) => never;

const CLASSES: Record<string, string | undefined> = {d: '0-9', w: 'A-Za-z0-9_', s: '[:space:]'};
const ESCAPE = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|.)/.source;
const TOKEN = new RegExp(String.raw`\[\^?(?:\[:\w+:\]|\\.|[^\]\\])*\]|${ESCAPE}|\(\?.?|[*+?}]\?`, 'g');
const MEMBER = new RegExp(String.raw`\[:\w+:\]|\\[dws]|(${ESCAPE}|.)(?:-(?!\\[dws])(${ESCAPE}|.))?`, 'g');

/** The one character that a token such as \. or \x41 stands for. */
function characterOf(token: string, refuse: Refuse): string {
  if (!token.startsWith('\\')) return token;
  if (token === '\\t') return '\t';
  if (/^\\[^\da-z]$/i.test(token)) return token[1]!;
  const code = parseInt(token.slice(2), 16);
  return code >= 32 ? String.fromCharCode(code) : refuse(`has ${token}, which grep does not know`);
}

/** In brackets, grep knows no escapes: "]" must come first, "-" last, and "^" and "[" late. */
function bracket(token: string, refuse: Refuse): string {
  const opening = token.startsWith('[^') ? '[^' : '[';
  const content = token.slice(opening.length, -1);
  if (token === '[^]' || (opening === '[' && ['d', 'w', 's'].some((name) => hasBoth(content, name)))) return '.';
  if (/^\\[DWS]$/.test(content)) return `${opening === '[' ? '[^' : '['}${CLASSES[content[1]!.toLowerCase()]}]`;
  const members = [...content.matchAll(MEMBER)].map(([whole, from, to]) => {
    if (from === undefined) return CLASSES[whole[1]!] ?? whole;
    const member = [from, ...(to ? [to] : [])].map((end) => characterOf(end, refuse)).join('-');
    return to && /^[\]^-]|[\][]$/.test(member) ? refuse(`has the range ${whole}, which grep would misread`) : member;
  });
  const rank = (member: string): number => (member === ']' ? -1 : ['[', '^', '-'].indexOf(member) + 1);
  const text = [...new Set(members)].sort((one, other) => rank(one) - rank(other)).join('');
  if (text === '') return refuse('has [], which matches nothing');
  if (opening === '[' && text.startsWith('^')) return text === '^' ? '\\^' : '[-^]';
  return `${opening}${text}]`;
}

const hasBoth = (content: string, name: string): boolean =>
  [name, name.toUpperCase()].every((letter) => content.match(/\\./g)?.includes(`\\${letter}`));

function escapeForGrep(token: string, refuse: Refuse): string {
  if (/^\\[dws]$/i.test(token)) return bracket(`[${token}]`, refuse);
  if (/^\\[bB1-9]$/.test(token)) return token;
  return characterOf(token, refuse).replace(/[\\^$.*+?()[{|]/, '\\$&');
}

/** `option` names the pattern in errors. With `isTakenOut`, the match itself is used, and not only whether there is one. */
export function extendedRegExp(option: string, pattern: unknown, isTakenOut = false): string {
  const source = pattern instanceof RegExp ? pattern.source : pattern;
  const refuse: Refuse = (why) => {
    throw new Problem(`${option} ${why}.`, 'Give a regular expression for one line that `grep -E` understands.');
  };
  if (typeof source !== 'string' || source === '' || source.includes('\n')) return refuse('is not a pattern');
  if (pattern instanceof RegExp && /[vy]/.test(pattern.flags)) refuse(`has the flags "${pattern.flags}"`);
  try {
    new RegExp(source.replace(/\[:\w+:\]/g, 'a'));
  } catch (error) {
    refuse(`is not valid: ${explain(error)}`);
  }
  return source.replace(TOKEN, (token) => {
    if (token.startsWith('[')) return bracket(token, refuse);
    if (token.startsWith('(')) return token === '(?:' ? '(' : refuse('names a group, or looks ahead or behind');
    // In a string, these are grep's own ends of a word.
    if (token.startsWith('\\'))
      return typeof pattern === 'string' && /[<>]/.test(token) ? token : escapeForGrep(token, refuse);
    return isTakenOut ? refuse(`has the lazy ${token}, and grep takes the longest match`) : token[0]!;
  });
}
