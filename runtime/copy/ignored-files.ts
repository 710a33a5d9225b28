// Brings into the private copy the ignored things that tasks need, and clears out all else.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, upwards} from '../model/paths.js';
import {duplicateFile, inspect, listFolder, readJson, realPath, removePath} from '../system/files.js';
import {cleanEnv, splitRecords, startGit, type Repository} from '../system/git.js';
import type {Copy} from './location.js';

const DEPENDENCY_FOLDERS = /(^|\/)(node_modules|bower_components|jspm_packages|vendor|\.?venv|\.bundle)$/;

/** Made from unstaged sources, or remembering verdicts on them. */
const BUILD_OUTPUT = /(\.(tsbuildinfo|log|map|min\.\w+|tgz|zip|pyc|o|sw[op])|cache|\.DS_Store|~)$/;

/** Small files are copied, so that a task's writes stay in the copy. Larger ones are linked. */
const LARGEST_COPIED = 1024 * 1024;

/** What stands at a path in the copy: a link, a duplicate of a file, or a folder of more. */
type Entry = {link: string} | {duplicate: string} | {folder: Map<string, Entry>};

/** Which paths to bring in: true for one to link whatever it is. */
type Wanted = Map<string, boolean>;

function bowerFolders(top: string, link: string[]): string[] {
  return link
    .filter((name) => name.endsWith('node_modules'))
    .flatMap((name) => {
      const project = path.posix.dirname(name);
      const folder = readJson<{directory?: unknown}>(path.join(top, project, '.bowerrc'))?.directory;
      return typeof folder === 'string' ? [path.posix.join(project, folder, '.')] : [];
    });
}

export async function chooseIgnored(
  {top, gitDir}: Repository,
  link: string[],
): Promise<{wanted: Wanted; leftOut: string[]}> {
  const at = {cwd: top, env: {...cleanEnv(), GIT_DIR: gitDir, GIT_WORK_TREE: top}};
  const args = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];
  const ignored = splitRecords(await startGit(args, at));
  const wanted: Wanted = new Map();
  const leftOut: string[] = [];

  for (const [position, entry] of ignored.entries()) {
    const name = entry.replace(/\/$/, '');
    if (DEPENDENCY_FOLDERS.test(name)) wanted.set(name, true);
    else if (entry === name && !BUILD_OUTPUT.test(name)) wanted.set(name, false);
    // Git also lists a folder that merely holds nothing but ignored files.
    else if (entry === name || !ignored[position + 1]?.startsWith(entry)) leftOut.push(entry);
  }
  const named = [...link, ...bowerFolders(top, link)];
  const globs = named.filter((name) => /[*?]/.test(name)).map((name) => `:(top,glob)${name}`);
  const matches = globs.length > 0 ? splitRecords(await startGit([...args.slice(0, -1), '--', ...globs], at)) : [];
  for (const name of [...named, ...matches]) {
    if (isInside(top, path.join(top, name)) && fs.existsSync(path.join(top, name))) wanted.set(name, true);
  }
  return {wanted, leftOut: leftOut.filter((entry) => !wanted.has(entry.replace(/\/$/, '')))};
}

/**
 * A workspace's links in node_modules lead to the user's unstaged sources.
 * A folder that holds any is linked entry by entry, with those turned into the copy.
 */
function linkPackages(folder: string, top: string, copyTop: string): Entry {
  const entries = new Map<string, Entry>();
  let redirected = false;
  for (const item of fs.readdirSync(folder, {withFileTypes: true})) {
    const original = `${folder}${path.sep}${item.name}`;
    let entry: Entry = {link: original};
    if (item.isSymbolicLink()) {
      const target = path.resolve(folder, fs.readlinkSync(original));
      const inPackages = /[\\/]node_modules[\\/]/.test(target.slice(top.length));
      if (!inPackages && isInside(top, target)) {
        entry = {link: path.join(copyTop, path.relative(top, target))};
        redirected = true;
      }
    } else if (item.isDirectory() && item.name.startsWith('@')) {
      entry = linkPackages(original, top, copyTop);
      redirected ||= 'folder' in entry;
    }
    entries.set(item.name, entry);
  }
  if (redirected && entries.has('.bin')) entries.set('.bin', linkCommands(path.join(folder, '.bin')));
  return redirected ? {folder: entries} : {link: folder};
}

/** Commands keep their relative links, and so reach a workspace through its turned link. */
function linkCommands(folder: string): Entry {
  return {
    folder: new Map(
      fs.readdirSync(folder, {withFileTypes: true}).map((item): [string, Entry] => {
        const original = path.join(folder, item.name);
        return [item.name, item.isSymbolicLink() ? {link: fs.readlinkSync(original)} : {duplicate: original}];
      }),
    ),
  };
}

function entryFor(name: string, alwaysLink: boolean, top: string, copyTop: string): Entry | undefined {
  const original = path.join(top, name);
  const stats = fs.existsSync(original) ? fs.statSync(original) : undefined;
  if (!stats) return undefined;
  if (stats.isDirectory() && path.basename(name) === 'node_modules')
    return linkPackages(realPath(original), top, copyTop);
  return !alwaysLink && stats.isFile() && stats.size <= LARGEST_COPIED ? {duplicate: original} : {link: original};
}

/** Makes `file` what `entry` says, and leaves it alone if it already is. */
function placeEntry(file: string, entry: Entry): void {
  const present = inspect(file);
  if ('folder' in entry) {
    if (!present?.isDirectory()) removePath(file);
    fs.mkdirSync(file, {recursive: true});
    for (const name of fs.readdirSync(file)) if (!entry.folder.has(name)) removePath(path.join(file, name));
    for (const [name, inner] of entry.folder) placeEntry(path.join(file, name), inner);
  } else if ('link' in entry) {
    if (present?.isSymbolicLink() && fs.readlinkSync(file) === entry.link) return;
    removePath(file);
    // Windows links folders without special rights, but not files.
    if (process.platform === 'win32' && inspect(entry.link)?.isFile()) fs.copyFileSync(entry.link, file);
    else fs.symlinkSync(entry.link, file, 'junction');
  } else {
    const original = fs.statSync(entry.duplicate);
    const isCurrent =
      present?.isFile() &&
      present.size === original.size &&
      Math.abs(present.mtimeMs - original.mtimeMs) < 1 &&
      present.ctimeMs > original.ctimeMs;
    if (isCurrent) return;
    removePath(file);
    duplicateFile(entry.duplicate, file);
  }
}

/** `strays` are the paths in the copy that its tree lacks: our links, and what tasks left. */
export function bringInIgnored(source: Repository, copy: Copy, wanted: Wanted, strays: Buffer[]): void {
  const isStray = new Set(strays.map(String));
  const roots = new Map<string, Entry>();

  const add = (name: string, alwaysLink: boolean): void => {
    const parts = name.split('/');
    // What the tree holds always wins, so go down to the first part that it lacks.
    let depth = 1;
    for (; ; depth++) {
      const above = parts.slice(0, depth).join('/');
      const present = isStray.has(above) ? undefined : inspect(path.join(copy.top, above));
      if (!present) break;
      if (!present.isDirectory()) return;
      if (depth < parts.length) continue;
      // A folder that is partly tracked, such as vendor/ with a README.
      if (inspect(path.join(source.top, name))?.isDirectory()) {
        for (const inner of listFolder(path.join(source.top, name))) add(`${name}/${inner}`, alwaysLink);
      }
      return;
    }
    let level = roots;
    let key = parts.slice(0, depth).join('/');
    for (const part of parts.slice(depth)) {
      const parent = level.get(key) ?? {folder: new Map<string, Entry>()};
      if (!('folder' in parent)) return;
      level.set(key, parent);
      [level, key] = [parent.folder, part];
    }
    const entry = entryFor(name, alwaysLink, source.top, copy.top);
    if (entry) level.set(key, entry);
  };
  for (const [name, alwaysLink] of wanted) add(name, alwaysLink);

  for (const stray of strays) {
    if (!roots.has(String(stray))) removePath(Buffer.concat([Buffer.from(copy.top + path.sep), stray]));
  }
  for (const [name, entry] of roots) placeEntry(path.join(copy.top, name), entry);
}

/** Packages installed above the repository stay within reach. */
export function linkOuterPackages(source: Repository, copy: Copy): void {
  const outer = upwards(path.dirname(source.top))
    .map((folder) => path.join(folder, 'node_modules'))
    .find(fs.existsSync);
  const entries = new Map<string, Entry>(outer ? [['node_modules', {link: outer}]] : []);
  const parent = path.dirname(copy.top);
  for (const name of listFolder(parent)) {
    if (name !== path.basename(copy.top) && !entries.has(name)) removePath(path.join(parent, name));
  }
  for (const [name, entry] of entries) placeEntry(path.join(parent, name), entry);
}
