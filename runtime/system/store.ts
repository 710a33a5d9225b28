// What we keep in a Git directory:
//   githooks/SLOT/PROJECT/current   names the set in use; replacing it switches all hooks at once
//   githooks/SLOT/PROJECT/SET/      rendered scripts, and a copy of this runtime
//   githooks/state/PROJECT/         what was last installed in this worktree
import fs from 'node:fs';
import path from 'node:path';
import type {Step} from '../model/config.js';
import {STATE_FORMAT} from '../model/formats.js';
import {Problem} from '../model/problem.js';
import {quoteSh} from '../model/quote.js';
import {digestOf, listFolder, readJson, removePath, writeAtomically} from './files.js';
import type {Project} from './git.js';

export interface Manifest {
  format: number;
  /** The project's folder below the top of the work tree: '' or 'web/'. */
  prefix: string;
  /** Installed into another repository than the project's own. */
  foreign: boolean;
  /** A folder of hooks other than Git's own. */
  dest?: string;
  destFromFlag: boolean;
  steps: Step[];
}

/** Everything that one installation puts into the Git directory. */
export interface HookSet {
  name: string;
  files: Map<string, string>;
  manifest: Manifest;
  updates: boolean;
  /** The templates that it was rendered from, relative to the project. */
  sources: string[];
}

export const DEFAULT_SLOT = 'installed';
export const WATCHES = 'watches.json';

export function projectKey(prefix: string): string {
  return prefix === ''
    ? 'root'
    : `${path.posix.basename(prefix).replace(/\W/g, '_').slice(0, 40)}-${digestOf(prefix).slice(0, 8)}`;
}

export function storeRoot(gitDir: string): string {
  return path.join(gitDir, 'githooks');
}

export function homeOf(gitDir: string, slot: string, prefix: string): string {
  return path.join(storeRoot(gitDir), slot, projectKey(prefix));
}

export function stateFolder({repository, prefix}: Project): string {
  return homeOf(repository.gitDir, 'state', prefix);
}

export function slotsOf(gitDir: string): string[] {
  return listFolder(storeRoot(gitDir)).filter((name) => name.startsWith(DEFAULT_SLOT));
}

/** The Git directory of each worktree. */
export function worktreeGitDirs(commonDir: string): string[] {
  const linked = path.join(commonDir, 'worktrees');
  return [commonDir, ...listFolder(linked).map((name) => path.join(linked, name))];
}

export function currentSet(home: string): string | undefined {
  const pointer = path.join(home, 'current');
  return fs.existsSync(pointer) ? /^githooks_set=(\w+)$/m.exec(fs.readFileSync(pointer, 'utf8'))?.[1] : undefined;
}

export function manifestOf(home: string): Manifest | undefined {
  const set = currentSet(home);
  const manifest = set ? readJson<Manifest>(path.join(home, set, 'manifest.json')) : undefined;
  return manifest?.steps ? manifest : undefined;
}

/** The hooks that any project, in any worktree, has installed in a slot. */
export function hooksInUse(commonDir: string, slot: string): Set<string> {
  const homes = worktreeGitDirs(commonDir).flatMap((gitDir) =>
    listFolder(path.join(storeRoot(gitDir), slot)).map((key) => path.join(storeRoot(gitDir), slot, key)),
  );
  return new Set(homes.flatMap((home) => manifestOf(home)?.steps.map(({hook}) => hook) ?? []));
}

export function isIntact(home: string, set: HookSet): boolean {
  return [...set.files].every(([name, text]) => {
    const file = path.join(home, set.name, name);
    return fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text;
  });
}

export function activateSet(home: string, set: HookSet): void {
  const previous = currentSet(home);
  if ((manifestOf(home)?.format ?? 0) > STATE_FORMAT) {
    throw new Problem(
      'the installed hooks come from a newer generator-githooks, and were left as they are.',
      `To replace them, delete ${home} and try again.`,
    );
  }
  if (!isIntact(home, set))
    for (const [name, text] of set.files) writeAtomically(path.join(home, set.name, name), text);
  const nodeFolder = path
    .dirname(process.execPath)
    .replace(/^(\w):\\/, '/$1/')
    .split(path.sep)
    .join('/');
  writeAtomically(
    path.join(home, 'current'),
    `githooks_set=${set.name}\ngithooks_node_folder=${quoteSh(nodeFolder)}\n`,
  );

  // A hook that is running now may still need the set that it started with.
  const inUse = [set.name, previous, path.basename(process.env.GITHOOKS_CALLER ?? '')];
  for (const name of listFolder(home)) {
    if (/^[0-9a-f]+$/.test(name) && !inUse.includes(name)) removePath(path.join(home, name));
  }
}
