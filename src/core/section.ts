// The githooks section as plain data: what it holds, and what the answers make of it.
import {isDeepStrictEqual} from 'node:util';
import {hooksOf, splitWords, targetsOf} from '../../runtime/model/config.js';
import {UPDATE_HOOKS} from '../../runtime/model/git-hooks.js';
import {isObject} from '../../runtime/model/values.js';
import {cleanPath} from '../../runtime/model/watch-list.js';
import type {HookWish, Language, Section, Wishes} from './snapshot.js';

type Role = 'stage' | 'update' | 'run';

/** One hook of one target. */
export interface Slot {
  target: string;
  hook: string;
  /** Its own options, with `taskNames`. */
  own: Section;
  /** With those that it inherits. */
  options: Section;
}

/** These two stand for the update set in flags and prompts. */
export const PULL_HOOKS = ['post-merge', 'post-checkout'];

export const OUR_TEMPLATE = /^hooks\/(stage|update|run)\.(js|sh)\.hbs$/;

const templateFor = (role: string, language: Language): string =>
  `hooks/${role}.${language === 'sh' ? 'sh' : 'js'}.hbs`;

const strings = (value: unknown): string[] => [value].flat().filter((item) => typeof item === 'string');
const objectAt = (parent: Section, key: string): Section => (isObject(parent[key]) ? parent[key] : {});

export const templatesIn = ({options}: Pick<Slot, 'options'>): string[] => strings(options.template).map(cleanPath);
export const tasksOf = (slot: Slot | undefined): string[] => splitWords(strings(slot?.options.taskNames));
export const checksOf = (slot: Slot | undefined): string[] =>
  strings(slot?.options.checks).flatMap((names) => names.split(/[\s,]+/));

function roleOf(slot: Pick<Slot, 'options'>): string | undefined {
  return templatesIn(slot)
    .map((name) => OUR_TEMPLATE.exec(name)?.[1])
    .find(Boolean);
}

export const isUpdate = (slot: Slot): boolean => roleOf(slot) === 'update';

export function slotsOf(section: Section): Slot[] {
  return targetsOf(section).flatMap((target) =>
    hooksOf(section, objectAt(section, target)).map((slot) => ({target, ...slot})),
  );
}

/** The slot that flags and prompts speak of, where several targets share a hook. */
export function mainSlot(section: Section, hook: string): Slot | undefined {
  const slots = slotsOf(section).filter((slot) => slot.hook === hook && !isUpdate(slot));
  return slots.find(roleOf) ?? slots[0];
}

/** The hooks as the user thinks of them: without the three that only complete the update set. */
export function chosenHooks(section: Section): string[] {
  return [
    ...new Set(
      slotsOf(section)
        .filter((slot) => !isUpdate(slot) || PULL_HOOKS.includes(slot.hook))
        .map(({hook}) => hook),
    ),
  ];
}

/** The target that has this role's template, which is made if there is none. */
function targetFor(section: Section, role: Role, language: Language): Section {
  const existing = targetsOf(section).find(
    (target) => roleOf({options: objectAt(objectAt(section, target), 'options')}) === role,
  );
  if (existing) return objectAt(section, existing);
  let name: string = role;
  for (let number = 2; name in section; number++) name = `${role}${number}`;
  return (section[name] = {options: {template: templateFor(role, language)}});
}

function removeSlot(section: Section, {target, hook}: Slot): void {
  const hooks = objectAt(section, target);
  delete hooks[hook];
  if (Object.keys(hooks).every((key) => key === 'options')) delete section[target];
}

function removeHooks(section: Section, hooks: string[]): void {
  // The other three serve the update set for as long as it is on.
  const isRemoved = (slot: Slot): boolean =>
    hooks.includes(slot.hook) && (!isUpdate(slot) || PULL_HOOKS.includes(slot.hook) || !mainSlot(section, slot.hook));
  for (const slot of slotsOf(section).filter(isRemoved)) removeSlot(section, slot);
  const updates = slotsOf(section).filter(isUpdate);
  if (hooks.some((hook) => PULL_HOOKS.includes(hook)) && !updates.some(({hook}) => PULL_HOOKS.includes(hook))) {
    for (const slot of updates) removeSlot(section, slot);
  }
}

function applyWish(section: Section, hook: string, wish: HookWish, language: Language): void {
  const slot = mainSlot(section, hook);
  const own = {...slot?.own};
  const set = (name: string, value: unknown, present: unknown): void => {
    if (value === undefined || isDeepStrictEqual(value, present)) return;
    const isEmpty = value === false || (Array.isArray(value) && value.length === 0);
    const isInherited = slot !== undefined && name in slot.options && !(name in slot.own);
    if (isEmpty && !isInherited) delete own[name];
    else
      own[name] = name === 'taskNames' && !isEmpty && !Array.isArray(own[name]) ? (value as string[]).join(' ') : value;
  };
  set('taskNames', wish.tasks, tasksOf(slot));
  set('checks', wish.checks, checksOf(slot));
  set('files', wish.files, strings(slot?.options.files));
  set('fix', wish.fix, slot?.options.fix ?? false);
  set('parallel', wish.parallel, slot?.options.parallel ?? false);
  if (slot && isDeepStrictEqual(own, slot.own)) return;

  // With no tasks, a pull hook means the update set.
  if (PULL_HOOKS.includes(hook) && Object.keys(own).length === 0) return slot && removeSlot(section, slot);
  const target = slot
    ? objectAt(section, slot.target)
    : targetFor(section, hook === 'pre-commit' ? 'stage' : 'run', language);
  const isShort =
    Object.keys(own).every((name) => name === 'taskNames') && !(isObject(target[hook]) && 'taskNames' in own);
  target[hook] = isShort ? (own.taskNames ?? []) : own;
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

function replaceClassic(section: Section, classic: string[], language: Language): void {
  for (const name of classic) {
    const users = slotsOf(section).filter((slot) => templatesIn(slot).includes(name));
    const role = users.every(({hook}) => hook === 'pre-commit')
      ? 'stage'
      : users.every((slot) => PULL_HOOKS.includes(slot.hook) && tasksOf(slot).length === 0)
        ? 'update'
        : 'run';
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
