// What we keep in a Git directory:
//   githooks/SLOT/PROJECT/current   names the set in use; replacing it switches all hooks at once
//   githooks/SLOT/PROJECT/SET/      rendered scripts, and a copy of this runtime
//   githooks/state/PROJECT/         what was last installed in this worktree
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import messages = require('./messages.cjs');
import quote = require('./quote.cjs');
import type {HookSet, Manifest, Project} from './types.cjs';

const FORMAT = 1;
const DEFAULT_SLOT = 'installed';
const WATCHES = 'watches.json';

function keyOf(prefix: string): string {
  return prefix === ''
    ? 'root'
    : `${path.posix.basename(prefix).replace(/\W/g, '_').slice(0, 40)}-${files.digest(prefix).slice(0, 8)}`;
}

function root(gitDir: string): string {
  return path.join(gitDir, 'githooks');
}

function homeOf(gitDir: string, slot: string, prefix: string): string {
  return path.join(root(gitDir), slot, keyOf(prefix));
}

function stateFolder({repository, prefix}: Project): string {
  return homeOf(repository.gitDir, 'state', prefix);
}

function slotsOf(gitDir: string): string[] {
  return files.list(root(gitDir)).filter((name) => name.startsWith(DEFAULT_SLOT));
}

/** The Git directory of each worktree. */
function gitDirs(commonDir: string): string[] {
  const linked = path.join(commonDir, 'worktrees');
  return [commonDir, ...files.list(linked).map((name) => path.join(linked, name))];
}

function currentSet(home: string): string | undefined {
  const pointer = path.join(home, 'current');
  return fs.existsSync(pointer) ? /^githooks_set=(\w+)$/m.exec(fs.readFileSync(pointer, 'utf8'))?.[1] : undefined;
}

function manifestOf(home: string): Manifest | undefined {
  const set = currentSet(home);
  const manifest = set ? files.readJson<Manifest>(path.join(home, set, 'manifest.json')) : undefined;
  return manifest?.steps ? manifest : undefined;
}

/** The hooks that any project, in any worktree, has installed in a slot. */
function hooksInUse(commonDir: string, slot: string): Set<string> {
  const homes = gitDirs(commonDir).flatMap((gitDir) =>
    files.list(path.join(root(gitDir), slot)).map((key) => path.join(root(gitDir), slot, key)),
  );
  return new Set(homes.flatMap((home) => manifestOf(home)?.steps.map(({hook}) => hook) ?? []));
}

function isIntact(home: string, set: HookSet): boolean {
  return [...set.files].every(([name, text]) => {
    const file = path.join(home, set.name, name);
    return fs.existsSync(file) && fs.readFileSync(file, 'utf8') === text;
  });
}

function activate(home: string, set: HookSet): void {
  const previous = currentSet(home);
  if ((manifestOf(home)?.format ?? 0) > FORMAT) {
    throw new messages.Problem(
      'the installed hooks come from a newer generator-githooks, and were left as they are.',
      `To replace them, delete ${home} and try again.`,
    );
  }
  if (!isIntact(home, set)) for (const [name, text] of set.files) files.write(path.join(home, set.name, name), text);
  const nodeFolder = path
    .dirname(process.execPath)
    .replace(/^(\w):\\/, '/$1/')
    .split(path.sep)
    .join('/');
  files.write(path.join(home, 'current'), `githooks_set=${set.name}\ngithooks_node_folder=${quote.sh(nodeFolder)}\n`);

  // A hook that is running now may still need the set that it started with.
  const inUse = [set.name, previous, path.basename(process.env.GITHOOKS_CALLER ?? '')];
  for (const name of files.list(home)) {
    if (/^[0-9a-f]+$/.test(name) && !inUse.includes(name)) files.remove(path.join(home, name));
  }
}

export = {
  FORMAT,
  DEFAULT_SLOT,
  WATCHES,
  keyOf,
  root,
  homeOf,
  stateFolder,
  slotsOf,
  gitDirs,
  currentSet,
  manifestOf,
  hooksInUse,
  isIntact,
  activate,
};
