// Whether a project has Grunt, and how it gets the runtime. Its files say so, and no setting does.
import {nearest} from '../../../runtime/model/problem.js';
import {COMMAND_LINES, COMMAND_SCRIPT, CONFIG_FILE, RUNTIME_PACKAGE} from '../../../runtime/model/shape.js';
import type {Flags} from '../flags.js';
import {Problem} from '../problem.js';
import {standaloneWording, type Wording} from '../../../runtime/model/wording.js';
import type {PackageJson, Snapshot} from './snapshot.js';

export interface Shape {
  standalone: boolean;
  /** "vendored", "packed", or a spec for the package manager. */
  runtime: string;
}

export const RUNTIME_FOLDER = 'hooks/lib';
/** Where format 3 kept a packed runtime. */
export const TARBALLS = `hooks/${RUNTIME_PACKAGE}-*.tgz`;
export const TARBALL = new RegExp(`^(file:)?(\\./)?hooks/${RUNTIME_PACKAGE}-[^/]+-[0-9a-f]{8}\\.tgz$`);
const NAMED_RUNTIMES = ['vendored', 'packed'];

/** The runtime is in hooks/lib, and is no package. */
export const isInProject = (runtime: string | undefined): boolean => NAMED_RUNTIMES.includes(runtime!);

/** `runtime` is undefined where the project has made no choice: it has no hooks, or an earlier format's default. */
export function presentShape({files}: Snapshot, {dependencies, devDependencies}: PackageJson): Partial<Shape> {
  const standalone = files.has(CONFIG_FILE);
  const spec = {...dependencies, ...devDependencies}[RUNTIME_PACKAGE];
  if (spec !== undefined) return {standalone, runtime: TARBALL.test(spec) ? undefined : spec};
  const heading = files.get(`${RUNTIME_FOLDER}/installer.cjs`)?.toString('utf8', 0, 400);
  const form = /generator-githooks \S+ \((packed|vendored)\)/.exec(heading ?? '')?.[1];
  // Format 3 gave a standalone project the readable runtime only on request.
  return {standalone, runtime: form ?? (standalone && heading ? 'vendored' : undefined)};
}

function runtimeNamed(given: string): string {
  const spec = given.trim().replace(`${RUNTIME_PACKAGE}@`, (name, at) => (at === 0 ? '' : name));
  if (NAMED_RUNTIMES.includes(spec)) return spec;
  // A slip of the pen would otherwise become a tag of a registry's package.
  const near = nearest(spec, NAMED_RUNTIMES, 3);
  if (spec !== '' && near === undefined) return spec;
  throw new Problem(
    `unknown runtime "${given}".`,
    near ? `Did you mean "${near}"?` : 'Give vendored, packed, a version or a URL.',
  );
}

/** What the flags say of the shape. */
export function flaggedShape(flags: Flags): Partial<Shape> {
  if (flags.standalone && flags['no-standalone'])
    throw new Problem('--standalone and --no-standalone contradict each other.', 'Give one or the other.');
  return {
    standalone: flags['no-standalone'] ? false : flags.standalone,
    runtime: flags.runtime === undefined ? undefined : runtimeNamed(flags.runtime),
  };
}

export function wordingOfShape({standalone, runtime}: Shape, {manager}: Snapshot, {scripts}: PackageJson): Wording {
  if (!standalone) return {manager};
  return standaloneWording(manager, scripts?.[COMMAND_SCRIPT] ?? COMMAND_LINES.package, isInProject(runtime));
}
