// What becomes of the edits of tasks that ran on the user's own files.
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {isFailed} from '../model/tasks/outcome.js';
import type {HookFailure} from '../model/tasks/verdict.js';
import {namesOf} from '../model/values.js';
import {inspect} from '../system/files.js';
import {entriesOf, isRegularEntry, type EntryChange} from '../system/git/entries.js';
import {keptIndex} from '../system/git/user-index.js';
import {rewritesIn, vanishedIn, type FileChange} from '../workspace/effects/effects.js';
import {isRegular, isSameContent, readContent, type FileVersion} from '../workspace/effects/file-versions.js';
import type {WorkTree} from '../workspace/workspace.js';
import {rewrittenRefusal, sayRestorable, sayStaged} from './messages.js';
import {fixRuleOf, type Execution} from './plan.js';
import {saveRestorePoint} from './restore-points.js';
import {canStageFixes, refuseEmptyCommit, stageFiles, stageInto} from './staging.js';

const MOST_RECORDED_BYTES = 32 * 1024 * 1024;

/** Partly staged files come first, since Git has no copy of their unstaged edits. */
function readCommitFiles({top, changed, partlyStaged}: WorkTree): Map<string, FileVersion> {
  const versions = new Map<string, FileVersion>();
  let room = MOST_RECORDED_BYTES;
  for (const name of new Set([...partlyStaged, ...changed])) {
    const size = inspect(path.join(top, name))?.size ?? Infinity;
    const content = size <= room ? readContent(top, name) : 'other';
    if (!isRegular(content)) continue;
    versions.set(name, content);
    room -= size;
  }
  return versions;
}

/** Runs `work`, and then saves the earlier text of the commit's files that differ, also after Ctrl-C. */
export async function withRestorePoint<Result>(
  hook: RunningHook,
  workTree: WorkTree,
  work: () => Promise<Result>,
): Promise<[Result, earlierText: Map<string, FileVersion>]> {
  const before = readCommitFiles(workTree);
  const save = (): void => {
    const differing = [...before].filter(([name, content]) => !isSameContent(content, readContent(workTree.top, name)));
    saveRestorePoint(
      hook.repository,
      hook.name,
      differing.map(([name, content]) => ({name, origin: 'working', content})),
    );
  };
  process.on('exit', save);
  try {
    return [await work(), before];
  } finally {
    process.off('exit', save);
    save();
  }
}

/** Those of the rewrites that differ from the index. A task may have staged the others itself. */
function unstagedAmong(rewrites: FileChange[], top: string): EntryChange[] {
  const entries = entriesOf(namesOf(rewrites), {cwd: top});
  return rewrites.flatMap(({name, now}) => {
    const old = entries.get(name);
    return isRegularEntry(old) && old.id !== now!.id ? {name, old, now: {mode: old.mode, id: now!.id}} : [];
  });
}

/** For a hook that judges the index, and has no isolated task. Gives a refusal if the tasks' edits are a reason for one. */
export async function handBackInPlace(
  hook: RunningHook,
  workTree: WorkTree,
  {allowed, outcomes, effects}: Execution,
): Promise<HookFailure | undefined> {
  const {repository} = hook;
  const {top, scratch, partlyStaged} = workTree;
  const kept = keptIndex(repository);
  if (allowed && kept && effects.staged.length > 0)
    await stageInto(kept, {repository, scratch, changes: effects.staged});

  const rewrites = rewritesIn(effects).filter(({role}) => role === 'commit');
  const changedFiles = [...namesOf(rewrites), ...vanishedIn(effects)];
  if (changedFiles.length === 0) return;
  if (!allowed || outcomes.some(isFailed)) {
    sayRestorable(changedFiles);
    return;
  }
  const changes = unstagedAmong(rewrites, top);
  const names = namesOf(changes);
  if (names.length > 0) {
    // In a partly staged file, the rewrite cannot be told from the unstaged edit.
    const isMixed = names.some((name) => partlyStaged.has(name));
    const hasFix = names.every(fixRuleOf(outcomes, hook.config.fix));
    if (isMixed || !hasFix || !canStageFixes(hook)) {
      return rewrittenRefusal(hook, names, isMixed, !hasFix && canStageFixes(hook));
    }
    await stageFiles({repository, scratch, changes}, {cwd: top});
    sayStaged(hook, names, outcomes);
  }
  refuseEmptyCommit(hook, changedFiles);
}
