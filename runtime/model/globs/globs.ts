// The globs of `files` and of update.json: Git's `:(glob)` rules, with braces and extglobs.
import path from 'node:path';
import {braceExpand} from 'minimatch';
import {Problem} from '../problem.js';
import {quoteGlob} from '../quote.js';
import {configName} from '../wording.js';

/** Patterns from the top of the work tree, with their choices spelled out. */
export interface Globs {
  include: string[];
  exclude: string[];
}

const MOST_CHOICES = 1000;
const LONGEST_GLOB = 2000;
const ANY_CASE = '(?i)';
const ONE_OF = /(?<!\\)([@?])\(([^()]*)\)/;
/** The extglobs that stand for endless names, which Git has no way to write. */
const OPEN_ENDED = /(?<!\\)[!*+@?]\([^()]*\)/;

/** "!(a).md" is an extglob, and "!a.md" an exclusion. */
const isExclusion = (pattern: string): boolean => /^!(?!\((?!\?i\)).*\))/s.test(pattern);

/** Spells out the first @(a|b) or ?(a). Within another extglob, a choice does not apply to the pattern as a whole. */
function spellOutOnce(pattern: string): string[] | undefined {
  const group = ONE_OF.exec(pattern);
  if (!group || /(?<!\\)[!*+]\([^)]*$/.test(pattern.slice(0, group.index))) return undefined;
  const choices = [...group[2]!.split('|'), ...(group[1] === '?' ? [''] : [])];
  return choices.map((choice) => pattern.slice(0, group.index) + choice + pattern.slice(group.index + group[0].length));
}

/** Git's pathspecs have neither braces nor extglobs. */
function spellOut(pattern: string): string[] {
  const tooLarge = (limit: string): Problem =>
    new Problem(
      `the glob "${pattern.slice(0, 60)}${pattern.length > 60 ? '...' : ''}" ${limit}.`,
      'Write it with * or **, or as a list of globs.',
    );
  if (pattern.length > LONGEST_GLOB) throw tooLarge(`is longer than the limit of ${LONGEST_GLOB} characters`);
  const finished = new Set<string>();
  // As in bash, "${a,b}" would be left alone.
  const pending = new Set(braceExpand(pattern.replace(/\\?\$\{/g, '[$]{'), {braceExpandMax: MOST_CHOICES + 1}));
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
