// The githooks section as plain data, and what it holds.
import {hooksOf, targetsOf} from '../../../runtime/model/config/bindings.js';
import {isObject} from '../../../runtime/model/values.js';
import {cleanPath} from '../../../runtime/model/config/watch-list.js';
import type {Language, Section} from './snapshot.js';
import {entriesIn, labelOf, type TaskEntry} from './task-entries.js';

export type Role = 'stage' | 'update' | 'run';

/** One hook of one target. */
export interface Slot {
  target: string;
  hook: string;
  /** Its own options. A list that stands alone counts as `taskNames`. */
  own: Section;
  /** With those that it inherits. */
  options: Section;
}

/** These two stand for the update set in flags and prompts. */
export const PULL_HOOKS = ['post-merge', 'post-checkout'];

export const OUR_TEMPLATE = /^hooks\/(stage|update|run)\.(js|sh)\.hbs$/;

export const templateFor = (role: string, language: Language): string =>
  `hooks/${role}.${language === 'sh' ? 'sh' : 'js'}.hbs`;

export const strings = (value: unknown): string[] => [value].flat().filter((item) => typeof item === 'string');
export const objectAt = (parent: Section, key: string): Section => (isObject(parent[key]) ? parent[key] : {});

export const templatesIn = ({options}: Pick<Slot, 'options'>): string[] => strings(options.template).map(cleanPath);
export const entriesOf = (slot: Slot | undefined): TaskEntry[] =>
  entriesIn(slot?.options.taskNames ?? slot?.options.tasks);
export const tasksOf = (slot: Slot | undefined): string[] => entriesOf(slot).map(labelOf);
export const checksOf = (slot: Slot | undefined): string[] =>
  strings(slot?.options.checks).flatMap((names) => names.split(/[\s,]+/));

export function roleOf(slot: Pick<Slot, 'options'>): string | undefined {
  return templatesIn(slot)
    .map((name) => OUR_TEMPLATE.exec(name)?.[1])
    .find(Boolean);
}

export const isOurTarget = (section: Section, target: string): boolean =>
  roleOf({options: objectAt(objectAt(section, target), 'options')}) !== undefined;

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
export function targetFor(section: Section, role: Role, language: Language): Section {
  const existing = targetsOf(section).find(
    (target) => roleOf({options: objectAt(objectAt(section, target), 'options')}) === role,
  );
  if (existing) return objectAt(section, existing);
  let name: string = role;
  for (let number = 2; name in section; number++) name = `${role}${number}`;
  return (section[name] = {options: {template: templateFor(role, language)}});
}
