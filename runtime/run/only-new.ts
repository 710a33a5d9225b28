// `onlyNew`: gets a failed task's report on each base, and compares the two.
import fs from 'node:fs';
import path from 'node:path';
import type {ChangedFiles} from '../event/changes.js';
import type {RunningHook} from '../event/running-hook.js';
import {basesOf} from '../event/selection.js';
import {DIFF_ARGUMENTS, parseTreeDiff} from '../findings/changes.js';
import {compareReports, type ComparedBase, type Comparison} from '../findings/compare.js';
import {memoised} from '../findings/memo.js';
import {EMPTY_REPORT, type ToolReport} from '../findings/report.js';
import {describeComparison} from '../findings/wording.js';
import {seenFrom} from '../model/paths.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {takesFiles} from '../model/tasks/task.js';
import {TaskCache} from '../cache/task-cache.js';
import {isDebugging, say} from '../system/console.js';
import {cleanEnv, runGit, type GitOptions} from '../system/git/git.js';
import {withScratchObjects} from '../system/git/user-index.js';
import {fillBaseCopy} from '../workspace/private-copy.js';
import type {PrivateCopy} from '../workspace/workspace.js';
import {Batch, onAllCores} from './launch/batch.js';
import {contextOf} from './launch/context.js';
import {writeFully} from './output/relay.js';

/** A run that has failed, and what it reported on the copy's present content. */
export interface Suspect {
  run: TaskRun;
  report: ToolReport;
}

/** A base, as the tasks are to see it. */
interface BaseView {
  tree: string;
  changed: ChangedFiles;
  /** Turns the judged files into the base's: added ones go, and renamed ones get their old names. */
  namesOnBase(names: string[]): string[];
}

/** A report, and the tree that it is about. That is not the base's own if the task has fixed files there. */
interface BaseReport {
  report: ToolReport;
  tree: string;
}

function viewOfBase(
  hook: RunningHook,
  judged: ChangedFiles,
  [commit, tree]: [string, string],
  at: GitOptions,
): BaseView {
  const listing = runGit(
    ['diff-tree', '-r', '-M', '-l0', '-z', '--name-status', '--diff-filter=ART', commit, tree],
    at,
  );
  const records = listing.matchAll(/R\d*\0([^\0]*)\0([^\0]*)\0|[AT]\0([^\0]*)\0/g);
  const oldNames = new Map([...records].map(([, old, renamed, added]) => [renamed ?? added, old]));
  const namesOnBase = (names: string[]): string[] =>
    names.flatMap((name) => (oldNames.has(name) ? (oldNames.get(name) ?? []) : name));
  const files = namesOnBase(judged.files.map((name) => path.posix.join(hook.prefix, name)));
  return {
    namesOnBase,
    tree: runGit(['rev-parse', `${commit}^{tree}`], at).trim(),
    changed: {
      selection: {kind: 'commits', commit, ranges: [], refs: []},
      files: files.map((name) => seenFrom(hook.prefix, name)),
      changed: namesOnBase(judged.changed),
      ...{changes: [], deleted: judged.deleted, applies: true},
    },
  };
}

async function runOnBase(
  hook: RunningHook,
  workspace: PrivateCopy,
  view: BaseView,
  due: {run: TaskRun; cache?: TaskCache}[],
): Promise<BaseReport[]> {
  const base = await fillBaseCopy(hook, workspace, view.changed);
  await base.observe(() => {});
  const [results, effects] = await base.observe(() =>
    onAllCores(due, async ({run}) => {
      const batch = new Batch(hook, base, [{...run, label: `${run.label}, on the base`}], true);
      const ending = fs.existsSync(path.resolve(base.cwd, run.folder)) ? await batch.runNext() : undefined;
      const report = ending?.failure ? batch.readReport() : EMPTY_REPORT;
      batch.output.release(isDebugging());
      return {report, mayHaveReadContext: batch.mayHaveReadContext()};
    }),
  );
  for (const [position, notes] of results.entries()) {
    if (!notes.report.doubt) due[position]!.cache?.remember(effects, notes, base);
  }
  const tree = base.storeContent(workspace.scratch);
  return results.map(({report}) => ({report, tree}));
}

async function reportsOnBase(
  hook: RunningHook,
  workspace: PrivateCopy,
  view: BaseView,
  runs: TaskRun[],
): Promise<BaseReport[]> {
  const entries = runs.map((judged) => {
    const run = {...judged, files: view.namesOnBase(judged.files)};
    const cache = run.task.cache
      ? new TaskCache(hook, workspace, run, contextOf(hook, view.changed, run), view.tree)
      : undefined;
    const hasNoFiles = takesFiles(run.task) && run.files.length === 0;
    const known = hasNoFiles ? {report: EMPTY_REPORT} : cache?.find({isFollowed: false, isSeen: false});
    return {run, cache, known: known && {report: known.report ?? EMPTY_REPORT, tree: view.tree}};
  });
  const due = entries.filter(({known}) => !known);
  const fresh = due.length > 0 ? await runOnBase(hook, workspace, view, due) : [];
  return entries.map(({known}) => known ?? fresh.shift()!);
}

/** The suspects are those that ran side by side, and so may do that on the base. */
export async function compareWithBases(
  hook: RunningHook,
  workspace: PrivateCopy,
  suspects: Suspect[],
): Promise<Comparison[]> {
  // No base can excuse a report that does not explain its own failure.
  const sound = suspects.filter(({report}) => !report.doubt);
  const bases = new Map(suspects.map((suspect) => [suspect, [] as ComparedBase[]]));
  if (sound.length > 0) {
    const {repository} = hook;
    const judged = workspace.storeContent(workspace.scratch);
    const at = withScratchObjects(repository, workspace.scratch, {cwd: repository.top, env: cleanEnv()});
    const changesSince = memoised((tree: string) => parseTreeDiff(runGit([...DIFF_ARGUMENTS, tree, judged], at)));
    for (const commit of basesOf(hook, workspace.selection)) {
      const view = viewOfBase(hook, workspace, [commit, judged], at);
      const reports = await reportsOnBase(
        hook,
        workspace,
        view,
        sound.map(({run}) => run),
      );
      for (const [position, {report, tree}] of reports.entries()) {
        bases.get(sound[position]!)!.push({report, changes: changesSince(tree)});
      }
    }
  }
  return suspects.map((suspect) => compareReports(suspect.report, bases.get(suspect)!));
}

/** Prints what the user needs of a comparison, and gives that text. Old problems alone are left to the summary. */
export function showComparison({label}: TaskRun, comparison: Comparison): string {
  if (comparison.verdict === 'only-old' && !comparison.problems.some(({isNew}) => isNew)) return '';
  const lines = describeComparison(comparison, process.env.GIT_PREFIX);
  const problems = lines
    .slice(0, -1)
    .map((line) => `${line}\n`)
    .join('');
  writeFully(1, Buffer.from(problems));
  say(`${label}: ${lines.at(-1)}`);
  return problems;
}
