// Merges a task's rewrite into the user's working file, or leaves that file as it is.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, realPath} from '../system/files.js';
import {cleanEnv, spawnGit, type Repository} from '../system/git.js';

/** With autocrlf, the working file's line ends may differ from those of a checkout. */
function withLineEndsOf(working: Buffer, staged: Buffer, content: Buffer): Buffer {
  const wantsCrlf = working.includes('\r\n');
  if (wantsCrlf === staged.includes('\r\n') || staged.includes(0)) return content;
  return Buffer.from(content.toString('latin1').replace(/\r?\n/g, wantsCrlf ? '\r\n' : '\n'), 'latin1');
}

function mergeVersions(working: Buffer, staged: Buffer, rewritten: Buffer, scratch: string): Buffer | undefined {
  const base = withLineEndsOf(working, staged, staged);
  const theirs = withLineEndsOf(working, staged, rewritten);
  if (working.equals(base) || working.equals(theirs)) return theirs;

  const versions = Object.entries({working, base, theirs});
  for (const [name, content] of versions) fs.writeFileSync(path.join(scratch, name), content);
  const result = spawnGit(['merge-file', '-p', ...versions.map(([name]) => name)], {
    cwd: scratch,
    env: cleanEnv(),
  });
  return result.status === 0 ? result.stdout : undefined;
}

/** Swaps the file in one step, unless an editor has saved it since it was read. */
function replaceIfUnchanged(file: string, expected: Buffer, content: Buffer, draftFolder: string): boolean {
  const {mode, uid, gid} = fs.statSync(file);
  const draft = path.join(draftFolder, '.githooks-draft');
  try {
    fs.rmSync(draft, {force: true});
    fs.writeFileSync(draft, content, {mode: 0o600});
    if (process.getuid?.() === 0) fs.chownSync(draft, uid, gid);
    fs.chmodSync(draft, mode);
    if (!fs.readFileSync(file).equals(expected)) return false;
    fs.renameSync(draft, file);
    return true;
  } finally {
    fs.rmSync(draft, {force: true});
  }
}

/** False where the rewrite overlaps an unstaged edit, or the working file is gone. */
export function mergeIntoWorkingFile(
  repository: Repository,
  name: string,
  staged: Buffer,
  rewritten: Buffer,
  scratch: string,
): boolean {
  const file = path.join(repository.top, name);
  const stats = inspect(file);
  if (!stats?.isFile() || realPath(file) !== path.join(realPath(repository.top), name)) return false;

  const working = fs.readFileSync(file);
  const merged = mergeVersions(working, staged, rewritten, scratch);
  if (!merged) return false;
  if (merged.equals(working)) return true;
  // A draft in the Git directory leaves nothing in the work tree if we are killed.
  try {
    return replaceIfUnchanged(file, working, merged, repository.gitDir);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EXDEV') throw error;
    return replaceIfUnchanged(file, working, merged, path.dirname(file));
  }
}
