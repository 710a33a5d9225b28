// What we keep in a Git directory:
//   githooks/SLOT/PROJECT/current   names the set in use; replacing it switches all hooks at once
//   githooks/SLOT/PROJECT/SET/      rendered scripts, and a copy of this runtime
//   githooks/SLOT/PROJECT/repair    a script that writes those two again
//   githooks/SLOT/PROJECT/names     what can be skipped
//   githooks/SLOT/PROJECT/sources.* what the set in use was made from
//   githooks/pin*, githooks/retired/ for a clone that has left another hook manager
//   githooks/state/PROJECT/         what was last installed in this worktree
import fs from 'node:fs';
import path from 'node:path';
import type {HookConfig} from '../model/config/hook-config.js';
import {STATE_FORMAT} from '../model/formats.js';
import type {Retired} from '../model/hook-managers.js';
import {Problem} from '../model/problem.js';
import {quoteSh} from '../model/quote.js';
import {isObject} from '../model/values.js';
import {hasMark} from '../model/variables.js';
import {
  digestOf,
  inspect,
  listFolder,
  readJson,
  realPath,
  removePath,
  writeAtomically,
  writeIfChanged,
} from './files.js';
import type {Wording} from '../model/wording.js';
import type {Project} from './git/git.js';
import {shellPath} from './platform.js';

export interface Manifest {
  format: number;
  /** The release that has installed it. */
  version: string;
  /** The project's folder below the top of the work tree: '' or 'web/'. */
  prefix: string;
  /** The file that only a branch with our hooks has. */
  scaffold: string;
  /** Installed into another repository than the project's own, which is then at `projectDir`. */
  foreign: boolean;
  projectDir?: string;
  /** A folder of hooks other than Git's own. */
  dest?: string;
  destFromFlag: boolean;
  /** pre-commit can install these hooks again by itself, since a plain install reaches them. */
  followsIndex: boolean;
  /** One for each hook of each target. Every release that shares the clone reads their `hook`. */
  steps: HookConfig[];
  /** post-index-change starts pre-commit's cached tasks. */
  ahead?: boolean;
  /** post-commit starts pre-push's. */
  aheadOfPush?: boolean;
  /** The managers that branches from before an import use, and the hooks that are installed for their sake. */
  retired: Retired[];
  forOldBranches?: string[];
  wording: Wording;
}

/** Everything that one installation puts into the Git directory. */
export interface HookSet {
  name: string;
  files: Map<string, string>;
  manifest: Manifest;
  updates: boolean;
  /** The templates that it was rendered from, relative to the project. */
  sources: string[];
  /** The versions of Node that may run it, as sh compares them. */
  nodeWanted: string;
}

export const DEFAULT_SLOT = 'installed';
export const REPAIR = 'repair';
export const WATCHES = 'watches.json';
export const STAGED_CONFIG_TEST = 'sources.sh';
export const LAUNCHER_START = '#!/bin/sh\n# Installed by generator-githooks.';
const SKIP_NAMES = 'names';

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
  return Array.isArray(manifest?.steps) && manifest.steps.every(isObject) ? manifest : undefined;
}

/** For a set whose files have been verified. */
export function readManifest({home, set}: {home: string; set: string}): Manifest {
  return JSON.parse(fs.readFileSync(path.join(home, set, 'manifest.json'), 'utf8')) as Manifest;
}

/** `offered` is shown to the user, and `known` is every name that skips something. */
export function writeSkipNames(home: string, offered: string, known: string[]): void {
  writeIfChanged(path.join(home, SKIP_NAMES), `${offered}\n${known.join()}\n`);
}

export function readSkipNames(home: string): {offered: string; known: string[]} | undefined {
  const file = path.join(home, SKIP_NAMES);
  const [offered, known] = inspect(file)?.isFile() ? fs.readFileSync(file, 'utf8').split('\n') : [];
  return offered && known ? {offered, known: known.split(',')} : undefined;
}

export function hooksOfManifest({steps, ahead, aheadOfPush, forOldBranches = []}: Manifest): string[] {
  const triggers = [...(ahead ? ['post-index-change'] : []), ...(aheadOfPush ? ['post-commit'] : [])];
  return [...new Set([...steps.map(({hook}) => hook), ...triggers, ...forOldBranches])];
}

/** Undefined if the installation is damaged, so that nobody can tell. */
function hooksAt(home: string): string[] | undefined {
  const manifest = manifestOf(home);
  if (manifest) return hooksOfManifest(manifest);
  return fs.existsSync(path.join(home, 'current')) ? undefined : [];
}

/** The hooks that any project, in any worktree, has installed in a slot, and whether there may be more. */
export function hooksInUse(commonDir: string, slot: string): {hooks: Set<string>; isComplete: boolean} {
  const homes = worktreeGitDirs(commonDir).flatMap((gitDir) =>
    listFolder(path.join(storeRoot(gitDir), slot)).map((key) => path.join(storeRoot(gitDir), slot, key)),
  );
  const lists = homes.map(hooksAt);
  return {hooks: new Set(lists.flatMap((hooks) => hooks ?? [])), isComplete: !lists.includes(undefined)};
}

function holds(file: string, text: string): boolean {
  return inspect(file)?.isFile() === true && fs.readFileSync(file, 'utf8') === text;
}

/** Waits for the disk, since a crash soon after a write can leave the file empty. */
export function writeDurably(file: string, text: string, mode?: number): void {
  if (holds(file, text)) return;
  writeAtomically(file, text, mode);
  const descriptor = fs.openSync(file, 'r+');
  try {
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Removes the half-written files of an installer that was killed. Call it under the lock. */
export function removeDrafts(folder: string, isOurs: (name: string) => boolean = () => true): void {
  for (const name of listFolder(folder)) {
    const [, meant] = /^(.*)\.\d+\.tmp$/.exec(name) ?? [];
    if (meant !== undefined && isOurs(meant)) removePath(path.join(folder, name));
  }
}

export function isIntact(home: string, set: HookSet): boolean {
  return [...set.files].every(([name, text]) => holds(path.join(home, set.name, name), text));
}

/** The folder on PATH that leads to this Node. An upgrade by Homebrew keeps that one, and removes the real one. */
function nodeLinkFolder(): string | undefined {
  const leadsHere = (folder: string): boolean =>
    path.isAbsolute(folder) && realPath(path.join(folder, 'node')) === process.execPath;
  return process.env.PATH?.split(path.delimiter).find(
    (folder) => folder !== path.dirname(process.execPath) && leadsHere(folder),
  );
}

/** The set comes last, so a file that is cut short names none. */
export function currentText(set: HookSet): string {
  const fields = {
    hooks: hooksOfManifest(set.manifest).join(' '),
    node_folder: shellPath(path.dirname(process.execPath)),
    node_link: nodeLinkFolder(),
    node_program: process.execPath,
    node_wanted: set.nodeWanted,
  };
  const assignments = Object.entries(fields).map(([name, value]) => `githooks_${name}=${quoteSh(value ?? '')}`);
  return `${assignments.join(' ')}\ngithooks_set=${set.name}\n`;
}

/** A hook that is running now may still need the set that it started with. */
function removeOldSets(home: string, kept: (string | undefined)[]): void {
  for (const name of listFolder(home).filter((entry) => /^[0-9a-f]+$/.test(entry))) {
    if (!kept.includes(name) && !hasMark(process.env, `set ${name}`)) removePath(path.join(home, name));
  }
}

export function activateSet(home: string, set: HookSet): void {
  const previous = currentSet(home);
  if ((manifestOf(home)?.format ?? 0) > STATE_FORMAT) {
    throw new Problem(
      'the installed hooks come from a newer generator-githooks, and were left as they are.',
      `To replace them, delete ${home} and try again.`,
    );
  }
  for (const folder of ['', set.name, `${set.name}/lib`]) removeDrafts(path.join(home, folder));
  for (const [name, text] of set.files) writeIfChanged(path.join(home, set.name, name), text);
  if (previous !== set.name) removePath(path.join(home, REPAIR));
  writeIfChanged(path.join(home, 'current'), currentText(set));
  if (previous !== set.name) removeOldSets(home, [set.name, previous]);
}

/** In this order, a removal that is killed leaves nothing that a launcher would take for damage. */
export function removeHome(home: string): void {
  for (const name of [REPAIR, 'current', '']) removePath(path.join(home, name));
}
