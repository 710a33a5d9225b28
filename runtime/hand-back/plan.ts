// Decides what becomes of the tasks' edits. It writes nothing, and does not call Git.
import type {Outcome} from '../model/tasks/outcome.js';
import type {Edit, Effects} from '../workspace/effects/effects.js';
import {isRegular, isSameContent, type FileVersion, type PathContent} from '../workspace/effects/file-versions.js';
import type {Replacement} from './working-files.js';

/** How the tasks of one selection have ended. */
export interface Execution {
  /** The template's verdict, which `preventExit` makes true even if a task failed. */
  allowed: boolean;
  outcomes: Outcome[];
  effects: Effects;
}

/** An edit, with the file's content before and after the tasks. */
export interface Rewrite extends Edit {
  before: FileVersion | 'absent';
  after: FileVersion | 'absent';
}

/** What happens to the user's working file. */
export type Landing =
  | ({kind: 'replace'} & Replacement)
  /** It is already as it should be. */
  | {kind: 'none'; name: string}
  /** It has an unstaged edit in the same place, or is gone. */
  | {kind: 'overlap'; name: string}
  /** A task added the file, and the user has an untracked one with other content. */
  | {kind: 'untracked'; name: string};

export interface SortedEdits<Item> {
  /** They may be staged. */
  fixes: Item[];
  /** Rewrites of the commit's files that nobody asked for. They refuse the commit. */
  findings: Item[];
  /** What a task without `fix` added or removed with Git. It stays in the copy. */
  dropped: Item[];
}

/** A file is a fix only if every task that edited it has `fix`. Where no task is known to have, the hook decides. */
export function fixRuleOf(outcomes: Outcome[], hookFixes: boolean): (name: string) => boolean {
  const verdicts = new Map<string, boolean>();
  for (const outcome of outcomes) {
    for (const name of 'rewrote' in outcome ? outcome.rewrote : []) {
      verdicts.set(name, outcome.task.fix && verdicts.get(name) !== false);
    }
  }
  return (name) => verdicts.get(name) ?? hookFixes;
}

export function sortEdits<Item extends Edit>(edits: Item[], isFix: (name: string) => boolean): SortedEdits<Item> {
  const isRewrite = ({isInCommit, old, now}: Item): boolean => isInCommit && now !== undefined && now.id !== old?.id;
  const others = edits.filter(({name}) => !isFix(name));
  return {
    fixes: edits.filter(({name}) => isFix(name)),
    findings: others.filter(isRewrite),
    dropped: others.filter((edit) => !isRewrite(edit)),
  };
}

/** The user's permissions stay, except for an executable bit that a task changed with Git. */
function permissionsAfter({old, now}: Rewrite, {permissions}: FileVersion): number {
  if (!old || !now || old.mode === now.mode) return permissions;
  return now.mode === '100755' ? permissions | ((permissions & 0o444) >> 2) : permissions & ~0o111;
}

export type Merge = (working: Buffer, before: Buffer, after: Buffer) => Buffer | undefined;

export function planLanding(rewrite: Rewrite, working: PathContent, merge: Merge): Landing {
  const {name, before, after} = rewrite;
  if (isRegular(working) && isRegular(before) && isRegular(after)) {
    const bytes = merge(working.bytes, before.bytes, after.bytes);
    if (!bytes) return {kind: 'overlap', name};
    const permissions = permissionsAfter(rewrite, working);
    if (bytes.equals(working.bytes) && permissions === working.permissions) return {kind: 'none', name};
    return {kind: 'replace', name, from: working, to: {isLink: false, permissions, bytes}};
  }
  if (isSameContent(working, after)) return {kind: 'none', name};
  if (working !== 'other' && isSameContent(working, before)) return {kind: 'replace', name, from: working, to: after};
  return {kind: before === 'absent' ? 'untracked' : 'overlap', name};
}

/** A task that fails while it writes can leave a file empty. Nobody wants that in a patch. */
export function wasEmptied({before, after}: Rewrite): boolean {
  return isRegular(before) && isRegular(after) && before.bytes.length > 0 && after.bytes.length === 0;
}
