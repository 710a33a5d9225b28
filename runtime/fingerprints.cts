// Reduces watched files to the part of their content that calls for an install.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import git = require('./git.cjs');
import packageManagers = require('./package-managers.cjs');
import type {Fingerprints, Project} from './types.cjs';

type Json = Record<string, unknown>;

const DEPENDENCY_KEYS = /dependencies(Meta)?$|^(overrides|resolutions|workspaces|pnpm|packageManager|catalogs?)$/i;

function sorted(_key: string, value: unknown): unknown {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1))) : value;
}

function dependenciesOf(manifest: Json): Json {
  return Object.fromEntries(Object.entries(manifest).filter(([key]) => DEPENDENCY_KEYS.test(key)));
}

/** npm repeats the project's own version, licence and so on in its lockfile. */
function lockedPackages({packages = {}, dependencies}: Json): unknown {
  const entries = Object.entries(packages as Record<string, Json>);
  return [
    dependencies,
    entries.map(([name, entry]) => [name, name.includes('node_modules/') ? entry : dependenciesOf(entry)]),
  ];
}

function ofContent(name: string, content: Buffer, command: string): string {
  const base = path.posix.basename(name);
  const reduce =
    base === 'package.json'
      ? dependenciesOf
      : packageManagers.LOCKFILES.npm!.includes(base)
        ? lockedPackages
        : undefined;
  if (reduce && packageManagers.installedBy(command)) {
    try {
      return files.digest(JSON.stringify(reduce(JSON.parse(files.decode(content).text) as Json), sorted));
    } catch {
      // The package manager will say what is wrong with it.
    }
  }
  return files.digest(content.toString('latin1').replaceAll('\r\n', '\n'));
}

/** Each submodule's path and commit, in the index or in a revision. */
function submodules(top: string, revision?: string): Map<string, string> {
  const listing =
    git.ask(revision ? ['ls-tree', '-r', '-z', revision] : ['ls-files', '--stage', '-z'], {cwd: top}) ?? '';
  return new Map(
    git
      .split(listing)
      .filter((entry) => entry.startsWith('160000 '))
      .map((entry) => [entry.slice(entry.indexOf('\t') + 1), /\w{40,}/.exec(entry)![0]]),
  );
}

/** A file's fingerprint in the work tree or in a revision. Undefined where it does not exist. */
function ofFile(
  {dir, prefix, repository: {top}}: Project,
  name: string,
  command: string,
  revision?: string,
): string | undefined {
  const fromTop = path.posix.join(prefix, name);
  const file = path.join(dir, name);
  const stats = fs.existsSync(file) ? fs.statSync(file) : undefined;
  if (stats?.isDirectory()) return submodules(top, revision).get(fromTop);

  const stored =
    revision === undefined ? undefined : git.spawn(['cat-file', '--filters', `${revision}:${fromTop}`], {cwd: top});
  const content = stored ? stored.status === 0 && stored.stdout : stats?.isFile() && fs.readFileSync(file);
  if (!content) return undefined;
  // .gitmodules itself stays the same when a submodule moves to another commit.
  const commits = fromTop === '.gitmodules' ? [...submodules(top, revision)].join() : '';
  return ofContent(name, Buffer.concat([content, Buffer.from(commits)]), command);
}

/** The fingerprints of the working files that match each list of pathspecs. */
function ofWorkTree(project: Project, pathspecLists: string[][], command: string): Fingerprints {
  const names = pathspecLists.flatMap((pathspecs) =>
    git.split(
      git.run(['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...pathspecs], {
        cwd: project.repository.top,
      }),
    ),
  );
  return Object.fromEntries(
    [...new Set(names)].sort().flatMap((fromTop) => {
      const name = files.seenFrom(project.prefix, fromTop);
      const fingerprint = ofFile(project, name, command);
      return fingerprint ? [[name, fingerprint]] : [];
    }),
  );
}

function digestOf(fingerprints: Fingerprints): string {
  return files.digest(JSON.stringify(fingerprints));
}

export = {submodules, ofFile, ofWorkTree, digestOf};
