// Keeps Git on our hooks, whatever an install on an old branch does. husky sets core.hooksPath in the clone's
// config, and a file that is included at the end of that config overrides it.
import fs from 'node:fs';
import path from 'node:path';
import {relativePath} from '../../model/paths.js';
import {inspect, listFolder, removeIfEmpty, removePath} from '../../system/files.js';
import {asGitConfig, askGit, cleanEnv, runGit, type GitOptions, type Repository} from '../../system/git/git.js';
import {storeRoot, writeDurably} from '../../system/store.js';

export const PIN = 'githooks/pin';
/** simple-git-hooks deletes every hook in .git/hooks, so ours move out of there. */
export const SAFE_FOLDER = 'hooks-pinned';

export const inWorktree = (top: string): GitOptions => ({cwd: top, env: cleanEnv()});

export function isPinned({top}: Repository): boolean {
  return askGit(['config', '--local', '--get', 'include.path', `^${PIN}$`], inWorktree(top)) !== undefined;
}

/** Moves the hooks for which the other folder has room. */
export function moveHooks(from: string, to: string): void {
  fs.mkdirSync(to, {recursive: true});
  for (const name of listFolder(from).filter((one) => !one.endsWith('.sample') && !inspect(path.join(to, one)))) {
    fs.renameSync(path.join(from, name), path.join(to, name));
  }
}

/** `name` is a folder of the Git directory. */
export function pinHooksFolder(repository: Repository, name: string): void {
  const {top, gitDir, commonDir} = repository;
  const folder = path.join(commonDir, name);
  // Relative for the main worktree, so that the clone can be moved. For the others, Git has no such path.
  const usual = path.basename(commonDir) === '.git' ? `.git/${name}` : folder;
  const fromMain = gitDir === commonDir ? relativePath(top, folder) : usual;
  writeDurably(path.join(commonDir, `${PIN}-linked`), asGitConfig({'core.hooksPath': folder}));
  writeDurably(
    path.join(commonDir, PIN),
    asGitConfig({'core.hooksPath': fromMain, 'includeIf.gitdir:**/worktrees/*.path': 'pin-linked'}),
  );
  if (!isPinned(repository)) runGit(['config', '--local', '--add', 'include.path', PIN], inWorktree(top));
}

export function unpinHooksFolder(repository: Repository): void {
  const {top, commonDir} = repository;
  removePath(path.join(storeRoot(commonDir), 'retired'));
  if (!inspect(path.join(commonDir, PIN))) return;
  askGit(['config', '--local', '--unset-all', 'include.path', `^${PIN}$`], inWorktree(top));
  for (const name of [PIN, `${PIN}-linked`]) removePath(path.join(commonDir, name));
  moveHooks(path.join(commonDir, SAFE_FOLDER), path.join(commonDir, 'hooks'));
  removeIfEmpty(path.join(commonDir, SAFE_FOLDER));
}
