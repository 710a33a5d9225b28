// Makes the private copy hold exactly one tree, touching only the files that differ.
import fs from 'node:fs';
import path from 'node:path';
import {inspect, makeFolder, removePath, signatureOf} from '../../system/files.js';
import {inGitDir, joinRecords, splitRecords, startGit, type GitOptions, type Repository} from '../../system/git/git.js';
import {letSignalsIn} from '../../system/processes/runs.js';
import {currentFolderRecord, foldersAfter, isLargeCopy, type FolderRecord} from './folder-record.js';
import {
  EXACT_FLAGS,
  gitInCopy,
  MOST_PATHSPECS,
  parseEntryChanges,
  SUBMODULE_MODE,
  type EntryChange,
} from './git-access.js';
import type {Copy} from './location.js';
import {forgetCopyState, indexSignatureOf, type CopyState} from './state.js';

export interface Checkout {
  /** Everything besides the tree that decides what the files look like. */
  rules: string;
  /** The copy holds only the files of the user's sparse checkout. */
  isSparse: boolean;
  /** The paths in the copy that its tree lacks: what we brought in, and what tasks left. */
  strays: Buffer[];
  /** The tree's folders, where they are known without asking Git. */
  folders?: string[];
}

/** What has to change in a copy that an earlier run has filled. */
interface Drift {
  treeChanges: EntryChange[];
  /** Tracked files that a task, or anything else, has touched. */
  touched: EntryChange[];
  strays: Buffer[];
  record?: FolderRecord;
}

const CHECKOUT_SETTINGS =
  '^(core\\.(autocrlf|eol|symlinks|attributesfile|sparsecheckout)|filter\\..*|extensions\\.partialclone|remote\\..*\\.promisor)$';

export const READ_SETTINGS = ['config', '--get-regexp', CHECKOUT_SETTINGS];
export const LIST_STRAYS = [...EXACT_FLAGS, 'ls-files', '-z', '--others', '--directory'];
export const LIST_TOUCHED = [...EXACT_FLAGS, 'diff-files', '--raw', '-z', '--ignore-submodules'];

async function readRules(source: Repository): Promise<Omit<Checkout, 'strays'>> {
  const settings = await startGit(READ_SETTINGS, inGitDir(source.gitDir), true);
  const sparse = settings.match(/^core\.sparsecheckout\b.*/gm)?.at(-1) ?? 'false';
  // A full clone has every file at hand, so there the whole commit is judged.
  const isPartial = /^(extensions\.partialclone|remote\.\S+\.promisor true)/m.test(settings);
  const isSparse = isPartial && !/(false|no|off|0)$/i.test(sparse);
  const ruleFiles = [path.join(source.commonDir, 'info/attributes')];
  if (isSparse) ruleFiles.push(path.join(source.gitDir, 'info/sparse-checkout'));
  return {rules: settings + ruleFiles.map(signatureOf).join(' '), isSparse};
}

/** As bytes, since a task may leave a name that is not valid UTF-8. */
async function listStrays(at: GitOptions): Promise<Buffer[]> {
  const output = await startGit(LIST_STRAYS, {...at, encoding: 'latin1'});
  return splitRecords(output).map((name) => Buffer.from(name.replace(/\/$/, ''), 'latin1'));
}

/** Undefined if the copy is damaged, or Git has pruned the tree that it held. */
async function measureDrift(
  copy: Copy,
  at: GitOptions,
  [from, to]: [string, Promise<string>],
): Promise<Drift | undefined> {
  const diff = async (args: string[]): Promise<EntryChange[]> => parseEntryChanges(await startGit(args, at));
  const diffTrees = [...EXACT_FLAGS, 'diff-tree', '-r', '--raw', '-z', '--no-renames', from];
  const findStrays = async (): Promise<Pick<Drift, 'strays' | 'record'>> => {
    // In a large copy, the other Git calls start first, and work while we look at the folders.
    if (isLargeCopy(copy)) await letSignalsIn();
    const record = currentFolderRecord(copy, from);
    return {record, strays: record?.strays.map((name) => Buffer.from(name)) ?? (await listStrays(at))};
  };
  // A call that has failed must not leave the others reading a copy that is being emptied.
  const [touched, treeChanges, found] = await Promise.allSettled([
    diff(LIST_TOUCHED),
    to.then((tree) => (tree === from ? [] : diff([...diffTrees, tree]))),
    findStrays(),
  ]);
  if (touched.status === 'rejected' || treeChanges.status === 'rejected' || found.status === 'rejected')
    return undefined;
  return {touched: touched.value, treeChanges: treeChanges.value, ...found.value};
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
  return listStrays(at);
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

/** Writes only the named files, which at 100,000 files takes an eighth of the time of read-tree. */
async function writeDrifted(at: GitOptions, tree: string, {treeChanges, touched, strays}: Drift): Promise<Buffer[]> {
  const names = new Set([...treeChanges, ...touched].map(({name}) => name));
  if (names.size === 0) return strays;
  const restore = ['restore', `--source=${tree}`, '--staged', '--worktree', '--pathspec-from-file=-'];
  const settings = [...EXACT_FLAGS, '-c', 'hook.post-checkout.enabled=false', '--literal-pathspecs'];
  await startGit([...settings, ...restore, '--pathspec-file-nul'], {...at, input: joinRecords([...names])});

  // A file that comes or goes can change which paths near it are strays.
  const firstPart = (name: string): string => name.split('/', 1)[0]!.toLowerCase();
  const reshaped = new Set(treeChanges.filter(({old, now}) => !old || !now).map(({name}) => firstPart(name)));
  return strays.some((stray) => reshaped.has(firstPart(String(stray)))) ? listStrays(at) : strays;
}

export async function checkOutTree(
  source: Repository,
  copy: Copy,
  {tree: wanted}: {tree: Promise<string>},
  state: CopyState | undefined,
): Promise<Checkout> {
  const at = gitInCopy(source, copy);
  const isFilled = state && inspect(copy.top)?.isDirectory() && fs.existsSync(copy.index);
  removePath(`${copy.index}.lock`);
  const [drift, settings, tree] = await Promise.all([
    isFilled ? measureDrift(copy, at, [state.tree, wanted]) : undefined,
    readRules(source),
    wanted,
  ]);

  const hasNewAttributes = drift?.treeChanges.some(({name}) => path.posix.basename(name) === '.gitattributes');
  if (drift && state?.rules === settings.rules && !hasNewAttributes) {
    const isQuick = !settings.isSparse && indexSignatureOf(copy) === state.index && isSmall(drift);
    const update = isQuick ? writeDrifted(at, tree, drift) : readWholeTree(at, tree, settings.isSparse);
    const strays = await update.catch(() => undefined);
    const folders = drift.record && foldersAfter(copy, drift.record, drift.treeChanges);
    if (strays) return {...settings, strays, folders};
  }
  emptyCopy(copy);
  return {...settings, strays: await readWholeTree(at, tree, settings.isSparse)};
}

/** The commit's own files are judged even where they lie outside the sparse checkout. */
export async function checkOutBeyondSparse(source: Repository, copy: Copy, changed: string[]): Promise<void> {
  const absent = changed.filter((name) => !name.includes('\uFFFD') && !inspect(path.join(copy.top, name)));
  if (absent.length === 0) return;
  const at = {...gitInCopy(source, copy), input: joinRecords(absent)};
  await startGit([...EXACT_FLAGS, 'update-index', '--no-skip-worktree', '-z', '--stdin'], at);
  await startGit([...EXACT_FLAGS, 'checkout-index', '--force', '--index', '-z', '--stdin'], at);
}
