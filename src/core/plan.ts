// From a project and the answers to the whole set of changes. Nothing here touches the disk.
import path from 'node:path';
import {SCAFFOLD_FORMAT, isRuntimeText} from '../../runtime/model/formats.js';
import {WATCH_FILE} from '../../runtime/model/watch-list.js';
import {Draft} from './draft.js';
import {addToGruntfile, linesToPaste, NEW_GRUNTFILE, type Additions} from './gruntfile.js';
import {PLUGIN, removeFromGruntfile, removePluginLoading} from './gruntfile-removal.js';
import {addPatterns, NOT_FOR_PRETTIER, removePatterns, unignore} from './ignore-files.js';
import {addToPackageJson, removeDependency, removeFromPackageJson} from './package-json.js';
import {packagesOf, SETTINGS_FILE, SETTINGS_KEY, type Present} from './present.js';
import {NotEditable, Problem, suggest} from './problem.js';
import {editSection} from './section-source.js';
import {checksOf, isUpdate, reshape, slotsOf, templatesIn} from './section.js';
import type {Assets, Section, Snapshot, Wishes} from './snapshot.js';
import {editJson} from './syntax/data.js';
import {editsBetween, type Edit} from './syntax/edit.js';
import {printValue} from './syntax/print.js';
import {exists, type Catalogue} from './tasks.js';
import {baseOf, removeUnusedTemplates, updateTemplate} from './templates.js';
import {indented} from './text-file.js';
import {editWatches} from './watch-file.js';

export interface Plan {
  draft: Draft;
  section: Section;
  /** False where the user has lines to paste first. */
  loadsTask: boolean;
}

const RUNTIME_FOLDER = 'hooks/lib';
export const ESLINT_CONFIG = `${RUNTIME_FOLDER}/eslint.config.cjs`;
const COMMIT_ALIAS = 'commit alias';

const isRuntimeFile = (draft: Draft, name: string): boolean => isRuntimeText(draft.read(name) ?? '');

/** Applies an edit, or leaves the file alone and returns false. */
function tryEdit(draft: Draft, name: string, edit: (text: string) => string): boolean {
  try {
    draft.write(name, edit(draft.read(name)!));
    return true;
  } catch (error) {
    // A Problem here is syntax that Grunt accepts and our parser does not.
    if (error instanceof NotEditable || error instanceof Problem) return false;
    throw error;
  }
}

function describeEdit({path: keys, value}: Edit): string {
  const place = ['githooks', ...keys].join(' > ');
  return value === undefined
    ? `remove ${place}`
    : `set ${place} to ${printValue(value, {dialect: 'js', indent: '  ', quote: "'"}, 'block')}`;
}

/** Edits a section that is there already. False where the user has to make the changes by hand. */
function planSection(draft: Draft, {section: before, sectionFile}: Present, section: Section): boolean {
  const edits = before ? editsBetween(before, section) : [];
  if (edits.length === 0) return true;
  if (sectionFile && tryEdit(draft, sectionFile, (text) => editSection(sectionFile, text, edits))) return true;
  draft.unfinished.push(
    `The githooks section is built in a way that cannot be edited safely. Make these changes by hand, then run \`npx grunt githooks\`:\n\n${indented(edits.map(describeEdit).join('\n'), '    ')}\n`,
  );
  return false;
}

function planGruntfile(
  draft: Draft,
  snapshot: Snapshot,
  present: Present,
  section: Section,
  commitAlias: boolean,
): boolean {
  const gruntfile = snapshot.gruntfile ?? (present.packageJson.type === 'module' ? 'Gruntfile.cjs' : 'Gruntfile.js');
  if (!snapshot.gruntfile) {
    draft.write(gruntfile, NEW_GRUNTFILE);
    draft.added.add('Gruntfile');
  }
  const additions: Additions = {section: present.section ? undefined : section, commitAlias};
  if (commitAlias) {
    draft.added.add(COMMIT_ALIAS);
    draft.notes.push(`No lint or test task was found. List yours in the new "commit" alias in ${gruntfile}.`);
  }
  // The user may have pasted the line where our parser cannot follow.
  const isDone =
    !additions.section &&
    !commitAlias &&
    (snapshot.loaded?.tasks.some(({name}) => name === 'githooks-doctor') ?? false);
  if (isDone || tryEdit(draft, gruntfile, (text) => addToGruntfile(gruntfile, text, additions))) return true;
  draft.unfinished.push(
    `${gruntfile} cannot be edited safely, so it was left alone. Paste this where it runs last with \`grunt\`, then run \`npx grunt githooks\`:\n\n${indented(linesToPaste(gruntfile, additions), '    ')}\n`,
  );
  return false;
}

function retirePlugin(draft: Draft, snapshot: Snapshot): void {
  const scripts = [snapshot.gruntfile ?? [], snapshot.configFiles]
    .flat()
    .filter((name) => !/\.(json|ya?ml)$/.test(name) && draft.read(name)!.includes(PLUGIN));
  for (const name of scripts) tryEdit(draft, name, (text) => removePluginLoading(name, text));

  const overriding = scripts.find((name) =>
    /require\s*\(?\s*['"][^'"]*grunt-githooks(?!\/templates)/.test(draft.read(name)!),
  );
  if (overriding) {
    draft.notes.push(
      `${overriding} requires ${PLUGIN}, to override its internals. That no longer has any effect: a hook's code now comes from its \`template\`, and its place from \`dest\`. ` +
        'Move the change there, delete those lines, and run this again to drop the dependency.',
    );
  } else if (removeDependency(draft, PLUGIN)) {
    draft.notes.push(`${PLUGIN} was replaced. Its section stays where it is, and now drives our task.`);
  }
}

function retireClassic(draft: Draft, present: Present, inUse: string[], replace: boolean): void {
  for (const name of present.classicTemplates) {
    if (!replace) {
      draft.notes.push(`${name} needs execSync, which no longer builds. Run \`yo githooks\` to replace it with ours.`);
      continue;
    }
    const saved = inUse.includes(name) ? `${name}.classic` : name;
    const text = draft.read(name)!;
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

function planRuntime(draft: Draft, runtime: Map<string, string>): void {
  for (const name of draft.list(RUNTIME_FOLDER).filter((file) => !runtime.has(file) && isRuntimeFile(draft, file)))
    draft.remove(name);
  const isFirstRun = !draft.list(RUNTIME_FOLDER).some((name) => isRuntimeFile(draft, name));
  for (const [name, text] of runtime) {
    if (isFirstRun && draft.read(name) !== undefined)
      throw new Problem(
        `${name} is one of your own files, and we need that name.`,
        'Rename it, and run this again. Nothing was written.',
      );
    draft.write(name, text);
  }
}

function templatesOf(section: Section): string[] {
  return [
    ...new Set(
      slotsOf(section).flatMap((slot) => [
        ...templatesIn(slot),
        ...checksOf(slot).map((check) => `hooks/checks/${check}.sh.hbs`),
      ]),
    ),
  ];
}

function planSettings(draft: Draft, {settings}: Present, wishes: Wishes): void {
  const added = [...new Set([...(settings.added ?? []), ...draft.added])];
  const text = draft.read(SETTINGS_FILE) ?? '{}\n';
  const all = JSON.parse(text) as object;
  const ours = {
    ...settings,
    formatVersion: SCAFFOLD_FORMAT,
    language: wishes.language,
    ...(added.length > 0 && {added}),
  };
  draft.write(SETTINGS_FILE, editJson(text, editsBetween(all, {...all, [SETTINGS_KEY]: ours})));
}

/** Warns of tasks that cannot be found, and tells whether `commit` is one of them. */
function checkTasks(draft: Draft, catalogue: Catalogue, wishes: Wishes): boolean {
  const missing = new Set(
    [...wishes.hooks.values()].flatMap(({tasks}) => tasks ?? []).filter((name) => !exists(catalogue, name)),
  );
  const needsAlias = missing.delete('commit');
  for (const name of missing) {
    draft.notes.push(
      `Warning: the task "${name}" was not found. ${suggest(
        name.replace(/^staged:/, ''),
        catalogue.tasks.map((task) => task.name),
      )}`,
    );
  }
  return needsAlias;
}

export function planSetup(
  snapshot: Snapshot,
  present: Present,
  catalogue: Catalogue,
  wishes: Wishes,
  assets: Assets,
): Plan {
  const draft = new Draft(snapshot.files);
  const before = present.section ?? {};
  const section = reshape(before, wishes, present.classicTemplates);
  const isSectionDone = planSection(draft, present, section);
  const loadsTask = planGruntfile(draft, snapshot, present, section, checkTasks(draft, catalogue, wishes));
  addToPackageJson(draft, snapshot, wishes.script);
  if (loadsTask) retirePlugin(draft, snapshot);

  const inUse = templatesOf(section);
  const wereInUse = templatesOf(before);
  retireClassic(draft, present, inUse, wishes.replaceClassic);
  for (const [name, text] of assets.templates) {
    if (inUse.includes(name)) updateTemplate(draft, name, text, wereInUse.includes(name), wishes.force);
  }
  // Until the user has made the changes by hand, the old section is the one in force.
  removeUnusedTemplates(draft, isSectionDone ? inUse : [...inUse, ...wereInUse], true);

  if (slotsOf(section).some(isUpdate)) {
    const list = draft.read(WATCH_FILE);
    const add =
      list === undefined && wishes.watch.length + wishes.unwatch.length === 0 ? snapshot.manifests : wishes.watch;
    draft.write(WATCH_FILE, editWatches(list, snapshot.prefix ?? '', add, wishes.unwatch));
    if (!slotsOf(before).some(isUpdate))
      draft.notes.push('The update target has five hooks, since a pull can end in any of them.');
  }
  const runtime = new Map([...assets.runtime].filter(([name]) => name !== ESLINT_CONFIG || snapshot.usesFlatEslint));
  planRuntime(draft, runtime);
  planSettings(draft, present, wishes);

  if (packagesOf(present.packageJson).some((name) => /^(grunt-)?prettier$/.test(name)))
    addPatterns(draft, '.prettierignore', NOT_FOR_PRETTIER);
  unignore(
    draft,
    snapshot.ignored,
    [...runtime.keys(), ...inUse, ...inUse.map(baseOf), WATCH_FILE, SETTINGS_FILE].filter(
      (name) => draft.read(name) !== undefined,
    ),
  );
  return {draft, section, loadsTask};
}

export function planRemoval(snapshot: Snapshot, present: Present): Plan {
  const draft = new Draft(snapshot.files);
  const {gruntfile} = snapshot;
  const added = present.settings.added ?? [];
  if (
    !draft.list(RUNTIME_FOLDER).some((name) => isRuntimeFile(draft, name)) &&
    present.settings.formatVersion === undefined
  ) {
    draft.notes.push('This project has no scaffold to remove.');
    return {draft, section: {}, loadsTask: false};
  }
  if (
    gruntfile &&
    !tryEdit(draft, gruntfile, (text) => removeFromGruntfile(gruntfile, text, added.includes(COMMIT_ALIAS)))
  ) {
    throw new Problem(
      `${gruntfile} cannot be edited safely.`,
      'Delete its githooks section and the line that requires hooks/lib, then run this again. Nothing was written.',
    );
  }
  if (present.sectionFile && present.sectionFile !== gruntfile)
    draft.notes.push(`${present.sectionFile} holds your githooks section, and was kept.`);
  const isUnused = gruntfile !== undefined && added.includes('Gruntfile') && draft.read(gruntfile) === NEW_GRUNTFILE;
  if (isUnused) draft.remove(gruntfile);
  removeFromPackageJson(
    draft,
    added.filter((name) => name === 'handlebars' || (name === 'grunt' && isUnused)),
    added.includes('package.json'),
  );

  removeUnusedTemplates(draft, [], false);
  planRuntime(draft, new Map());
  const list = draft.read(WATCH_FILE);
  if (list === editWatches(undefined, snapshot.prefix ?? '', snapshot.manifests, [])) draft.remove(WATCH_FILE);
  else if (list !== undefined) draft.notes.push(`${WATCH_FILE} has your own entries, so it was kept.`);
  for (const name of ['.gitignore', '.prettierignore']) removePatterns(draft, name);

  if (present.settings.formatVersion !== undefined) {
    const settings = editJson(draft.read(SETTINGS_FILE)!, [{path: [SETTINGS_KEY]}]);
    if (settings.trim() === '{}') draft.remove(SETTINGS_FILE);
    else draft.write(SETTINGS_FILE, settings);
  }
  draft.notes.push(`Run \`${snapshot.manager} install\` to update the lockfile, then commit.`);
  return {draft, section: {}, loadsTask: false};
}
