// Puts launchers into a hooks folder and takes them out, beside whatever else lives there.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../../model/paths.js';
import {quoteGlob, quoteRegExp} from '../../model/quote.js';
import {inspect, listFolder, removeIfEmpty, writeAtomically} from '../../system/files.js';
import {askGit, cleanEnv, splitRecords} from '../../system/git/git.js';
import {isExecutable} from '../../system/platform.js';
import {hooksInUse, removeDrafts, storeRoot, writeDurably} from '../../system/store.js';
import type {Destination} from './destination.js';
import {
  earlierHookCommand,
  keepEarlierHook,
  KEPT,
  readHookText,
  restoreEarlierHook,
  type Markers,
} from './earlier-hook.js';
import {isLauncherRemnant, launcherText, slotOf} from './launcher.js';

export function isLauncher(file: string, slot?: string): boolean {
  const found = inspect(file)?.isFile() ? slotOf(readHookText(file)) : undefined;
  return found !== undefined && (slot === undefined || found === slot);
}

/** The work tree that holds the folder, if one does. */
function workTreeOf({folder, repository, foreign}: Destination): string | undefined {
  if (foreign || isInside(repository.commonDir, folder)) return undefined;
  return [repository.top, path.dirname(repository.commonDir)].find((top) => isInside(top, folder));
}

function trackedNames(destination: Destination): Set<string> {
  const top = workTreeOf(destination);
  const listing =
    top && askGit(['--literal-pathspecs', 'ls-files', '-z', '--', destination.folder], {cwd: top, env: cleanEnv()});
  return new Set(splitRecords(listing ?? '').map((name) => relativePath(destination.folder, path.join(top!, name))));
}

/** Launchers that a tracked hook has to call are kept here. */
function sideFolder({repository}: Destination): string {
  return path.join(storeRoot(repository.commonDir), 'launchers');
}

/** Where a hook's launcher belongs, and what the user must do if that is not the hook itself. */
export function locateLauncher(
  destination: Destination,
  hook: string,
  tracked = trackedNames(destination),
): {file: string; advice?: string} {
  const file = path.join(destination.folder, hook);
  if (!tracked.has(hook)) return {file};
  const spare = path.join(sideFolder(destination), hook);
  if (readHookText(file).includes(`githooks/launchers/${hook}`)) return {file: spare};
  const line = `githooks="$(git rev-parse --git-common-dir)/githooks/launchers/${hook}"; [ ! -f "$githooks" ] || sh "$githooks" "$@" || exit`;
  return {
    file: spare,
    advice: `${relativePath(destination.repository.top, file)} is tracked, so it was not changed and does not run these hooks yet. Add this line to it:\n  ${line}`,
  };
}

/** Keeps launchers in a work tree out of `git status`, without changing a tracked file. */
export function hideLaunchers(destination: Destination, hooks: string[]): void {
  const top = workTreeOf(destination);
  if (!top) return;
  const folder = path.posix.join('/', quoteGlob(relativePath(top, destination.folder)), '/');
  const heading = `# generator-githooks: ${folder}`;
  const file = path.join(destination.repository.commonDir, 'info', 'exclude');
  const before = readHookText(file);
  const encode = (text: string): string => Buffer.from(text).toString('latin1');
  const block =
    hooks.length > 0
      ? [`\n${heading}`, ...hooks.map((hook) => folder + hook), `${folder}*${KEPT}*`, '# end\n'].join('\n')
      : '';
  const after = before.replace(new RegExp(`\n${quoteRegExp(encode(heading))}\n[^]*?# end\n`), '') + encode(block);
  if (after !== before) writeAtomically(file, Buffer.from(after, 'latin1'));
}

export function expectedLauncher(file: string, slot: string): string {
  return launcherText(path.basename(file), slot, earlierHookCommand(file));
}

export function isRemnant(file: string): boolean {
  return inspect(file)?.isFile() === true && isLauncherRemnant(readHookText(file));
}

/** Returns what the user should know. */
function placeLauncher(file: string, slot: string, markers: Markers): string[] {
  const isUsers = inspect(file) && !isLauncher(file) && !isRemnant(file);
  const displaced = isUsers ? keepEarlierHook(file, markers) : undefined;
  // Unchanged, it is left alone: Windows cannot replace a launcher that is running.
  writeDurably(file, expectedLauncher(file, slot), 0o755);
  if (!isExecutable(fs.statSync(file))) fs.chmodSync(file, 0o755);
  if (!displaced) return [];
  const hook = path.basename(file);
  return [`Another tool has replaced ${hook}. Its hook now runs first; the one before it is saved as ${displaced}.`];
}

function presentLaunchers(destination: Destination, tracked: Set<string>): string[] {
  const {folder, slot} = destination;
  return [folder, sideFolder(destination)]
    .flatMap((parent) => listFolder(parent).map((name) => path.join(parent, name)))
    .filter((file) => !tracked.has(relativePath(folder, file)))
    .filter((file) => isLauncher(file, slot) || (isRemnant(file) && inspect(file + KEPT)));
}

export interface Reconciled {
  /** The text of each hook's launcher. */
  launchers: Map<string, string>;
  /** What the user should know. */
  notes: string[];
}

/** Makes the folder hold a launcher for each hook that is installed, and for no other. */
export function reconcileLaunchers(destination: Destination, markers: Markers, uninstalling = false): Reconciled {
  const {folder, slot, repository} = destination;
  const {hooks, isComplete} = hooksInUse(repository.commonDir, slot);
  const tracked = trackedNames(destination);
  const present = presentLaunchers(destination, tracked);
  // A damaged installation may need any of them, and only its launcher can say that it is damaged.
  if (!isComplete) for (const file of present) hooks.add(path.basename(file));
  hideLaunchers(
    destination,
    [...hooks].filter((hook) => !tracked.has(hook)),
  );
  removeDrafts(folder, (name) => hooks.has(name) || name.includes(KEPT));

  const places = [...hooks].map((hook) => ({hook, ...locateLauncher(destination, hook, tracked)}));
  const notes = places.flatMap(({file, advice}) => [advice ?? [], placeLauncher(file, slot, markers)].flat());
  for (const file of present) if (!places.some((place) => place.file === file)) restoreEarlierHook(file, uninstalling);
  removeIfEmpty(sideFolder(destination));
  return {launchers: new Map(places.map(({hook, file}) => [hook, expectedLauncher(file, slot)])), notes};
}
