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
import {listSome} from '../model/problem.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {takesFiles} from '../model/tasks/task.js';
import {TaskCache} from '../cache/task-cache.js';
import {isDebugging, say} from '../system/console.js';
import {inspect, listFolder, removePath} from '../system/files.js';
import {cleanEnv, inWorkTree, runGit, type GitOptions} from '../system/git/git.js';
import {withScratchObjects} from '../system/git/user-index.js';
import {fillBaseCopy} from '../workspace/private-copy.js';
import type {PrivateCopy} from '../workspace/workspace.js';
import {whyPackagesDiffer} from './base-dependencies.js';
import {Batch, onAllCores} from './launch/batch.js';
import {contextOf} from './launch/context.js';
import {writeFully} from './output/relay.js';
import {notePlacesOnDisk} from './places.js';

/** Frameworks write these anew whenever they start, and a tool cannot run without them. */
const GENERATED_CONFIG = /(^|\/)(tsconfig[^/]*\.json|[^/]+\.config\.[cm]?[jt]s)$/;

/** A run that has failed, and what it reported on the copy's present content. */
export interface FailedRun {
  run: TaskRun;
  report: ToolReport;
}

/** Runs the builds that these runs need on a base. Gives the label of one that has failed. */
export type BaseBuilder = (base: PrivateCopy, runs: TaskRun[]) => Promise<string | undefined>;

/** A base, as the tasks are to see it. */
interface BaseView {
  commit: string;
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
    commit,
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

/** In ms. If a later commit was written before the base, as after a rebase, no file is known to be older than it. */
function timeOfBase(base: string, tip: string, at: GitOptions): number {
  const made = Number(runGit(['log', '-1', '--no-show-signature', '--format=%ct', base], at));
  const written = runGit(['log', '--no-show-signature', '--format=%at', `${base}..${tip}`], at).match(/\d+/g) ?? [];
  return written.some((time) => Number(time) < made) ? 0 : made * 1000;
}

/** An ignored file that is newer than the base may be generated from the change itself. Gives the paths that lost any. */
function withholdNewFiles(base: PrivateCopy, top: string, time: number): string[] {
  const withhold = (name: string): boolean => {
    const inCopy = path.join(base.top, name);
    if (inspect(inCopy)?.isDirectory())
      return listFolder(inCopy).filter((child) => withhold(`${name}/${child}`)).length > 0;
    const isNew = !GENERATED_CONFIG.test(name) && (inspect(path.join(top, name))?.mtimeMs ?? 0) >= time;
    if (isNew) removePath(inCopy);
    return isNew;
  };
  return base.borrowed.filter(withhold);
}

const doubtfulReport = ({tree}: BaseView, doubt: string): BaseReport => ({
  report: {...EMPTY_REPORT, status: null, doubt},
  tree,
});

async function runOnBase(
  hook: RunningHook,
  workspace: PrivateCopy,
  view: BaseView,
  due: {run: TaskRun; cache?: TaskCache}[],
  build: BaseBuilder,
): Promise<BaseReport[]> {
  const base = await fillBaseCopy(hook, workspace, view.changed);
  const {top} = hook.repository;
  const time = timeOfBase(view.commit, workspace.selection.commit ?? 'HEAD', inWorkTree(hook.repository));
  const [withheld] = await base.observe(() => withholdNewFiles(base, top, time));
  const exists = ({folder}: TaskRun): boolean => fs.existsSync(path.resolve(base.cwd, folder));
  const unbuilt = await build(base, due.map(({run}) => run).filter(exists));
  if (unbuilt) return due.map(() => doubtfulReport(view, `"${unbuilt}" failed`));
  const lack = `The base was checked without what is newer than it in ${listSome(withheld)}, so old problems that need those files count as new`;
  const [results, effects] = await base.observe(() =>
    onAllCores(due, async ({run}) => {
      const batch = new Batch(hook, base, [{...run, label: `${run.label}, on the base`}], true);
      const ending = exists(run) ? await batch.runNext() : undefined;
      const report = ending?.failure ? batch.readReport() : EMPTY_REPORT;
      batch.output.release(isDebugging());
      const notes = withheld.length > 0 && {caveat: `${lack}.`, doubt: report.doubt && `${report.doubt}. ${lack}`};
      return {report: {...report, ...notes}, readContext: batch.mayHaveReadContext()};
    }),
  );
  for (const [position, {report, readContext}] of results.entries()) {
    if (!report.doubt) due[position]!.cache?.saveBaseline(effects, report, readContext || base.mayHaveUsedGit());
  }
  const tree = base.storeContent(workspace.scratch);
  return results.map(({report}) => ({report, tree}));
}

async function reportsOnBase(
  hook: RunningHook,
  workspace: PrivateCopy,
  view: BaseView,
  runs: TaskRun[],
  findObstacle: () => string | undefined,
  build: BaseBuilder,
): Promise<BaseReport[]> {
  const entries = runs.map((judged) => {
    const run = {...judged, files: view.namesOnBase(judged.files)};
    const cache = run.task.cache
      ? new TaskCache(hook, workspace, run, contextOf(hook, view.changed, run), view.tree)
      : undefined;
    const hasNoFiles = takesFiles(run.task) && run.files.length === 0;
    const known = hasNoFiles ? EMPTY_REPORT : cache?.findBaseline();
    return {run, cache, known: known && {report: known, tree: view.tree}};
  });
  const due = entries.filter(({known}) => !known);
  const doubt = due.length > 0 && findObstacle();
  if (doubt) return entries.map(({known}) => known ?? doubtfulReport(view, doubt));
  const fresh = due.length > 0 ? await runOnBase(hook, workspace, view, due, build) : [];
  return entries.map(({known}) => known ?? fresh.shift()!);
}

/** These runs went side by side, and so may do that on the base. */
export async function compareWithBases(
  hook: RunningHook,
  workspace: PrivateCopy,
  failedRuns: FailedRun[],
  build: BaseBuilder,
): Promise<Comparison[]> {
  // No base can excuse a report that does not explain its own failure.
  const comparable = failedRuns.filter(({report}) => !report.doubt);
  const bases = new Map(failedRuns.map((failed) => [failed, [] as ComparedBase[]]));
  if (comparable.length > 0) {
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
        comparable.map(({run}) => run),
        () => whyPackagesDiffer(hook, commit, judged, at),
        build,
      );
      for (const [position, {report, tree}] of reports.entries()) {
        bases.get(comparable[position]!)!.push({report, changes: changesSince(tree)});
      }
    }
  }
  const comparisons = failedRuns.map((failed) => compareReports(failed.report, bases.get(failed)!));
  const problems = comparisons.flatMap((comparison) => comparison.problems);
  notePlacesOnDisk(hook, workspace, problems);
  return comparisons;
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
