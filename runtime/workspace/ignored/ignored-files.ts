// Chooses the ignored things that tasks need in the private copy.
import fs from 'node:fs';
import path from 'node:path';
import type {Matcher} from '../../model/globs/match.js';
import {isInside} from '../../model/paths.js';
import {readJson} from '../../system/files.js';
import {cleanEnv, splitRecords, startGit, type Repository} from '../../system/git/git.js';
import {isCacheName} from './caches.js';

const PACKAGE_FOLDERS = /(^|\/)(node_modules|bower_components|jspm_packages|vendor|\.?venv|\.bundle)$/;
/** Made from sources, which may be unstaged. */
const BUILD_OUTPUT = /\.(map|min\.\w+|tgz|zip|o)$/;
const OF_NO_USE = /(\.(log|pyc|sw[op])|cache|__pycache__|\.DS_Store|~)$/;

export type Bringing = 'link' | 'copy' | 'packages' | 'generated';

/** Which paths to bring in, and how. */
export type Wanted = Map<string, Bringing>;

/** The hook's options, as paths and globs from the top of the work tree. */
export interface IgnoredOptions {
  link: string[];
  isGenerated(name: string): boolean;
}

export interface IgnoredChoice {
  wanted: Wanted;
  /** The ignored paths that stay out. A folder ends in a slash. */
  leftOut: string[];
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
export function sortIgnored(ignored: string[], isGenerated: Matcher, holds: Matcher): IgnoredChoice {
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
    if (PACKAGE_FOLDERS.test(name) || (!isFile && holds(`${name}/pyvenv.cfg`))) wanted.set(name, 'packages');
    else if (isCacheName(name) || (!isFile && holds(`${name}/CACHEDIR.TAG`))) continue;
    else if (isListedInFull) settled = undefined;
    else if (OF_NO_USE.test(name) && (isFile || name.endsWith('__pycache__'))) leftOut.push(entry);
    else if (isFile && !BUILD_OUTPUT.test(name)) wanted.set(name, 'copy');
    else if (isGenerated(name)) wanted.set(name, isFile ? 'copy' : 'generated');
    else leftOut.push(entry);
  }
  return {wanted, leftOut};
}

export async function chooseIgnored(
  {top, gitDir}: Repository,
  {link, isGenerated}: IgnoredOptions,
): Promise<IgnoredChoice> {
  const at = {cwd: top, env: {...cleanEnv(), GIT_DIR: gitDir, GIT_WORK_TREE: top}};
  const list = async (...args: string[]): Promise<string[]> =>
    splitRecords(await startGit(['ls-files', '-z', '--others', '--ignored', '--exclude-standard', ...args], at));
  const globs = link.filter((name) => /[*?]/.test(name)).map((name) => `:(top,glob)${name}`);
  const [ignored, matches] = await Promise.all([list('--directory'), globs.length > 0 ? list('--', ...globs) : []]);

  const holds = (name: string): boolean => isInside(top, path.join(top, name)) && fs.existsSync(path.join(top, name));
  const {wanted, leftOut} = sortIgnored(ignored, isGenerated, holds);
  for (const name of bowerFolders(top, link).filter(holds)) wanted.set(name, 'packages');
  for (const name of [...link, ...matches].filter(holds))
    wanted.set(name, name.endsWith('node_modules') ? 'packages' : 'link');
  return {wanted, leftOut: leftOut.filter((entry) => !wanted.has(entry.replace(/\/$/, '')))};
}
