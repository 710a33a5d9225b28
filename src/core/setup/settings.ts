// Our part of .yo-rc.json: the format, the language, and what `--remove` has to undo.
import {isDeepStrictEqual} from 'node:util';
import semver from 'semver';
import {SCAFFOLD_FORMAT, VERSION} from '../../../runtime/model/formats.js';
import type {Retired} from '../../../runtime/model/hook-managers.js';
import {isObject, isTextList, type Options} from '../../../runtime/model/values.js';
import {hasConflict, sidesOf} from '../conflict.js';
import type {Draft} from '../draft.js';
import {Problem} from '../problem.js';
import type {Language} from './snapshot.js';
import {editJson, jsonStyle, parseJsonObject} from '../syntax/data.js';
import {editsBetween} from '../syntax/difference.js';

export const SETTINGS_FILE = '.yo-rc.json';
export const SETTINGS_KEY = 'generator-githooks';

export interface Settings {
  formatVersion?: number;
  /** The generator that last wrote the scaffold. */
  version?: string;
  language?: Language;
  /** What we put into the user's own files. */
  added?: string[];
  /** What we took out of them: values by their place in package.json, templates by theirs in the section, and patches by the name of their file. */
  replaced?: Record<string, string>;
  /** The targets that the section had before we came. */
  ownTargets?: string[];
  /** The hook managers that `--import` took out. */
  retired?: Retired[];
}

function isWellFormed(settings: unknown): settings is Settings {
  if (!isObject(settings)) return false;
  const {added = [], ownTargets = [], retired = [], replaced = {}} = settings;
  const lists = [added, ownTargets, isObject(replaced) && Object.values(replaced)];
  return lists.every(isTextList) && Array.isArray(retired) && retired.every(isObject);
}

function languageIn({language}: Settings, text: string): Pick<Settings, 'language'> {
  const name = String(language).trim().toLowerCase();
  if (language === undefined) return {};
  if (name === 'node' || name === 'sh') return {language: name};
  const line = text.slice(0, text.indexOf('"language"', text.indexOf(SETTINGS_KEY))).split('\n').length;
  throw new Problem(
    `${SETTINGS_FILE}, line ${line}: unknown language ${JSON.stringify(language)}.`,
    'Write "node" or "sh". Nothing was written.',
  );
}

/** Joins our settings from two branches that each upgraded. A conflict in another generator's is left to the user. */
function withoutConflict(text: string): string {
  if (!hasConflict(text)) return text;
  const sides = sidesOf(text);
  const [ours, theirs] = sides.map((side) => parseJsonObject(side, SETTINGS_FILE)) as [Options, Options];
  if (!isDeepStrictEqual({...ours, [SETTINGS_KEY]: 0}, {...theirs, [SETTINGS_KEY]: 0})) return text;
  const [older, newer] = sides
    .map((side) => parseSettings(side))
    .sort((one, other) => (one.formatVersion ?? 0) - (other.formatVersion ?? 0)) as [Settings, Settings];
  const joined: Settings = {
    ...older,
    ...newer,
    ...(older.added && newer.added && {added: [...new Set([...older.added, ...newer.added])]}),
    ...(older.replaced && {replaced: {...older.replaced, ...newer.replaced}}),
  };
  return editJson(sides[0], editsBetween(ours, {...ours, [SETTINGS_KEY]: joined}));
}

export function parseSettings(original = '{}'): Settings {
  const text = withoutConflict(original);
  const settings = parseJsonObject(text, SETTINGS_FILE)[SETTINGS_KEY] ?? {};
  const {formatVersion: format, version} = settings as Settings;
  const isNewer = semver.valid(version) !== null && semver.gt(version!, VERSION);
  if (isNewer || !(Number(format ?? 0) <= SCAFFOLD_FORMAT)) {
    const difference = isNewer
      ? `that was ${version}, and this is ${VERSION}`
      : `its format is ${format}, and this version knows ${SCAFFOLD_FORMAT}`;
    throw new Problem(
      `this project was set up by a newer generator-githooks: ${difference}.`,
      'Update generator-githooks, and run it again. Nothing was written.',
    );
  }
  if (isWellFormed(settings)) return {...settings, ...languageIn(settings, text)};
  throw new Problem(
    `${SETTINGS_FILE}: "${SETTINGS_KEY}" is damaged.`,
    'Restore the file from Git, or delete that entry. Nothing was written.',
  );
}

export function writeSettings(draft: Draft, language: Language, ownTargets: string[] | undefined): void {
  const original = draft.read(SETTINGS_FILE);
  const text = original && withoutConflict(original);
  const before = parseSettings(text);
  const added = [...new Set([...(before.added ?? []), ...draft.added])].filter((name) => !draft.retracted.has(name));
  const replaced = {...Object.fromEntries(draft.replaced), ...before.replaced};
  const ours: Settings = {
    ...before,
    formatVersion: SCAFFOLD_FORMAT,
    version: VERSION,
    language,
    ...((added.length > 0 || before.added) && {added}),
    ...(Object.keys(replaced).length > 0 && {replaced}),
    ...(ownTargets && {ownTargets}),
  };
  const all = JSON.parse(text ?? '{}') as object;
  const style = jsonStyle(text ?? draft.read('package.json')!);
  draft.write(SETTINGS_FILE, editJson(text ?? '{}\n', editsBetween(all, {...all, [SETTINGS_KEY]: ours}), style));
}

export function removeSettings(draft: Draft): void {
  const text = editJson(withoutConflict(draft.read(SETTINGS_FILE)!), [{path: [SETTINGS_KEY]}]);
  if (text.trim() === '{}') draft.remove(SETTINGS_FILE);
  else draft.write(SETTINGS_FILE, text);
}
