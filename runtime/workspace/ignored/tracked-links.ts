// A tracked symlink may name the user's work tree by its absolute path. In the copy, it leads to the copy.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {inspect, removePath} from '../../system/files.js';
import {joinRecords, runGit, type GitOptions} from '../../system/git/git.js';
import {linkTo} from '../../system/platform.js';
import {EXACT_FLAGS} from '../checkout/git-access.js';
import {linkTargetInCopy, type Redirection} from './redirect.js';

/** Looks among `names`, and gives each such link with its new target. `known` are those that Git has not written since. */
export function redirectTrackedLinks(
  redirection: Redirection,
  at: GitOptions,
  names: string[],
  known: [string, string][],
): [name: string, target: string][] {
  const found = names.flatMap((name): [string, string][] => {
    const file = path.join(at.cwd, name);
    if (!inspect(file)?.isSymbolicLink() || isInside(at.cwd, path.resolve(file, '..', fs.readlinkSync(file))))
      return [];
    const target = linkTargetInCopy(file, file, redirection);
    return target === undefined ? [] : [[name, target]];
  });
  const links = [...new Map([...known, ...found])];
  for (const [name, target] of links) {
    removePath(path.join(at.cwd, name));
    linkTo(target, path.join(at.cwd, name));
  }
  // Otherwise Git would show the new target as a change, and a task could stage it.
  const input = joinRecords(found.map(([name]) => name));
  if (input) runGit([...EXACT_FLAGS, 'update-index', '--assume-unchanged', '-z', '--stdin'], {...at, input});
  return links;
}
