// Puts launchers into a hooks folder and takes them out, beside whatever else lives there.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath} from '../model/paths.js';
import {quoteGlob, quoteRegExp} from '../model/quote.js';
import {inspect, listFolder, removeIfEmpty, writeAtomically} from '../system/files.js';
import {askGit, cleanEnv, splitRecords} from '../system/git.js';
import {hooksInUse, storeRoot} from '../system/store.js';
import type {Destination} from './destination.js';
import {earlierHookCommand, keepEarlierHook, KEPT, readHookText, restoreEarlierHook} from './earlier-hook.js';
import {launcherText, slotOf} from './launcher.js';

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
function spareFolder({repository}: Destination): string {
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
  const spare = path.join(spareFolder(destination), hook);
  if (readHookText(file).includes(`githooks/launchers/${hook}`)) return {file: spare};
  const line = `githooks="$(git rev-parse --git-common-dir)/githooks/launchers/${hook}"; [ ! -f "$githooks" ] || sh "$githooks" "$@" || exit`;
  return {
    file: spare,
    advice: `${relativePath(destination.repository.top, file)} is tracked, so it was not changed and does not run these hooks yet. Add this line to it:\n  ${line}`,
  };
}

/** Keeps launchers in a work tree out of `git status`, without changing a tracked file. */
function hideLaunchers(destination: Destination, hooks: string[]): void {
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

/**
 * Makes the folder hold a launcher for each hook that is installed, and for no other.
 * Returns what the user should know.
 */
export function reconcileLaunchers(
  destination: Destination,
  markers: [string, string][],
  uninstalling = false,
): string[] {
  const {folder, slot, repository} = destination;
  const wanted = hooksInUse(repository.commonDir, slot);
  const tracked = trackedNames(destination);
  const notes: string[] = [];
  const placed = new Set<string>();

  for (const hook of wanted) {
    const {file, advice} = locateLauncher(destination, hook, tracked);
    if (advice) notes.push(advice);
    const displaced = inspect(file) && !isLauncher(file) ? keepEarlierHook(file, markers) : undefined;
    if (displaced)
      notes.push(
        `Another tool has replaced ${hook}. Its hook now runs first; the one before it is saved as ${displaced}.`,
      );
    writeAtomically(file, launcherText(hook, slot, earlierHookCommand(file)));
    fs.chmodSync(file, 0o755);
    placed.add(file);
  }
  const candidates = [folder, spareFolder(destination)].flatMap((parent) =>
    listFolder(parent).map((name) => path.join(parent, name)),
  );
  for (const file of candidates) {
    const isOurs = isLauncher(file, slot) && !tracked.has(relativePath(folder, file));
    if (isOurs && !placed.has(file)) restoreEarlierHook(file, uninstalling);
  }
  removeIfEmpty(spareFolder(destination));
  hideLaunchers(
    destination,
    [...wanted].filter((hook) => !tracked.has(hook)),
  );
  return notes;
}
