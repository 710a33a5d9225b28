// Narrows a snapshot of the work to the files of --file or --fix, by making up a tree that differs from it only in those.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../../model/paths.js';
import {Problem} from '../../model/problem.js';
import {inspect, realPath} from '../../system/files.js';
import {joinRecords, runGit, splitRecords, type GitOptions} from '../../system/git/git.js';
import type {WorkSnapshot} from '../../system/git/snapshot.js';
import {DRAFT_FLAGS, WRITE_TREE} from '../../system/git/user-index.js';

/** Each entry is "MODE ID<tab>PATH", and mode 0 removes a file. */
function treeWith({index, at}: WorkSnapshot, entries: Buffer): string {
  const draft = {...at, env: {...at.env, GIT_INDEX_FILE: `${index}-narrowed`}};
  fs.copyFileSync(index, draft.env.GIT_INDEX_FILE);
  runGit([...DRAFT_FLAGS, 'update-index', '-z', '--index-info'], {...draft, input: entries});
  return runGit(WRITE_TREE, draft).trim();
}

function nameInRepository(given: string, {cwd: top}: GitOptions): string {
  const file = path.join(realPath(path.dirname(given)), path.basename(given));
  const stats = inspect(file);
  if (!stats) throw new Problem(`--file: there is no ${given}.`, 'Give the path of one file. It is never a glob.');
  if (stats.isDirectory()) throw new Problem(`--file: ${given} is a folder.`, 'Give --file once for each file.');
  if (!isInside(top, file)) throw new Problem(`--file: ${given} is outside this repository.`, `Name one in ${top}.`);
  return relativePath(top, file);
}

/** Takes absolute paths. A file that is named is checked even if it is beyond the snapshot's limits. */
export function treeWithoutFiles(work: WorkSnapshot, files: string[]): string {
  const names = files.map((file) => nameInRepository(file, work.at));
  const listing = ['--literal-pathspecs', 'ls-files', '-z', '--cached', '--others', '--exclude-standard', '--'];
  const known = new Set(splitRecords(runGit([...listing, ...names], work.at)));
  const unknown = names.find((name) => !known.has(name));
  if (unknown !== undefined) {
    const cause = `--file: no commit would have ${unknown}, since it is ignored or in another repository.`;
    throw new Problem(cause, 'Leave it out, or add it with `git add -f`.');
  }
  runGit([...DRAFT_FLAGS, 'update-index', '--add', '-z', '--stdin'], {...work.at, input: joinRecords(names)});
  return treeWith(work, Buffer.from(joinRecords(names.map((name) => `0 ${work.tree}\t${name}`))));
}

export function treeWithoutBranch(work: WorkSnapshot, base: string, tip: string): string {
  // As latin1, names that are not UTF-8 stay as they are.
  const diff = runGit(['diff-tree', '-r', '-z', '--no-renames', base, tip], {...work.at, encoding: 'latin1'});
  return treeWith(work, Buffer.from(diff.replace(/:(\d+) \d+ (\w+) [^\0]*\0([^\0]*\0)/g, '$1 $2\t$3'), 'latin1'));
}
