// Reduces watched files to the part of their content that calls for an install.
import fs from 'node:fs';
import path from 'node:path';
import {installedBy, LOCKFILES} from '../model/package-managers.js';
import {seenFrom} from '../model/paths.js';
import {isObject} from '../model/values.js';
import {decodeText, digestOf} from '../system/files.js';
import {askGit, runGit, spawnGit, splitRecords, type Project} from '../system/git/git.js';

/** File, relative to the project, to fingerprint. */
export type Fingerprints = Record<string, string>;

type Json = Record<string, unknown>;

/** In place of a command, for the files that the hooks are made from. */
export const FOR_HOOKS = '';

const DEPENDENCY_KEYS = /dependencies(Meta)?$|^(overrides|resolutions|workspaces|pnpm|packageManager|catalogs?)$/i;

function withSortedKeys(_key: string, value: unknown): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)));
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

/** The keys of a package.json that may hold a githooks section, and the Node that it asks for. */
function hookSettingsOf(manifest: Json): Json {
  const holdsHooks = ([key, value]: [string, unknown]): boolean =>
    /githooks|^(config|engines)$/i.test(key) ||
    /"(githooks|commit-msg|(pre|post|prepare)-[a-z-]+)":/.test(JSON.stringify(value));
  const isOwnData = ([key]: [string, unknown]): boolean => key !== 'scripts' && !DEPENDENCY_KEYS.test(key);
  return Object.fromEntries(Object.entries(manifest).filter(isOwnData).filter(holdsHooks));
}

/** Picks the part of a JSON file that matters to the command. Undefined if all of it does. */
function reducerFor(name: string, command: string): ((json: Json) => unknown) | undefined {
  const base = path.posix.basename(name);
  if (command === FOR_HOOKS) return base === 'package.json' ? hookSettingsOf : undefined;
  if (!installedBy(command)) return undefined;
  if (base === 'package.json') return dependenciesOf;
  return LOCKFILES.npm!.includes(base) ? lockedPackages : undefined;
}

function fingerprintOfContent(name: string, content: Buffer, command: string): string {
  const reduce = reducerFor(name, command);
  if (reduce) {
    try {
      return digestOf(JSON.stringify(reduce(JSON.parse(decodeText(content)) as Json), withSortedKeys));
    } catch {
      // The package manager will say what is wrong with it.
    }
  }
  return digestOf(content.toString('latin1').replaceAll('\r\n', '\n'));
}

/** Each submodule's path and commit, in the index or in a revision. */
export function submoduleCommits(top: string, revision?: string): Map<string, string> {
  const listing =
    askGit(revision ? ['ls-tree', '-r', '-z', revision] : ['ls-files', '--stage', '-z'], {cwd: top}) ?? '';
  return new Map(
    splitRecords(listing)
      .filter((entry) => entry.startsWith('160000 '))
      .map((entry) => [entry.slice(entry.indexOf('\t') + 1), /\w{40,}/.exec(entry)![0]]),
  );
}

/** A file's fingerprint in the work tree or in a revision. Undefined where it does not exist. */
export function fingerprintOfFile(
  {dir, prefix, repository: {top}}: Project,
  name: string,
  command: string,
  revision?: string,
): string | undefined {
  const fromTop = path.posix.join(prefix, name);
  const file = path.join(dir, name);
  const stats = fs.existsSync(file) ? fs.statSync(file) : undefined;
  if (stats?.isDirectory()) return submoduleCommits(top, revision).get(fromTop);

  const stored =
    revision === undefined ? undefined : spawnGit(['cat-file', '--filters', `${revision}:${fromTop}`], {cwd: top});
  const content = stored ? stored.status === 0 && stored.stdout : stats?.isFile() && fs.readFileSync(file);
  if (!content) return undefined;
  // .gitmodules itself stays the same when a submodule moves to another commit.
  const commits = fromTop === '.gitmodules' ? [...submoduleCommits(top, revision)].join() : '';
  return fingerprintOfContent(name, Buffer.concat([content, Buffer.from(commits)]), command);
}

/** The fingerprints of the working files that match each list of pathspecs. */
export function fingerprintWorkTree(project: Project, pathspecLists: string[][], command: string): Fingerprints {
  const names = pathspecLists.flatMap((pathspecs) =>
    splitRecords(
      runGit(['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...pathspecs], {
        cwd: project.repository.top,
      }),
    ),
  );
  return Object.fromEntries(
    [...new Set(names)].sort().flatMap((fromTop) => {
      const name = seenFrom(project.prefix, fromTop);
      const fingerprint = fingerprintOfFile(project, name, command);
      return fingerprint ? [[name, fingerprint]] : [];
    }),
  );
}

export function digestOfFingerprints(fingerprints: Fingerprints): string {
  return digestOf(JSON.stringify(fingerprints));
}
