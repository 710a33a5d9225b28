// Remembers, for each worktree, which content of each watched file was last installed.
import fs from 'node:fs';
import path from 'node:path';
import {STATE_FORMAT} from '../model/formats.js';
import {pathspecsOf} from '../model/globs.js';
import {installedBy} from '../model/package-managers.js';
import {upwards} from '../model/paths.js';
import {quoteSh} from '../model/quote.js';
import {hasMark} from '../model/variables.js';
import type {Watch} from '../model/watch-list.js';
import {readJson, realPath, writeAtomically} from '../system/files.js';
import {emptyTree, runGit, type Project} from '../system/git.js';
import {installingManager, isWorkspaceRoot} from '../system/packages.js';
import {stateFolder} from '../system/store.js';
import {digestOfFingerprints, fingerprintWorkTree, submoduleCommits, type Fingerprints} from './fingerprints.js';

/** One distinct command, with the pathspecs of each entry that names it. */
export interface Job {
  key: string;
  command: string;
  cwd: string;
  pathspecLists: string[][];
}

export interface CommandRecord {
  /** For each file, the contents that count as installed. */
  installed: Record<string, string[]>;
  /** The state for which the user has already been told of a run that did not succeed. */
  announced?: string;
  failed?: boolean;
}

export interface SyncState {
  format: number;
  commands: Record<string, CommandRecord>;
  /** Conflicts are being resolved, so the next commit is not the user's change alone. */
  merging?: boolean;
}

export interface HooksRecord {
  pathspecs: string[];
  digest: string;
  announced?: string;
}

const stateFile = (project: Project, name: string): string => path.join(stateFolder(project), name);

/** One job for each distinct command, in the file's order. */
export function jobsOf(watches: Watch[], {prefix}: Project): Job[] {
  const jobs = new Map<string, Job>();
  for (const {files: patterns, command, cwd} of watches) {
    const key = JSON.stringify([cwd, command]);
    const job = jobs.get(key) ?? {key, command, cwd, pathspecLists: []};
    job.pathspecLists.push(pathspecsOf(patterns, prefix));
    jobs.set(key, job);
  }
  return [...jobs.values()];
}

export function presentFingerprints(project: Project, job: Job): Fingerprints {
  return fingerprintWorkTree(project, job.pathspecLists, job.command);
}

/** A record that takes each of these states as installed. */
export function recordOf(...states: Fingerprints[]): CommandRecord {
  const installed: CommandRecord['installed'] = {};
  for (const [name, fingerprint] of states.flatMap(Object.entries<string>)) (installed[name] ??= []).push(fingerprint);
  return {installed};
}

/** A deleted file is no change: there is nothing to install from it. */
export function changedFiles(record: CommandRecord | undefined, now: Fingerprints): string[] {
  return Object.keys(now).filter((name) => !record?.installed[name]?.includes(now[name]!));
}

export function loadSyncState(project: Project): SyncState | undefined {
  const state = readJson<SyncState>(stateFile(project, 'dependencies.json'));
  return state?.commands ? state : undefined;
}

export function saveSyncState(project: Project, state: SyncState): void {
  writeAtomically(stateFile(project, 'dependencies.json'), JSON.stringify(state, null, 2));
}

export function loadHooksRecord(project: Project): HooksRecord | undefined {
  return readJson(stateFile(project, 'hooks.json'));
}

export function saveHooksRecord(project: Project, record: HooksRecord): void {
  writeAtomically(stateFile(project, 'hooks.json'), JSON.stringify(record, null, 2));
}

export function hooksDigest(project: Project, pathspecs: string[]): string {
  return digestOfFingerprints(fingerprintWorkTree(project, [pathspecs], ''));
}

/** True within a command that an update hook of this project has started. */
export function isUpdating(project: Project): boolean {
  return hasMark(process.env, updateMark(project));
}

export function updateMark(project: Project): string {
  return `update ${stateFolder(project)}`;
}

/** For `grunt githooks`. Returns the jobs that it took as done without any sign that they were. */
export function recordInstall(project: Project, jobs: Job[]): Job[] {
  if (isUpdating(project)) return [];
  const manager = installingManager();
  // In a workspace, the manager installs at the root and runs each package's scripts.
  const roots = [project.dir, upwards(project.dir).find(isWorkspaceRoot)];
  const isCovered = ({command, cwd}: Job): boolean =>
    manager !== undefined &&
    installedBy(command) === manager &&
    roots.includes(realPath(path.resolve(project.dir, cwd)));

  const earlier = loadSyncState(project);
  const state = earlier ?? {format: STATE_FORMAT, commands: {}};
  for (const job of earlier ? jobs.filter(isCovered) : jobs)
    state.commands[job.key] = recordOf(presentFingerprints(project, job));
  saveSyncState(project, state);
  return earlier
    ? []
    : jobs.filter((job) => !isCovered(job) && Object.keys(state.commands[job.key]!.installed).length > 0);
}

/** A test, in sh, that none of these files has changed from now. Nearly always one Git call. */
function unchangedTest({repository: {top}}: Project, watched: string[]): string {
  const at = {cwd: top};
  const pathspecs = [...new Set(watched.filter((pathspec) => !pathspec.includes(',exclude)')))];
  if (pathspecs.includes(':(top,glob).gitmodules')) {
    pathspecs.push(...[...submoduleCommits(top).keys()].map((name) => `:(top,literal)${name}`));
  }
  // Against the empty tree, each file shows with its id, or with zeros if it has been touched.
  const list = ['diff-index', '--ignore-submodules=dirty', emptyTree(at), '--', ...pathspecs];
  const touched = [...runGit(list.toSpliced(1, 0, '-z'), at).matchAll(/ 100\d+ 0+ 0+ A\0([^\0]*)/g)].map(
    ([, name]) => name!,
  );
  const commands = [list, ...(touched.length > 0 ? [['hash-object', '--', ...touched]] : [])];
  return commands
    .map((args) => `[ "$(git ${quoteSh(args)})" = ${quoteSh(runGit(args, at).replace(/\n$/, ''))} ]`)
    .join(' &&\n  ');
}

/** Lets the next hook see in sh that there is nothing to do, if that is so. */
export function settle(project: Project, jobs: Job[]): void {
  const file = stateFile(project, 'settled.sh');
  const state = loadSyncState(project);
  const hooks = loadHooksRecord(project);
  fs.rmSync(file, {force: true});
  if (!state || !hooks || state.merging) return;

  // Taken first: a file that changes during the comparison then fails the test.
  const test = unchangedTest(project, [...jobs.flatMap((job) => job.pathspecLists.flat()), ...hooks.pathspecs]);
  const outstanding = jobs.flatMap((job) => {
    const record = state.commands[job.key];
    const now = presentFingerprints(project, job);
    const isDue = changedFiles(record, now).length > 0 || record?.failed;
    return isDue ? [record?.announced === digestOfFingerprints(now)] : [];
  });
  const digest = hooksDigest(project, hooks.pathspecs);
  if (digest !== hooks.digest) outstanding.push(digest === hooks.announced);
  if (outstanding.includes(false)) return;

  // What the user has been told of waits for the next pull or switch.
  const unlessMove = outstanding.length > 0 ? 'githooks_after_commit && ' : '';
  writeAtomically(
    file,
    `#!/bin/sh\n# shellcheck disable=SC2016,SC2034\n${unlessMove}${test} &&\n  githooks_is_settled=1\n`,
  );
}
