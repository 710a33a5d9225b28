// Runs one task with `isolate: false` amid isolated ones. What it does to the commit's files is repeated in the copy,
// so that later tasks judge it, and it is staged with their fixes.
import fs from 'node:fs';
import path from 'node:path';
import {Problem} from '../../model/problem.js';
import {signatureOf} from '../../system/files.js';
import {runGit} from '../../system/git/git.js';
import {gitOfTasks} from '../effects/edits.js';
import {isRegular, readContent, writeContent, type FileVersion} from '../effects/file-versions.js';
import {indexChangesSince, indexInfoOf, SUBMODULE_MODE, type EntryChange} from '../checkout/git-access.js';
import {wrapGit} from './git-wrapper.js';
import type {CopyRun} from '../../hand-back/hand-back.js';
import {mergeRewrite} from '../../hand-back/merge.js';
import {versionAt} from '../../hand-back/rewrites.js';
import {committedIndex, confirmIndex, draftIndex, gitOnIndex} from '../../system/git/user-index.js';
import {partlyStagedAmong, recordWorkTree, withRestorePoint} from './work-tree.js';
import type {Workspace} from '../workspace.js';

/** Keeps what isolated tasks have rewritten in the same file. */
function repeatInCopy({hook, copy, outside}: CopyRun, name: string, before: FileVersion | undefined): void {
  const now = versionAt(hook.repository.top, name);
  const inCopy = readContent(copy.top, name);
  if (inCopy === 'other') return;
  let result = now;
  if (before && isRegular(now) && isRegular(inCopy)) {
    const bytes = mergeRewrite(inCopy.bytes, before.bytes, now.bytes, copy.scratch);
    if (!bytes) {
      throw new Problem(
        `a task in the private copy and one with \`isolate: false\` rewrote the same lines of ${name}.`,
        'Stage the file and commit again. To avoid this, put the task with `isolate: false` first.',
      );
    }
    result = {...inCopy, bytes};
  }
  writeContent(path.join(copy.top, name), result);
  outside.written.set(name, now);
}

/** The task stages into a draft, so that nothing reaches the index from a run that fails. */
function openDraft({hook, copy, checked}: CopyRun): {env: Record<string, string>; staged(): EntryChange[]} {
  const folder = fs.mkdtempSync(path.join(copy.scratch, 'outside-'));
  const draft = path.join(folder, 'index');
  draftIndex(committedIndex(hook.repository), draft);
  const signature = signatureOf(draft);
  const staged = (): EntryChange[] => {
    if (signatureOf(draft) === signature) return [];
    const changes = indexChangesSince(checked.tree, gitOnIndex(hook.repository, draft));
    return changes.filter(({old, now}) => (now ?? old)?.mode !== SUBMODULE_MODE);
  };
  return {env: wrapGit(hook.repository, draft, folder), staged};
}

export async function runOutside<Result>(
  run: CopyRun,
  plain: Workspace,
  work: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  const {hook, copy, changed, outside} = run;
  const {top} = hook.repository;
  await confirmIndex(hook.repository, run.checked, fs.mkdtempSync(path.join(copy.scratch, 'confirm-')));
  const partlyStaged = partlyStagedAmong(changed, top);
  const record = recordWorkTree(top, changed, partlyStaged);
  const {env, staged} = openDraft(run);
  const edited = (): string[] => [...new Set([...record.rewritten(), ...staged().map(({name}) => name)])];
  const result = await withRestorePoint(hook, record, () =>
    work({...plain, scratch: copy.scratch, env, watch: () => edited}),
  );

  for (const name of edited()) {
    const isMixed = partlyStaged.has(name) && !outside.written.has(name);
    if (isMixed) outside.mixedWithUnstaged.add(name);
    else repeatInCopy(run, name, record.before.get(name));
  }
  const added = staged().filter(({name}) => outside.written.has(name));
  if (added.length > 0) {
    runGit(['update-index', '-z', '--index-info'], {...gitOfTasks(copy), input: indexInfoOf(added)});
  }
  for (const {name} of added) outside.staged.add(name);
  return result;
}
