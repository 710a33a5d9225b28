// Reads the content behind the tasks' edits, and works out how each would land in the user's working file.
import path from 'node:path';
import {explain, Problem} from '../model/problem.js';
import {namesOf} from '../model/values.js';
import {removePath} from '../system/files.js';
import {joinRecords, startGit, type Repository} from '../system/git/git.js';
import {letSignalsIn} from '../system/processes/runs.js';
import {EXACT_FLAGS, gitInCopy} from '../workspace/checkout/git-access.js';
import type {Copy} from '../workspace/checkout/location.js';
import type {Edit} from '../workspace/effects/effects.js';
import {
  isSameContent,
  readContent,
  referToContent,
  sharingBytes,
  type FileVersion,
} from '../workspace/effects/file-versions.js';
import {mergeRewrite} from './merge.js';
import {planLanding, type Landing, type Merge, type Rewrite} from './plan.js';

/** For files that a task outside the copy has written: what it left in the user's tree. */
export type KnownVersions = Map<string, FileVersion | 'absent'>;

export function versionAt(top: string, name: string, read = readContent): FileVersion | 'absent' {
  const content = read(top, name);
  return content === 'other' ? 'absent' : content;
}

export async function readRewrites(source: Repository, copy: Copy, edits: Edit[]): Promise<Rewrite[]> {
  if (edits.length === 0) return [];
  const originals = path.join(copy.scratch, 'originals');
  removePath(originals);
  await startGit([...EXACT_FLAGS, 'checkout-index', '--force', `--prefix=${originals}/`, '-z', '--stdin'], {
    ...gitInCopy(source, copy),
    input: joinRecords(namesOf(edits.filter(({old}) => old))),
  }).catch((error: unknown) => {
    throw new Problem(
      `could not read the staged files again: ${explain(error)}`,
      'If `git gc` ran meanwhile, commit again.',
    );
  });
  const rewrites = edits.map((edit) => ({
    ...edit,
    before: versionAt(originals, edit.name, referToContent),
    after: versionAt(copy.top, edit.name, referToContent),
  }));
  // Under a lossy filter, a file that is saved unchanged can still give another blob.
  return rewrites.filter(({old, now, before, after}) => old?.mode !== now?.mode || !isSameContent(before, after));
}

export async function landingsOf(
  {top}: Repository,
  copy: Copy,
  rewrites: Rewrite[],
  known: KnownVersions,
): Promise<Landing[]> {
  const merge: Merge = (working, before, after) => mergeRewrite(working, before, after, copy.scratch);
  const landings: Landing[] = [];
  for (const rewrite of rewrites) {
    await letSignalsIn();
    const before = known.get(rewrite.name) ?? rewrite.before;
    const landing = planLanding({...rewrite, before}, readContent(top, rewrite.name), merge);
    if (landing.kind === 'replace') {
      landing.from = sharingBytes(landing.from, before);
      landing.to = sharingBytes(landing.to, rewrite.after);
    }
    landings.push(landing);
  }
  return landings;
}
