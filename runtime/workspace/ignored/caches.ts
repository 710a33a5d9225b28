// Tools' caches last in the copy from one run to the next, apart from the user's. Those that could mislead do not.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, upwards} from '../../model/paths.js';
import {inspect, listFolder, readJson, removePath} from '../../system/files.js';

const CACHE_NAME = /(^|\/)(\.[^/]*cache|\.turbo|\.nx|\.angular|[^/]*\.tsbuildinfo)$/;
const PACKAGE_CACHE_NAME = /^\.([^/]*cache|vite|vite-temp|vitest|tmp|temp|astro)$/;
const NESTED_CACHE = /(__pycache__|\.next[\\/](dev[\\/])?cache)$/;
/** These hold the caches of several tools. */
const SHARED_CACHE_NAME = /^\.(cache|tmp)$/;

/** These tools' caches never stand for files elsewhere, or bring such files back themselves. */
const SELF_CONTAINED =
  /eslint|stylelint|prettier|cspell|babel|webpack|jest|vite|turbo|nx|angular|biome|ruff|mypy|tsbuildinfo/;
/** Tasks leave these, but no later task reads them. */
const REPORTS = /(^|\/)(coverage|\.nyc_output|reports?|test-results|[^/]*\.log)$/;

const ESLINT_CONFIG = /^(eslint\.config\.|\.eslintrc|package\.json$)/;
const TYPED_RULES = /projectService|\bproject["']?\s*:|type-?check(ed|ing)|tsconfig(Path|RootDir)/i;
/** We cannot see what such a config turns on. */
const SHARED_CONFIG = /eslint-config|\bextends\b|(from |require\()['"]\./;

/** What has happened since the caches were written. */
export interface CacheHazards {
  reinstalled: boolean;
  /** Files that a task had built were cleared out of the copy. */
  lostOutput: boolean;
}

export const isCacheName = (name: string): boolean => CACHE_NAME.test(name);
export const isPackageCacheName = (name: string): boolean => PACKAGE_CACHE_NAME.test(name);
/** Tools such as Cargo mark a folder that they can build again. uv marks a virtual environment too, which is no cache. */
export const hasCacheTag = (folder: string): boolean =>
  fs.existsSync(`${folder}/CACHEDIR.TAG`) && !fs.existsSync(`${folder}/pyvenv.cfg`);
/** Within an ignored folder. The user's is not copied, and the copy may keep one of its own. */
export const isCacheAt = (file: string, item: fs.Dirent): boolean =>
  isCacheName(item.name) || (item.isDirectory() && (NESTED_CACHE.test(file) || hasCacheTag(file)));
export const isReport = (name: string): boolean => REPORTS.test(name);

/** `tsc -b` trusts such a file, and does not write its output again. We clear that output out at every run. */
export function describesOutput(buildInfo: unknown): boolean {
  // Before TypeScript 5.6 the fields were within `program`.
  const fields = Object((Object(buildInfo) as {program?: unknown}).program ?? buildInfo) as object;
  return 'fileNames' in fields && !('affectedFilesPendingEmit' in fields);
}

/** ESLint's cache judges each file by itself. A typed rule's verdict also depends on the files that it imports. */
function hasTypedRules(cache: string, copyTop: string): boolean {
  const settingsIn = (file: string): string => {
    if (path.basename(file) !== 'package.json') return inspect(file)?.isFile() ? fs.readFileSync(file, 'utf8') : '';
    return JSON.stringify(readJson<{eslintConfig?: unknown}>(file)?.eslintConfig ?? '');
  };
  const files = upwards(path.dirname(cache))
    .filter((folder) => isInside(copyTop, folder) && !/node_modules/.test(path.relative(copyTop, folder)))
    .flatMap((folder) => listFolder(folder).map((name) => path.join(folder, name)));
  const settings = files
    .filter((file) => ESLINT_CONFIG.test(path.basename(file)))
    .map(settingsIn)
    .join('\n');
  const hasTypes = files.some((file) => /^[tj]sconfig.*\.json$/.test(path.basename(file)));
  return TYPED_RULES.test(settings) || (hasTypes && SHARED_CONFIG.test(settings));
}

function couldMislead(cache: string, copyTop: string, {reinstalled, lostOutput}: CacheHazards): boolean {
  const name = path.basename(cache);
  if (inspect(cache)?.isSymbolicLink()) return true;
  if (!isCacheName(name) && hasCacheTag(cache)) return false;
  if (reinstalled) return true;
  if (name.endsWith('.tsbuildinfo')) return describesOutput(readJson(cache));
  if (name.includes('eslint')) return hasTypedRules(cache, copyTop);
  return lostOutput && !SELF_CONTAINED.test(name);
}

/** One for each tool. `found` are the paths in the copy that have a cache's name. */
export function splitCaches(found: string[]): string[] {
  return found.flatMap((cache) => {
    const isShared = SHARED_CACHE_NAME.test(path.basename(cache)) && inspect(cache)?.isDirectory();
    return isShared ? splitCaches(listFolder(cache).map((name) => path.join(cache, name))) : [cache];
  });
}

export function dropMisleadingCaches(caches: string[], copyTop: string, hazards: CacheHazards): void {
  for (const cache of caches) if (couldMislead(cache, copyTop, hazards)) removePath(cache);
}
