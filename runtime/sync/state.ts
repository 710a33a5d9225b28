// Remembers, for each worktree, which content of each watched file was last installed.
import fs from 'node:fs';
import path from 'node:path';
import {STATE_FORMAT} from '../model/formats.js';
import {installedBy} from '../model/package-managers.js';
import {upwards} from '../model/paths.js';
import type {Watch} from '../model/config/watch-list.js';
import {readJson, realPath, writeAtomically} from '../system/files.js';
import type {Project} from '../system/git/git.js';
import {installingManager, isWorkspaceRoot} from '../system/packages.js';
import {hasLiveMark} from '../system/processes/runs.js';
import {stateFolder, WATCHES} from '../system/store.js';
import {digestOfFingerprints, fingerprintWorkTree, FOR_HOOKS, type Fingerprints} from './fingerprints.js';
import {
  isHooksRecord,
  isSyncState,
  isWatchList,
  recordOf,
  type HooksRecord,
  type Job,
  type SyncState,
} from './records.js';

const DEPENDENCIES = 'dependencies.json';
const HOOKS_RECORD = 'hooks.json';

export const stateFile = (project: Project, name: string): string => path.join(stateFolder(project), name);

/** State of the wrong shape counts as none, and is built again. */
function readState<Value>(file: string, hasShape: (value: unknown) => value is Value): Value | undefined {
  const value = readJson(file);
  return hasShape(value) ? value : undefined;
}

export function loadSyncState(project: Project): SyncState | undefined {
  return readState(stateFile(project, DEPENDENCIES), isSyncState);
}

export function saveSyncState(project: Project, state: SyncState): void {
  writeAtomically(stateFile(project, DEPENDENCIES), JSON.stringify(state, null, 2));
}

export function loadHooksRecord(project: Project): HooksRecord | undefined {
  return readState(stateFile(project, HOOKS_RECORD), isHooksRecord);
}

export function saveHooksRecord(project: Project, record: HooksRecord): void {
  writeAtomically(stateFile(project, HOOKS_RECORD), JSON.stringify(record, null, 2));
}

/** The list as it was at install, for branches that have none. */
export function loadInstalledWatches(home: string): Watch[] | undefined {
  return readState(path.join(home, WATCHES), isWatchList);
}

export function damagedStateFiles(project: Project, home: string): string[] {
  const loaded = new Map<string, unknown>([
    [stateFile(project, DEPENDENCIES), loadSyncState(project)],
    [stateFile(project, HOOKS_RECORD), loadHooksRecord(project)],
    [path.join(home, WATCHES), loadInstalledWatches(home)],
  ]);
  return [...loaded.keys()].filter((file) => fs.existsSync(file) && !loaded.get(file));
}

export function presentFingerprints(project: Project, job: Job): Fingerprints {
  return fingerprintWorkTree(project, job.pathspecLists, job.command);
}

export function hooksDigest(project: Project, pathspecs: string[]): string {
  return digestOfFingerprints(fingerprintWorkTree(project, [pathspecs], FOR_HOOKS));
}

export function updateMark(project: Project): string {
  return `update ${stateFolder(project)}`;
}

/** True within a command that an update hook of this project has started. */
export function isUpdating(project: Project): boolean {
  return hasLiveMark(updateMark(project));
}

/** Is this job the package manager's install that is running `grunt githooks` now? */
function isRunningInstall(project: Project, {command, cwd}: Job): boolean {
  const manager = installingManager();
  // In a workspace, the manager installs at the root and runs each package's scripts.
  const roots = [project.dir, upwards(project.dir).find(isWorkspaceRoot)];
  return (
    manager !== undefined &&
    installedBy(command) === manager &&
    roots.includes(realPath(path.resolve(project.dir, cwd)))
  );
}

/** For `grunt githooks`. Returns the jobs that it took as done without any sign that they were. */
export function recordInstall(project: Project, jobs: Job[]): Job[] {
  if (isUpdating(project)) return [];
  const earlier = loadSyncState(project);
  const running = jobs.filter((job) => isRunningInstall(project, job));
  const assumed = earlier ? [] : jobs.filter((job) => !running.includes(job));
  const state = earlier ?? {format: STATE_FORMAT, commands: {}};
  for (const job of [...running, ...assumed]) state.commands[job.key] = recordOf(presentFingerprints(project, job));
  saveSyncState(project, state);
  return assumed.filter((job) => Object.keys(state.commands[job.key]!.installed).length > 0);
}
