// Merges a task's rewrite with the user's unstaged edit of the same file.
import fs from 'node:fs';
import path from 'node:path';
import {cleanEnv, spawnGit} from '../system/git/git.js';
import {withLineEndsOf} from '../workspace/checkout/line-ends.js';

/** Undefined where the two overlap. */
export function mergeRewrite(working: Buffer, staged: Buffer, rewritten: Buffer, scratch: string): Buffer | undefined {
  const base = withLineEndsOf(working, staged, staged);
  const theirs = withLineEndsOf(working, staged, rewritten);
  if (working.equals(base) || working.equals(theirs)) return theirs;
  if (base.equals(theirs)) return working;

  const versions = Object.entries({working, base, theirs});
  for (const [name, content] of versions) fs.writeFileSync(path.join(scratch, name), content);
  const result = spawnGit(['merge-file', '-p', ...versions.map(([name]) => name)], {cwd: scratch, env: cleanEnv()});
  return result.status === 0 ? result.stdout : undefined;
}
