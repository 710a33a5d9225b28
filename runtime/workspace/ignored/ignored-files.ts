// Chooses the ignored things that tasks need in the private copy.
import fs from 'node:fs';
import path from 'node:path';
import type {Matcher} from '../../model/globs/match.js';
import {isInside, upwards} from '../../model/paths.js';
import {listFolder, readJson} from '../../system/files.js';
import {inWorkTree, splitRecords, startGit, type Repository} from '../../system/git/git.js';
import {gitName} from '../../system/platform.js';
import {isCacheName} from './caches.js';

const PACKAGE_FOLDERS = /(^|\/)(node_modules|bower_components|jspm_packages|vendor|\.?venv|\.bundle)$/;
/** Made from sources, which may be unstaged. */
const BUILD_OUTPUT = /\.(map|min\.\w+|tgz|zip|o)$/;
const OF_NO_USE = /(\.(log|pyc|sw[op])|cache|__pycache__|\.DS_Store|~)$/;
/** They are tracked only so that their folder exists. */
const PLACEHOLDER = /^(\.(git)?keep|\.gitignore|\.placeholder|\.htaccess|readme(\.\w+)?)$/i;
/** A folder with more ignored entries than this is one of data, whatever else it holds. */
const MOST_LOOSE_ENTRIES = 100;
const MOST_LISTED_PATHS = 200;

export type CopyMode = 'link' | 'copy' | 'packages' | 'generated';

/** Which paths to bring in, and how. */
export type Wanted = Map<string, CopyMode>;

/** The hook's options, as paths and globs from the top of the work tree. */
export interface IgnoredOptions {
  link: string[];
  isGenerated(name: string): boolean;
  /** The hook's tasks build it, so the user's is never borrowed. */
  isOutput(name: string): boolean;
}

/** The paths that share a limit: one file or folder, or all that is ignored in a folder such as `data/*`. */
interface Group {
  members: string[];
  /** How many entries Git has listed for it. */
  listed: number;
  /** Git lists its files one by one, and nothing but those would be lost without that. */
  isSkippable: boolean;
}

export interface IgnoredChoice extends Pick<IgnoredOptions, 'isGenerated' | 'isOutput'> {
  wanted: Wanted;
  /** The ignored paths that stay out. Here and in `groups`, a folder ends in a slash. */
  leftOut: string[];
  /** All that is wanted as a copy. */
  groups: Map<string, Group>;
}

function bowerFolders(top: string, link: string[]): string[] {
  return link
    .filter((name) => name.endsWith('node_modules'))
    .flatMap((name) => {
      const project = path.posix.dirname(name);
      const folder = readJson<{directory?: unknown}>(path.join(top, project, '.bowerrc'))?.directory;
      return typeof folder === 'string' ? [path.posix.join(project, folder, '.')] : [];
    });
}

/** `ignored` is Git's list, in which a folder ends in a slash. `holds` tells whether a path exists. */
export function sortIgnored(
  ignored: string[],
  isGenerated: Matcher,
  holds: Matcher,
): Pick<IgnoredChoice, 'wanted' | 'leftOut'> {
  const wanted: Wanted = new Map();
  const leftOut: string[] = [];
  let settled: string | undefined;
  for (const [position, entry] of ignored.entries()) {
    if (settled && entry.startsWith(settled)) continue;
    const name = entry.replace(/\/$/, '');
    const isFile = entry === name;
    // Git also lists a folder that holds nothing but ignored files, and then those files.
    const isListedInFull = !isFile && ignored[position + 1]?.startsWith(entry);
    settled = `${name}/`;
    const holdsPackages = !isFile && (PACKAGE_FOLDERS.test(path.posix.dirname(name)) || holds(`${name}/pyvenv.cfg`));
    if (PACKAGE_FOLDERS.test(name) || holdsPackages) wanted.set(name, 'packages');
    else if (isCacheName(name) || (!isFile && holds(`${name}/CACHEDIR.TAG`))) continue;
    else if (isListedInFull) settled = undefined;
    else if (OF_NO_USE.test(name) && (isFile || name.endsWith('__pycache__'))) leftOut.push(entry);
    else if (isFile && !BUILD_OUTPUT.test(name)) wanted.set(name, 'copy');
    else if (isGenerated(name)) wanted.set(name, isFile ? 'copy' : 'generated');
    else leftOut.push(entry);
  }
  return {wanted, leftOut};
}

/** The folders in which Git lists each file, though nearly all are ignored. */
function dataFolders(top: string, ignored: string[]): Set<string> {
  const counts = new Map<string, number>();
  for (const parent of ignored.map(path.posix.dirname)) counts.set(parent, (counts.get(parent) ?? 0) + 1);
  const isData = ([folder, count]: [string, number]): boolean =>
    count > MOST_LOOSE_ENTRIES ||
    listFolder(path.join(top, folder)).filter((name) => !PLACEHOLDER.test(name)).length <= count;
  counts.delete('.');
  return new Set([...counts].filter(isData).map(([folder]) => `${folder}/`));
}

function groupIgnored(top: string, ignored: string[], wanted: Wanted): Map<string, Group> {
  const folders = dataFolders(top, ignored);
  const groups = new Map<string, Group>();
  for (const entry of ignored) {
    const name = entry.replace(/\/$/, '');
    const above = [...entry.matchAll(/\//g)].map(({index}) => entry.slice(0, index + 1));
    const folder = above.find((one) => folders.has(one));
    const group = groups.get(folder ?? entry) ?? {members: [], listed: 0, isSkippable: folder !== undefined};
    const mode = wanted.get(name);
    group.listed++;
    if (mode === 'packages') group.isSkippable = false;
    if (mode === 'copy' || mode === 'generated') group.members.push(name);
    if (folder ?? group.members.length > 0) groups.set(folder ?? entry, group);
  }
  return groups;
}

/** Git walks a folder that a pathspec excludes, but not one that none names. So this names all else around it. */
function pathspecsWithout(top: string, folders: string[]): string[] {
  const skipped = folders.map((folder) => folder.slice(0, -1));
  const above = new Set(skipped.flatMap((name) => upwards(name).slice(1)));
  const others = [...above]
    .flatMap((folder) => listFolder(path.join(top, folder)).map((name) => path.posix.join(folder, gitName(name))))
    .filter((name) => !above.has(name) && !skipped.includes(name));
  return others.length > MOST_LISTED_PATHS ? [] : others.map((name) => `:(literal)${name}`);
}

/** `skipped` are folders that are known to be too large. */
export async function chooseIgnored(
  repository: Repository,
  {link, isGenerated, isOutput}: IgnoredOptions,
  skipped: string[],
): Promise<IgnoredChoice> {
  const {top} = repository;
  const listing = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard'];
  const list = async (...args: string[]): Promise<string[]> =>
    splitRecords(await startGit([...listing, ...args], inWorkTree(repository)));
  const globs = link.filter((name) => /[*?]/.test(name)).map((name) => `:(top,glob)${name}`);
  const [listed, matches] = await Promise.all([
    list('--directory', '--', ...pathspecsWithout(top, skipped)),
    globs.length > 0 ? list('--', ...globs) : [],
  ]);

  const holds = (name: string): boolean => isInside(top, path.join(top, name)) && fs.existsSync(path.join(top, name));
  const [linked, packages] = [link.filter(holds), bowerFolders(top, link).filter(holds)];
  const settled = [...linked, ...packages].map((name) => `${name}/`);
  const ignored = listed.filter(
    (entry) => !isOutput(entry) && !settled.some((folder) => `${entry}/`.startsWith(folder)),
  );
  const {wanted, leftOut} = sortIgnored(ignored, isGenerated, holds);
  for (const name of packages) wanted.set(name, 'packages');
  for (const name of [...linked, ...matches]) wanted.set(name, name.endsWith('node_modules') ? 'packages' : 'link');
  const groups = groupIgnored(top, ignored, wanted);
  return {wanted, groups, isGenerated, isOutput, leftOut: leftOut.filter((entry) => !wanted.has(entry))};
}
