// How our own Git calls reach the private copy, and how their answers are read.
import {
  asGitFlags,
  cleanEnv,
  NO_HOOKS,
  runGit,
  splitRecords,
  WITHOUT_HOOKS,
  type GitOptions,
  type Repository,
} from '../../system/git/git.js';
import {COPY_GIT_SETTINGS} from '../../system/platform.js';
import type {Copy} from './location.js';

/** A file as an index or a tree records it. */
export interface IndexEntry {
  mode: string;
  id: string;
}

/** A path's entry before and after. It has none where the file does not exist. */
export interface EntryChange {
  name: string;
  old?: IndexEntry;
  now?: IndexEntry;
}

export const SYMLINK_MODE = '120000';
export const SUBMODULE_MODE = '160000';

/** Overrides the settings that would make Git overlook a change in the copy, or leave files out of it. */
export const EXACT: Record<string, string | boolean> = {
  ...COPY_GIT_SETTINGS,
  ...NO_HOOKS,
  'core.checkStat': 'default',
  'core.fsmonitor': '',
  'core.ignoreStat': false,
  'core.sparseCheckout': false,
  'core.splitIndex': false,
  'core.trustctime': true,
  'core.untrackedCache': false,
  'index.sparse': false,
  'submodule.recurse': false,
};
export const EXACT_FLAGS = asGitFlags(EXACT);

/** Git matches every pathspec against every entry, so a longer list is slower than none. */
export const MOST_PATHSPECS = 50;

/** Calls on the copy use the user's Git directory, so that filters such as LFS work. */
export function gitInCopy(source: Repository, copy: Copy, index = copy.index): GitOptions {
  const env = {...cleanEnv(), GIT_DIR: source.gitDir, GIT_WORK_TREE: copy.top, GIT_INDEX_FILE: index};
  return {cwd: copy.top, env};
}

/** Reads the output of a diff with `--raw -z`: ":MODE MODE ID ID STATUS", then the path. */
export function parseEntryChanges(output: string): EntryChange[] {
  const fields = splitRecords(output);
  const entryOf = (mode = '', id = ''): IndexEntry | undefined => (mode === '000000' ? undefined : {mode, id});
  return Array.from({length: fields.length / 2}, (_, at) => {
    const [oldMode, mode, oldId, id] = fields[2 * at]!.slice(1).split(' ');
    return {name: fields[2 * at + 1]!, old: entryOf(oldMode, oldId), now: entryOf(mode, id)};
  });
}

/** How an index differs from a tree. */
export function indexChangesSince(tree: string, at: GitOptions): EntryChange[] {
  const flags = ['--cached', '--raw', '-z', '--no-renames', '--ita-invisible-in-index'];
  return parseEntryChanges(runGit(['diff-index', ...flags, tree, '--'], at));
}

/** The records of `git ls-files` for these paths. With many paths, it has others too. */
export function listIndexed(flags: string[], names: string[], at: GitOptions): string[] {
  if (names.length === 0) return [];
  const pathspecs = names.length > MOST_PATHSPECS ? [] : names.map((name) => `:(literal)${name}`);
  return splitRecords(runGit([...WITHOUT_HOOKS, 'ls-files', '-z', ...flags, '--', ...pathspecs], at));
}

/** `tag` is the letter of `git ls-files -v`. */
export function entriesOf(names: string[], at: GitOptions): Map<string, IndexEntry & {tag: string}> {
  const wanted = new Set(names);
  const entries = new Map<string, IndexEntry & {tag: string}>();
  for (const record of listIndexed(['--stage', '-v'], names, at)) {
    const name = record.slice(record.indexOf('\t') + 1);
    if (!wanted.has(name)) continue;
    const [tag = '', mode = '', id = ''] = record.split(' ', 3);
    entries.set(name, {tag, mode, id});
  }
  return entries;
}

/** Stores regular files as `git add` would, and gives the id of each. */
export function storeBlobs(names: string[], at: GitOptions): string[] {
  if (names.length === 0) return [];
  const quote = (name: string): string =>
    `"${name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"\n`;
  const args = [...WITHOUT_HOOKS, '-c', 'core.safecrlf=false', 'hash-object', '-w', '--stdin-paths'];
  return runGit(args, {...at, input: names.map(quote).join('')}).split('\n', names.length);
}

/** The input of `git update-index -z --index-info`. */
export function indexInfoOf(changes: EntryChange[]): string {
  return changes.map(({name, old, now}) => `${now?.mode ?? 0} ${(now ?? old)!.id}\t${name}\0`).join('');
}

export function isSameEntry(one: IndexEntry | undefined, other: IndexEntry | undefined): boolean {
  return one?.id === other?.id && one?.mode === other?.mode;
}
