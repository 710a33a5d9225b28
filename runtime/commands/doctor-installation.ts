// The doctor's look at what is installed: from Git to the launchers, the set and its state.
import fs from 'node:fs';
import path from 'node:path';
import {whyInactive, type Destination} from '../install/launchers/destination.js';
import {KEPT, readHookText} from '../install/launchers/earlier-hook.js';
import {expectedLauncher, isLauncher, isRemnant, locateLauncher} from '../install/launchers/hooks-folder.js';
import {homeAt, type Installation} from '../install/installations.js';
import {isRepairScriptWhole} from '../install/repair.js';
import {Problem} from '../model/problem.js';
import {configName, ownCommand} from '../model/wording.js';
import {damagedSettledFile} from '../sync/settled.js';
import {damagedStateFiles} from '../sync/state.js';
import {askGit, type Project} from '../system/git/git.js';
import {currentSet, hooksOfManifest, isIntact, manifestOf, REPAIR, type HookSet} from '../system/store.js';

/** What is wrong with the set in use, if anything. */
function setFault(home: string, set: HookSet): string | undefined {
  const damaged = `The installed hooks in ${home} are damaged.`;
  if (!['current', REPAIR].some((name) => fs.existsSync(path.join(home, name)))) {
    return set.manifest.steps.length > 0 ? 'The hooks are not installed in this worktree.' : undefined;
  }
  if (!manifestOf(home)) return damaged;
  if (currentSet(home) !== set.name)
    return `The installed hooks are stale: they differ from ${configName()} and hooks/.`;
  return isIntact(home, set) && isRepairScriptWhole(home) ? undefined : damaged;
}

function launcherFault(file: string, slot: string): string | undefined {
  const hook = path.basename(file);
  if (isRemnant(file)) return `${hook} is damaged, so it checks nothing.`;
  if (!isLauncher(file)) return `${hook} is missing from ${path.dirname(file)}, or another tool has replaced it.`;
  if (readHookText(file) !== expectedLauncher(file, slot)) return `${hook} is stale, or has been edited.`;
  try {
    // Git asks the same, which also fails on a disk that is mounted with noexec.
    fs.accessSync(file, fs.constants.X_OK);
  } catch {
    return `${hook} is not executable, so Git ignores it.`;
  }
}

export function installationFaults(project: Project, {destination, set}: Installation): (Problem | string)[] {
  const home = homeAt(project, destination);
  const places = hooksOfManifest(set.manifest).map((hook) => locateLauncher(destination, hook));
  const state = set.updates ? [...damagedStateFiles(project, home), ...damagedSettledFile(project)] : [];
  const mendedByInstall = [
    setFault(home, set),
    ...places.map(({file}) => launcherFault(file, destination.slot)),
    ...state.map((file) => `${file} is damaged.`),
  ];
  return [
    places.length > 0 ? whyInactive(destination) : undefined,
    ...places.map(({advice}) => advice),
    ...mendedByInstall.map((cause) => cause && new Problem(cause, `Run \`${ownCommand('install')}\`.`)),
  ].flatMap((fault) => fault ?? []);
}

function usesLargeFileStorage(top: string): boolean {
  return (
    Boolean(askGit(['ls-files', '--', ':(attr:filter=lfs)'], {cwd: top})) ||
    /^[^#\n]*filter=lfs/m.test(readHookText(path.join(top, '.gitattributes')))
  );
}

export function* largeFileStorageFaults({repository: {top}}: Project, {folder}: Destination): Generator<Problem> {
  const file = path.join(folder, 'pre-push');
  const texts = [file, file + KEPT, path.join(top, '.husky', 'pre-push')].map(readHookText);
  if (!usesLargeFileStorage(top) || texts.some((text) => /git[ -]lfs/.test(text))) return;
  yield new Problem(
    'This repository uses Git LFS, but pre-push does not call it, so pushes would lack the large files.',
    `Run \`${ownCommand('uninstall')}\`, \`git lfs install\`, then \`${ownCommand('install')}\`.`,
  );
}
