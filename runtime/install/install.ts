// `grunt githooks` and `grunt githooks-uninstall`.
import path from 'node:path';
import {wantsAhead} from '../hook/ahead.js';
import {DEFAULT_MARKERS, readBindings} from '../model/config/bindings.js';
import {relativePath} from '../model/paths.js';
import {packageInstall} from '../model/wording.js';
import {recordConfig} from '../sync/staged-config.js';
import {say} from '../system/console.js';
import {makePrivateFolder, removeIfEmpty, removePath} from '../system/files.js';
import type {Project} from '../system/git/git.js';
import {withLock} from '../system/processes/lock.js';
import {
  activateSet,
  homeOf,
  hooksInUse,
  hooksOfManifest,
  manifestOf,
  removeHome,
  slotsOf,
  stateFolder,
  storeRoot,
  worktreeGitDirs,
} from '../system/store.js';
import {locateCopy} from '../workspace/checkout/location.js';
import type {FrontEnd} from './front-end.js';
import {assertGitVersion} from './git-version.js';
import {
  homeAt,
  NO_REPOSITORY,
  planInstallations,
  requestOf,
  requireRepository,
  type Installation,
  type Request,
} from './installations.js';
import {plainFolder, resolveDestination, whyInactive, type Destination} from './launchers/destination.js';
import {reconcileLaunchers} from './launchers/hooks-folder.js';
import {unpinHooksFolder} from './launchers/pin.js';
import {leaveRetiredManagers} from './launchers/retired-managers.js';
import {recordState} from './record-state.js';
import {saveRepairScript} from './repair.js';
import {saveSkipNames} from './skip-names.js';
import {sourcesOf} from './sources.js';

function locked(destination: Destination, work: () => void): Promise<void> {
  return withLock(path.join(storeRoot(destination.repository.commonDir), 'lock'), work);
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
      removeHome(homeOf(gitDir, destination.slot, project.prefix));
      removeIfEmpty(path.join(storeRoot(gitDir), destination.slot));
    }
    reconcileLaunchers(destination, [], uninstalling);
  });
}

/** Call it under the lock. */
function installInto(frontEnd: FrontEnd, project: Project, {destination, bindings, set}: Installation): void {
  const own = homeAt(project, destination);
  // The launchers fall back on this one for a worktree that has had no install, also in a bare clone.
  const shared = homeOf(destination.repository.commonDir, destination.slot, project.prefix);
  const hooks = hooksOfManifest(set.manifest);
  const homes = shared === own || hooks.length === 0 || manifestOf(shared) ? [own] : [own, shared];
  for (const home of homes) activateSet(home, set);
  // Cached results hold the user's files. The sets stay readable, as on a server that several accounts push to.
  if (!destination.foreign) makePrivateFolder(path.dirname(stateFolder(project)));
  const markers = [DEFAULT_MARKERS, ...bindings.map((binding) => binding.markers)];
  const {launchers, notes} = reconcileLaunchers(destination, markers);
  for (const home of homes) {
    saveRepairScript(home, set, launchers);
    saveSkipNames(frontEnd, home, readBindings(frontEnd.readSection()));
  }

  if (hooks.length > 0) {
    frontEnd.confirm(`Installed in ${relativePath(project.dir, destination.folder)}: ${hooks.join(', ')}.`);
    notes.push(...[whyInactive(destination) ?? []].flat());
  }
  for (const note of notes) say(note);
  const followsIndex = hooks.includes('pre-commit') && set.manifest.followsIndex;
  const sources = set.updates || followsIndex ? sourcesOf(project, set) : [];
  if (followsIndex) for (const home of homes) recordConfig(project, home, sources);
  if (set.updates) recordState(frontEnd, project, own, sources);
}

export async function installHooks(frontEnd: FrontEnd, target?: string): Promise<boolean> {
  const request = requestOf(frontEnd);
  const {project} = request;
  if (!request.inRepository && request.dest === undefined) {
    frontEnd.print(`No hooks installed: ${NO_REPOSITORY}`);
    return true;
  }
  assertGitVersion();
  // First, since it may unset core.hooksPath.
  if (request.dest === undefined) for (const note of leaveRetiredManagers(project)) say(note);
  const {installations, warnings} = planInstallations(frontEnd, request, target);
  for (const warning of warnings) frontEnd.warn(warning);

  for (const installation of installations) {
    await locked(installation.destination, () => installInto(frontEnd, project, installation));
  }
  if (target === undefined && request.dest === undefined) {
    if (!installations.some(({set}) => set.manifest.ahead || set.manifest.aheadOfPush) && wantsAhead(project)) {
      say('githooks.ahead is on, but has nothing to run.', 'Set `cache: true` on the tasks of pre-commit or pre-push.');
    }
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
  if (request.dest === undefined && hooksInUse(repository.commonDir, named.slot).hooks.size === 0)
    unpinHooksFolder(repository);

  for (const gitDir of gitDirs) {
    if (request.dest === undefined) removePath(homeOf(gitDir, 'state', project.prefix));
    removeIfEmpty(path.join(storeRoot(gitDir), 'state'));
    // Format 2 left this file.
    removePath(path.join(storeRoot(gitDir), 'survey.sh'));
    removeIfEmpty(storeRoot(gitDir));
  }
  if (request.dest === undefined) removePath(locateCopy(repository).root);
}

export async function uninstallTask(frontEnd: FrontEnd): Promise<boolean> {
  const request = requestOf(frontEnd);
  await uninstallHooks(request);
  const untilWhen = ` \`${packageInstall()}\` puts them back, until you run \`yo githooks --remove\`.`;
  const isShared = worktreeGitDirs(request.project.repository.commonDir).length > 1;
  const where = isShared ? ' from every worktree of this clone, since they share them' : '';
  frontEnd.confirm(request.dest === undefined ? `Hooks removed${where}.${untilWhen}` : 'Hooks removed.');
  return true;
}
