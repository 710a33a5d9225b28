// Takes over from grunt-githooks and its classic templates, and gives way to them again for `--remove`.
import path from 'node:path';
import {applyPatch, createPatch} from 'diff';
import {UPDATE_HOOKS} from '../../../runtime/model/git-hooks.js';
import {isObject} from '../../../runtime/model/values.js';
import {cleanPath, WATCH_FILE} from '../../../runtime/model/config/watch-list.js';
import {nameTaken, tryEdit, type Draft} from '../draft.js';
import {PLUGIN, removePluginLoading} from '../gruntfile/removal.js';
import {removeDependency, replaceDependency} from './package-json.js';
import {textOf, type Present} from '../setup/present.js';
import type {Settings} from '../setup/settings.js';
import {objectAt, OUR_TEMPLATE, slotsOf, strings, templatesIn} from '../setup/section.js';
import type {Section, Snapshot} from '../setup/snapshot.js';
import {isData} from '../syntax/data.js';

const classicOf = (name: string): string => `${name}.classic`;

function removeLoading(draft: Draft, snapshot: Snapshot, name: string): void {
  if (!tryEdit(draft, name, (text) => removePluginLoading(name, text))) return;
  // The patch is for the file without our lines, as `--remove` will leave it.
  const original = textOf(snapshot, name)!;
  const without = removePluginLoading(name, original);
  if (without === original) return;
  const patch = createPatch(name, without, original, undefined, undefined, {context: 1});
  draft.replaced.set(name, patch.slice(patch.indexOf('\n@@') + 1));
}

export function retirePlugin(draft: Draft, snapshot: Snapshot): void {
  const scripts = [snapshot.gruntfile ?? [], snapshot.configFiles]
    .flat()
    .filter((name) => !isData(name) && draft.read(name)?.includes(PLUGIN));
  for (const name of scripts) removeLoading(draft, snapshot, name);

  const overriding = scripts.find((name) =>
    /require\s*\(?\s*['"][^'"]*grunt-githooks(?!\/templates)/.test(draft.read(name)!),
  );
  if (overriding) {
    draft.notes.push(
      `${overriding} requires ${PLUGIN}, to override its internals. That no longer has any effect: a hook's code now comes from its \`template\`, and its place from \`dest\`. ` +
        'Move the change there, delete those lines, and run this again to drop the dependency.',
    );
  } else if (replaceDependency(draft, PLUGIN)) {
    draft.notes.push(`${PLUGIN} was replaced. Its section stays where it is, and now drives our task.`);
  }
}

/** Puts back the lines that loaded the plugin. False if the file has changed too much around them. */
export function restoreLoading(draft: Draft, name: string, patch: string): boolean {
  const text = draft.read(name);
  const restored = text !== undefined && applyPatch(text, patch);
  if (restored !== false) draft.write(name, restored);
  return restored !== false;
}

/** Each object of the section that names a template, with its place. */
function templateHolders(level: Section, place = 'template of githooks'): [string, Section][] {
  const inner = Object.entries(level).flatMap(([key, value]) =>
    isObject(value) ? templateHolders(value, `${place} ${key}`) : [],
  );
  return 'template' in level ? [[place, level], ...inner] : inner;
}

/** Records what the section says now, since a change of language or folder would lose it. */
function recordClassic(draft: Draft, {section = {}, classicTemplates}: Present): void {
  const isClassic = (name: string): boolean => classicTemplates.includes(cleanPath(name));
  for (const [place, {template}] of templateHolders(section))
    if (strings(template).some(isClassic)) draft.replaced.set(place, JSON.stringify(template));
  for (const {target} of slotsOf(section).filter((slot) => templatesIn(slot).some(isClassic)))
    for (const hook of UPDATE_HOOKS)
      if (!(hook in objectAt(section, target))) draft.added.add(`githooks ${target} ${hook}`);
}

/** The section with the classic templates in the places that they had. */
export function withClassic(present: Section, {added = [], replaced = {}}: Settings): Section {
  const section = structuredClone(present);
  for (const [place, holder] of templateHolders(section)) {
    const isOurs = strings(holder.template).some((name) => OUR_TEMPLATE.test(cleanPath(name)));
    if (isOurs && replaced[place]) holder.template = JSON.parse(replaced[place]);
  }
  for (const {target, hook} of slotsOf(section)) {
    const hooks = objectAt(section, target);
    if (hooks[hook] === true && added.includes(`githooks ${target} ${hook}`)) delete hooks[hook];
  }
  return section;
}

export function retireClassic(draft: Draft, present: Present, inUse: string[], replace: boolean): void {
  if (replace) recordClassic(draft, present);
  for (const name of present.classicTemplates) {
    if (!replace) {
      draft.notes.push(`${name} needs execSync, which no longer builds. Run \`yo githooks\` to replace it with ours.`);
      continue;
    }
    const saved = inUse.includes(name) ? classicOf(name) : name;
    const text = draft.read(name)!;
    if ((draft.read(saved) ?? text) !== text) throw nameTaken(saved);
    draft.remove(name);
    draft.write(saved, text);
    draft.notes.push(
      `${name} needed execSync, which no longer builds, so ours replaces it. The old one is kept as ${saved}.`,
    );
    const listName = path.posix.join(path.posix.dirname(name), 'data/update.json');
    const list = draft.read(listName);
    if (list === undefined || draft.read(WATCH_FILE) !== undefined) continue;
    draft.write(WATCH_FILE, list);
    draft.added.add(`${WATCH_FILE} from ${listName}`);
  }
  if (replace && present.classicTemplates.length > 0) removeDependency(draft, 'execSync');
}

/** Moves a classic template back, once ours has given up its name. */
export function restoreClassic(draft: Draft, name: string): boolean {
  const text = draft.read(classicOf(name));
  if (draft.read(name)?.includes('execSync')) return true;
  if (text === undefined || draft.read(name) !== undefined) return false;
  draft.write(name, text);
  draft.remove(classicOf(name));
  draft.notes.push(`${name} is the classic template again. It needs execSync, which no longer builds and stays out.`);
  return true;
}
