// Shows tasks exactly what is being committed or pushed, without touching the user's files.
import fs from 'node:fs';
import path from 'node:path';
import {changedFilesOf, type ChangedFiles} from '../event/changes.js';
import type {RunningHook} from '../event/running-hook.js';
import type {Selection} from '../event/selection.js';
import {isInside, relativePath} from '../model/paths.js';
import {explain, isDiskFull, Problem} from '../model/problem.js';
import {namesOf} from '../model/values.js';
import {debug, say} from '../system/console.js';
import {freeBytesAt, removePath, watchReading} from '../system/files.js';
import {hashFiles, isSameEntry} from '../system/git/entries.js';
import {startGit, type Repository} from '../system/git/git.js';
import {snapshotIndex, treeIdOf, withScratchObjects, type IndexSnapshot} from '../system/git/user-index.js';
import {withLock, type Claim} from '../system/processes/lock.js';
import {letSignalsIn} from '../system/processes/runs.js';
import {listWritten} from './checkout/checkout.js';
import {pruneCopies, withCleanUp} from './checkout/clean-up.js';
import {gitInCopy} from './checkout/git-access.js';
import {watchForReset} from './checkout/git-directory.js';
import {openCopy, type Copy} from './checkout/location.js';
import type {Effects, FileChange} from './effects/effects.js';
import {Observer} from './effects/observer.js';
import {describeUntracked, holdsTaggedBuild} from './effects/untracked.js';
import {fillCopy, type FilledPart} from './ignored/fill.js';
import {variablesForCopy} from './task-env.js';
import {type Content, type PrivateCopy} from './workspace.js';

const PATIENCE_MS = 1000;
const LEAST_FREE_BYTES = 1024 * 1024;

function cannotCopy({root}: Copy, error: unknown): Problem {
  const cause = explain(error);
  if (/promisor|could not (fetch|read from remote)|unable to access .http/i.test(cause)) {
    return new Problem(
      `could not make the private copy, since this partial clone has to download files for it: ${cause}`,
      'Connect to the remote and try again. To run on the files that you have, set `isolate: false`.',
    );
  }
  return new Problem(
    `could not make the private copy in ${root}: ${cause}`,
    'Check that the folder is writable, or point XDG_CACHE_HOME elsewhere.',
  );
}

async function snapshotOf({repository}: RunningHook, copy: Copy, commit?: string): Promise<IndexSnapshot> {
  if (!commit) return snapshotIndex(repository, copy.scratch);
  const tree = await startGit(['rev-parse', '--verify', `${commit}^{tree}`], {cwd: repository.top});
  return {tree: tree.trim(), signature: ''};
}

/** A plain checker can affect the commit only through the commit's own files, so it is spared the searches. */
function observerOf({repository, config}: RunningHook, parts: FilledPart[], names: string[]): Observer {
  const {copy, state} = parts[0]!;
  const at = gitInCopy(repository, copy);
  const settings = [config.defaults, ...config.tasks];
  return new Observer({
    ...{at, names, tree: state.tree, taskIndex: path.join(copy.top, '.git/index')},
    findUndone: watchForReset(copy),
    findWritten: settings.some(({cache, fix}) => cache || fix) ? () => listWritten(at) : undefined,
    describeUntracked: settings.some(({cache}) => cache) ? () => describeUntracked(parts) : undefined,
  });
}

const alteredAmong = (written: FileChange[]): FileChange[] => written.filter(({old, now}) => !isSameEntry(old, now));

function storeContent(source: Repository, copy: Copy, {written}: Effects, scratch: string): string {
  const changes = alteredAmong(written);
  hashFiles(namesOf(changes.filter(({now}) => now)), withScratchObjects(source, scratch, gitInCopy(source, copy)), [
    '-w',
  ]);
  return treeIdOf(source, copy.index, scratch, changes);
}

function contentDescriber(source: Repository, copy: Copy, checked: string): (effects: Effects) => Content {
  const trees = new Map([['[]', checked]]);
  return ({written, staged, untracked: [, untracked]}) => {
    const changes = alteredAmong(written);
    const key = JSON.stringify(changes);
    if (!trees.has(key)) trees.set(key, treeIdOf(source, copy.index, copy.scratch, changes));
    return {tree: trees.get(key)!, checked, staged, untracked};
  };
}

async function fillWorkspace(
  hook: RunningHook,
  copy: Copy,
  selection: Selection,
  known?: ChangedFiles,
): Promise<PrivateCopy> {
  const {commit} = selection;
  removePath(copy.scratch);
  fs.mkdirSync(copy.scratch);
  // The snapshot comes first. If the index changes after it, the commit is refused.
  const snapshot = snapshotOf(hook, copy, commit);
  const listing = Promise.resolve(known ?? changedFilesOf(hook, selection));
  const content = {commit, tree: snapshot.then(({tree}) => tree), changed: listing.then(({changed}) => changed)};
  // Old copies are removed while Git is at work.
  const pruning = letSignalsIn().then(() => pruneCopies(copy, hook));
  const [parts, checked, changed] = await Promise.all([fillCopy(hook, copy, content), snapshot, listing, pruning]);

  const {observe, soFar} = observerOf(hook, parts, changed.changed);
  const describe = contentDescriber(hook.repository, copy, checked.tree);
  const fromTop = (namesIn: (ignored: FilledPart['ignored']) => string[]): string[] =>
    parts.flatMap((part) =>
      namesIn(part.ignored).map((name) => path.posix.join(relativePath(copy.top, part.copy.top), name)),
    );
  return {
    ...changed,
    ...{kind: 'copy', copy, checked, top: copy.top, scratch: copy.scratch, observe, soFar},
    cwd: path.resolve(copy.top, hook.prefix),
    env: variablesForCopy(parts[0]!.ignored.writer.redirection),
    leftOut: fromTop(({leftOut}) => leftOut),
    tooLarge: fromTop(({tooLarge}) => tooLarge),
    borrowed: parts
      .flatMap(({ignored}) => ignored.writer.borrowed.filter((file) => isInside(copy.top, file)))
      .map((file) => relativePath(copy.top, file)),
    describeContent: () => describe(soFar()),
    storeContent: (scratch) =>
      alteredAmong(soFar().written).length > 0 ? storeContent(hook.repository, copy, soFar(), scratch) : checked.tree,
    holdsTaggedBuild: () => holdsTaggedBuild(parts[0]!),
    findStalePackages: () =>
      parts
        .flatMap(({ignored}) => ignored.writer.mirrors.filter((mirror) => mirror.hasDeepChanges()))
        .map(({source}) => relativePath(copy.top, source.folder)),
    mayHaveUsedGit: watchReading([path.join(copy.top, '.git/config')]),
  };
}

/** Takes the copy for this run alone, and fills it. */
export async function withFilledCopy<Result>(
  hook: RunningHook,
  selection: Selection,
  claim: Claim,
  use: (workspace: PrivateCopy) => Promise<Result>,
): Promise<Result> {
  const copy = openCopy(hook.repository);
  debug(`the private copy is in ${copy.top}`);
  const rethrow = (error: unknown): never => {
    // On a full disk, Git says only that it is unable to write a file.
    const isFull = isDiskFull(error) || freeBytesAt(copy.root) < LEAST_FREE_BYTES;
    throw isFull ? Object.assign(new Error('ENOSPC'), {path: copy.root}) : cannotCopy(copy, error);
  };
  const locked = async (): Promise<Result> => {
    const notice = 'copying the files for the tasks to check. Later runs copy only what changed.';
    const progress = setTimeout(say, PATIENCE_MS, notice);
    const filling = fillWorkspace(hook, copy, selection).finally(() => clearTimeout(progress));
    return use(await filling.catch(rethrow));
  };
  return withLock(path.join(copy.root, 'lock'), () => withCleanUp(copy, locked), {...claim, folder: copy.top});
}

/** A second copy within the first one's folder, and under its lock. `changed.selection` names the commit. */
export function fillBaseCopy(
  hook: RunningHook,
  {copy: {root, top, scratch}}: PrivateCopy,
  changed: ChangedFiles,
): Promise<PrivateCopy> {
  const base = {
    root,
    top: path.join(root, 'base', path.basename(top)),
    index: path.join(root, 'base-index'),
    scratch: path.join(scratch, 'base'),
  };
  debug(`the copy of the base is in ${base.top}`);
  return fillWorkspace(hook, base, changed.selection, changed);
}
