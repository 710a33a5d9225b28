// Gives the private copy a Git directory of its own. Tasks see the commit through it,
// and nothing they do with Git reaches the user's index, refs or config.
import fs from 'node:fs';
import path from 'node:path';
import {duplicateFile, inspect, listFolder, makeFolder, removePath, signatureOf} from '../../system/files.js';
import {
  askGit,
  cleanEnv,
  inGitDir,
  objectsOf,
  resolveRef,
  splitRecords,
  startGit,
  type GitOptions,
  type Repository,
} from '../../system/git/git.js';
import {removeAfterRun} from './clean-up.js';
import {configForCopy, type Setting} from './git-config.js';
import type {Copy} from './location.js';

export interface GitDirectoryFacts {
  tree: string;
  settings: Setting[];
  refs: Ref[];
  /** The copy's HEAD, where that may not be the user's. */
  commit?: string;
  /** The links that we have put in the copy. */
  links: string[];
}

/** A symbolic ref has a `target`. */
export interface Ref {
  id: string;
  name: string;
  target: string;
  isCheckedOut: boolean;
}

/** What Git, LFS or we keep in a Git directory. Anything else is another tool's, such as git-crypt's keys. */
const KNOWN_IN_GIT_DIR =
  /^(objects|refs|logs|hooks|info|branches|modules|worktrees|reftable|rr-cache|sequencer|lfs|annex|svn|commondir|gitdir|description|packed-refs|locked|[A-Z_]+)$|^(config|index|sharedindex|next-index|githooks|rebase-|gc\.|fsmonitor)|\.lock$/;
const LARGEST_TOOL_DATA = 1024 * 1024;
const MOST_TOOL_FILES = 100;

export async function readRefs({gitDir}: Repository): Promise<Ref[]> {
  const listing = ['for-each-ref', '--format=%(HEAD)%(objectname) %(refname) %(symref)'];
  const lines = (await startGit(listing, inGitDir(gitDir))).matchAll(/^(.)(\w+) (\S+) (.*)/gm);
  return [...lines].map(([, mark, id = '', name = '', target = '']) => ({
    id,
    name,
    target,
    isCheckedOut: mark === '*',
  }));
}

function headOf({gitDir}: Repository, {refs, commit}: GitDirectoryFacts): string {
  const branch = refs.find(({isCheckedOut}) => isCheckedOut);
  if (branch) return !commit || branch.id === commit ? `ref: ${branch.name}` : commit;
  const at = inGitDir(gitDir);
  return commit ?? resolveRef('HEAD', at) ?? `ref: ${askGit(['symbolic-ref', 'HEAD'], at)}`;
}

/** The files of one entry of a Git directory. None if it is large, or cannot be read. */
function smallFilesOf(folder: string, root: string): string[] {
  const [queue, files] = [[root], [] as string[]];
  let bytes = 0;
  try {
    for (const name of queue) {
      const stats = fs.lstatSync(path.join(folder, name));
      if (stats.isDirectory()) queue.push(...listFolder(path.join(folder, name)).map((child) => `${name}/${child}`));
      else if (stats.isFile()) files.push(name);
      if (stats.isFile()) fs.accessSync(path.join(folder, name), fs.constants.R_OK);
      if ((bytes += stats.size) > LARGEST_TOOL_DATA || queue.length > MOST_TOOL_FILES) return [];
    }
  } catch {
    return [];
  }
  return files;
}

function filesToShare({gitDir, commonDir}: Repository): [folder: string, name: string][] {
  const ofTools = [...new Set([commonDir, gitDir])].flatMap((folder) =>
    listFolder(folder)
      .filter((name) => !KNOWN_IN_GIT_DIR.test(name))
      .flatMap((name) => smallFilesOf(folder, name))
      .map((name): [string, string] => [folder, name]),
  );
  const ofCommit = ['MERGE_HEAD', 'MERGE_MSG'].map((name): [string, string] => [gitDir, name]);
  return [...ofTools, ...ofCommit, [commonDir, 'info/attributes'], [commonDir, 'shallow']];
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
  const write = (name: string, content: string | Buffer): void => {
    makeFolder(path.dirname(inside(name)));
    fs.writeFileSync(inside(name), content);
  };
  // Its config may hold a token, and a tool's folder a key.
  removeAfterRun(path.join(copy.top, '.git'));
  makeFolder(inside('refs'));
  for (const [folder, name] of filesToShare(source)) {
    if (fs.existsSync(path.join(folder, name))) write(name, fs.readFileSync(path.join(folder, name)));
  }
  write('HEAD', `${headOf(source, facts)}\n`);
  // A pick or a revert that is under way has a message too.
  for (const name of fs.existsSync(inside('MERGE_MSG')) ? ['CHERRY_PICK_HEAD', 'REVERT_HEAD'] : []) {
    const id = resolveRef(name, inGitDir(source.gitDir));
    if (id) write(name, `${id}\n`);
  }
  write('config', configForCopy(source, facts.settings, facts.tree));
  write('packed-refs', facts.refs.map(({id, name, target}) => (target ? '' : `${id} ${name}\n`)).join(''));
  for (const {name, target} of facts.refs) if (target) write(name, `ref: ${target}\n`);
  write('objects/info/alternates', `${objectsOf(source)}\n`);
  write('info/exclude', excludesOf(source, facts.links));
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
