// Hands the tasks' edits from the copy to the user in one step, and only after a run in which every task passed:
// save what will be replaced, write the working files, stage the fixes, and last of all confirm the index.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {isFailed, type Outcome} from '../model/tasks/outcome.js';
import {explain} from '../model/problem.js';
import {spawnGit} from '../system/git/git.js';
import type {EditTracker} from '../workspace/effects/edits.js';
import {isSameContent, readContent} from '../workspace/effects/file-versions.js';
import {
  emptyCommitProblem,
  resetProblem,
  sayNotKept,
  sayNotStaged,
  sayOverlap,
  sayPatch,
  sayRewritten,
  sayStaged,
  sayUntracked,
  vanishedProblem,
  writeProblem,
} from './messages.js';
import {fixRuleOf, sortEdits, wasEmptied, type Landing, type Rewrite, type SortedEdits} from './plan.js';
import type {Copy} from '../workspace/checkout/location.js';
import {savePatch} from './patch.js';
import {saveRestorePoint, type SavedFile} from './restore-points.js';
import {landingsOf, modifiedInCopy, readRewrites, type KnownVersions} from './rewrites.js';
import {confirmIndex, stageChanges, type IndexSnapshot} from '../system/git/user-index.js';
import {replaceWorkingFiles} from './working-files.js';

/** A run of the tasks on the index. */
export interface CopyRun {
  hook: RunningHook;
  copy: Copy;
  checked: IndexSnapshot;
  /** The commit's files. */
  changed: string[];
  tracker: EditTracker;
  outcomes: Outcome[];
  /** What tasks with `isolate: false` did in the user's tree. */
  outside: {written: KnownVersions; staged: Set<string>; mixedWithUnstaged: Set<string>};
}

const namesOf = (items: {name: string}[]): string[] => items.map(({name}) => name);
const landingAs = <Kind extends Landing['kind']>(kind: Kind, all: Landing[]): Extract<Landing, {kind: Kind}>[] =>
  all.filter((landing): landing is Extract<Landing, {kind: Kind}> => landing.kind === kind);

/** Only pre-commit makes Git read the index again. Under --all, a rewrite is the finding. */
export function canStageFixes(hook: RunningHook): boolean {
  return hook.name === 'pre-commit' && !hook.all;
}

/** Git has already decided that there is something to commit, and would not notice that it is gone. */
export function refuseEmptyCommit({repository}: RunningHook, fixed: string[]): void {
  if (fs.existsSync(path.join(repository.gitDir, 'MERGE_HEAD'))) return;
  const args = ['diff-index', '--cached', '--quiet', '--ita-invisible-in-index', '--ignore-submodules=none', 'HEAD'];
  if (spawnGit([...args, '--'], {cwd: repository.top}).status === 0) throw emptyCommitProblem(fixed);
}

async function sortRewrites({hook, copy, tracker, outcomes, outside}: CopyRun): Promise<SortedEdits<Rewrite>> {
  const hasFix = fixRuleOf(outcomes, hook.step.fix);
  const isFix = (name: string): boolean => canStageFixes(hook) && (hasFix(name) || outside.staged.has(name));
  return sortEdits(await readRewrites(hook.repository, copy, tracker.edits()), isFix);
}

async function offerPatch(run: CopyRun): Promise<void> {
  const {hook, copy, tracker, outside} = run;
  const rewrites = (await readRewrites(hook.repository, copy, tracker.edits())).filter((one) => !wasEmptied(one));
  const replacements = landingAs('replace', await landingsOf(hook.repository, copy, rewrites, outside.written));
  if (replacements.length === 0) return;
  savePatch(hook.repository, replacements, copy.scratch);
  sayPatch(hook, namesOf(replacements));
}

/** Throws unless the tasks have judged the commit's own files. A fix may remove one. */
function assertJudged({tracker, copy}: CopyRun, fixes: Rewrite[]): void {
  if (tracker.judgedOldContent) throw resetProblem();
  const fixed = new Set(namesOf(fixes));
  const vanished = tracker.missing().filter((name) => !fixed.has(name));
  if (vanished.length > 0) throw vanishedProblem(vanished);
  if (!fs.existsSync(copy.top)) throw vanishedProblem(['everything']);
}

/** `staging` are the rewrites that will also replace what is staged. Gives the landings as they turned out. */
async function writeWorkingFiles(run: CopyRun, rewrites: Rewrite[], staging: Rewrite[]): Promise<Landing[]> {
  const {repository, name: hookName} = run.hook;
  const landings = await landingsOf(repository, run.copy, rewrites, run.outside.written);
  const replacements = landingAs('replace', landings);
  const working = new Map(replacements.map(({name, from}) => [name, from]));
  const onlyStaged = staging.filter(
    ({name, before}) => before !== 'absent' && !isSameContent(before, working.get(name) ?? 'absent'),
  );
  saveRestorePoint(repository, hookName, [
    ...replacements.map(({name, from}): SavedFile => ({name, origin: 'working', content: from})),
    // What a task outside the copy replaced has been saved already.
    ...onlyStaged
      .filter(({name}) => !run.outside.written.has(name))
      .map(({name, before}): SavedFile => ({name, origin: 'staged', content: before})),
  ]);
  try {
    const savedMeanwhile = new Set(await replaceWorkingFiles(repository, replacements));
    return landings.map((one) => (savedMeanwhile.has(one.name) ? {kind: 'overlap', name: one.name} : one));
  } catch (error) {
    throw writeProblem(explain(error));
  }
}

async function refuseRewrites(run: CopyRun, {fixes, findings}: SortedEdits<Rewrite>): Promise<false> {
  const {hook, outside} = run;
  const rewrites = [...fixes, ...findings];
  const landings = await writeWorkingFiles(run, rewrites, []);
  const landed = new Set(namesOf([...landingAs('replace', landings), ...landingAs('none', landings)]));
  const differs = ({name, after}: Rewrite): boolean => !isSameContent(readContent(hook.repository.top, name), after);
  const isPartlyStaged = outside.mixedWithUnstaged.size > 0 || rewrites.some(differs);
  const toStage = [...new Set([...landed, ...outside.mixedWithUnstaged])];
  if (toStage.length > 0) sayRewritten(hook, toStage, isPartlyStaged, findings.length > 0 && canStageFixes(hook));
  sayOverlap(hook, namesOf(landingAs('overlap', landings)), false);
  sayUntracked(namesOf(landingAs('untracked', landings)));
  return false;
}

/** Gives the tree that the index then holds. */
async function stageFixes(run: CopyRun, fixes: Rewrite[]): Promise<string> {
  const {hook, checked} = run;
  const landings = await writeWorkingFiles(run, fixes, fixes);
  const tree = await stageChanges(hook.repository, fixes, checked.tree);
  sayStaged(namesOf(fixes), run.outcomes);
  sayOverlap(hook, namesOf(landingAs('overlap', landings)), true);
  sayUntracked(namesOf(landingAs('untracked', landings)));
  refuseEmptyCommit(hook, namesOf(fixes));
  return tree;
}

/** Edits of files outside the commit stay in the copy. Whoever may expect otherwise is told. */
async function mentionDropped(run: CopyRun, {fixes, dropped}: SortedEdits<Rewrite>): Promise<void> {
  const {hook, copy, tracker, outcomes, changed} = run;
  sayNotStaged(namesOf(dropped), canStageFixes(hook));
  const mayHaveFixed = hook.step.fix || outcomes.some(({task, status}) => task.fix && status === 'passed');
  if (!mayHaveFixed && !tracker.usedGit) return;
  sayNotKept(await modifiedInCopy(hook.repository, copy, new Set([...changed, ...namesOf([...fixes, ...dropped])])));
}

/** Gives the hook's verdict. `allowed` is the template's, which `preventExit` makes true even if a task failed. */
export async function handBack(run: CopyRun, allowed: boolean): Promise<boolean> {
  const {hook, copy, checked} = run;
  const confirm = (expected: IndexSnapshot): Promise<void> => confirmIndex(hook.repository, expected, copy.scratch);
  if (!allowed || run.outcomes.some(isFailed)) {
    await offerPatch(run);
    if (allowed) await confirm(checked);
    return allowed;
  }

  const sorted = await sortRewrites(run);
  assertJudged(run, sorted.fixes);
  await confirm(checked);
  if (sorted.findings.length > 0 || run.outside.mixedWithUnstaged.size > 0) return refuseRewrites(run, sorted);
  await mentionDropped(run, sorted);
  // No signature is known for an index that we wrote, so its tree is read once more.
  await confirm(sorted.fixes.length > 0 ? {tree: await stageFixes(run, sorted.fixes), signature: 'unknown'} : checked);
  return true;
}
