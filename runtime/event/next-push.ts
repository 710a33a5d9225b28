// What Git would tell pre-push if the user typed `git push` now.
import {askGit, type GitOptions} from '../system/git/git.js';

/** Undefined on a detached HEAD, or with nowhere to push to. */
export function nextPush(at: GitOptions): {args: string[]; stdin: string} | undefined {
  const ref = askGit(['symbolic-ref', '--quiet', 'HEAD'], at);
  const facts = ref && askGit(['for-each-ref', '--format=%(objectname) %(push:remotename) %(push)', ref], at);
  if (!facts) return undefined;
  const [tip = '', named, tracking] = facts.split(' ');
  const remotes = askGit(['remote'], at)?.split('\n') ?? [];
  const remote = named || (remotes.length === 1 ? remotes[0]! : 'origin');
  const url = askGit(['remote', 'get-url', '--push', '--', remote], at);
  if (!url) return undefined;

  const folder = `refs/remotes/${remote}/`;
  const branch = tracking?.startsWith(folder) ? tracking.slice(folder.length) : ref.slice('refs/heads/'.length);
  const remoteTip = askGit(['rev-parse', '--quiet', '--verify', folder + branch], at) ?? '0'.repeat(tip.length);
  return {args: [remote, url], stdin: `${ref} ${tip} refs/heads/${branch} ${remoteTip}\n`};
}
