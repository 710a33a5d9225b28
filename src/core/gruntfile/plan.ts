// Plans the edits to the Gruntfile and its section, or tells the user how to make them.
import {tryEdit, type Draft} from '../draft.js';
import {ownCommand} from '../../../runtime/model/wording.js';
import {addToGruntfile, COMMIT_ALIAS, linesToPaste, newGruntfile, type Additions} from './addition.js';
import {packagesOf, type Present} from '../setup/present.js';
import {editSection} from '../setup/section-source.js';
import type {Section, Snapshot} from '../setup/snapshot.js';
import {editsBetween} from '../syntax/difference.js';
import type {Edit} from '../syntax/edit.js';
import {printValue} from '../syntax/print.js';
import {COMPUTED} from '../syntax/tree.js';
import {indented} from '../text-file.js';

function describeEdit({path, value, inserts}: Edit): string {
  const place = ['githooks', ...(inserts ? path.slice(0, -1) : path)].join(' > ');
  if (value === undefined) return `remove ${place}`;
  const known: unknown = JSON.parse(JSON.stringify(value).replaceAll(JSON.stringify(COMPUTED), '"(as it is now)"'));
  const text = printValue(known, {dialect: 'js', indent: '  ', quote: "'"}, 'block');
  return inserts ? `add ${text} to ${place}` : `set ${place} to ${text}`;
}

/** Edits a section that is there already. False where the user has to make the changes by hand. */
export function planSection(draft: Draft, {section: before, sectionFile}: Present, section: Section): boolean {
  const edits = before ? editsBetween(before, section) : [];
  if (edits.length === 0) return true;
  if (sectionFile && tryEdit(draft, sectionFile, (text) => editSection(sectionFile, text, edits))) return true;
  draft.unfinished.push(
    `The githooks section is built in a way that cannot be edited safely. Make these changes by hand, then run \`${ownCommand('install')}\`:\n\n${indented(edits.map(describeEdit).join('\n'), '    ')}\n`,
  );
  return false;
}

export function planGruntfile(
  draft: Draft,
  {snapshot, present}: {snapshot: Snapshot; present: Present},
  gruntfile: string,
  section: Section,
  commitAlias: boolean,
): boolean {
  if (!snapshot.gruntfile) {
    draft.write(gruntfile, newGruntfile(packagesOf(present.packageJson)));
    draft.added.add('Gruntfile');
  }
  const additions: Additions = {section: present.section ? undefined : section, commitAlias};
  if (commitAlias) {
    draft.added.add(COMMIT_ALIAS);
    draft.notes.push(
      `No linter or formatter was found, so pre-commit can never refuse until you list tasks in the new "commit" alias in ${gruntfile}.`,
    );
  }
  // The user may have pasted the line where our parser cannot follow.
  const isDone =
    !additions.section &&
    !commitAlias &&
    (snapshot.loaded?.tasks.some(({name}) => name === 'githooks-doctor') ?? false);
  if (isDone || tryEdit(draft, gruntfile, (text) => addToGruntfile(gruntfile, text, additions))) return true;
  draft.unfinished.push(
    `${gruntfile} cannot be edited safely, so it was left alone. Paste this where it runs last with \`grunt\`, then run \`${ownCommand('install')}\`:\n\n${indented(linesToPaste(gruntfile, additions), '    ')}\n`,
  );
  return false;
}
