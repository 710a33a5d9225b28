// Runs tasks on the user's own files, as `isolate: false` asks.
import path from 'node:path';
import {changedFilesOf} from '../../event/changes.js';
import type {RunningHook} from '../../event/running-hook.js';
import type {Selection} from '../../event/selection.js';
import {isFailed} from '../../model/tasks/outcome.js';
import {inspect, makeFolder, removePath, signatureOf} from '../../system/files.js';
import {isRegular, isSameContent, readContent, type FileVersion} from '../effects/file-versions.js';
import {entriesOf, indexChangesSince, listIndexed, storeBlobs, type EntryChange} from '../checkout/git-access.js';
import {wrapGit} from './git-wrapper.js';
import {sayRestorable, sayRewritten, sayStaged} from '../../hand-back/messages.js';
import {fixRuleOf} from '../../hand-back/plan.js';
import {canStageFixes, refuseEmptyCommit} from '../../hand-back/hand-back.js';
import {saveRestorePoint, type SavedFile} from '../../hand-back/restore-points.js';
import {committedIndex, keptIndex, snapshotIndex, stageChanges, stageInto} from '../../system/git/user-index.js';
import type {Work, Workspace} from '../workspace.js';

/** The commit's regular files in the user's tree, as they were before a task ran. */
export interface WorkTreeRecord {
  before: Map<string, FileVersion>;
  /** The files whose content differs now. One whose text was not kept counts once it has been written. */
  rewritten(): string[];
}

const MOST_RECORDED_BYTES = 32 * 1024 * 1024;

/** The workspace on the user's own tree. */
export async function inPlace(hook: RunningHook, selection: Selection): Promise<Workspace> {
  const changedFiles = await changedFilesOf(hook, selection);
  const place = {top: hook.repository.top, cwd: hook.dir, leftOut: [], env: {}};
  return {...changedFiles, ...place, outcomes: [], watch: () => () => []};
}

/** The text of `first` is kept before that of the others, since Git has no copy of their unstaged edits. */
export function recordWorkTree(top: string, names: string[], first = new Set<string>()): WorkTreeRecord {
  const signatures = new Map<string, string>();
  const before = new Map<string, FileVersion>();
  let room = MOST_RECORDED_BYTES;
  for (const name of names.toSorted((one, other) => Number(first.has(other)) - Number(first.has(one)))) {
    const stats = inspect(path.join(top, name));
    if (!stats?.isFile()) continue;
    signatures.set(name, signatureOf(path.join(top, name)));
    const content = stats.size <= room ? readContent(top, name) : 'other';
    if (!isRegular(content)) continue;
    before.set(name, content);
    room -= stats.size;
  }
  const differs = (name: string): boolean =>
    signatureOf(path.join(top, name)) !== signatures.get(name) &&
    !(before.has(name) && isSameContent(readContent(top, name), before.get(name)!));
  return {before, rewritten: () => [...signatures.keys()].filter(differs)};
}

/** Runs `work`, and then saves the earlier text of what it rewrote, also after Ctrl-C. */
export async function withRestorePoint<Result>(
  hook: RunningHook,
  {before, rewritten}: WorkTreeRecord,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  const save = (): void => {
    const files = rewritten()
      .filter((name) => before.has(name))
      .map((name): SavedFile => ({name, origin: 'working', content: before.get(name)!}));
    saveRestorePoint(hook.repository, hook.name, files);
  };
  process.on('exit', save);
  try {
    return await work();
  } finally {
    process.off('exit', save);
    save();
  }
}

export function partlyStagedAmong(names: string[], top: string): Set<string> {
  const modified = new Set(listIndexed(['--modified'], names, {cwd: top}));
  return new Set(names.filter((name) => modified.has(name)));
}

/** Those of the rewritten files that differ from the index. A task may have staged the others itself. */
function unstagedRewrites(names: string[], top: string): EntryChange[] {
  const entries = entriesOf(names, {cwd: top});
  const files = names.filter((name) => entries.get(name)?.mode.startsWith('100') && isRegular(readContent(top, name)));
  return storeBlobs(files, {cwd: top})
    .map((id, at) => ({name: files[at]!, old: entries.get(files[at]!)!, id}))
    .filter(({old, id}) => old.id !== id)
    .map(({name, old, id}) => ({name, old, now: {mode: old.mode, id}}));
}

/** Under `commit -a` and `commit PATH`, Git has locked the index, and commits another file. */
async function withCommittedIndex(hook: RunningHook, workspace: Workspace, work: Work): Promise<boolean> {
  const {repository} = hook;
  const index = committedIndex(repository);
  if (!index.endsWith('.lock')) return work(workspace);

  const folder = path.join(repository.gitDir, 'githooks-bin');
  const cleanUp = (): void => removePath(folder);
  process.on('exit', cleanUp);
  makeFolder(folder);
  const kept = keptIndex(repository);
  const before = kept && (await snapshotIndex(repository, folder));
  const allowed = await work({...workspace, env: wrapGit(repository, index, folder)});
  if (allowed && before && signatureOf(index) !== before.signature) {
    await stageInto(repository, kept, indexChangesSince(before.tree, {cwd: repository.top}));
  }
  return allowed;
}

/** For a hook that judges the index, and has no isolated task. */
export async function checkInWorkTree(hook: RunningHook, selection: Selection, work: Work): Promise<boolean> {
  const {top} = hook.repository;
  const plain = await inPlace(hook, selection);
  const {changed, outcomes} = plain;
  const partlyStaged = partlyStagedAmong(changed, top);
  const record = recordWorkTree(top, changed, partlyStaged);
  const workspace = {...plain, watch: () => recordWorkTree(top, changed).rewritten};
  const allowed = await withRestorePoint(hook, record, () => withCommittedIndex(hook, workspace, work));

  const rewritten = record.rewritten();
  if (rewritten.length === 0) return allowed;
  if (!allowed || outcomes.some(isFailed)) {
    sayRestorable(rewritten.filter((name) => record.before.has(name)));
    return allowed;
  }
  const changes = unstagedRewrites(rewritten, top);
  const names = changes.map(({name}) => name);
  // In a partly staged file, the rewrite cannot be told from the unstaged edit.
  const isMixed = names.some((name) => partlyStaged.has(name));
  const hasFix = names.every(fixRuleOf(outcomes, hook.step.fix));
  if (names.length > 0) {
    if (isMixed || !hasFix || !canStageFixes(hook)) {
      sayRewritten(hook, names, isMixed, !hasFix && canStageFixes(hook));
      return false;
    }
    await stageChanges(hook.repository, changes);
    sayStaged(names, outcomes);
  }
  refuseEmptyCommit(hook, rewritten);
  return true;
}
