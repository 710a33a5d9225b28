// Finds the project's package manager, and the files whose change calls for an install.
import fs from 'node:fs';
import path from 'node:path';
import YAML from 'yaml';
import {LOCKFILES} from '../../runtime/model/package-managers.js';
import {isInside, relativePath, upwards} from '../../runtime/model/paths.js';
import type {Watch} from '../../runtime/model/watch-list.js';
import {readJson, readText} from '../../runtime/system/files.js';

interface Manifest {
  packageManager?: unknown;
  workspaces?: string[] | {packages?: string[]};
}

/** A manifest, the command for it, and the lockfiles that it may have. */
const OTHERS: [string, string, ...string[]][] = [
  ['bower.json', 'bower install'],
  ['composer.json', 'composer install', 'composer.lock'],
  ['Gemfile', 'bundle install', 'Gemfile.lock'],
];

const has = (folder: string, name: string): boolean => fs.existsSync(path.join(folder, name));
const manifestIn = (folder: string): Manifest => readJson(path.join(folder, 'package.json')) ?? {};

function workspacesIn(folder: string): string[] {
  const {workspaces} = manifestIn(folder);
  const pnpmFile = path.join(folder, 'pnpm-workspace.yaml');
  const listed: unknown = fs.existsSync(pnpmFile)
    ? (YAML.parseDocument(readText(pnpmFile)).toJSON() as {packages?: unknown} | null)?.packages
    : undefined;
  const patterns = listed ?? (Array.isArray(workspaces) ? workspaces : workspaces?.packages);
  return Array.isArray(patterns) ? patterns.map(String).filter((pattern) => !pattern.startsWith('!')) : [];
}

function managerIn(folder: string): string | undefined {
  const names = Object.keys(LOCKFILES);
  const declared = String(manifestIn(folder).packageManager).split('@')[0]!;
  return names.includes(declared)
    ? declared
    : names.find((name) => LOCKFILES[name]!.some((lockfile) => has(folder, lockfile)));
}

/** A member of a workspace is installed from the workspace's root. */
function installRoot(root: string, top: string): string {
  const above = upwards(root)
    .slice(1)
    .filter((folder) => isInside(top, folder));
  const isMemberOf = (folder: string): boolean =>
    workspacesIn(folder).some((pattern) =>
      `${relativePath(folder, root)}/`.startsWith(path.posix.normalize(`${pattern}/`).replace(/\*.*/, '')),
    );
  return above.find(isMemberOf) ?? root;
}

export function findManager(root: string, top: string): {manager: string; folder: string} {
  const folder = installRoot(root, top);
  return {manager: managerIn(folder) ?? (has(folder, 'pnpm-workspace.yaml') ? 'pnpm' : 'npm'), folder};
}

export function findManifests(root: string, top: string): Watch[] {
  const watch = (folder: string, names: string[], command: string): Watch[] =>
    names.map((name) => ({
      files: [relativePath(root, path.join(folder, name))],
      command,
      cwd: relativePath(root, folder) || '.',
    }));
  const packages = (folder: string, manager: string): Watch[] => {
    const lockfiles = LOCKFILES[manager]!;
    // The first install writes a lockfile, if there is none yet.
    const lockfile = lockfiles.find((name) => has(folder, name)) ?? lockfiles[0]!;
    const members = workspacesIn(folder).map((pattern) => `${pattern}/package.json`);
    return watch(
      folder,
      ['package.json', lockfile, ...['pnpm-workspace.yaml'].filter((name) => has(folder, name)), ...members],
      `${manager} install`,
    );
  };

  const {manager, folder} = findManager(root, top);
  // A folder such as client/ that has a lockfile of its own.
  const nested = fs
    .readdirSync(root, {withFileTypes: true})
    .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .map(({name}) => path.join(root, name))
    .filter(
      (inner) =>
        has(inner, 'package.json') && !has(inner, '.git') && managerIn(inner) && installRoot(inner, top) === inner,
    );
  return [
    // First, since the other commands may need what a submodule holds.
    ...(has(top, '.gitmodules') ? watch(top, ['.gitmodules'], 'git submodule update --init --recursive') : []),
    ...packages(folder, manager),
    ...nested.flatMap((inner) => packages(inner, managerIn(inner)!)),
    ...OTHERS.filter(([name]) => has(root, name)).flatMap(([name, command, ...lockfiles]) =>
      watch(root, [name, ...lockfiles.filter((lockfile) => has(root, lockfile))], command),
    ),
  ];
}
