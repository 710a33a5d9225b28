// Remembers, for each worktree, which content of each watched file was last installed.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import fingerprints = require('./fingerprints.cjs');
import git = require('./git.cjs');
import packageManagers = require('./package-managers.cjs');
import quote = require('./quote.cjs');
import store = require('./store.cjs');
import type {CommandRecord, Fingerprints, HooksRecord, Job, Project, SyncState, Watch} from './types.cjs';

const fileOf = (project: Project, name: string): string => path.join(store.stateFolder(project), name);

/** One job for each distinct command, in the file's order. */
function jobsOf(watches: Watch[], {prefix}: Project): Job[] {
  const jobs = new Map<string, Job>();
  for (const {files: patterns, command, cwd} of watches) {
    const key = JSON.stringify([cwd, command]);
    const job = jobs.get(key) ?? {key, command, cwd, pathspecLists: []};
    job.pathspecLists.push(quote.pathspecs(patterns, prefix));
    jobs.set(key, job);
  }
  return [...jobs.values()];
}

function present(project: Project, job: Job): Fingerprints {
  return fingerprints.ofWorkTree(project, job.pathspecLists, job.command);
}

/** A record that takes each of these states as installed. */
function recordOf(...states: Fingerprints[]): CommandRecord {
  const installed: CommandRecord['installed'] = {};
  for (const [name, fingerprint] of states.flatMap(Object.entries<string>)) (installed[name] ??= []).push(fingerprint);
  return {installed};
}

/** A deleted file is no change: there is nothing to install from it. */
function changedFiles(record: CommandRecord | undefined, now: Fingerprints): string[] {
  return Object.keys(now).filter((name) => !record?.installed[name]?.includes(now[name]!));
}

function load(project: Project): SyncState | undefined {
  const state = files.readJson<SyncState>(fileOf(project, 'dependencies.json'));
  return state?.commands ? state : undefined;
}

function save(project: Project, state: SyncState): void {
  files.write(fileOf(project, 'dependencies.json'), JSON.stringify(state, null, 2));
}

function loadHooks(project: Project): HooksRecord | undefined {
  return files.readJson(fileOf(project, 'hooks.json'));
}

function saveHooks(project: Project, record: HooksRecord): void {
  files.write(fileOf(project, 'hooks.json'), JSON.stringify(record, null, 2));
}

function hooksDigest(project: Project, pathspecs: string[]): string {
  return fingerprints.digestOf(fingerprints.ofWorkTree(project, [pathspecs], ''));
}

/** True within a command that an update hook of this project has started. */
function isUpdating(project: Project): boolean {
  return (process.env.GITHOOKS_UPDATING ?? '').includes(`<${store.stateFolder(project)}>`);
}

function updatingVariable(project: Project): NodeJS.ProcessEnv {
  return {GITHOOKS_UPDATING: `${process.env.GITHOOKS_UPDATING ?? ''}<${store.stateFolder(project)}>`};
}

/** For `grunt githooks`. Returns the jobs that it took as done without any sign that they were. */
function recordInstall(project: Project, jobs: Job[]): Job[] {
  if (isUpdating(project)) return [];
  const manager = packageManagers.installing();
  // In a workspace, the manager installs at the root and runs each package's scripts.
  const roots = [project.dir, files.upwards(project.dir).find(packageManagers.isWorkspaceRoot)];
  const isCovered = ({command, cwd}: Job): boolean =>
    manager !== undefined &&
    packageManagers.installedBy(command) === manager &&
    roots.includes(files.real(path.resolve(project.dir, cwd)));

  const earlier = load(project);
  const state = earlier ?? {format: store.FORMAT, commands: {}};
  for (const job of earlier ? jobs.filter(isCovered) : jobs) state.commands[job.key] = recordOf(present(project, job));
  save(project, state);
  return earlier
    ? []
    : jobs.filter((job) => !isCovered(job) && Object.keys(state.commands[job.key]!.installed).length > 0);
}

/** A test, in sh, that none of these files has changed from now. Nearly always one Git call. */
function unchangedTest({repository: {top}}: Project, watched: string[]): string {
  const at = {cwd: top};
  const pathspecs = [...new Set(watched.filter((pathspec) => !pathspec.includes(',exclude)')))];
  if (pathspecs.includes(':(top,glob).gitmodules')) {
    pathspecs.push(...[...fingerprints.submodules(top).keys()].map((name) => `:(top,literal)${name}`));
  }
  // Against the empty tree, each file shows with its id, or with zeros if it has been touched.
  const list = ['diff-index', '--ignore-submodules=dirty', git.emptyTree(at), '--', ...pathspecs];
  const touched = [...git.run(list.toSpliced(1, 0, '-z'), at).matchAll(/ 100\d+ 0+ 0+ A\0([^\0]*)/g)].map(
    ([, name]) => name!,
  );
  const commands = [list, ...(touched.length > 0 ? [['hash-object', '--', ...touched]] : [])];
  return commands
    .map((args) => `[ "$(git ${quote.sh(args)})" = ${quote.sh(git.run(args, at).replace(/\n$/, ''))} ]`)
    .join(' &&\n  ');
}

/** Lets the next hook see in sh that there is nothing to do, if that is so. */
function settle(project: Project, jobs: Job[]): void {
  const file = fileOf(project, 'settled.sh');
  const state = load(project);
  const hooks = loadHooks(project);
  fs.rmSync(file, {force: true});
  if (!state || !hooks || state.merging) return;

  // Taken first: a file that changes during the comparison then fails the test.
  const test = unchangedTest(project, [...jobs.flatMap((job) => job.pathspecLists.flat()), ...hooks.pathspecs]);
  const outstanding = jobs.flatMap((job) => {
    const record = state.commands[job.key];
    const now = present(project, job);
    const isDue = changedFiles(record, now).length > 0 || record?.failed;
    return isDue ? [record?.announced === fingerprints.digestOf(now)] : [];
  });
  const digest = hooksDigest(project, hooks.pathspecs);
  if (digest !== hooks.digest) outstanding.push(digest === hooks.announced);
  if (outstanding.includes(false)) return;

  // What the user has been told of waits for the next pull or switch.
  const unlessMove = outstanding.length > 0 ? 'githooks_after_commit && ' : '';
  files.write(file, `#!/bin/sh\n# shellcheck disable=SC2016\n${unlessMove}${test}\n`);
}

export = {
  jobsOf,
  present,
  recordOf,
  changedFiles,
  load,
  save,
  loadHooks,
  saveHooks,
  hooksDigest,
  isUpdating,
  updatingVariable,
  recordInstall,
  settle,
};
