// Hands the tasks' edits from the copy to the user in one step, and only after a run in which every task passed:
// save what will be replaced, write the working files, stage the fixes, and last of all confirm the index.
import fs from 'node:fs';
import {explain, isDiskFull, listSome} from '../model/problem.js';
import {isFailed} from '../model/tasks/outcome.js';
import type {HookFailure} from '../model/tasks/verdict.js';
import {namesOf} from '../model/values.js';
import {isSameEntry} from '../system/git/entries.js';
import {confirmIndex, type IndexSnapshot} from '../system/git/user-index.js';
import {gitInCopy} from '../workspace/checkout/git-access.js';
import {editsIn, vanishedIn} from '../workspace/effects/effects.js';
import {isSameContent, readContent} from '../workspace/effects/file-versions.js';
import {
  rewrittenRefusal,
  sayNotKept,
  sayNotStaged,
  sayOverlap,
  sayPatch,
  sayStaged,
  sayUntracked,
  vanishedProblem,
  writeProblem,
} from './messages.js';
import type {CopyInUse} from './outside.js';
import {savePatch} from './patch.js';
import {
  fixRuleOf,
  sortEdits,
  wasEmptied,
  type Execution,
  type Landing,
  type Rewrite,
  type SortedEdits,
} from './plan.js';
import {saveRestorePoint, type SavedFile} from './restore-points.js';
import {landingsOf, readRewrites} from './rewrites.js';
import {canStageFixes, refuseEmptyCommit, stageFiles} from './staging.js';
import {replaceWorkingFiles} from './working-files.js';

type CopyRun = CopyInUse & Execution;

const landingAs = <Kind extends Landing['kind']>(kind: Kind, all: Landing[]): Extract<Landing, {kind: Kind}>[] =>
  all.filter((landing): landing is Extract<Landing, {kind: Kind}> => landing.kind === kind);

async function sortRewrites({
  hook,
  workspace: {copy},
  effects,
  outcomes,
  outside,
}: CopyRun): Promise<SortedEdits<Rewrite>> {
  const hasFix = fixRuleOf(outcomes, hook.config.fix);
  const isFix = (name: string): boolean => canStageFixes(hook) && (hasFix(name) || outside.staged.has(name));
  return sortEdits(await readRewrites(hook.repository, copy, editsIn(effects)), isFix);
}

async function offerPatch(run: CopyRun): Promise<void> {
  const {
    hook,
    workspace: {copy},
    effects,
    outside,
  } = run;
  const rewrites = (await readRewrites(hook.repository, copy, editsIn(effects))).filter((one) => !wasEmptied(one));
  const replacements = landingAs('replace', await landingsOf(hook.repository, copy, rewrites, outside.written));
  if (replacements.length === 0) return;
  savePatch(hook.repository, replacements, copy.scratch);
  sayPatch(hook, namesOf(replacements));
}

/** Throws unless the tasks have judged the commit's own files. A fix may remove one. */
function assertJudged({effects, workspace: {copy}}: CopyRun, fixes: Rewrite[] = [], dropped: Rewrite[] = []): void {
  const fixed = new Set(namesOf(fixes));
  // Removed with Git, and then written anew by a task without `fix`.
  const replaced = dropped.filter(
    ({isInCommit, now, before, after}) => isInCommit && !now && !isSameContent(before, after),
  );
  const vanished = [...new Set([...vanishedIn(effects), ...namesOf(replaced)])].filter((name) => !fixed.has(name));
  if (vanished.length > 0) throw vanishedProblem(vanished);
  if (!fs.existsSync(copy.top)) throw vanishedProblem(['everything']);
}

/** `staging` are the rewrites that will also replace what is staged. Gives the landings as they turned out. */
async function writeWorkingFiles(run: CopyRun, rewrites: Rewrite[], staging: Rewrite[]): Promise<Landing[]> {
  const {repository, name: hookName} = run.hook;
  const landings = await landingsOf(repository, run.workspace.copy, rewrites, run.outside.written);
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
    throw isDiskFull(error) ? error : writeProblem(explain(error));
  }
}

async function refuseRewrites(run: CopyRun, {fixes, findings}: SortedEdits<Rewrite>): Promise<HookFailure> {
  const {hook, outside} = run;
  const rewrites = [...fixes, ...findings];
  const landings = await writeWorkingFiles(run, rewrites, []);
  const landed = new Set(namesOf([...landingAs('replace', landings), ...landingAs('none', landings)]));
  const differs = ({name, after}: Rewrite): boolean => !isSameContent(readContent(hook.repository.top, name), after);
  const isPartlyStaged = outside.mixedWithUnstaged.size > 0 || rewrites.some(differs);
  const toStage = [...new Set([...landed, ...outside.mixedWithUnstaged])];
  sayOverlap(hook, namesOf(landingAs('overlap', landings)), false);
  sayUntracked(namesOf(landingAs('untracked', landings)));
  if (toStage.length === 0) return {cause: `tasks rewrote ${listSome(namesOf(rewrites))}.`, advice: [], refuses: true};
  return rewrittenRefusal(hook, toStage, isPartlyStaged, findings.length > 0 && canStageFixes(hook));
}

/** Gives the tree that the index then holds. */
async function stageFixes(run: CopyRun, fixes: Rewrite[]): Promise<string> {
  const {
    hook,
    workspace: {copy, checked, scratch},
  } = run;
  const {repository} = hook;
  const landings = await writeWorkingFiles(run, fixes, fixes);
  const tree = await stageFiles({repository, scratch, changes: fixes}, gitInCopy(repository, copy), checked.tree);
  sayStaged(hook, namesOf(fixes), run.outcomes);
  sayOverlap(hook, namesOf(landingAs('overlap', landings)), true);
  sayUntracked(namesOf(landingAs('untracked', landings)));
  refuseEmptyCommit(hook, namesOf(fixes));
  return tree;
}

/** A fixer that fails, as `eslint --fix` does with a problem left, has still fixed the others. */
async function saveFixes(run: CopyRun): Promise<void> {
  const {hook, workspace, effects, outcomes} = run;
  const fixers = outcomes.filter(isFailed).filter(({task}) => task.fix);
  if (fixers.some(({failure}) => failure.cause === 'timeout')) return offerPatch(run);
  const isFix = fixRuleOf(outcomes, fixers.length > 0);
  const rewrites = await readRewrites(hook.repository, workspace.copy, editsIn(effects));
  const fixes = rewrites.filter((one) => isFix(one.name) && !wasEmptied(one));
  if (fixes.length === 0) return;
  const landings = await writeWorkingFiles(run, fixes, []);
  sayStaged(hook, namesOf(fixes), []);
  sayOverlap(hook, namesOf(landingAs('overlap', landings)), false);
}

/** Edits of files outside the commit stay in the copy. Whoever may expect otherwise is told. */
function mentionDropped({hook, effects, outcomes}: CopyRun, {dropped}: SortedEdits<Rewrite>): void {
  sayNotStaged(namesOf(dropped), canStageFixes(hook));
  const mayHaveFixed = hook.config.fix || outcomes.some(({task, status}) => task.fix && status !== 'skipped');
  const others = effects.written.filter(({role, old, now}) => role === 'other' && !isSameEntry(old, now));
  if (mayHaveFixed || effects.staged.length > 0) sayNotKept(namesOf(others));
}

/** Gives a refusal if the tasks' edits are a reason for one. */
export async function handBackFromCopy(run: CopyRun): Promise<HookFailure | undefined> {
  const {
    hook,
    allowed,
    workspace: {copy, checked, selection},
  } = run;
  const isRefused = !allowed || run.outcomes.some(isFailed);
  // A commit that is already made can take nothing back.
  if (selection.commit) {
    if (!isRefused) assertJudged(run);
    return;
  }
  const confirm = (expected: IndexSnapshot): Promise<void> => confirmIndex(hook.repository, expected, copy.scratch);
  if (isRefused) {
    await (hook.byHand?.fix ? saveFixes(run) : offerPatch(run));
    if (allowed) await confirm(checked);
    return;
  }

  const sorted = await sortRewrites(run);
  assertJudged(run, sorted.fixes, sorted.dropped);
  await confirm(checked);
  if (sorted.findings.length > 0 || run.outside.mixedWithUnstaged.size > 0) return refuseRewrites(run, sorted);
  mentionDropped(run, sorted);
  // No signature is known for an index that we wrote, so its tree is read once more.
  await confirm(sorted.fixes.length > 0 ? {tree: await stageFixes(run, sorted.fixes), signature: 'unknown'} : checked);
}
