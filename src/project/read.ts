// Reads all that the plan needs from the disk, Git and Grunt.
import fs from 'node:fs';
import path from 'node:path';
import {isInside, relativePath, upwards} from '../../runtime/model/paths.js';
import {WATCH_FILE} from '../../runtime/model/watch-list.js';
import {listFolder, readJson, readLimited, realPath} from '../../runtime/system/files.js';
import {askGit, cleanEnv, joinRecords, locateProject, splitRecords} from '../../runtime/system/git.js';
import {findGruntfile, findPackage} from '../../runtime/system/grunt-project.js';
import {SETTINGS_FILE} from '../core/present.js';
import {Problem} from '../core/problem.js';
import type {Assets, Snapshot} from '../core/snapshot.js';
import {baseOf} from '../core/templates.js';
import {findManager, findManifests} from './manifests.js';
import {loadGruntfile} from './probe.js';

const GRUNTFILE_LIMIT_MB = 2;
const CONFIG_FOLDER = /grunt|task|^(build|config|conf|options|tools?)$/i;
const CONFIG_FILE = /\.(c?js|coffee|json|ya?ml)$/;
const TEMPLATE_FILE = /\.(hbs?|handlebars)$/;
const NEVER_OURS = /^(node_modules|bower_components|vendor|\.git)$/;
const MOST_CONFIG_FILES = 500;

/** The nearest folder with a Gruntfile or package.json, but never one above the repository. */
function findRoot(cwd: string, top: string): string {
  const candidates = upwards(cwd).filter((folder) => isInside(top, folder));
  return candidates.find((folder) => findGruntfile(folder) ?? fs.existsSync(path.join(folder, 'package.json'))) ?? cwd;
}

/** The files to a small depth, without packages and other projects. */
function walk(root: string, folder = '', depth = 4): string[] {
  let entries: fs.Dirent[];
  try {
    entries = fs.readdirSync(path.join(root, folder), {withFileTypes: true});
  } catch {
    return [];
  }
  if (folder !== '' && entries.some(({name}) => /^(gruntfile\.\w+|\.git)$/i.test(name))) return [];
  return entries.flatMap((entry) => {
    const name = path.posix.join(folder, entry.name);
    if (!entry.isDirectory()) return name;
    return depth > 0 && !NEVER_OURS.test(entry.name) ? walk(root, name, depth - 1) : [];
  });
}

function isConfigFile(name: string, gruntfileText: string): boolean {
  if (!CONFIG_FILE.test(name) || name.startsWith('hooks/') || /^(gruntfile\.|package(-lock)?\.json$)/i.test(name))
    return false;
  const isNamed = gruntfileText.includes(`./${name.replace(/(\/index)?\.\w+$/, '')}`) || gruntfileText.includes(name);
  return (
    isNamed ||
    /git-?hooks|grunt/i.test(path.posix.basename(name)) ||
    name
      .split('/')
      .slice(0, -1)
      .some((part) => CONFIG_FOLDER.test(part))
  );
}

function findIgnored(root: string, names: string[]): string[] {
  const folders = new Set(
    names.flatMap((name) =>
      upwards(path.posix.dirname(name))
        .filter((folder) => folder !== '.')
        .map((folder) => `${folder}/`),
    ),
  );
  const at = {cwd: root, env: cleanEnv(), input: joinRecords([...folders, ...names])};
  return splitRecords(askGit(['check-ignore', '--no-index', '-z', '--stdin'], at) ?? '');
}

/** `onLoading` is called before the one slow step, and what it returns after. */
export async function readProject(
  cwd: string,
  assets: Assets,
  onLoading: (gruntfile: string) => () => void,
): Promise<Snapshot> {
  const top = locateProject(cwd)?.repository.top;
  const root = findRoot(realPath(cwd), top ?? realPath(cwd));
  const gruntfile = findGruntfile(root);
  const unusable = listFolder(root).find((name) => /^gruntfile\.(mjs|[cm]ts)$/i.test(name));
  if (!gruntfile && unusable)
    throw new Problem(
      `Grunt does not find ${unusable}.`,
      'Rename it to Gruntfile.cjs, with `module.exports = function (grunt) {...}`, and run this again.',
    );

  const contents = new Map<string, Buffer>();
  const read = (name: string, megabytes?: number): void => {
    if (fs.existsSync(path.join(root, name))) contents.set(name, readLimited(path.join(root, name), name, megabytes));
  };
  if (gruntfile) read(gruntfile, GRUNTFILE_LIMIT_MB);

  const templates = [...assets.templates.keys()];
  const ours = [...assets.runtime.keys(), ...templates, ...templates.map(baseOf), WATCH_FILE, SETTINGS_FILE];
  const beside = templates.flatMap((name) => [`${name}.merge`, `${name}.classic`]);
  for (const name of [...ours, ...beside, 'package.json', '.gitignore', '.prettierignore']) read(name);

  const all = walk(root);
  const isSmall = (name: string): boolean => {
    const stats = fs.statSync(path.join(root, name), {throwIfNoEntry: false});
    return Boolean(stats?.isFile() && stats.size < 1024 * 1024);
  };
  const gruntfileText = String(contents.get(gruntfile ?? '') ?? '');
  const configFiles = all
    .filter((name) => isConfigFile(name, gruntfileText) && isSmall(name))
    .sort((one, other) => Number(/githooks/.test(other)) - Number(/githooks/.test(one)))
    .slice(0, MOST_CONFIG_FILES);
  const hookFiles = all.filter(
    (name) =>
      /^hooks\/(lib|\.base|checks)\//.test(name) ||
      (/hook/i.test(name) && (TEMPLATE_FILE.test(name) || name.endsWith('/update.json'))),
  );
  for (const name of [...configFiles, ...hookFiles.filter(isSmall)]) read(name);

  const done = gruntfile && onLoading(gruntfile);
  const loaded = gruntfile ? await loadGruntfile(root, gruntfile) : undefined;
  if (done) done();

  const grunt = findPackage(root, 'grunt');
  return {
    root,
    prefix: top === undefined ? undefined : `${relativePath(top, root)}/`.replace(/^\/$/, ''),
    files: contents,
    gruntfile,
    configFiles,
    loaded,
    manager: findManager(root, top ?? root).manager,
    manifests: findManifests(root, top ?? root),
    installedGrunt: grunt && readJson<{version: string}>(path.join(grunt, 'package.json'))?.version,
    ignored: top === undefined ? [] : findIgnored(root, ours),
    usesFlatEslint: all.some((name) => name.startsWith('eslint.config.')),
  };
}
