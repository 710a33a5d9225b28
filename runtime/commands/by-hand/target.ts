// Runs one target of a hook by hand. It takes the place of HOOK.sh, and adds --only, --plan and --report.
import {changedFilesOf} from '../../event/changes.js';
import {isRelevant} from '../../event/relevance.js';
import type {RunningHook} from '../../event/running-hook.js';
import {selectionsOf} from '../../event/selection.js';
import type {Script} from '../../install/scripts/fill-template.js';
import {judgesIndex, onlyRunsTasks} from '../../install/scripts/gates.js';
import {isUpdateScript, type Rendered} from '../../install/scripts/render.js';
import {callsTaskRunner, isPlainTaskRun} from '../../install/scripts/script-files.js';
import {tasksNamed} from '../../model/config/hook-config.js';
import {seenFrom} from '../../model/paths.js';
import type {Skipped, TaskRun} from '../../model/tasks/outcome.js';
import {skipNotice, skipReason, type Skip} from '../../model/tasks/skip.js';
import {planLines} from '../../model/tasks/summary.js';
import {runHookTasks} from '../../run/pipeline.js';
import {resultOf, type TaskResult} from '../../run/report/results.js';
import {reportError} from '../../run/report/verdict.js';
import {planRuns} from '../../run/run-tasks.js';
import {say} from '../../system/console.js';
import type {ScriptStarter} from './script.js';

export interface TargetRun {
  hook: RunningHook;
  target: Rendered;
  /** From --plan. */
  isPlan: boolean;
  startScript: ScriptStarter;
}

export interface PartResult {
  passed: boolean;
  results: TaskResult[];
}

const NOT_RUN: PartResult = {passed: true, results: []};

export function joinResults(parts: PartResult[]): PartResult {
  return {passed: parts.every(({passed}) => passed), results: parts.flatMap(({results}) => results)};
}

/** For a hook, a target or a check. It says so if the name is skipped. */
export function announceSkip(skips: Skip[], name: string): boolean {
  const skip = skips.find((each) => each.name === name);
  if (skip) say(skipNotice(name, skipReason(skip)));
  return skip !== undefined;
}

async function plansOf(hook: RunningHook): Promise<(TaskRun | Skipped)[]> {
  const tasks = tasksNamed(hook.config, hook.config.words);
  const changes = await Promise.all(selectionsOf(hook).map((selection) => changedFilesOf(hook, selection)));
  return changes.flatMap((changed) => planRuns(hook, tasks, changed, hook.dir));
}

/** What the gates of HOOK.sh ask, less those on rebases and trust. */
async function isTemplateDue(hook: RunningHook, script: Script): Promise<boolean> {
  if (isUpdateScript(script)) return true;
  if (!(await isRelevant(hook))) return false;
  if (onlyRunsTasks(script)) return (await plansOf(hook)).some((entry) => !('reason' in entry) || entry.isNotable);
  if (!judgesIndex(hook.name) || !script.skipWhen.includes('nothing-staged')) return true;
  return (await changedFilesOf(hook, selectionsOf(hook)[0]!)).changes.length > 0;
}

/** For a script that has one result: a check, or a template that runs no tasks, which is named after its target. */
function runWholeScript({hook, target, isPlan, startScript}: TargetRun, script: Script, check?: string): PartResult {
  const name = check ?? hook.config.target;
  const {only} = hook.byHand!;
  if ((only.length > 0 && !only.includes(name)) || announceSkip(hook.skips, name)) return NOT_RUN;
  if (isPlan) {
    console.log(`githooks: would run the ${check ? 'check' : 'template of'} "${name}".`);
    return NOT_RUN;
  }
  const start = Date.now();
  const {passed} = startScript(hook, target, script, check);
  const seconds = (Date.now() - start) / 1000;
  return {passed, results: [{name, status: passed ? 'passed' : 'failed', seconds, files: []}]};
}

async function runTemplate(run: TargetRun, script: Script): Promise<PartResult> {
  const {hook, target} = run;
  // An edited template may do more than run tasks, so --plan never starts one.
  if (run.isPlan && callsTaskRunner(script)) {
    for (const line of planLines(await plansOf(hook), (name) => seenFrom(hook.prefix, name))) console.log(line);
    return NOT_RUN;
  }
  if (!(await isTemplateDue(hook, script))) return NOT_RUN;
  if (!callsTaskRunner(script)) return runWholeScript(run, script);
  if (!isPlainTaskRun(target, script)) return run.startScript(hook, target, script);
  const {passed, outcomes} = await runHookTasks(hook);
  return {passed, results: outcomes.map((outcome) => resultOf(hook, outcome))};
}

/** Every check runs. Templates run only while nothing has failed. */
export async function runTarget(run: TargetRun): Promise<PartResult> {
  const {binding, checks, templates} = run.target;
  if (announceSkip(run.hook.skips, binding.target)) return NOT_RUN;
  const parts = checks.map((script, position) => runWholeScript(run, script, binding.checks[position]));
  try {
    for (const script of templates) if (joinResults(parts).passed) parts.push(await runTemplate(run, script));
  } catch (error) {
    reportError(run.hook, error);
    parts.push({passed: false, results: []});
  }
  return joinResults(parts);
}
