// Makes sure that our globs match the files that the old tool's did.
import picomatch from 'picomatch';
import {matcherOf, type Matcher} from '../../../runtime/model/globs/match.js';
import {Problem} from '../problem.js';
import {withoutLoneBraces} from './globs.js';
import {Unconvertible} from './step.js';

const MOST_PIECES = 10;

/** lint-staged uses this library, with these options. */
export const lintStagedMatcher = (glob: string): Matcher =>
  picomatch(withoutLoneBraces(glob), {dot: true, matchBase: !glob.includes('/'), strictBrackets: true});

/** For a tool whose `*` may cross folders. With no slash left in a name, any star does. */
export function starMatcher(glob: string, {crosses, nocase}: {crosses: boolean; nocase: boolean}): Matcher {
  const flat = (text: string): string => (crosses ? text.replaceAll('/', '\u2215') : text);
  const matches = picomatch(flat(withoutLoneBraces(glob)), {dot: true, nocase});
  return (name) => matches(flat(name));
}

/** Names made of a glob's own words. Tools differ on negated extglobs, and files yet to come must match too. */
function namesNear(glob: string): string[] {
  if (!/!\(/.test(glob)) return [];
  const words = [...new Set(glob.match(/[\w-]+/g))].slice(0, MOST_PIECES);
  const stems = ['x', ...words, ...words.map((word) => `${word}x`)];
  const endings = ['', ...words, ...words.map((word) => `.${word}`)];
  const names = stems.flatMap((stem) => endings.flatMap((ending) => [stem + ending, `.${stem}${ending}`]));
  return [...names, ...names.map((name) => `x/${name}`)];
}

/** `names` are the tracked files, from the folder where the globs start. */
export function assertSameFiles(file: string, glob: string, old: () => Matcher, ours: string[], names: string[]): void {
  let differing: string | undefined;
  try {
    const [before, after] = [old(), matcherOf(ours, '')];
    differing = [...names, ...namesNear(glob)].find((name) => before(name) !== after(name));
  } catch (error) {
    if (!(error instanceof Problem || error instanceof SyntaxError || error instanceof TypeError)) throw error;
    throw new Unconvertible(file, `no glob of ours has the meaning of "${glob}"`);
  }
  if (differing !== undefined)
    throw new Unconvertible(file, `no glob of ours has the meaning of "${glob}": ours would differ on ${differing}`);
}
