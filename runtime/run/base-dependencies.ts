// Tells whether the installed packages are those of a base. With any others, today's fault could show on the base too.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {LOCKFILES} from '../model/package-managers.js';
import {isInside, upwards} from '../model/paths.js';
import {RUNTIME_PACKAGE} from '../model/shape.js';
import {isObject, type Options} from '../model/values.js';
import {packageInstall} from '../model/wording.js';
import {inspect, readJson} from '../system/files.js';
import {askGit, runGit, splitRecords, type GitOptions} from '../system/git/git.js';
import {findPackage} from '../system/grunt-project.js';

const JS_LOCKFILES = Object.values(LOCKFILES).flat();
/** Prisma writes its client among the packages. */
const DEPENDENCY_FILES = [
  ...['package.json', ...JS_LOCKFILES, 'patches/*.patch', '*.prisma', 'bower.json', 'composer.lock', 'Gemfile.lock'],
  ...['requirements*.txt', 'poetry.lock', 'uv.lock', 'pdm.lock', 'Pipfile.lock'],
].map((name) => `:(top,glob)**/${name}`);
const DEPENDENCY_FIELD = /dependencies|^(overrides|resolutions|pnpm|catalogs?)$/i;
/** Setting up hooks adds these, and no tool's report depends on them. */
const OWN_PACKAGES = ['grunt', 'handlebars', RUNTIME_PACKAGE];

function objectIn(text: string): Options | undefined {
  try {
    return Object(JSON.parse(text.trim())) as Options;
  } catch {
    return undefined;
  }
}

/** What a file says of dependencies, in lines. A new script or version of the project itself changes none. */
function pinsIn(name: string, text: string): string[] {
  const json = name.endsWith('.json') ? objectIn(text) : undefined;
  if (json && path.posix.basename(name) === 'package.json') {
    const fields = Object.entries(json).filter(([field]) => DEPENDENCY_FIELD.test(field));
    return fields.flatMap(([, list]) => Object.entries(Object(list) as Options).map((pin) => JSON.stringify(pin)));
  }
  if (!isObject(json?.packages)) return text.match(/\S.*/g) ?? [];
  return Object.entries(json.packages as Record<string, Options>)
    .filter(([folder]) => folder.includes('node_modules/'))
    .map(([folder, {version, resolved, integrity}]) => [folder, version, integrity ?? resolved].join());
}

/** The first file that asks for other packages in `tree` than in `base`. Without `tree`, on disk. */
function changedDependencyFile(base: string, tree: string | undefined, at: GitOptions): string | undefined {
  const diff = tree ? ['diff-tree', '-r', base, tree] : ['diff-index', base];
  const names = splitRecords(runGit([...diff, '--name-only', '-z', '--', ...DEPENDENCY_FILES], at));
  const stored = (revision: string, name: string): string =>
    askGit(['cat-file', 'blob', `${revision}:${name}`], at) ?? '';
  const onDisk = (file: string): string => (inspect(file)?.isFile() ? fs.readFileSync(file, 'utf8') : '');
  const files = names.map((name) => ({
    name,
    before: pinsIn(name, stored(base, name)),
    after: pinsIn(name, tree ? stored(tree, name) : onDisk(path.join(at.cwd, name))),
  }));

  const isOwn = (pin: string): boolean => OWN_PACKAGES.some((name) => pin.startsWith(`["${name}",`));
  const isSetUp = files.some(({before, after}) => after.some((pin) => isOwn(pin) && !before.includes(pin)));
  return files.find(({name, before, after}) => {
    const [had, has] = [before, after].map((pins) => pins.filter((pin) => !isOwn(pin))) as [string[], string[]];
    if (name.endsWith('.json')) [had, has].forEach((pins) => pins.sort());
    // What our own packages need is added to the lockfile.
    if (isSetUp && JS_LOCKFILES.includes(path.posix.basename(name)))
      return new Set([...has, ...had]).size > new Set(has).size;
    return had.join('\n') !== has.join('\n');
  })?.name;
}

/** A dependency that is missing, or that npm has locked at another version, as after a pull with no install. */
function packageOutOfDate(folder: string): string | undefined {
  const records = ['.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];
  const [isByNpm, ...byOthers] = records.map((name) => fs.existsSync(path.join(folder, 'node_modules', name)));
  if (!isByNpm && !byOthers.includes(true)) return undefined;
  const manifest = readJson<Record<string, Options>>(path.join(folder, 'package.json'));
  const lock = isByNpm ? readJson<{packages?: Record<string, Options>}>(path.join(folder, 'package-lock.json')) : {};
  return Object.keys({...manifest?.dependencies, ...manifest?.devDependencies}).find((name) => {
    const installed = findPackage(folder, name);
    const locked = lock?.packages?.[`node_modules/${name}`]?.version;
    return !installed || (locked && locked !== readJson<Options>(path.join(installed, 'package.json'))?.version);
  });
}

/** Why a task cannot be run on the base with the packages that are installed. It follows the words "on the base". */
export function whyPackagesDiffer(hook: RunningHook, base: string, judged: string, at: GitOptions): string | undefined {
  const file = changedDependencyFile(base, judged, at) ?? changedDependencyFile(base, undefined, at);
  if (file) return `the dependencies in ${file} were different, and no report is cached from when those were installed`;
  const folders = upwards(hook.dir).filter((folder) => isInside(hook.repository.top, folder));
  const name = folders.map(packageOutOfDate).find(Boolean);
  return name && `it would need the package "${name}", which is missing or out of date. Run \`${packageInstall()}\``;
}
