// Updates the templates that users may have edited, by three-way merge.
import Handlebars from 'handlebars';
import {diff3Merge} from 'node-diff3';
import {conflictingLinesOf, hasConflict, sidesOf} from '../conflict.js';
import {nameTaken, type Draft} from '../draft.js';

const BASE_FOLDER = 'hooks/.base';
export const BASE_ATTRIBUTES = `${BASE_FOLDER}/.gitattributes`;
const CALLS_RUN = /githooks[. ]run(?![\w-])/;

export const baseOf = (name: string): string => name.replace(/^hooks\//, `${BASE_FOLDER}/`);
/** The version that a conflict was about. It becomes the base once the user has dealt with it. */
const offeredOf = (name: string): string => `${baseOf(name)}.offered`;
const conflictOf = (name: string): string => `${name}.merge`;
const ownOf = (name: string): string => `${name}.yours`;

function isTemplate(text: string): boolean {
  try {
    return Boolean(Handlebars.parse(text));
  } catch {
    return false;
  }
}

export function mergeText(edited: string, base: string, next: string, force: boolean): {text: string; clean: boolean} {
  const [yours, original, ours] = [edited, base, next].map((text) => text.split(/\r?\n/)) as [
    string[],
    string[],
    string[],
  ];
  let clean = true;
  const lines = diff3Merge(yours, original, ours, {excludeFalseConflicts: true}).flatMap(({ok, conflict}) => {
    if (!conflict) return ok ?? [];
    if (force) return conflict.b;
    clean = false;
    return ['<<<<<<< yours', ...conflict.a, '=======', ...conflict.b, '>>>>>>> generator-githooks'];
  });
  const text = lines.join('\n');
  // A merge without conflicts can still break the template, as when each side edits one end of a block.
  const isBroken = clean && text !== edited && !isTemplate(text) && isTemplate(edited);
  return isBroken && force ? {text: next, clean} : {text, clean: clean && !isBroken};
}

function accept(draft: Draft, name: string, text: string, next: string): void {
  draft.write(name, text);
  draft.write(baseOf(name), next);
  if (draft.read(offeredOf(name)) !== undefined) draft.remove(conflictOf(name));
  draft.remove(offeredOf(name));
}

function offerMerge(draft: Draft, name: string, merged: string, base: string | undefined, next: string): void {
  const [offered, pending] = [offeredOf(name), conflictOf(name)].map((file) => draft.read(file));
  if (pending !== undefined && offered === undefined) throw nameTaken(conflictOf(name));
  // The user may be halfway through the merge file.
  if (pending === undefined || offered !== next) draft.write(conflictOf(name), merged);
  if (base !== undefined) draft.write(baseOf(name), base);
  draft.write(offeredOf(name), next);
  draft.unfinished.push(
    `Your edits to ${name} conflict with the new version, so it is unchanged.\n` +
      `  Resolve ${conflictOf(name)} and move it over the template, or delete it to keep yours. --force takes the new lines.`,
  );
}

/** A file without a base was never ours, so not even --force may lose it. */
function setAside(draft: Draft, name: string, live: string): void {
  if ((draft.read(ownOf(name)) ?? live) !== live) throw nameTaken(ownOf(name));
  draft.write(ownOf(name), live);
  draft.notes.push(`${name} was a file of your own. It is kept as ${ownOf(name)}.`);
}

/**
 * After a merge of two branches that each upgraded, takes one side: that whose lines in conflict the user has edited.
 * False if both are.
 */
function settleConflict(draft: Draft, name: string): boolean {
  const [live, base] = [draft.read(name), draft.read(baseOf(name))];
  if (live === undefined || base === undefined || ![live, base].some((text) => hasConflict(text))) return true;
  const [sides, bases] = [sidesOf(live), sidesOf(base)];
  const unedited = conflictingLinesOf(live).findIndex((lines, at) => lines === conflictingLinesOf(base)[at]);
  if (unedited === -1 && hasConflict(live)) return false;
  const taken = hasConflict(live) ? 1 - unedited : Math.max(bases.indexOf(live), 0);
  draft.write(name, sides[taken]!);
  draft.write(baseOf(name), bases[taken]!);
  return true;
}

/** `isInUse`: the section named the file before this run, so one without a base is the user's own template. */
export function updateTemplate(draft: Draft, name: string, next: string, isInUse: boolean, force: boolean): void {
  if (!settleConflict(draft, name))
    return void draft.unfinished.push(`${name} has a merge conflict, and your edits. Resolve it, and run this again.`);
  const live = draft.read(name);
  if (live === undefined || live === next) return accept(draft, name, next, next);
  const isResolved = draft.read(conflictOf(name)) === undefined;
  const base = (isResolved ? draft.read(offeredOf(name)) : undefined) ?? draft.read(baseOf(name));
  // Before format 4 a template made its own calls and exit. Those still work, and an edit may rely on them.
  if (base !== undefined && live !== base && isResolved && CALLS_RUN.test(next) && !CALLS_RUN.test(base)) return;
  if (base === undefined && force) setAside(draft, name, live);
  else if (base === undefined && isInUse && isResolved) return;

  const {text, clean} = mergeText(live, base ?? '', next, force);
  if (!clean) return offerMerge(draft, name, text, base, next);
  if (text !== live && live !== base && !force) draft.notes.push(`Merged the new version of ${name} with your edits.`);
  accept(draft, name, text, next);
}

/** Removes the generated templates that are not in `inUse`, unless the user has edited them. */
export function removeUnusedTemplates(draft: Draft, inUse: string[], keepBases: boolean): void {
  const bases = draft.list(BASE_FOLDER).filter((name) => name.endsWith('.hbs'));
  for (const base of bases) {
    const name = base.replace(BASE_FOLDER, 'hooks');
    if (inUse.includes(name)) continue;
    const isEdited = ![undefined, draft.read(base)].includes(draft.read(name));
    if (isEdited) draft.notes.push(`${name} is no longer used. It has your edits, so it was kept.`);
    else draft.remove(name);
    if (!isEdited || !keepBases) for (const file of [base, offeredOf(name)]) draft.remove(file);
  }
  // The bases are copies, which nobody needs to review.
  if ([...bases, ...inUse.map(baseOf)].some((base) => draft.read(base) !== undefined))
    draft.write(BASE_ATTRIBUTES, '* linguist-generated -diff\n');
  else draft.remove(BASE_ATTRIBUTES);
}
