// The files that a selection changes.
import type {Change} from '../model/tasks/due.js';
import {describeHook} from '../model/git-hooks.js';
import {matcherOf} from '../model/globs/match.js';
import {seenFrom} from '../model/paths.js';
import {emptyTree, splitRecords, startGit, type GitOptions} from '../system/git/git.js';
import {keepHeapSmall} from '../system/memory.js';
import {gitFolder, type RunningHook} from './running-hook.js';
import type {Range, Selection} from './selection.js';

export interface ChangedFiles {
  selection: Selection;
  /** The changes that the hook's `files` match, deletions included. */
  changes: Change[];
  /** The hook's files that exist, relative to the Gruntfile. */
  files: string[];
  /** Every changed file that exists, from the top of the work tree. */
  changed: string[];
  deleted: string[];
  /** False if the hook has `files`, and no change matches. */
  applies: boolean;
}

/** These flags keep the user's diff settings out of the answer. */
const PLAIN_DIFF = ['-z', '--raw', '--no-renames', '--no-ext-diff', '--ignore-submodules=none'];
const STAGED_DIFF = ['diff', '--cached', '--no-relative', ...PLAIN_DIFF];

/** About a thousand files. */
const LONG_DIFF = 128 * 1024;

/** Each change is ":MODE MODE ID ID STATUS", then its path. */
function parseChanges(output: string): Change[] {
  if (output.length > LONG_DIFF) keepHeapSmall();
  const fields = splitRecords(output);
  const resultOf = (mode: string): Change['result'] => {
    if (mode === '000000') return 'deleted';
    return mode.startsWith('100') ? 'file' : 'other';
  };
  return Array.from({length: fields.length / 2}, (_, at) => ({
    path: fields[2 * at + 1]!,
    result: resultOf(fields[2 * at]!.slice(8, 14)),
  }));
}

/** The changes that every one of these diffs has. */
async function inEveryDiff(commands: string[][], at: GitOptions): Promise<Change[]> {
  const diffs = await Promise.all(commands.map(async (args) => parseChanges(await startGit([...args, '--'], at))));
  const others = diffs.slice(1).map((changes) => new Set(changes.map(({path}) => path)));
  return diffs[0]!.filter(({path}) => others.every((paths) => paths.has(path)));
}

async function inRanges(ranges: Range[], at: GitOptions): Promise<Change[]> {
  const found = new Map<string, Change>();
  for (const {bases, tip} of ranges) {
    const diffs = (bases.length > 0 ? bases : [emptyTree(at)]).map((base) => [
      'diff-tree',
      '-r',
      ...PLAIN_DIFF,
      base,
      tip,
    ]);
    for (const change of await inEveryDiff(diffs, at)) found.set(change.path, change);
  }
  return [...found.values()];
}

async function changesIn(selection: Selection, at: GitOptions): Promise<Change[]> {
  switch (selection.kind) {
    case 'index':
      return inEveryDiff([STAGED_DIFF], at);
    case 'merge':
      return inEveryDiff([STAGED_DIFF, ...selection.incoming.map((parent) => [...STAGED_DIFF, parent])], at);
    case 'everything':
      return inEveryDiff([[...STAGED_DIFF, emptyTree(at)]], at);
    case 'commits':
      return inRanges(selection.ranges, at);
    case 'deletion':
      return [];
  }
}

const existing = (changes: Change[]): string[] =>
  changes.filter(({result}) => result !== 'deleted').map(({path}) => path);

export async function changedFilesOf(hook: RunningHook, selection: Selection): Promise<ChangedFiles> {
  const {prefix, config} = hook;
  const all = await changesIn(selection, gitFolder(hook));
  const matches = matcherOf(config.files, prefix);
  const changes = all.filter(({path}) => matches(path));
  const isAboutFiles =
    config.files.length > 0 && selection.kind !== 'deletion' && describeHook(hook.name).subject !== 'none';
  const own = existing(changes).filter((name) => config.files.length > 0 || name.startsWith(prefix));
  return {
    selection,
    changes,
    files: own.map((name) => (name.startsWith(prefix) ? name.slice(prefix.length) : seenFrom(prefix, name))),
    changed: existing(all),
    deleted: all.filter(({result}) => result === 'deleted').map(({path}) => path),
    applies: !isAboutFiles || changes.length > 0,
  };
}
