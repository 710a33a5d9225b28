// Finds a stranger's changes among the uncommitted ones, also after they were merged, unstaged, edited or moved.
import fs from 'node:fs';
import path from 'node:path';
import {namesOf} from '../model/values.js';
import {inspect, isDenied, readJson, removePath, writeAtomically} from '../system/files.js';
import {entriesOf, parseEntryChanges, readBlobs, type EntryChange} from '../system/git/entries.js';
import {askGit, runGit, type GitOptions, type Repository} from '../system/git/git.js';

/** A file that holds some of `commit`'s changes. `base` is the id of its version in HEAD, if there is one. */
interface UntrustedFile {
  name: string;
  commit: string;
  base?: string;
}

type TheirChange = EntryChange & {commit: string};

/** What a change brings in. */
interface Novelty {
  text: string;
  /** The words, and pairs of words, that the earlier text lacks. A formatter leaves those as they are. */
  terms: Set<string>;
}

const RAW = ['--raw', '-z', '--no-renames', '--ignore-submodules'];
const LARGEST_COMPARED = 8 * 1024 * 1024;
const MOST_MOVABLE_FILES = 500;
/** Fewer terms than this may be shared by chance. */
const TELLING_TERMS = 10;

const wordsIn = (text = ''): string[] => text.slice(0, LARGEST_COMPARED).match(/[\w\x80-\xff]+|[!=<>&|+*-]+/g) ?? [];
const termsIn = (words: string[]): string[] => [...words, ...words.slice(1).map((word, at) => `${words[at]} ${word}`)];

/** Undefined if the file is gone, or differs only in its line ends. */
function noveltyOf(before: string | undefined, after: string | undefined): Novelty | undefined {
  const text = after?.replaceAll('\r\n', '\n');
  if (text === undefined || text === (before ?? '').replaceAll('\r\n', '\n')) return undefined;
  const [known, now] = [new Set(termsIn(wordsIn(before))), wordsIn(text)];
  return {text, terms: new Set(termsIn(now).filter((term) => !known.has(term)))};
}

/** True if half of their change is in ours, or half of ours is from theirs. */
function stemsFrom(ours: Novelty, theirs: Novelty, isSameFile: boolean): boolean {
  const [fewer, more] = ours.terms.size < theirs.terms.size ? [ours, theirs] : [theirs, ours];
  const shared = [...fewer.terms].filter((term) => more.terms.has(term)).length;
  if (shared >= TELLING_TERMS) return 2 * shared >= fewer.terms.size;
  return ours.text === theirs.text || (isSameFile && shared > 0 && 2 * shared >= theirs.terms.size);
}

function changesOfCommits(commits: string[], at: GitOptions): TheirChange[] {
  const output = runGit(['diff-tree', '--stdin', '-r', '-m', '--root', ...RAW], {
    ...at,
    input: `${commits.join('\n')}\n`,
  });
  let commit = '';
  return [...output.matchAll(/(\w+)\0|:[^\0]+\0[^\0]+\0/g)].flatMap(([record, heading]) => {
    commit = heading ?? commit;
    return heading ? [] : {...parseEntryChanges(record)[0]!, commit};
  });
}

function blobReader(changes: EntryChange[], at: GitOptions): (entry: EntryChange['old']) => string | undefined {
  const ids = changes.flatMap(({old, now}) => [old?.id ?? [], now?.id ?? []].flat());
  const texts = readBlobs(ids, at);
  return (entry) => entry && texts.get(entry.id);
}

function textOnDisk(file: string): string | undefined {
  const stats = inspect(file);
  try {
    return stats?.isFile() && stats.size <= LARGEST_COMPARED ? fs.readFileSync(file, 'latin1') : undefined;
  } catch (error) {
    if (isDenied(error) || !inspect(file)) return undefined;
    throw error;
  }
}

/** What differs from HEAD, in the index or on disk. Of the untracked and ignored files, it has those among `names`. */
function uncommittedChanges(top: string, names: string[], at: GitOptions): EntryChange[] {
  const changes = [[], ['--cached']].flatMap((flags) =>
    parseEntryChanges(askGit(['diff-index', ...flags, ...RAW, 'HEAD', '--'], at) ?? ''),
  );
  const present = [...new Set(names)].filter((name) => inspect(path.join(top, name)));
  const tracked = entriesOf(present, at);
  const untracked = present.filter((name) => !tracked.has(name)).map((name) => ({name}));
  return [...new Map([...untracked, ...changes].map((change) => [change.name, change])).values()];
}

/** A file stays untrusted, however it is edited, until it is as in HEAD again or the user commits it. */
export function findUntrustedFile(
  {top, gitDir}: Repository,
  strangers: string[],
  at: GitOptions,
): UntrustedFile | undefined {
  const record = path.join(gitDir, 'githooks-untrusted');
  const known = [readJson<UntrustedFile[]>(record) ?? []].flat();
  if (strangers.length + known.length === 0) return undefined;

  const all = strangers.length > 0 ? changesOfCommits(strangers, at) : [];
  const ours = uncommittedChanges(top, namesOf([...all, ...known]), at);
  const names = new Set(namesOf(ours));
  const movable = ours.some(({old}) => !old) ? all.filter(({old}) => !old).slice(0, MOST_MOVABLE_FILES) : [];
  const related = [...new Set([...all.filter(({name}) => names.has(name)), ...movable])];
  const textOf = blobReader([...ours, ...related], at);
  const theirs = related.flatMap(({name, commit, old, now}) => {
    const novelty = noveltyOf(textOf(old), textOf(now));
    return novelty ? {name, commit, novelty} : [];
  });

  const found = ours.flatMap(({name, old, now}): UntrustedFile[] => {
    const versions = [textOf(now), textOnDisk(path.join(top, name))].flatMap(
      (text) => noveltyOf(textOf(old), text) ?? [],
    );
    const source =
      known.find((file) => file.name === name && file.base === old?.id && versions.length > 0) ??
      theirs.find(
        (their) =>
          (their.name === name || !old) && versions.some((mine) => stemsFrom(mine, their.novelty, their.name === name)),
      );
    return source ? [{name, commit: source.commit, base: old?.id}] : [];
  });
  if (found.length > 0) writeAtomically(record, JSON.stringify(found), 0o600);
  else removePath(record);
  return found[0];
}
