// The set-up as it is now. The Gruntfile is the truth.
import {SCAFFOLD_FORMAT} from '../../runtime/model/formats.js';
import {isObject} from '../../runtime/model/values.js';
import {parseWatches, WATCH_FILE, type Watch} from '../../runtime/model/watch-list.js';
import {Problem} from './problem.js';
import {findSection} from './section-source.js';
import {OUR_TEMPLATE, slotsOf, templatesIn} from './section.js';
import type {Language, Section, Snapshot} from './snapshot.js';
import {parseJsonObject} from './syntax/data.js';
import {valueOf} from './syntax/tree.js';
import {toText} from './text-file.js';

export const SETTINGS_FILE = '.yo-rc.json';
export const SETTINGS_KEY = 'generator-githooks';

/** What .yo-rc.json holds. */
export interface Settings {
  formatVersion?: number;
  language?: Language;
  /** What `--remove` may take out again, since we put it there. */
  added?: string[];
}

export interface PackageJson {
  type?: string;
  private?: boolean;
  scripts?: Record<string, string>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  [field: string]: unknown;
}

export interface Present {
  settings: Settings;
  packageJson: PackageJson;
  section?: Section;
  /** The file that has the section as a literal. */
  sectionFile?: string;
  language: Language;
  watches?: Watch[];
  /** Templates of the classic recipe, which need execSync. */
  classicTemplates: string[];
}

export function textOf({files}: Snapshot, name: string): string | undefined {
  const bytes = files.get(name);
  return bytes && toText(bytes);
}

export function packagesOf({dependencies, devDependencies}: PackageJson): string[] {
  return Object.keys({...dependencies, ...devDependencies});
}

function readSettings(snapshot: Snapshot): Settings {
  const settings = (parseJsonObject(textOf(snapshot, SETTINGS_FILE) ?? '{}', SETTINGS_FILE)[SETTINGS_KEY] ??
    {}) as Settings;
  if (!(Number(settings.formatVersion ?? 0) <= SCAFFOLD_FORMAT)) {
    throw new Problem(
      `this project was set up by a newer generator-githooks: its format is ${settings.formatVersion}, and this version knows ${SCAFFOLD_FORMAT}.`,
      'Update generator-githooks, and run it again. Nothing was written.',
    );
  }
  return settings;
}

function readPackageJson(snapshot: Snapshot): PackageJson {
  const manifest = parseJsonObject(textOf(snapshot, 'package.json') ?? '{}', 'package.json');
  for (const field of ['scripts', 'dependencies', 'devDependencies']) {
    if (manifest[field] !== undefined && !isObject(manifest[field])) {
      throw new Problem(
        `package.json: "${field}" must be an object.`,
        'Mend it, and run this again. Nothing was written.',
      );
    }
  }
  return manifest;
}

function readSection(snapshot: Snapshot): Pick<Present, 'section' | 'sectionFile'> {
  const {gruntfile, configFiles, loaded} = snapshot;
  // A file that the Gruntfile does not load has no say.
  const others =
    loaded && !loaded.section ? [] : configFiles.filter((name) => (name + textOf(snapshot, name)).includes('githooks'));
  for (const name of gruntfile ? [gruntfile, ...others] : []) {
    try {
      const tree = findSection(name, textOf(snapshot, name)!);
      if (tree) return {section: valueOf(tree, loaded?.section) as Section, sectionFile: name};
    } catch (error) {
      // If Grunt could load it, the syntax is only new or old to us.
      if (name === gruntfile && !loaded) throw error;
    }
  }
  return {section: loaded?.section};
}

export function readPresent(snapshot: Snapshot): Present {
  const settings = readSettings(snapshot);
  const packageJson = readPackageJson(snapshot);
  if (packageJson.type === 'module' && snapshot.gruntfile?.endsWith('.js') && !snapshot.loaded) {
    throw new Problem(
      `Grunt cannot load ${snapshot.gruntfile}, since package.json has "type": "module".`,
      'Rename it to Gruntfile.cjs, with `module.exports = function (grunt) {...}`, and run this again.',
    );
  }
  const found = readSection(snapshot);
  const templates = [...new Set(slotsOf(found.section ?? {}).flatMap(templatesIn))];
  const extension = templates.map((name) => OUR_TEMPLATE.exec(name)?.[2]).find(Boolean);
  const watchText = textOf(snapshot, WATCH_FILE);
  return {
    settings,
    packageJson,
    ...found,
    language: extension ? (extension === 'sh' ? 'sh' : 'node') : (settings.language ?? 'node'),
    watches: watchText === undefined ? undefined : parseWatches(watchText, snapshot.prefix ?? ''),
    classicTemplates: templates.filter((name) =>
      /require\(\s*['"]execSync['"]\s*\)/.test(textOf(snapshot, name) ?? ''),
    ),
  };
}
