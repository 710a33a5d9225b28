// Makes the private copy hold exactly one tree, touching only the files that differ.
import fs from 'node:fs';
import path from 'node:path';
import {namesOf} from '../../model/values.js';
import {inspect, makeFolder, removePath} from '../../system/files.js';
import {MOST_PATHSPECS, parseEntryChanges, SUBMODULE_MODE, type EntryChange} from '../../system/git/entries.js';
import {joinRecords, runGit, splitRecords, startGit, type GitOptions, type Repository} from '../../system/git/git.js';
import {foldersAfter, listFolders, mendFolders} from './folder-record.js';
import {EXACT_FLAGS, gitInCopy} from './git-access.js';
import {checkoutRulesOf, type CheckoutRules, type Setting} from './git-config.js';
import type {Copy} from './location.js';
import {forgetCopyState, indexSignatureOf, type CopyState} from './state.js';

export interface Checkout extends CheckoutRules {
  /** The paths in the copy that its tree lacks: what we brought in, and what tasks left. */
  untracked: Buffer[];
  folders: string[];
  /** The files that were written. Undefined if any may have been. */
  written?: string[];
}

/** What has to change in a copy that an earlier run has filled. */
interface Drift {
  treeChanges: EntryChange[];
  /** Tracked files that a task, or anything else, has touched. */
  touched: EntryChange[];
  untracked: Buffer[];
}

export const LIST_UNTRACKED = [...EXACT_FLAGS, 'ls-files', '-z', '--others', '--directory'];
const LIST_TOUCHED = [...EXACT_FLAGS, 'diff-files', '--raw', '-z', '--ignore-submodules'];

/** Reads the output of LIST_UNTRACKED. */
export function untrackedNames(output: string): string[] {
  return splitRecords(output).map((name) => name.replace(/\/$/, ''));
}

/** As bytes, since a task may leave a name that is not valid UTF-8. */
async function listUntracked(at: GitOptions): Promise<Buffer[]> {
  const output = await startGit(LIST_UNTRACKED, {...at, encoding: 'latin1'});
  return untrackedNames(output).map((name) => Buffer.from(name, 'latin1'));
}

/** The tracked files that have been written or removed since they were checked out. */
export function listWritten(at: GitOptions): string[] {
  const changes = parseEntryChanges(runGit(LIST_TOUCHED, at));
  return namesOf(changes).filter((name) => !name.includes('\uFFFD'));
}

/** Undefined if the copy is damaged. */
async function measureDrift(
  copy: Copy,
  at: GitOptions,
  state: CopyState,
  to: Promise<string>,
): Promise<Drift | undefined> {
  const diff = async (args: string[]): Promise<EntryChange[]> => parseEntryChanges(await startGit(args, at));
  // The copy's last tree may be gone, with the snapshot that it came from. Its index says the same.
  const diffIndex = [...EXACT_FLAGS, 'diff-index', '--cached', '-R', '--raw', '-z', '--no-renames'];
  mendFolders(copy, state.folders);
  // A call that has failed must not leave the others reading a copy that is being emptied.
  const [touched, untracked, treeChanges] = await Promise.allSettled([
    diff(LIST_TOUCHED),
    listUntracked(at),
    to.then((tree) => (tree === state.tree ? [] : diff([...diffIndex, '--ignore-submodules=none', tree, '--']))),
  ]);
  if (touched.status === 'rejected' || untracked.status === 'rejected' || treeChanges.status === 'rejected')
    return undefined;
  return {touched: touched.value, treeChanges: treeChanges.value, untracked: untracked.value};
}

export function emptyCopy(copy: Copy): void {
  forgetCopyState(copy);
  removePath(copy.index);
  removePath(copy.top);
  makeFolder(copy.top);
}

/** It looks at every file, and mends whatever it finds. */
async function readWholeTree(at: GitOptions, tree: string, isSparse: boolean): Promise<Buffer[]> {
  await startGit([...EXACT_FLAGS, '-c', `core.sparseCheckout=${isSparse}`, 'read-tree', '--reset', '-u', tree], at);
  return listUntracked(at);
}

/** True for a few plain files. Folders that are gone, submodules and names that Node cannot hold take the long way. */
function isSmall({treeChanges, touched}: Drift): boolean {
  const all = [...treeChanges, ...touched];
  const isPlain = ({name, old, now}: EntryChange): boolean =>
    !name.includes('\uFFFD') && ![old?.mode, now?.mode].includes(SUBMODULE_MODE);
  // Where case does not count, a name that changes only its case would be written and then removed.
  const names = treeChanges.map(({name}) => name.normalize().toLowerCase());
  const hasTwins = new Set(names).size < names.length;
  return all.length <= MOST_PATHSPECS && all.every(isPlain) && touched.every(({now}) => now) && !hasTwins;
}

/** Writes only the named files, where read-tree would read every folder. */
async function writeDrifted(at: GitOptions, tree: string, {treeChanges, touched, untracked}: Drift): Promise<Buffer[]> {
  const names = new Set([...treeChanges, ...touched].map(({name}) => name));
  if (names.size === 0) return untracked;
  const restore = ['restore', `--source=${tree}`, '--staged', '--worktree', '--pathspec-from-file=-'];
  const settings = [...EXACT_FLAGS, '-c', 'hook.post-checkout.enabled=false', '--literal-pathspecs'];
  await startGit([...settings, ...restore, '--pathspec-file-nul'], {...at, input: joinRecords([...names])});
  // Where `git gc` has just pruned a folder's tree, restore takes its files for deleted.
  const deleted = new Set(namesOf(treeChanges.filter(({now}) => !now)));
  if ([...names].some((name) => !deleted.has(name) && !inspect(path.join(at.cwd, name)))) throw new Error('incomplete');

  // A file that comes or goes can change which paths near it are untracked.
  const firstPart = (name: string): string => name.split('/', 1)[0]!.toLowerCase();
  const reshaped = new Set(treeChanges.filter(({old, now}) => !old || !now).map(({name}) => firstPart(name)));
  return untracked.every((name) => !reshaped.has(firstPart(String(name)))) ? untracked : listUntracked(at);
}

export async function checkOutTree(
  source: Repository,
  copy: Copy,
  wanted: {tree: Promise<string>; settings: Promise<Setting[]>},
  state: CopyState | undefined,
): Promise<Checkout> {
  const at = gitInCopy(source, copy);
  const isFilled = state && inspect(copy.top)?.isDirectory() && fs.existsSync(copy.index);
  removePath(`${copy.index}.lock`);
  const [drift, settings, tree] = await Promise.all([
    isFilled ? measureDrift(copy, at, state, wanted.tree) : undefined,
    wanted.settings.then((all) => checkoutRulesOf(source, all)),
    wanted.tree,
  ]);

  const hasNewAttributes = drift?.treeChanges.some(({name}) => path.posix.basename(name) === '.gitattributes');
  if (drift && state?.rules === settings.rules && !hasNewAttributes) {
    const isQuick = !settings.isSparse && indexSignatureOf(copy) === state.index && isSmall(drift);
    const update = isQuick ? writeDrifted(at, tree, drift) : readWholeTree(at, tree, settings.isSparse);
    const untracked = await update.catch(() => undefined);
    const folders = isQuick ? foldersAfter(copy, state.folders, drift.treeChanges) : undefined;
    const written = namesOf([...drift.treeChanges, ...drift.touched]);
    if (untracked) return {...settings, untracked, written, folders: folders ?? (await listFolders(tree, at))};
  }
  emptyCopy(copy);
  return {
    ...settings,
    untracked: await readWholeTree(at, tree, settings.isSparse),
    folders: await listFolders(tree, at),
  };
}

/** The commit's own files are judged even where they lie outside the sparse checkout. */
export async function checkOutBeyondSparse(source: Repository, copy: Copy, changed: string[]): Promise<void> {
  const absent = changed.filter((name) => !name.includes('\uFFFD') && !inspect(path.join(copy.top, name)));
  if (absent.length === 0) return;
  const at = {...gitInCopy(source, copy), input: joinRecords(absent)};
  await startGit([...EXACT_FLAGS, 'update-index', '--no-skip-worktree', '-z', '--stdin'], at);
  await startGit([...EXACT_FLAGS, 'checkout-index', '--force', '--index', '-z', '--stdin'], at);
}
