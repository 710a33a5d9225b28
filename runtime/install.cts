// `grunt githooks` and `grunt githooks-uninstall`.
import fs = require('node:fs');
import path = require('node:path');
import config = require('./config.cjs');
import copies = require('./copies.cjs');
import destinations = require('./destination.cjs');
import files = require('./files.cjs');
import git = require('./git.cjs');
import gruntProject = require('./grunt-project.cjs');
import hooksFolder = require('./hooks-folder.cjs');
import lock = require('./lock.cjs');
import messages = require('./messages.cjs');
import plan = require('./plan.cjs');
import quote = require('./quote.cjs');
import store = require('./store.cjs');
import syncState = require('./sync-state.cjs');
import updateCommand = require('./update-command.cjs');
import watchList = require('./watch-list.cjs');
import type {Destination, Grunt, Installation, Project, Request} from './types.cjs';

function locked(destination: Destination, work: () => void): Promise<void> {
  return lock.hold(path.join(store.root(destination.repository.commonDir), 'lock'), work);
}

/** The files that the hooks are made from. When one changes, they are installed again. */
function sourcesOf(project: Project, {set}: Installation): string[] {
  const {
    dir,
    prefix,
    repository: {top},
  } = project;
  const required = Object.keys(require.cache).filter(
    (file) => files.isInside(dir, file) && !/node_modules|\.json$/.test(path.relative(dir, file)),
  );
  const named = git.split(git.run(['ls-files', '-z', '--', ':(glob)**/githooks.*'], {cwd: dir}));
  const names = [
    ...required.map((file) => files.relative(dir, file)),
    ...named,
    ...set.sources,
    gruntProject.findGruntfile(dir) ?? [],
  ].flat();
  const others = [...new Set(names)].filter(
    (name) =>
      !name.startsWith('hooks/lib/') &&
      files.isInside(top, path.join(dir, name)) &&
      fs.existsSync(path.join(dir, name)),
  );
  // hooks/ may also hold the project's own code, which is no reason to install again.
  return quote.pathspecs(
    ['hooks/lib', 'hooks/checks', watchList.FILE, ...others.map((name) => `./${quote.glob(name)}`)],
    prefix,
  );
}

function recordState(grunt: Grunt, project: Project, installation: Installation): void {
  const pathspecs = sourcesOf(project, installation);
  syncState.saveHooks(project, {pathspecs, digest: syncState.hooksDigest(project, pathspecs)});
  try {
    const watches = watchList.read(project.dir, project.prefix);
    files.write(path.join(plan.homeOf(project, installation.destination), store.WATCHES), JSON.stringify(watches));
    const jobs = syncState.jobsOf(watches, project);
    const assumed = syncState.recordInstall(project, jobs);
    syncState.settle(project, jobs);
    if (assumed.length > 0) {
      grunt.log.writeln('From now on these run when their files change. If you have not run them here yet, do:');
      for (const job of assumed) grunt.log.writeln(`  ${updateCommand.byHand(project, job)}`);
    }
  } catch (error) {
    // The other hooks are in place, and must not wait for this file.
    if (!(error instanceof messages.Problem)) throw error;
    fs.rmSync(path.join(store.stateFolder(project), 'settled.sh'), {force: true});
    messages.say(error.message, 'Dependencies will not be updated until then.');
  }
}

/** Where this project has hooks in folders that a `dest` named. */
function otherDestinations(project: Project, withFlagged: boolean): Destination[] {
  const {repository} = project;
  return store.slotsOf(repository.gitDir).flatMap((slot) => {
    const manifest = store.manifestOf(store.homeOf(repository.gitDir, slot, project.prefix));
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

function remove(project: Project, destination: Destination, gitDirs: string[], uninstalling: boolean): Promise<void> {
  return locked(destination, () => {
    for (const gitDir of gitDirs) {
      files.remove(store.homeOf(gitDir, destination.slot, project.prefix));
      files.removeIfEmpty(path.join(store.root(gitDir), destination.slot));
    }
    hooksFolder.reconcile(destination, [], uninstalling);
  });
}

async function install(grunt: Grunt, target?: string): Promise<boolean> {
  const request = plan.requestOf(grunt);
  const {project} = request;
  if (!request.inRepository && request.dest === undefined) {
    grunt.log.writeln(`No hooks installed: ${plan.NO_REPOSITORY}`);
    return true;
  }
  const {installations, warnings} = plan.of(grunt, request, target);
  for (const warning of warnings) grunt.log.error(warning);

  for (const installation of installations) {
    const {destination, bindings, set} = installation;
    await locked(destination, () => {
      store.activate(plan.homeOf(project, destination), set);
      const notes = hooksFolder.reconcile(destination, [
        config.DEFAULT_MARKERS,
        ...bindings.map(({markers}) => markers),
      ]);
      const hooks = [...new Set(bindings.map(({hook}) => hook))];
      const inactive = hooks.length > 0 ? destinations.whyInactive(destination) : undefined;
      if (hooks.length > 0)
        grunt.log.ok(`Installed in ${files.relative(project.dir, destination.folder)}: ${hooks.join(', ')}.`);
      for (const note of [...notes, inactive ?? []].flat()) messages.say(note);
      if (set.updates) recordState(grunt, project, installation);
    });
  }
  if (target === undefined && request.dest === undefined) {
    const inUse = installations.map(({destination}) => destination.slot);
    for (const stale of otherDestinations(project, false).filter(({slot}) => !inUse.includes(slot))) {
      await remove(project, stale, [project.repository.gitDir], false);
    }
  }
  return true;
}

async function uninstall(request: Request): Promise<void> {
  const project = request.dest === undefined ? plan.requireRepository(request) : request.project;
  const named = destinations.resolve(project, request.inRepository, request.dest, true);
  const {repository} = named;
  const gitDirs = store.gitDirs(repository.commonDir);
  // Hooks may have been installed before core.hooksPath was set.
  const plain = {...named, folder: destinations.plainFolder(repository)};
  const everywhere = request.dest === undefined ? [named, plain, ...otherDestinations(project, true)] : [named];
  for (const destination of everywhere) await remove(project, destination, gitDirs, true);

  for (const gitDir of gitDirs) {
    if (request.dest === undefined) files.remove(store.homeOf(gitDir, 'state', project.prefix));
    files.removeIfEmpty(path.join(store.root(gitDir), 'state'));
    files.removeIfEmpty(store.root(gitDir));
  }
  if (request.dest === undefined) files.remove(copies.locate(repository).root);
}

async function uninstallTask(grunt: Grunt): Promise<boolean> {
  const request = plan.requestOf(grunt);
  await uninstall(request);
  grunt.log.ok(
    `Hooks removed.${request.dest === undefined ? ' `npm install` puts them back, until you run `yo githooks --remove`.' : ''}`,
  );
  return true;
}

export = {install, uninstall, uninstallTask};
