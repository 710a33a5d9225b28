// Turns a JavaScript regular expression into one for `grep -E`.
import {explain, Problem} from '../problem.js';

const CLASSES: Record<string, string | undefined> = {d: '0-9', w: 'A-Za-z0-9_', s: '[:space:]'};

/** grep lacks shorthands such as \d. `option` names the pattern in errors. */
export function extendedRegExp(option: string, pattern: unknown): string {
  const source = pattern instanceof RegExp ? pattern.source : pattern;
  const refuse = (why: string): never => {
    throw new Problem(`${option} ${why}.`, 'Give a regular expression that `grep -E` understands.');
  };
  if (typeof source !== 'string' || source === '') return refuse('is not a pattern');
  try {
    new RegExp(source.replace(/\[:\w+:\]/g, 'a'));
  } catch (error) {
    refuse(`is not valid: ${explain(error)}`);
  }
  return source.replace(/\[\^?(?:\[:\w+:\]|\\.|[^\]\\])+\]|\\.|\(\?.?|[*+?}]\?/g, (token) => {
    if (token.startsWith('[')) return bracket(token);
    if (token.startsWith('(')) return token === '(?:' ? '(' : refuse('looks ahead or behind');
    if (!token.startsWith('\\')) return token[0]!;
    const members = CLASSES[token[1]!.toLowerCase()];
    if (members) return `[${/[A-Z]/.test(token) ? '^' : ''}${members}]`;
    return /[-/:#!@ ]/.test(token[1]!) ? token[1]! : token;
  });
}

/** In brackets, grep knows no escapes: "]" must come first, and "-" last. */
function bracket(token: string): string {
  const opening = token.startsWith('[^') ? '[^' : '[';
  const placed = {']': '', '-': ''};
  const members = token.slice(opening.length, -1).replace(/\\(.)|-$/g, (_, escaped: string = '-') => {
    if (escaped !== ']' && escaped !== '-') return CLASSES[escaped] ?? escaped;
    placed[escaped] = escaped;
    return '';
  });
  return `${opening}${placed[']']}${members}${placed['-']}]`;
}
