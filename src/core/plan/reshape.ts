// What the answers make of the githooks section.
import {isDeepStrictEqual} from 'node:util';
import {idleSettingsOf} from '../../../runtime/model/config/idle-settings.js';
import {UPDATE_HOOKS} from '../../../runtime/model/git-hooks.js';
import {isObject} from '../../../runtime/model/values.js';
import {cleanPath} from '../../../runtime/model/config/watch-list.js';
import {
  checksOf,
  entriesOf,
  isUpdate,
  mainSlot,
  objectAt,
  OUR_TEMPLATE,
  PULL_HOOKS,
  slotsOf,
  strings,
  targetFor,
  tasksOf,
  templateFor,
  templatesIn,
  type Role,
  type Slot,
} from '../setup/section.js';
import type {HookWish, Language, Section, Wishes} from '../setup/snapshot.js';
import {LIST_KEYS, listValue} from '../setup/task-entries.js';

function removeSlot(section: Section, {target, hook}: Slot): void {
  const hooks = objectAt(section, target);
  delete hooks[hook];
  if (Object.keys(hooks).every((key) => key === 'options')) delete section[target];
}

function removeHooks(section: Section, hooks: string[]): void {
  // The update set keeps its other three hooks until both pull hooks are gone.
  const isRemoved = (slot: Slot): boolean =>
    hooks.includes(slot.hook) && (!isUpdate(slot) || PULL_HOOKS.includes(slot.hook) || !mainSlot(section, slot.hook));
  for (const slot of slotsOf(section).filter(isRemoved)) removeSlot(section, slot);
  const updates = slotsOf(section).filter(isUpdate);
  if (hooks.some((hook) => PULL_HOOKS.includes(hook)) && !updates.some(({hook}) => PULL_HOOKS.includes(hook))) {
    for (const slot of updates) removeSlot(section, slot);
  }
}

/** The key for a hook's list: the one in force, or else `tasks`. */
function listKeyOf(section: Section, slot: Slot | undefined): string {
  if (!slot) return 'tasks';
  const target = objectAt(section, slot.target);
  const inherited = {...objectAt(section, 'options'), ...objectAt(target, 'options')};
  const written = objectAt(target, slot.hook);
  // An inherited `tasks` may be an option of the user's own template, which a list that stands alone leaves in force.
  const wouldHide = 'tasks' in inherited && !isObject(target[slot.hook]) && target[slot.hook] !== true;
  return 'taskNames' in written || 'taskNames' in inherited || wouldHide ? 'taskNames' : 'tasks';
}

/** The hook's own options, with the list under `listKey`. */
function ownOptions(section: Section, slot: Slot | undefined, listKey: string): Section {
  const value = slot && objectAt(section, slot.target)[slot.hook];
  if (isObject(value)) return {...value};
  return value === undefined || value === true ? {} : {[listKey]: value};
}

function wishedOptions(own: Section, slot: Slot | undefined, listKey: string, wish: HookWish): Section {
  const options = {...own};
  const set = (name: string, value: unknown, present: unknown, written = value): void => {
    if (value === undefined || isDeepStrictEqual(value, present)) return;
    const isEmpty = value === false || (Array.isArray(value) && value.length === 0);
    const isInherited = slot !== undefined && name in slot.options && !(name in slot.own);
    // Without `taskNames`, a `tasks` beside it would come into force.
    const hidesOther = name === 'taskNames' && slot?.options.tasks !== undefined;
    if (isEmpty && !isInherited && !hidesOther) delete options[name];
    else options[name] = written;
  };
  set(listKey, wish.tasks, entriesOf(slot), wish.tasks && listValue(wish.tasks, own[listKey]));
  set('checks', wish.checks, checksOf(slot));
  set('files', wish.files, strings(slot?.options.files));
  for (const name of ['fix', 'parallel', 'quiet'] as const) set(name, wish[name], slot?.options[name] ?? false);
  return options;
}

function applyWish(section: Section, hook: string, wish: HookWish, language: Language): void {
  const slot = mainSlot(section, hook);
  const listKey = listKeyOf(section, slot);
  const before = ownOptions(section, slot, listKey);
  const own = wishedOptions(before, slot, listKey, wish);
  if (slot && isDeepStrictEqual(own, before)) return;

  // With no tasks, a pull hook means the update set.
  if (PULL_HOOKS.includes(hook) && Object.keys(own).length === 0) return slot && removeSlot(section, slot);
  const role = hook === 'pre-commit' ? 'stage' : 'run';
  const target = slot ? objectAt(section, slot.target) : targetFor(section, role, language);
  const isListOnly = Object.keys(own).every((name) => name === listKey);
  const staysObject = isObject(target[hook]) && LIST_KEYS.some((name) => name in own);
  target[hook] = isListOnly && !staysObject ? (own[listKey] ?? []) : own;
}

/** Replaces template paths at every level of the section. */
function mapTemplates(level: Section, replace: (name: string) => string | undefined): void {
  const one = (name: unknown): unknown => (typeof name === 'string' && replace(cleanPath(name))) || name;
  for (const [key, value] of Object.entries(level)) {
    if (key === 'template') level[key] = Array.isArray(value) ? value.map(one) : one(value);
    else if (isObject(value)) mapTemplates(value, replace);
  }
}

function completeUpdateSet(target: Section): void {
  for (const hook of UPDATE_HOOKS) target[hook] ||= true;
}

function classicRole(users: Slot[]): Role {
  if (users.every(({hook}) => hook === 'pre-commit')) return 'stage';
  return users.every((slot) => PULL_HOOKS.includes(slot.hook) && tasksOf(slot).length === 0) ? 'update' : 'run';
}

function replaceClassic(section: Section, classic: string[], language: Language): void {
  for (const name of classic) {
    const role = classicRole(slotsOf(section).filter((slot) => templatesIn(slot).includes(name)));
    mapTemplates(section, (template) => (template === name ? templateFor(role, language) : undefined));
    if (role === 'update') completeUpdateSet(targetFor(section, role, language));
  }
}

export function reshape(present: Section, wishes: Wishes, classic: string[]): Section {
  const section = structuredClone(present);
  const {language} = wishes;
  if (wishes.replaceClassic) replaceClassic(section, classic, language);
  if (wishes.convert) {
    mapTemplates(section, (name) => {
      const role = OUR_TEMPLATE.exec(name)?.[1];
      return role && templateFor(role, language) !== name ? templateFor(role, language) : undefined;
    });
  }
  removeHooks(section, wishes.removeHooks);

  const wished = [...wishes.hooks];
  for (const [hook, wish] of wished.filter(([name]) => name === 'pre-commit')) applyWish(section, hook, wish, language);
  if (wishes.update) completeUpdateSet(targetFor(section, 'update', language));
  for (const [hook, wish] of wished.filter(([name]) => name !== 'pre-commit')) applyWish(section, hook, wish, language);
  return section;
}

/** Tools often need what a framework or a build has generated. An option that the user has set stays. */
export function withGenerated(section: Section): Section {
  const {options, ...targets} = section;
  if (options !== undefined && !isObject(options)) return section;
  return {options: {...options, generated: options?.generated ?? true}, ...targets};
}

/** The install refuses a setting that cannot take effect. Returns a note for each that this takes out of the section. */
export function dropIdleSettings(section: Section): string[] {
  return slotsOf(section).flatMap(({hook, own, options}) =>
    idleSettingsOf(hook, own, options).map(({holder, name, reason}) => {
      delete holder[name];
      return `"${name}" was taken off ${hook}. It had no effect, since ${reason}.`;
    }),
  );
}
