// Reads what the manifests of npm, pnpm, Yarn and Bun say of a workspace. Each reader throws on what it cannot read.
import path from 'node:path';
import {matcherOf, type Matcher} from '../globs/match.js';
import {isObject, isTextList, type Options} from '../values.js';

export const MANIFEST = 'package.json';
export const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

/** A dependency's name, and what is asked of it, such as "^1.0.0" or "workspace:*". */
export type Dependency = [name: string, spec: string];

const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];
const YAML_COMMENT = /("[^"\n]*"|'[^'\n]*')|(?:^|\s)#.*/g;
const YAML_SCALAR = /"[^"\\\n]*"|'[^'\n]*'|[^\s"'*&!|>[\]{},#](?:[^\n,:[\]{}]*[^\s,:[\]{}])?/.source;
const YAML_LIST = new RegExp(
  `^(?:(?:\\s*\\n *- +(?:${YAML_SCALAR}))*|\\s*\\[(?:\\s*(?:${YAML_SCALAR})\\s*(?:,|(?=\\])))*\\s*\\])\\s*$`,
);
/** As in `"a>b": "link:../c"`, in JSON or in YAML. */
const REPLACEMENT =
  /((?:@[\w.-]+\/)?[\w.-]+)(?:@[^\s"']*)?["']?: *["']?((?:workspace|link|file|portal|npm):[^\s"',]+)/g;

export const isManifest = (name: string): boolean => [MANIFEST, PNPM_WORKSPACE].includes(path.posix.basename(name));

export function parseManifest(text: string): Options {
  const manifest: unknown = JSON.parse(text);
  if (!isObject(manifest)) throw new Error('not an object');
  return manifest;
}

export function dependenciesIn(manifest: Options): Dependency[] {
  const entries = DEPENDENCY_FIELDS.flatMap((field) => Object.entries(Object(manifest[field]) as Options));
  return entries.map(([name, spec]) => [name, String(spec)]);
}

/** Overrides, resolutions and catalogs can put another package in the place of a dependency. */
export function replacementsIn(text: string): Dependency[] {
  return [...text.matchAll(REPLACEMENT)].map(([, name, spec]) => [name!, spec!]);
}

/** A YAML parser would add a fifth to what projects commit. This reads a list of strings, in either style. */
function packagesInYaml(yaml: string): string[] | undefined {
  const text = yaml.replaceAll('\r', '').replace(YAML_COMMENT, '$1');
  const list = /^["']?packages["']? *:(.*(?:\n(?:[ \t\]-].*)?)*)/m.exec(text)?.[1];
  if (list === undefined && !/\bpackages["']? *:/.test(text)) return undefined;
  if (list === undefined || !YAML_LIST.test(list)) throw new Error('not a plain list');
  const items = list.replace(/\n *- /g, '\n').match(new RegExp(YAML_SCALAR, 'g')) ?? [];
  return items.map((item) => item.replace(/^["'](.*)["']$/, '$1'));
}

function patternsInManifest(text: string): string[] {
  const {workspaces = []} = parseManifest(text);
  const patterns = isObject(workspaces) ? (workspaces.packages ?? []) : workspaces;
  if (!isTextList(patterns)) throw new Error('not a list');
  return patterns;
}

export function declaresWorkspace(name: string, text: string): boolean {
  return name.endsWith(PNPM_WORKSPACE) ? text.includes('packages') : text.includes('"workspaces"');
}

/** Tells whether a folder that has a package.json is a package of the workspace at `prefix`. */
export function memberMatcherOf(prefix: string, manifest = '{}', yaml = ''): Matcher {
  const ofPnpm = packagesInYaml(yaml);
  const rules = (ofPnpm ?? patternsInManifest(manifest)).map((pattern) => ({
    isNegated: pattern.startsWith('!'),
    matches: matcherOf([`${pattern.replace(/^!?\/?/, '')}/${MANIFEST}`], prefix),
  }));
  return (folder) => {
    const met = rules.filter(({matches}) => matches(`${folder}/${MANIFEST}`));
    // For pnpm an exclusion always wins. For the others, the last pattern does.
    return met.length > 0 && !(ofPnpm ? met : met.slice(-1)).some(({isNegated}) => isNegated);
  };
}
