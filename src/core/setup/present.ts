// The set-up as it is now. The Gruntfile is the truth.
import {targetsOf} from '../../../runtime/model/config/bindings.js';
import {CONFIG_FILE} from '../../../runtime/model/shape.js';
import {isObject} from '../../../runtime/model/values.js';
import {parseWatches, WATCH_FILE, type Watch} from '../../../runtime/model/config/watch-list.js';
import {Problem} from '../problem.js';
import {findSection} from './section-source.js';
import {isOurTarget, OUR_TEMPLATE, slotsOf, templatesIn} from './section.js';
import {parseSettings, SETTINGS_FILE, type Settings} from './settings.js';
import type {Language, PackageJson, Section, Snapshot} from './snapshot.js';
import {isData, parseJsonObject} from '../syntax/data.js';
import {valueOf} from '../syntax/tree.js';
import {toText} from '../text-file.js';

export type {PackageJson};

export interface Present {
  settings: Settings;
  packageJson: PackageJson;
  section?: Section;
  /** The file that has the section as a literal. */
  sectionFile?: string;
  /** The targets of a section that the project had before we came. */
  ownTargets?: string[];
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

function readConfigFile(text: string): Section {
  const tree = findSection(CONFIG_FILE, text);
  if (tree) return valueOf(tree) as Section;
  throw new Problem(
    `${CONFIG_FILE} does not export a section that can be edited safely.`,
    'Make its default export an object that is written out, and run this again. Nothing was written.',
  );
}

function readSection(snapshot: Snapshot): Pick<Present, 'section' | 'sectionFile'> {
  const config = textOf(snapshot, CONFIG_FILE);
  if (config !== undefined) return {section: readConfigFile(config), sectionFile: CONFIG_FILE};
  const {gruntfile, configFiles, loaded} = snapshot;
  // A file that the Gruntfile does not load has no say.
  const others =
    loaded && !loaded.section ? [] : configFiles.filter((name) => (name + textOf(snapshot, name)).includes('githooks'));
  for (const name of gruntfile ? [gruntfile, ...others] : []) {
    try {
      const tree = findSection(name, textOf(snapshot, name)!);
      if (tree) return {section: valueOf(tree, loaded?.section) as Section, sectionFile: name};
    } catch (error) {
      // A script that Grunt can load has syntax that only our parser lacks.
      if (isData(name) || (name === gruntfile && !loaded)) throw error;
    }
  }
  return {section: loaded?.section};
}

function ownTargetsOf({formatVersion, ownTargets}: Settings, section: Section | undefined): string[] | undefined {
  if (!section || (formatVersion ?? 0) > 1) return ownTargets;
  if (formatVersion === undefined) return targetsOf(section);
  // Format 1 kept no record, but its own targets all had our templates.
  const others = targetsOf(section).filter((target) => !isOurTarget(section, target));
  return others.length > 0 ? others : undefined;
}

function languageOf(templates: string[], settings: Settings): Language {
  const extension = templates.map((name) => OUR_TEMPLATE.exec(name)?.[2]).find(Boolean);
  return (extension ?? settings.language) === 'sh' ? 'sh' : 'node';
}

export function readPresent(snapshot: Snapshot): Present {
  const settings = parseSettings(textOf(snapshot, SETTINGS_FILE));
  const packageJson = readPackageJson(snapshot);
  if (packageJson.type === 'module' && /^gruntfile\.js$/i.test(snapshot.gruntfile ?? '') && !snapshot.loaded) {
    throw new Problem(
      `Grunt cannot load ${snapshot.gruntfile}, since package.json has "type": "module".`,
      'Rename it to Gruntfile.cjs, with `module.exports = function (grunt) {...}`, and run this again.',
    );
  }
  const found = readSection(snapshot);
  const templates = [...new Set(slotsOf(found.section ?? {}).flatMap(templatesIn))];
  const watchText = textOf(snapshot, WATCH_FILE);
  return {
    settings,
    packageJson,
    ...found,
    ownTargets: ownTargetsOf(settings, found.section),
    language: languageOf(templates, settings),
    watches: watchText === undefined ? undefined : parseWatches(watchText, snapshot.prefix ?? ''),
    classicTemplates: templates.filter((name) =>
      /require\(\s*['"]execSync['"]\s*\)/.test(textOf(snapshot, name) ?? ''),
    ),
  };
}
