// Files as Git records them: reading entries from an index, comparing them, and making new ones.
import fs from 'node:fs';
import path from 'node:path';
import {inspect} from '../files.js';
import {runGit, splitRecords, WITHOUT_HOOKS, type GitOptions} from './git.js';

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

/** Git matches every pathspec against every entry, so a longer list is slower than none. */
export const MOST_PATHSPECS = 50;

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

/** Every file of a tree, or else of the index. */
export function listTree(tree: string | undefined, at: GitOptions): (IndexEntry & {name: string})[] {
  const args = tree ? ['ls-tree', '-r', '-z', '--full-tree', tree] : [...WITHOUT_HOOKS, 'ls-files', '-z', '--stage'];
  return splitRecords(runGit(args, at)).map((record) => {
    const tab = record.indexOf('\t');
    const fields = record.slice(0, tab).split(' ');
    return {name: record.slice(tab + 1), mode: fields[0]!, id: fields[tree ? 2 : 1]!};
  });
}

/** Each blob's bytes as latin1, by its id. One that Git lacks is left out. */
export function readBlobs(ids: string[], at: GitOptions): Map<string, string> {
  const input = [...new Set(ids)].map((id) => `${id} ${id}\n`).join('');
  const output =
    input && runGit(['cat-file', '--batch=%(rest) blob %(objectsize)'], {...at, input, encoding: 'latin1'});
  const texts = new Map<string, string>();
  const heading = /^(\w+) blob (\d+)\n/gm;
  for (let found; (found = heading.exec(output));)
    texts.set(found[1]!, output.slice(heading.lastIndex, (heading.lastIndex += Number(found[2]))));
  return texts;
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

/** The id that `git add` would give each file or symlink. With `-w` among the flags, Git also stores them. */
export function hashFiles(names: string[], at: GitOptions, flags: string[] = []): Map<string, string> {
  const hash = (source: string, input: string | Buffer): string =>
    runGit([...WITHOUT_HOOKS, '-c', 'core.safecrlf=false', 'hash-object', ...flags, source], {...at, input});
  const quote = (name: string): string =>
    `"${name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"\n`;

  const links = new Set(names.filter((name) => inspect(path.join(at.cwd, name))?.isSymbolicLink()));
  const files = names.filter((name) => !links.has(name));
  const lines = files.length > 0 ? hash('--stdin-paths', files.map(quote).join('')).split('\n') : [];
  const ids = new Map(files.map((name, position) => [name, lines[position]!]));
  for (const name of links) ids.set(name, hash('--stdin', fs.readlinkSync(path.join(at.cwd, name), 'buffer')).trim());
  return ids;
}

export function isSameEntry(one: IndexEntry | undefined, other: IndexEntry | undefined): boolean {
  return one?.id === other?.id && one?.mode === other?.mode;
}

export function isRegularEntry(entry: IndexEntry | undefined): entry is IndexEntry {
  return entry?.mode.startsWith('100') ?? false;
}
