// Gives the private copy a Git directory of its own. Tasks see the commit through it,
// and nothing they do with Git reaches the user's index, refs or config.
import fs from 'node:fs';
import path from 'node:path';
import {HOOKS} from '../../model/git-hooks.js';
import {duplicateFile, inspect, makeFolder, removePath, signatureOf} from '../../system/files.js';
import {
  asGitConfig,
  askGit,
  cleanEnv,
  hooksOff,
  splitRecords,
  startGit,
  type GitOptions,
  type Repository,
} from '../../system/git/git.js';
import {EXACT} from './git-access.js';
import type {Copy} from './location.js';

export interface GitDirectoryFacts {
  tree: string;
  /** As `readRefs` gives them. */
  refs: string;
  commit?: string;
  /** The links that we have put in the copy. */
  links: string[];
}

export const LIST_REFS = ['show-ref', '--head'];

/** HEAD and every ref, as `show-ref` prints them. */
export function readRefs(source: Repository): Promise<string> {
  return startGit(LIST_REFS, {cwd: source.top}, true);
}

function headOf(source: Repository, {refs, commit}: GitDirectoryFacts): string {
  const current = /^(\w+) HEAD$/m.exec(refs)?.[1];
  if (commit && commit !== current) return commit;
  const head = fs.readFileSync(path.join(source.gitDir, 'HEAD'), 'utf8').trim();
  // The reftable format leaves only a placeholder in the file.
  if (!head.endsWith('/.invalid')) return head;
  const branch = askGit(['symbolic-ref', '--quiet', 'HEAD'], {cwd: source.top});
  return branch ? `ref: ${branch}` : current!;
}

function configOf(source: Repository, copy: Copy, tree: string): string {
  const isSha256 = tree.length === 64;
  return asGitConfig({
    'lfs.storage': path.join(source.commonDir, 'lfs'),
    'include.path': path.join(source.commonDir, 'config'),
    'core.repositoryformatversion': Number(isSha256),
    ...(isSha256 && {'extensions.objectformat': 'sha256'}),
    'core.bare': false,
    'core.worktree': copy.top,
    'gc.auto': 0,
    ...EXACT,
    ...hooksOff(Object.keys(HOOKS)),
  });
}

/** A pattern such as `vendor/` matches only a folder, so a task's `git add -A` would take our link to it. */
function excludesOf(source: Repository, links: string[]): string {
  const file = path.join(source.commonDir, 'info/exclude');
  const ours = links.map((name) => `/${name.replace(/[\\*?[ ]/g, '\\$&').replaceAll('\n', '?')}`);
  return [fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '', 'node_modules', ...ours, ''].join('\n');
}

/** It is built afresh for each run, so that one run's Git commands cannot sway the next. */
export function removeGitDirectory({top}: Copy): void {
  // A task may have put a link to another repository in the copy's place.
  if (inspect(top)?.isDirectory()) removePath(path.join(top, '.git'));
}

export function createGitDirectory(source: Repository, copy: Copy, facts: GitDirectoryFacts): void {
  const inside = (name: string): string => path.join(copy.top, '.git', name);
  for (const folder of ['objects/info', 'refs', 'info']) makeFolder(inside(folder));

  fs.writeFileSync(inside('HEAD'), `${headOf(source, facts)}\n`);
  fs.writeFileSync(inside('config'), configOf(source, copy, facts.tree));
  fs.writeFileSync(inside('packed-refs'), facts.refs.replace(/^\w+ HEAD\n/, ''));
  fs.writeFileSync(inside('objects/info/alternates'), `${path.join(source.commonDir, 'objects')}\n`);
  fs.writeFileSync(inside('info/exclude'), excludesOf(source, facts.links));

  const shared: [string, string][] = [
    [source.commonDir, 'info/attributes'],
    [source.commonDir, 'shallow'],
    [source.gitDir, 'MERGE_HEAD'],
  ];
  for (const [folder, name] of shared) {
    if (fs.existsSync(path.join(folder, name))) fs.copyFileSync(path.join(folder, name), inside(name));
  }
  // Git replaces an index, and never writes into one, so the two can be the same file.
  try {
    fs.linkSync(copy.index, inside('index'));
  } catch {
    duplicateFile(copy.index, inside('index'));
  }
}

/** The repository that tasks see. It is named, so that Git never finds another one above the copy. */
export function gitOfTasks({top}: Copy): GitOptions {
  return {cwd: top, env: {...cleanEnv(), GIT_DIR: path.join(top, '.git')}};
}

/** Returns a function that names, after a reset, those of some files that are as in the copy's HEAD. */
export function watchForReset(copy: Copy): (names: string[]) => string[] | undefined {
  const [head, formerHead] = [path.join(copy.top, '.git/HEAD'), path.join(copy.top, '.git/ORIG_HEAD')];
  const signature = signatureOf(head);
  return (names) => {
    if (signatureOf(head) === signature && !fs.existsSync(formerHead)) return undefined;
    const args = ['--no-optional-locks', 'status', '--porcelain', '-z', '--no-renames', '--untracked-files=all'];
    const differing = new Set(splitRecords(askGit(args, gitOfTasks(copy)) ?? '').map((line) => line.slice(3)));
    return names.filter((name) => !differing.has(name) && inspect(path.join(copy.top, name)));
  };
}
