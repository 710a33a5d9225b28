// Tests file names against globs, as Git would if it knew extglobs.
import {Minimatch} from 'minimatch';
import {globsOf} from './globs.js';
import {Problem} from '../problem.js';

/** Takes a path from the top of the work tree. */
export type Matcher = (name: string) => boolean;

const AS_GIT = {dot: true, nobrace: true, nocomment: true, nonegate: true, platform: 'linux'} as const;

/** To Git, `?` and [a] stand for one byte, and none beyond ASCII is a letter. So those become private-use characters. */
const asBytes = (text: string): string =>
  Buffer.from(text)
    .toString('latin1')
    .replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(0xe000 + byte.charCodeAt(0)));

function patternMatcher(glob: string): Matcher {
  try {
    const pattern = new Minimatch(asBytes(glob).replace(/\*{3,}/g, '**'), AS_GIT);
    return (name) => pattern.match(asBytes(name));
  } catch {
    throw new Problem(`"${glob}" is not a valid glob.`, 'Check its [ ] and ( ).');
  }
}

function matcherOfGlob(glob: string): Matcher {
  const matches = patternMatcher(glob);
  // Git first tries a pattern as a plain name, of a file or of a folder.
  const folder = glob.endsWith('/') ? glob : `${glob}/`;
  return (name) => name === glob || name.startsWith(folder) || matches(name);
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
  const matchers = include.map(patternMatcher);
  // The top of the work tree has no name, and "**" stands for it.
  if (pattern !== '**' && include.join() === '**') return (folder) => folder === '';
  return (folder) => include.includes(folder) || (folder !== '' && matchers.some((matches) => matches(folder)));
}
