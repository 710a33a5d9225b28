// What a task has changed, in the private copy or in the work tree. Passes and handing back read nothing else.
import {namesOf} from '../../model/values.js';
import {isRegularEntry, isSameEntry, type EntryChange} from '../../system/git/entries.js';
import type {UntrackedPart} from './untracked.js';

/** A file before and after it was written. It has no entry where it is neither a file nor a symlink. */
export interface FileChange extends EntryChange {
  /** It is one of the commit's files, or a task has staged it, or neither. */
  role: 'commit' | 'staged' | 'other';
}

export interface Effects {
  /** The tracked files that were written or removed, even where their bytes stayed the same. */
  written: FileChange[];
  /** What was added or removed with Git. */
  staged: EntryChange[];
  /** The commit's files that `git reset`, `git stash` or `git switch` has left with other content, which is no fix. */
  undone: string[];
  /** What the copy held besides its tracked files, before and after. Only a hook that caches looks at that. */
  untracked: [UntrackedPart[], UntrackedPart[]];
}

/** A change that may reach the commit. `now` has the content of the file, since later tasks judge that. */
export interface Edit extends EntryChange {
  /** The commit changed this file before any task ran. */
  isInCommit: boolean;
}

/** The regular files whose content has changed, among those of the commit and those that tasks have staged. */
export function rewritesIn({written, undone}: Effects): FileChange[] {
  const isUndone = new Set(undone);
  return written.filter(
    ({name, role, old, now}) =>
      role !== 'other' && isRegularEntry(old) && isRegularEntry(now) && old.id !== now.id && !isUndone.has(name),
  );
}

/** The files that a task is answerable for. To stage another task's rewrite is not to edit it. */
export function editedNames(effects: Effects): string[] {
  const inCommit = new Set(namesOf(effects.written.filter(({role}) => role === 'commit')));
  const staged = effects.staged.filter(({name, old, now}) => !inCommit.has(name) || old?.mode !== now?.mode);
  const madeAgain = effects.written.filter(({role, old, now}) => role === 'commit' && !old && now);
  return [...new Set(namesOf([...rewritesIn(effects), ...madeAgain, ...staged]))];
}

/** A file's mode changes only where a task has staged that. */
export function editsIn(effects: Effects): Edit[] {
  const files = new Map(effects.written.map((change) => [change.name, change]));
  const unstaged = rewritesIn(effects).map(({name, old}): EntryChange => ({name, old, now: old}));
  const changes = new Map([...unstaged, ...effects.staged].map((change) => [change.name, change]));
  return [...changes.values()]
    .flatMap(({name, old, now}): Edit[] => {
      const file = files.get(name);
      const edit = {name, old, isInCommit: file?.role === 'commit'};
      if (!now) return [edit];
      const isThere = file?.now && isRegularEntry(file.now) === isRegularEntry(now);
      return isThere ? [{...edit, now: {mode: now.mode, id: file.now!.id}}] : [];
    })
    .filter(({old, now}) => !isSameEntry(old, now));
}

/** The commit's files that are gone, or are no longer regular files. */
export function vanishedIn({written}: Effects): string[] {
  const isGone = ({old, now}: FileChange): boolean => !now || (isRegularEntry(old) && !isRegularEntry(now));
  return namesOf(written.filter((change) => change.role === 'commit' && isGone(change)));
}

/** The untracked paths that were made, changed or removed. */
export function untrackedChanges({untracked}: Effects): string[] {
  const [before, after] = untracked.map((parts) => new Map(parts.map(({name, text}) => [`${name}\0${text}`, name])));
  return [...before!, ...after!].flatMap(([key, name]) => (before!.has(key) && after!.has(key) ? [] : name));
}
