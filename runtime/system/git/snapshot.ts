// What `git add -A` would stage, put into an index and an object folder of our own. The repository gets none of it.
import path from 'node:path';
import {listSome} from '../../model/problem.js';
import {inspect, removePath} from '../files.js';
import {removeIfKilled} from '../processes/task-processes.js';
import {cleanEnv, joinRecords, splitRecords, startGit, type GitOptions, type Repository} from './git.js';
import {DRAFT_FLAGS, draftIndex, withScratchObjects, WRITE_TREE} from './user-index.js';

/** Each snapshot stores all that it takes, so these keep a download or a folder of data out of it. */
const WORK_LIMITS = {fileMegabytes: 5, untrackedMegabytes: 20, untrackedFiles: 1000};
const MILLION = 1_000_000;

export interface WorkSnapshot {
  /** For Git calls that take this work for what is staged. */
  at: GitOptions;
  index: string;
  tree: string;
  /** How many of its files are untracked. */
  untracked: number;
  /** The files and folders that are beyond the limits. A folder ends in a slash. */
  leftOut: string[];
  /** Removes the snapshot now, rather than when this process ends. */
  remove(): void;
}

/** Names are read as latin1, so that those which are not UTF-8 reach Git and the disk again unchanged. */
const rawBytesOf = (name: string): Buffer => Buffer.from(name, 'latin1');
const readableName = (name: string): string => rawBytesOf(name).toString();

async function listFiles(flags: string[], at: GitOptions): Promise<string[]> {
  return splitRecords(await startGit(['ls-files', '-z', '--exclude-standard', ...flags], {...at, encoding: 'latin1'}));
}

/** An untracked folder is one group. So are the untracked files that lie in one tracked folder. */
function groupUntracked(names: string[], folders: Set<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const name of names) {
    const above = [...name.matchAll(/\//g)].map(({index}) => name.slice(0, index + 1));
    const key = above.find((folder) => folders.has(folder)) ?? `${above.at(-1) ?? ''}*`;
    if (groups.has(key)) groups.get(key)!.push(name);
    else groups.set(key, [name]);
  }
  return groups;
}

/** Takes whole groups, those with the fewest files first, so that a heap of data does not crowd out a new module. */
function chooseUntracked(
  groups: Map<string, string[]>,
  sizeOf: (name: string) => number | undefined,
): {taken: string[]; dropped: string[]} {
  const [taken, dropped]: [string[], string[]] = [[], []];
  let room = WORK_LIMITS.untrackedMegabytes * MILLION;
  for (const [key, names] of [...groups].sort(([, one], [, other]) => one.length - other.length)) {
    const sizes = taken.length + names.length <= WORK_LIMITS.untrackedFiles ? names.map(sizeOf) : [Infinity];
    const total = sizes.reduce<number>((sum, size = 0) => sum + size, 0);
    if (total > room) dropped.push(key);
    else {
      room -= total;
      for (const [at, name] of names.entries()) (sizes[at] === undefined ? dropped : taken).push(name);
    }
  }
  return {taken, dropped};
}

/** The index and the objects go into `scratch`, which the snapshot then owns. */
export async function snapshotWork(repository: Repository, scratch: string): Promise<WorkSnapshot> {
  const {top, gitDir} = repository;
  const index = path.join(scratch, 'work-index');
  const at = withScratchObjects(repository, scratch, {cwd: top, env: {...cleanEnv(), GIT_INDEX_FILE: index}});
  draftIndex(path.join(gitDir, 'index'), index);
  const sizeOf = (name: string): number | undefined => {
    const size = inspect(Buffer.concat([Buffer.from(`${top}/`), rawBytesOf(name)]))?.size ?? 0;
    return size > WORK_LIMITS.fileMegabytes * MILLION ? undefined : size;
  };
  const stage = (args: string[], records: string[]): Promise<string> =>
    startGit([...DRAFT_FLAGS, ...args], {...at, input: rawBytesOf(joinRecords(records))});

  const [modified, untracked] = await Promise.all([listFiles(['--modified'], at), listFiles(['--others'], at)]);
  const folders = new Set(untracked.length > 0 ? await listFiles(['--others', '--directory'], at) : []);
  // Git lists a repository within this one as a folder.
  const {taken, dropped} = chooseUntracked(groupUntracked(untracked, folders), (name) =>
    name.endsWith('/') ? undefined : sizeOf(name),
  );
  const large = modified.filter((name) => sizeOf(name) === undefined);

  const pathspecs = [':/', ...large.map((name) => `:(top,literal,exclude)${name}`)];
  if (modified.length > 0) await stage(['add', '--update', '--pathspec-from-file=-', '--pathspec-file-nul'], pathspecs);
  if (taken.length > 0) await stage(['update-index', '--add', '--remove', '--replace', '-z', '--stdin'], taken);
  const tree = (await startGit(WRITE_TREE, at)).trim();
  const stopGuarding = removeIfKilled([scratch]);
  const remove = (): void => {
    removePath(scratch);
    stopGuarding();
  };
  return {at, index, tree, remove, untracked: taken.length, leftOut: [...large, ...dropped].map(readableName)};
}

export function leftOutNotice(leftOut: string[]): [cause: string, ...fix: string[]] {
  const {fileMegabytes, untrackedMegabytes, untrackedFiles} = WORK_LIMITS;
  return [
    `not checked: ${listSome(leftOut)}.`,
    `The limits are ${fileMegabytes} MB for a file, ${untrackedFiles} untracked files or ${untrackedMegabytes} MB in all, and no nested repository.`,
    'Stage what belongs in the commit, and add the rest to .gitignore.',
  ];
}
