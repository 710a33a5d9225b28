// Takes over from grunt-githooks and its classic templates, and gives way to them again for `--remove`.
import path from 'node:path';
import {applyPatch, createPatch} from 'diff';
import {WATCH_FILE} from '../../../runtime/model/config/watch-list.js';
import {nameTaken, tryEdit, type Draft} from '../draft.js';
import {PLUGIN, removePluginLoading} from '../gruntfile/removal.js';
import {removeDependency, replaceDependency} from './package-json.js';
import {textOf, type Present} from '../setup/present.js';
import type {Snapshot} from '../setup/snapshot.js';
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

export function retireClassic(draft: Draft, present: Present, inUse: string[], replace: boolean): void {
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
    const list = draft.read(path.posix.join(path.posix.dirname(name), 'data/update.json'));
    if (list !== undefined && draft.read(WATCH_FILE) === undefined) draft.write(WATCH_FILE, list);
  }
  if (replace && present.classicTemplates.length > 0) removeDependency(draft, 'execSync');
}

/** Moves a classic template back, once ours has given up its name. */
export function restoreClassic(draft: Draft, name: string): boolean {
  const text = draft.read(classicOf(name));
  if (text === undefined || draft.read(name) !== undefined) return false;
  draft.write(name, text);
  draft.remove(classicOf(name));
  draft.notes.push(`${name} is the classic template again. It needs execSync, which no longer builds and stays out.`);
  return true;
}
