// The project, or one package of its workspace, as its tools see it.
import semver from 'semver';
import {packagesOf, textOf, type PackageJson} from '../setup/present.js';
import type {Snapshot} from '../setup/snapshot.js';
import {ESLINT_LANGUAGES, FLAT_ESLINT_CONFIG, OLD_ESLINT, packagesOfTool, type Tool} from './table.js';

export const VITEST_CONFIG = /^(vitest\.(config|workspace)|vite\.config)\.[cm]?[jt]s$/;

export function versionOf(tool: Tool, {versions}: Snapshot, packageJson: PackageJson): string | undefined {
  const ranges = {...packageJson.dependencies, ...packageJson.devDependencies};
  const lowest = (range = '*'): string | undefined =>
    range !== '*' && semver.validRange(range) ? semver.minVersion(range)?.version : undefined;
  return packagesOfTool(tool)
    .map((name) => semver.valid(versions[name]) ?? lowest(ranges[name]))
    .find(Boolean);
}

export class Package {
  /** Its tracked files, from its own folder. */
  readonly files: string[];
  /** Its dependencies and the names in its folder, each with those of the workspace's root. */
  readonly packages: string[];
  readonly names: string[];
  readonly #snapshot: Snapshot;
  readonly #manifest: PackageJson;
  readonly #start: string;

  constructor(snapshot: Snapshot, root: PackageJson, member?: {folder: string; manifest: PackageJson}) {
    const start = (this.#start = member ? `${member.folder}/` : '');
    const {dependencies, devDependencies} = member?.manifest ?? {};
    this.#snapshot = snapshot;
    this.#manifest = {...root, devDependencies: {...root.devDependencies, ...dependencies, ...devDependencies}};
    this.files = snapshot.tracked.filter((name) => name.startsWith(start)).map((name) => name.slice(start.length));
    this.packages = packagesOf(this.#manifest);
    this.names = [...snapshot.names, ...this.files.filter((name) => !name.includes('/'))];
  }

  text(name: string): string {
    return textOf(this.#snapshot, this.#start + name) ?? '';
  }

  dependsOn(tool: Tool): boolean {
    return packagesOfTool(tool).some((name) => this.packages.includes(name));
  }

  hasConfig({config, key}: Tool): boolean {
    return this.names.some((name) => config?.test(name)) || (key !== undefined && key in this.#manifest);
  }

  /** Whether the project's version of the tool has this flag. */
  canAdd(tool: Tool, flag: string | undefined): flag is string {
    const version = versionOf(tool, this.#snapshot, this.#manifest);
    return flag !== undefined && (!version || semver.gte(version, tool.since?.[flag] ?? '0.0.0-0'));
  }

  /** The tool's row, as it holds here. What ESLint can do depends on its kind of config and on its plugins. */
  rowOf(tool: Tool): Tool {
    if (tool.name !== 'eslint') return tool;
    const version = versionOf(tool, this.#snapshot, this.#manifest);
    const isFlat = this.names.some((name) => FLAT_ESLINT_CONFIG.test(name))
      ? semver.gte(version ?? '9.0.0', '8.51.0')
      : semver.gte(version ?? '8.0.0', '9.0.0') && !this.hasConfig(tool);
    const row = isFlat ? tool : {...tool, ...OLD_ESLINT};
    const taught = ESLINT_LANGUAGES.filter(([teacher]) => this.packages.some((name) => teacher.test(name)));
    // An older ESLint reads any file that it is given as JavaScript, so a guess must not go too far.
    const languages = taught.filter(([, reads]) => isFlat || /^(ts tsx|vue|svelte|astro)$/.test(reads));
    return {...row, reads: [row.reads, ...languages.map(([, reads]) => reads)].join(' ')};
  }

  get testsInBrowser(): boolean {
    const configs = this.names.filter((name) => VITEST_CONFIG.test(name));
    return configs.some((name) => /^[^/\n]*\bbrowser\s*:\s*\{(?![^}]*enabled\s*:\s*false)/m.test(this.text(name)));
  }
}
