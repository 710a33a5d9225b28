// Puts launchers into a hooks folder and takes them out, beside whatever else lives there.
import fs = require('node:fs');
import path = require('node:path');
import earlierHook = require('./earlier-hook.cjs');
import files = require('./files.cjs');
import git = require('./git.cjs');
import launcher = require('./launcher.cjs');
import quote = require('./quote.cjs');
import store = require('./store.cjs');
import type {Destination} from './types.cjs';

function isLauncher(file: string, slot?: string): boolean {
  const found = files.inspect(file)?.isFile() ? launcher.slotOf(earlierHook.read(file)) : undefined;
  return found !== undefined && (slot === undefined || found === slot);
}

/** The work tree that holds the folder, if one does. */
function workTreeOf({folder, repository, foreign}: Destination): string | undefined {
  if (foreign || files.isInside(repository.commonDir, folder)) return undefined;
  return [repository.top, path.dirname(repository.commonDir)].find((top) => files.isInside(top, folder));
}

function trackedNames(destination: Destination): Set<string> {
  const top = workTreeOf(destination);
  const listing =
    top &&
    git.ask(['--literal-pathspecs', 'ls-files', '-z', '--', destination.folder], {cwd: top, env: git.cleanEnv()});
  return new Set(git.split(listing ?? '').map((name) => files.relative(destination.folder, path.join(top!, name))));
}

/** Launchers that a tracked hook has to call are kept here. */
function spareFolder({repository}: Destination): string {
  return path.join(store.root(repository.commonDir), 'launchers');
}

/** Where a hook's launcher belongs, and what the user must do if that is not the hook itself. */
function locate(
  destination: Destination,
  hook: string,
  tracked = trackedNames(destination),
): {file: string; advice?: string} {
  const file = path.join(destination.folder, hook);
  if (!tracked.has(hook)) return {file};
  const spare = path.join(spareFolder(destination), hook);
  if (earlierHook.read(file).includes(`githooks/launchers/${hook}`)) return {file: spare};
  const line = `githooks="$(git rev-parse --git-common-dir)/githooks/launchers/${hook}"; [ ! -f "$githooks" ] || sh "$githooks" "$@" || exit`;
  return {
    file: spare,
    advice: `${files.relative(destination.repository.top, file)} is tracked, so it was not changed and does not run these hooks yet. Add this line to it:\n  ${line}`,
  };
}

/** Keeps launchers in a work tree out of `git status`, without changing a tracked file. */
function hide(destination: Destination, hooks: string[]): void {
  const top = workTreeOf(destination);
  if (!top) return;
  const folder = path.posix.join('/', quote.glob(files.relative(top, destination.folder)), '/');
  const heading = `# generator-githooks: ${folder}`;
  const file = path.join(destination.repository.commonDir, 'info', 'exclude');
  const before = earlierHook.read(file);
  const encode = (text: string): string => Buffer.from(text).toString('latin1');
  const block =
    hooks.length > 0
      ? [`\n${heading}`, ...hooks.map((hook) => folder + hook), `${folder}*${earlierHook.KEPT}*`, '# end\n'].join('\n')
      : '';
  const after = before.replace(new RegExp(`\n${quote.regExp(encode(heading))}\n[^]*?# end\n`), '') + encode(block);
  if (after !== before) files.write(file, Buffer.from(after, 'latin1'));
}

/**
 * Makes the folder hold a launcher for each hook that is installed, and for no other.
 * Returns what the user should know.
 */
function reconcile(destination: Destination, markers: [string, string][], uninstalling = false): string[] {
  const {folder, slot, repository} = destination;
  const wanted = store.hooksInUse(repository.commonDir, slot);
  const tracked = trackedNames(destination);
  const notes: string[] = [];
  const placed = new Set<string>();

  for (const hook of wanted) {
    const {file, advice} = locate(destination, hook, tracked);
    if (advice) notes.push(advice);
    const displaced = files.inspect(file) && !isLauncher(file) ? earlierHook.keep(file, markers) : undefined;
    if (displaced)
      notes.push(
        `Another tool has replaced ${hook}. Its hook now runs first; the one before it is saved as ${displaced}.`,
      );
    files.write(file, launcher.text(hook, slot, earlierHook.command(file)));
    fs.chmodSync(file, 0o755);
    placed.add(file);
  }
  const candidates = [folder, spareFolder(destination)].flatMap((parent) =>
    files.list(parent).map((name) => path.join(parent, name)),
  );
  for (const file of candidates) {
    const isOurs = isLauncher(file, slot) && !tracked.has(files.relative(folder, file));
    if (isOurs && !placed.has(file)) earlierHook.restore(file, uninstalling);
  }
  files.removeIfEmpty(spareFolder(destination));
  hide(
    destination,
    [...wanted].filter((hook) => !tracked.has(hook)),
  );
  return notes;
}

export = {isLauncher, locate, reconcile};
