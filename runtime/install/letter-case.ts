// Warns of a glob that would match a file but for its letter case, and so never starts its task or command.
import type {Binding} from '../model/config/bindings.js';
import {WATCH_FILE, type Watch} from '../model/config/watch-list.js';
import {matcherOf} from '../model/globs/match.js';
import {seenFrom} from '../model/paths.js';

function nearMisses(place: string, patterns: string[], prefix: string, files: () => string[]): string[] {
  return patterns.flatMap((pattern) => {
    const glob = pattern.replace(/^!(?!\()/, '');
    if (glob.startsWith('(?i)') || files().some(matcherOf([glob], prefix))) return [];
    const near = files().find(matcherOf([`(?i)${glob}`], prefix));
    return near === undefined
      ? []
      : `${place}: "${pattern}" matches no file, since ${seenFrom(prefix, near)} differs in letter case. Correct it.`;
  });
}

/** `files` lists the repository, from the top of the work tree. */
export function letterCaseAdvice(
  bindings: Binding[],
  watches: Watch[],
  prefix: string,
  files: () => string[],
): string[] {
  return [
    ...watches.flatMap((watch) => nearMisses(WATCH_FILE, watch.files, prefix, files)),
    ...bindings.flatMap(({target, hook, files: own, tasks}) =>
      nearMisses(`githooks.${target}, ${hook}`, [...own, ...tasks.flatMap((task) => task.files)], prefix, files),
    ),
  ];
}
