// Gives the private copy a Git directory of its own. Tasks see the commit through it,
// and nothing they do with Git reaches the user's index, refs or config.
import fs from 'node:fs';
import path from 'node:path';
import {duplicateFile, removePath} from '../system/files.js';
import {askGit, cleanEnv, splitRecords, startGit, type Repository} from '../system/git.js';
import {EXACT} from './checkout.js';
import type {Copy} from './location.js';

/** HEAD and every ref, as `show-ref` prints them. */
export function readRefs(source: Repository): Promise<string> {
  return startGit(['show-ref', '--head'], {cwd: source.top}, true);
}

function headOf(source: Repository, refs: string, commit?: string): string {
  const current = /^(\w+) HEAD$/m.exec(refs)?.[1];
  if (commit && commit !== current) return commit;
  const head = fs.readFileSync(path.join(source.gitDir, 'HEAD'), 'utf8').trim();
  // The reftable format leaves only a placeholder in the file.
  if (!head.endsWith('/.invalid')) return head;
  const branch = askGit(['symbolic-ref', '--quiet', 'HEAD'], {cwd: source.top});
  return branch ? `ref: ${branch}` : current!;
}

function copyConfigOf(source: Repository, copy: Copy, tree: string): string {
  const isSha256 = tree.length === 64;
  const settings = [
    ['lfs.storage', path.join(source.commonDir, 'lfs')],
    ['include.path', path.join(source.commonDir, 'config')],
    ['core.repositoryformatversion', Number(isSha256)],
    ...(isSha256 ? [['extensions.objectformat', 'sha256']] : []),
    ['core.bare', false],
    ['core.worktree', copy.top],
    ['gc.auto', 0],
    ...Object.entries(EXACT),
  ];
  return settings
    .map(([name, value]) => `[${String(name).replace('.', ']\n\t')} = ${JSON.stringify(value)}\n`)
    .join('');
}

/** Builds it afresh, so that one run's Git commands cannot sway the next. */
export function createGitDirectory(source: Repository, copy: Copy, tree: string, refs: string, commit?: string): void {
  const inside = (name: string): string => path.join(copy.top, '.git', name);
  removePath(inside(''));
  for (const folder of ['objects/info', 'refs', 'info']) fs.mkdirSync(inside(folder), {recursive: true});

  fs.writeFileSync(inside('HEAD'), `${headOf(source, refs, commit)}\n`);
  fs.writeFileSync(inside('config'), copyConfigOf(source, copy, tree));
  fs.writeFileSync(inside('packed-refs'), refs.replace(/^\w+ HEAD\n/, ''));
  fs.writeFileSync(inside('objects/info/alternates'), `${path.join(source.commonDir, 'objects')}\n`);
  // A pattern with a slash matches folders only, and the dependency folders here are links.
  const excludes = path.join(source.commonDir, 'info/exclude');
  const excluded = fs.existsSync(excludes) ? fs.readFileSync(excludes, 'utf8') : '';
  fs.writeFileSync(inside('info/exclude'), `${excluded}\nnode_modules\nbower_components\n`);

  const shared: [string, string][] = [
    [source.commonDir, 'info/attributes'],
    [source.commonDir, 'shallow'],
    [source.gitDir, 'MERGE_HEAD'],
  ];
  for (const [folder, name] of shared) {
    if (fs.existsSync(path.join(folder, name))) fs.copyFileSync(path.join(folder, name), inside(name));
  }
  duplicateFile(copy.index, inside('index'));
}

/** A task's `git reset` or `git stash` puts old content back. That is no fix to hand to the user. */
export function withoutRestored(copy: Copy, written: string[]): string[] {
  if (written.length === 0) return written;
  const status = askGit(['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all'], {
    cwd: copy.top,
    env: cleanEnv(),
  });
  const differing = new Set(splitRecords(status ?? '').map((line) => line.slice(3)));
  return written.filter((name) => differing.has(name));
}
