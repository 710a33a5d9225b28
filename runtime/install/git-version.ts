// The oldest Git that the hooks run on.
import {Problem} from '../model/problem.js';
import {ownCommand} from '../model/wording.js';
import {askGit} from '../system/git/git.js';

const [OLDEST_MAJOR, OLDEST_MINOR] = [2, 28];

/** Takes what `git --version` prints. Without any Git, there is no repository to install into. */
export function assertGitVersion(printed = askGit(['--version'], {cwd: '.'}) ?? ''): void {
  const [version, major, minor] = /(\d+)\.(\d+)\S*/.exec(printed) ?? [];
  if (!version || (Number(major) - OLDEST_MAJOR || Number(minor) - OLDEST_MINOR) >= 0) return;
  throw new Problem(
    `the hooks need Git ${OLDEST_MAJOR}.${OLDEST_MINOR} or later, and this is Git ${version}.`,
    `Upgrade Git, then run \`${ownCommand('install')}\`.`,
  );
}
