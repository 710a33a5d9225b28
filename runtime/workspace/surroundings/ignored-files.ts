// Chooses the ignored things that tasks need in the private copy.
import fs from 'node:fs';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {readJson} from '../../system/files.js';
import {cleanEnv, splitRecords, startGit, type Repository} from '../../system/git/git.js';
import {isCacheName} from './caches.js';

export const DEPENDENCY_FOLDERS = /(^|\/)(node_modules|bower_components|jspm_packages|vendor|\.?venv|\.bundle)$/;

/** Made from unstaged sources, or remembering verdicts on them. */
const BUILD_OUTPUT = /(\.(tsbuildinfo|log|map|min\.\w+|tgz|zip|pyc|o|sw[op])|cache|\.DS_Store|~)$/;

/** Which paths to bring in, and how. */
export type Wanted = Map<string, 'link' | 'copy'>;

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

/** `ignored` is Git's list, in which a folder ends in a slash. */
export function sortIgnored(ignored: string[]): IgnoredChoice {
  const wanted: Wanted = new Map();
  const leftOut: string[] = [];
  for (const [position, entry] of ignored.entries()) {
    const name = entry.replace(/\/$/, '');
    const isFile = entry === name;
    // Git also lists a folder that holds nothing but ignored files, and then those files.
    const isListedInFull = !isFile && ignored[position + 1]?.startsWith(entry);
    if (DEPENDENCY_FOLDERS.test(name)) wanted.set(name, 'link');
    else if (isCacheName(name) || isListedInFull) continue;
    else if (isFile && !BUILD_OUTPUT.test(name)) wanted.set(name, 'copy');
    else leftOut.push(entry);
  }
  return {wanted, leftOut};
}

const LIST_IGNORED_FILES = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard'];
export const LIST_IGNORED = [...LIST_IGNORED_FILES, '--directory'];

/** `link` has the paths and globs to link whatever they are, from the top of the work tree. */
export async function chooseIgnored({top, gitDir}: Repository, link: string[]): Promise<IgnoredChoice> {
  const list = async (args: string[]): Promise<string[]> =>
    splitRecords(await startGit(args, {cwd: top, env: {...cleanEnv(), GIT_DIR: gitDir, GIT_WORK_TREE: top}}));
  const named = [...link, ...bowerFolders(top, link)];
  const globs = named.filter((name) => /[*?]/.test(name)).map((name) => `:(top,glob)${name}`);
  const [ignored, matches] = await Promise.all([
    list(LIST_IGNORED),
    globs.length > 0 ? list([...LIST_IGNORED_FILES, '--', ...globs]) : [],
  ]);

  const {wanted, leftOut} = sortIgnored(ignored);
  for (const name of [...named, ...matches]) {
    if (isInside(top, path.join(top, name)) && fs.existsSync(path.join(top, name))) wanted.set(name, 'link');
  }
  return {wanted, leftOut: leftOut.filter((entry) => !wanted.has(entry.replace(/\/$/, '')))};
}
