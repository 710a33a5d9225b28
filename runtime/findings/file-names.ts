// Turns the paths that a tool prints into paths from the top of the work tree.
import path from 'node:path';
import {quoteRegExp} from '../model/quote.js';
import {memoised} from './memo.js';

export interface ReportPlace {
  /** The absolute paths that the top of the tree may appear as. The first is where the task ran. */
  tops: string[];
  /** The task's folder, from the top. */
  folder: string;
  /** Takes a path from the top. */
  exists(file: string): boolean;
}

export interface FileNamer {
  fileOf(printed: string): string | null;
  /** The base and the commit may be checked in different places. */
  withoutTops(text: string): string;
}

/** `movedTo` is where the command went from the task's folder. */
export function fileNamer({tops, folder, exists}: ReportPlace, movedTo = ''): FileNamer {
  const isWindows = tops.some((top) => /^([a-z]:|\\\\)/i.test(top));
  const withSlashes = (text: string): string => (isWindows ? text.replaceAll('\\', '/') : text);
  const patterns = tops
    .map((top) => quoteRegExp(withSlashes(top).replace(/\/$/, '')).replaceAll('/', '[\\\\/]'))
    .sort((one, other) => other.length - one.length);
  const anyTop = new RegExp(`(?:file:///?)?(?:${patterns.join('|')})(?:[\\\\/]|(?![\\w.-]))`, isWindows ? 'gi' : 'g');

  const find = (printed: string): string | undefined => {
    const name = withSlashes(printed);
    const starts = [path.posix.join(folder, movedTo), folder, ''];
    const wholePaths = /^(\/|[a-z]:\/|file:)/i.test(name)
      ? [name]
      : starts.map((start) => path.posix.join(withSlashes(tops[0]!), start, name));
    return wholePaths
      .filter((whole) => whole.search(anyTop) === 0)
      .map((whole) => path.posix.normalize(whole.slice(whole.match(anyTop)![0].length)))
      .find((file) => !/^\.\.?(\/|$)|\0/.test(file) && exists(file));
  };
  return {fileOf: memoised((printed) => find(printed) ?? null), withoutTops: (text) => text.replace(anyTop, '')};
}
