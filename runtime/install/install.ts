// `grunt githooks` and `grunt githooks-uninstall`.
import fs from 'node:fs';
import path from 'node:path';
import {locateCopy} from '../copy/location.js';
import type {Grunt} from '../grunt/api.js';
import {DEFAULT_MARKERS} from '../model/config.js';
import {pathspecsOf} from '../model/globs.js';
import {isInside, relativePath} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import {quoteGlob} from '../model/quote.js';
import {WATCH_FILE} from '../model/watch-list.js';
import {hooksDigest, jobsOf, recordInstall, saveHooksRecord, settle} from '../sync/state.js';
import {lineToType} from '../sync/update-command.js';
import {readWatches} from '../sync/watch-file.js';
import {say} from '../system/console.js';
import {removeIfEmpty, removePath, writeAtomically} from '../system/files.js';
import {runGit, splitRecords, type Project} from '../system/git.js';
import {findGruntfile} from '../system/grunt-project.js';
import {withLock} from '../system/lock.js';
import {loadModule} from '../system/modules.js';
import {
  activateSet,
  homeOf,
  manifestOf,
  slotsOf,
  stateFolder,
  storeRoot,
  WATCHES,
  worktreeGitDirs,
} from '../system/store.js';
import {plainFolder, resolveDestination, whyInactive, type Destination} from './destination.js';
import {reconcileLaunchers} from './hooks-folder.js';
import {
  homeAt,
  NO_REPOSITORY,
  planInstallations,
  requestOf,
  requireRepository,
  type Installation,
  type Request,
} from './installations.js';
import {saveRepairScript} from './repair.js';

function locked(destination: Destination, work: () => void): Promise<void> {
  return withLock(path.join(storeRoot(destination.repository.commonDir), 'lock'), work);
}

/** The files that the hooks are made from. When one changes, they are installed again. */
function sourcesOf(project: Project, {set}: Installation): string[] {
  const {
    dir,
    prefix,
    repository: {top},
  } = project;
  const required = Object.keys(loadModule.cache).filter(
    (file) => isInside(dir, file) && !/node_modules|\.json$/.test(path.relative(dir, file)),
  );
  const named = splitRecords(runGit(['ls-files', '-z', '--', ':(glob)**/githooks.*'], {cwd: dir}));
  const names = [
    ...required.map((file) => relativePath(dir, file)),
    ...named,
    ...set.sources,
    findGruntfile(dir) ?? [],
  ].flat();
  const others = [...new Set(names)].filter(
    (name) =>
      !name.startsWith('hooks/lib/') && isInside(top, path.join(dir, name)) && fs.existsSync(path.join(dir, name)),
  );
  // hooks/ may also hold the project's own code, which is no reason to install again.
  return pathspecsOf(
    ['hooks/lib', 'hooks/checks', WATCH_FILE, ...others.map((name) => `./${quoteGlob(name)}`)],
    prefix,
  );
}

function recordState(grunt: Grunt, project: Project, installation: Installation): void {
  const pathspecs = sourcesOf(project, installation);
  saveHooksRecord(project, {pathspecs, digest: hooksDigest(project, pathspecs)});
  try {
    const watches = readWatches(project.dir, project.prefix);
    writeAtomically(path.join(homeAt(project, installation.destination), WATCHES), JSON.stringify(watches));
    const jobs = jobsOf(watches, project);
    const assumed = recordInstall(project, jobs);
    settle(project, jobs);
    if (assumed.length > 0) {
      grunt.log.writeln('From now on these run when their files change. If you have not run them here yet, do:');
      for (const job of assumed) grunt.log.writeln(`  ${lineToType(project, job)}`);
    }
  } catch (error) {
    // The other hooks are in place, and must not wait for this file.
    if (!(error instanceof Problem)) throw error;
    fs.rmSync(path.join(stateFolder(project), 'settled.sh'), {force: true});
    say(error.message, 'Dependencies will not be updated until then.');
  }
}

/** Where this project has hooks in folders that a `dest` named. */
function otherDestinations(project: Project, withFlagged: boolean): Destination[] {
  const {repository} = project;
  return slotsOf(repository.gitDir).flatMap((slot) => {
    const manifest = manifestOf(homeOf(repository.gitDir, slot, project.prefix));
    if (manifest?.dest === undefined || (manifest.destFromFlag && !withFlagged)) return [];
    return {
      folder: path.resolve(project.dir, manifest.dest),
      slot,
      repository,
      foreign: false,
      bare: false,
      fromFlag: false,
    };
  });
}

function removeInstallation(
  project: Project,
  destination: Destination,
  gitDirs: string[],
  uninstalling: boolean,
): Promise<void> {
  return locked(destination, () => {
    for (const gitDir of gitDirs) {
      removePath(homeOf(gitDir, destination.slot, project.prefix));
      removeIfEmpty(path.join(storeRoot(gitDir), destination.slot));
    }
    reconcileLaunchers(destination, [], uninstalling);
  });
}

export async function installHooks(grunt: Grunt, target?: string): Promise<boolean> {
  const request = requestOf(grunt);
  const {project} = request;
  if (!request.inRepository && request.dest === undefined) {
    grunt.log.writeln(`No hooks installed: ${NO_REPOSITORY}`);
    return true;
  }
  const {installations, warnings} = planInstallations(grunt, request, target);
  for (const warning of warnings) grunt.log.error(warning);

  for (const installation of installations) {
    const {destination, bindings, set} = installation;
    await locked(destination, () => {
      activateSet(homeAt(project, destination), set);
      const {launchers, notes} = reconcileLaunchers(destination, [
        DEFAULT_MARKERS,
        ...bindings.map(({markers}) => markers),
      ]);
      saveRepairScript(homeAt(project, destination), set, launchers);
      const hooks = [...new Set(bindings.map(({hook}) => hook))];
      const inactive = hooks.length > 0 ? whyInactive(destination) : undefined;
      if (hooks.length > 0)
        grunt.log.ok(`Installed in ${relativePath(project.dir, destination.folder)}: ${hooks.join(', ')}.`);
      for (const note of [...notes, inactive ?? []].flat()) say(note);
      if (set.updates) recordState(grunt, project, installation);
    });
  }
  if (target === undefined && request.dest === undefined) {
    const inUse = installations.map(({destination}) => destination.slot);
    for (const stale of otherDestinations(project, false).filter(({slot}) => !inUse.includes(slot))) {
      await removeInstallation(project, stale, [project.repository.gitDir], false);
    }
  }
  return true;
}

export async function uninstallHooks(request: Request): Promise<void> {
  const project = request.dest === undefined ? requireRepository(request) : request.project;
  const named = resolveDestination(project, request.inRepository, request.dest, true);
  const {repository} = named;
  const gitDirs = worktreeGitDirs(repository.commonDir);
  // Hooks may have been installed before core.hooksPath was set.
  const plain = {...named, folder: plainFolder(repository)};
  const everywhere = request.dest === undefined ? [named, plain, ...otherDestinations(project, true)] : [named];
  for (const destination of everywhere) await removeInstallation(project, destination, gitDirs, true);

  for (const gitDir of gitDirs) {
    if (request.dest === undefined) removePath(homeOf(gitDir, 'state', project.prefix));
    removeIfEmpty(path.join(storeRoot(gitDir), 'state'));
    removeIfEmpty(storeRoot(gitDir));
  }
  if (request.dest === undefined) removePath(locateCopy(repository).root);
}

export async function uninstallTask(grunt: Grunt): Promise<boolean> {
  const request = requestOf(grunt);
  await uninstallHooks(request);
  grunt.log.ok(
    `Hooks removed.${request.dest === undefined ? ' `npm install` puts them back, until you run `yo githooks --remove`.' : ''}`,
  );
  return true;
}
