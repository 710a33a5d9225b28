// The running hook's side of `grunt githooks-run`: --plan, and the results for --report.
import fs from 'node:fs';
import path from 'node:path';
import type {Workspace} from '../workspace/workspace.js';
import type {RunningHook} from '../event/running-hook.js';
import type {Outcome} from '../model/tasks/outcome.js';
import {seenFrom} from '../model/paths.js';
import {planLines} from '../model/tasks/summary.js';
import type {Task} from '../model/tasks/task.js';
import {planRuns} from './run-tasks.js';

/** An entry of the report. */
export interface TaskResult {
  name: string;
  status: Outcome['status'];
  seconds: number;
  /** Relative to the Gruntfile. */
  files: string[];
  cwd?: string;
}

const RESULTS_FILE = 'tasks.jsonl';

export function printPlan(hook: RunningHook, tasks: Task[], workspace: Workspace): void {
  const lines = planLines(planRuns(hook, tasks, workspace), (name) => seenFrom(hook.prefix, name));
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
}

function resultOf({name: hook, prefix, all}: RunningHook, outcome: Outcome): TaskResult {
  const {task, folder, files} = outcome;
  const isRefusedRewrite = 'rewrote' in outcome && outcome.rewrote.length > 0 && (all || !task.fix);
  return {
    name: task.name,
    status: isRefusedRewrite && hook === 'pre-commit' ? 'failed' : outcome.status,
    seconds: 'seconds' in outcome ? outcome.seconds : 0,
    files: files.map((name) => seenFrom(prefix, name)),
    ...(folder !== '.' && {cwd: folder}),
  };
}

export function recordResults(hook: RunningHook, outcomes: Outcome[]): void {
  const folder = hook.byHand?.results;
  if (folder === undefined) return;
  const lines = outcomes.map((outcome) => `${JSON.stringify(resultOf(hook, outcome))}\n`);
  fs.appendFileSync(path.join(folder, RESULTS_FILE), lines.join(''));
}

export function readTaskResults(folder: string): TaskResult[] {
  const file = path.join(folder, RESULTS_FILE);
  const lines = fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n').slice(0, -1) : [];
  return lines.map((line) => JSON.parse(line) as TaskResult);
}
