// The globs of `files` and of update.json: Git's `:(glob)` rules, with braces and extglobs.
import path from 'node:path';
import {Problem} from '../problem.js';
import {quoteGlob} from '../quote.js';
import {configName} from '../wording.js';

/** Patterns from the top of the work tree, with their choices spelled out. */
export interface Globs {
  include: string[];
  exclude: string[];
}

interface Choices {
  start: number;
  end: number;
  choices: string[];
}

const MOST_CHOICES = 1000;
const LONGEST_GLOB = 2000;
const ANY_CASE = '(?i)';
const ONE_OF = /(?<!\\)([@?])\(([^()]*)\)/;
/** The extglobs that stand for endless names, which Git has no way to write. */
const OPEN_ENDED = /(?<!\\)[!*+@?]\([^()]*\)/;

/** "!(a).md" is an extglob, and "!a.md" an exclusion. */
const isExclusion = (pattern: string): boolean => /^!(?!\((?!\?i\)).*\))/s.test(pattern);

/** The innermost {a,b}. Braces with no comma of their own, as in "{src,__{tests}__}", are plain text. */
function findBraces(pattern: string): Choices | undefined {
  const open: number[][] = [];
  for (const {0: token, index} of pattern.matchAll(/\\[^]|[{,}]/g)) {
    if (token === '{') open.push([index]);
    if (token === ',') open.at(-1)?.push(index);
    const marks = token === '}' ? open.pop() : undefined;
    if (!marks || marks.length === 1) continue;
    const choices = marks.map((mark, at) => pattern.slice(mark + 1, marks[at + 1] ?? index));
    return {start: marks[0]!, end: index + 1, choices};
  }
  return undefined;
}

/** The first @(a|b) or ?(a). Within another extglob, a choice does not apply to the pattern as a whole. */
function findOneOf(pattern: string): Choices | undefined {
  const group = ONE_OF.exec(pattern);
  if (!group || /(?<!\\)[!*+]\([^)]*$/.test(pattern.slice(0, group.index))) return undefined;
  const choices = [...group[2]!.split('|'), ...(group[1] === '?' ? [''] : [])];
  return {start: group.index, end: group.index + group[0].length, choices};
}

/** Undefined if the pattern has no choices left. */
function spellOutOnce(pattern: string): string[] | undefined {
  const found = findBraces(pattern) ?? findOneOf(pattern);
  return found?.choices.map((choice) => pattern.slice(0, found.start) + choice + pattern.slice(found.end));
}

function spellOut(pattern: string): string[] {
  const tooLarge = (limit: string): Problem =>
    new Problem(
      `the glob "${pattern.slice(0, 60)}${pattern.length > 60 ? '...' : ''}" ${limit}.`,
      'Write it with * or **, or as a list of globs.',
    );
  if (pattern.length > LONGEST_GLOB) throw tooLarge(`is longer than the limit of ${LONGEST_GLOB} characters`);
  const finished = new Set<string>();
  const pending = new Set([pattern]);
  for (const next of pending) {
    pending.delete(next);
    const choices = spellOutOnce(next);
    if (!choices) finished.add(next);
    for (const choice of choices ?? []) pending.add(choice);
    if (finished.size + pending.size > MOST_CHOICES)
      throw tooLarge(`has more than the limit of ${MOST_CHOICES} choices`);
  }
  return [...finished];
}

function inAnyCase(glob: string): string {
  return glob.replace(/\\[^]|\[[^\]]*\]|([a-z])/gi, (part, letter?: string) =>
    letter ? `[${letter.toLowerCase()}${letter.toUpperCase()}]` : part,
  );
}

function choicesOf(pattern: string): string[] {
  return pattern.startsWith(ANY_CASE) ? spellOut(pattern.slice(ANY_CASE.length)).map(inAnyCase) : spellOut(pattern);
}

function fromTop(pattern: string, prefix: string): string {
  const joined = path.posix.join(quoteGlob(prefix), pattern);
  if (path.posix.isAbsolute(pattern) || /^\.\.(\/|$)/.test(joined)) {
    throw new Problem(`"${pattern}" is not inside the repository.`, `Give a path relative to ${configName()}.`);
  }
  return /^\.\/?$/.test(joined) ? '**' : joined;
}

/** `patterns` are relative to the project, whose folder in the repository is `prefix`. */
export function globsOf(patterns: string[], prefix: string): Globs {
  const resolve = (list: string[]): string[] => list.flatMap(choicesOf).map((pattern) => fromTop(pattern, prefix));
  const included = patterns.filter((pattern) => !isExclusion(pattern));
  const excluded = patterns.filter(isExclusion).map((pattern) => pattern.slice(1));
  return {
    include: resolve(included.length === 0 && excluded.length > 0 ? ['**'] : included),
    exclude: resolve(excluded),
  };
}

function widened(glob: string): string {
  return OPEN_ENDED.test(glob) ? widened(glob.replace(OPEN_ENDED, '*')) : glob;
}

/** What a lone "a/!(b|c).md" leaves out of "a/*.md". */
function negatedBy([glob = '', ...others]: string[]): string[] {
  const [, before, choices, after] = /^((?:[^()]*\/)?[\w.-]*)!\(([^()/]*)\)([^()/]*)$/.exec(glob) ?? [];
  const isExact = choices !== undefined && others.length === 0 && !`${choices}${after}`.includes('**');
  return isExact
    ? choices
        .split('|')
        .filter(Boolean)
        .map((choice) => `${before}${choice}${after}`)
    : [];
}

/** Pathspecs for these globs. With !(a), *(a) or +(a) they may match more, but never less. */
export function pathspecsOf(patterns: string[], prefix: string): string[] {
  const {include, exclude} = globsOf(patterns, prefix);
  const exact = [...exclude.filter((glob) => !OPEN_ENDED.test(glob)), ...negatedBy(include)];
  return [
    ...include.map((glob) => `:(top,glob)${widened(glob)}`),
    ...exact.map((glob) => `:(top,glob,exclude)${glob}`),
  ];
}
