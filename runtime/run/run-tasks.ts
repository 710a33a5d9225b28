// Runs a hook's tasks, in order or side by side.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type {Workspace} from '../copy/workspace.js';
import type {RunningHook} from '../event/running-hook.js';
import {Problem} from '../model/problem.js';
import {quoteSh} from '../model/quote.js';
import {isSkipped, skipNotice} from '../model/skip.js';
import {say} from '../system/console.js';
import {readJson, removePath} from '../system/files.js';
import {findGruntfile, findPackage, searchPath} from '../system/grunt-project.js';
import {createRelay, replayFile, writeFully} from './output.js';
import {finishProcess, startShell, takeWorker, type GruntEvent, type GruntJob} from './task-process.js';
import {excuseOldBranch, reportVerdict, type TaskResult} from './verdict.js';

interface Run {
  hook: RunningHook;
  workspace: Workspace;
  env: Record<string, string>;
  /** Words among the task names that are really options, as in 'test --force'. */
  flags: string[];
  scratch: string;
}

const isScript = ({name}: TaskResult): boolean => name.startsWith('npm:');
const isWaiting = ({status}: TaskResult): boolean => status === 'not run';
const isFault = ({status}: TaskResult): boolean => status === 'failed' || status === 'missing';
const secondsSince = (start: number): number => (Date.now() - start) / 1000;

async function runInShell(
  {hook, workspace, env}: Run,
  line: string,
  tasks: TaskResult[],
  spool?: number,
): Promise<void> {
  const start = Date.now();
  const child = startShell(line, workspace.cwd, env, spool);
  const passed = await finishProcess(child, hook.stdin, workspace, hook.repository.top);
  for (const task of tasks) Object.assign(task, {status: passed ? 'passed' : 'failed', seconds: secondsSince(start)});
}

/** One Grunt process runs them all, as `grunt a b` would. It may leave later ones waiting. */
async function runInGrunt({hook, workspace, env, flags}: Run, tasks: TaskResult[], spool?: number): Promise<void> {
  const gruntfile = findGruntfile(workspace.cwd);
  if (!gruntfile) return void (tasks[0]!.status = 'missing');

  const child = takeWorker(hook, [quoteSh(flags), hook.step.args ?? ''].join(' ').trim(), spool);
  let current = tasks[0]!;
  let start = Date.now();
  let missing: string | undefined;
  let partial = '';
  child.stdio[3]!.on('data', (chunk: Buffer) => {
    const lines = (partial + String(chunk)).split('\n');
    partial = lines.pop()!;
    for (const event of lines.map((line) => JSON.parse(line) as GruntEvent)) {
      if ('missing' in event) missing ??= event.missing;
      else if ('running' in event)
        current.culprit = event.running.startsWith('githooks-reached') ? undefined : event.running;
      else if (event.reached > 0 && event.reached < tasks.length) {
        Object.assign(current, {status: 'passed', seconds: secondsSince(start)});
        [current, start] = [tasks[event.reached]!, Date.now()];
      }
    }
  });

  const names = tasks.map(({name}) => name);
  const job: GruntJob = {cwd: workspace.cwd, env, gruntfile: path.join(workspace.cwd, gruntfile), tasks: names};
  const passed = await finishProcess(child, JSON.stringify(job), workspace, hook.repository.top);
  if (passed || missing === undefined) {
    Object.assign(current, {status: passed ? 'passed' : 'failed', seconds: secondsSince(start)});
  } else {
    // Grunt looks up every name before it runs the first.
    Object.assign(tasks.find((task) => isWaiting(task) && task.name === missing) ?? current, {
      status: 'missing',
      culprit: missing,
    });
  }
}

/** Runs the first task, and with it as many of the others as can share its process. */
async function runBatch(run: Run, waiting: TaskResult[], spool?: number): Promise<void> {
  const {hook, workspace} = run;
  const first = waiting[0]!;
  const end = waiting.findIndex(isScript);
  const batch = end === -1 ? waiting : waiting.slice(0, Math.max(end, 1));

  if (isScript(first)) {
    const script = first.name.slice('npm:'.length);
    const scripts = readJson<{scripts?: object}>(path.join(workspace.cwd, 'package.json'))?.scripts ?? {};
    if (Object.hasOwn(scripts, script)) await runInShell(run, `npm run -- ${quoteSh(script)}`, batch, spool);
    else first.status = 'missing';
  } else if (hook.step.command === undefined) {
    await runInGrunt(run, batch, spool);
  } else {
    const words = [...batch.map(({name}) => name).filter(Boolean), ...run.flags];
    await runInShell(run, [hook.step.command, quoteSh(words), hook.step.args].join(' '), batch, spool);
  }
  for (const task of batch.filter(({status}) => status === 'missing')) excuseOldBranch(hook, workspace, task);
}

async function inOrder(run: Run, results: TaskResult[]): Promise<void> {
  while (results.some(isWaiting) && !results.some(isFault)) await runBatch(run, results.filter(isWaiting));
}

async function sideBySide(run: Run, results: TaskResult[]): Promise<void> {
  const queue = results.filter(isWaiting);
  const lane = async (_: unknown, position: number): Promise<void> => {
    for (let task; (task = queue.shift());) {
      const file = path.join(run.scratch, `output-${position}`);
      const spool = fs.openSync(file, 'w');
      await runBatch(run, [task], spool).finally(() => fs.closeSync(spool));
      replayFile(
        file,
        createRelay((bytes) => writeFully(1, bytes), run.workspace.top, run.hook.repository.top),
      );
    }
  };
  // Tasks that fix files take turns, since any two might rewrite the same one.
  const lanes = run.hook.step.fix ? 1 : os.availableParallelism();
  await Promise.all(Array.from({length: lanes}, lane));
}

function assertInstalled(hook: RunningHook): void {
  if (!fs.existsSync(hook.dir)) {
    throw new Problem(
      `its tasks run in ${hook.dir}, which is gone.`,
      'Restore that folder, or run `grunt githooks --dest` again from the new one.',
    );
  }
  if (!findPackage(hook.dir, 'grunt')) {
    throw new Problem(`Grunt is not installed in ${hook.dir}.`, 'Run `npm install` there.');
  }
}

export async function runTaskList(hook: RunningHook, words: string[], workspace: Workspace): Promise<boolean> {
  if (!hook.foreign && !findGruntfile(hook.dir) && !findGruntfile(workspace.cwd)) {
    say(`${hook.name} ran no tasks: this branch has no ${hook.prefix}Gruntfile.`);
    return true;
  }
  const names = words.filter((word) => !word.startsWith('-'));
  if (names.length === 0) names.push(hook.step.command === undefined ? 'default' : '');
  const results = names.map((name): TaskResult => ({name, status: isSkipped(name) ? 'skipped' : 'not run'}));
  for (const {name} of results.filter((task) => !isWaiting(task))) say(skipNotice(name));
  if (!results.some(isWaiting)) return true;
  assertInstalled(hook);

  const scratch = workspace.scratch ?? fs.mkdtempSync(path.join(os.tmpdir(), 'githooks-'));
  const cleanUp = (): void => (workspace.scratch ? undefined : removePath(scratch));
  process.on('exit', cleanUp);
  const env = {
    GITHOOKS_CONTEXT: path.join(scratch, 'context.json'),
    GITHOOKS_CHANGED: path.join(scratch, 'changed.json'),
    PATH: searchPath(workspace.cwd),
    PWD: workspace.cwd,
  };
  fs.writeFileSync(
    env.GITHOOKS_CONTEXT,
    JSON.stringify({hook: hook.name, args: hook.args, stdin: hook.stdin, files: workspace.files}),
  );
  fs.writeFileSync(env.GITHOOKS_CHANGED, JSON.stringify({top: workspace.top, changed: workspace.changed}));

  const run = {hook, workspace, env, scratch, flags: words.filter((word) => word.startsWith('-'))};
  await (hook.step.parallel && names.length > 1 ? sideBySide : inOrder)(run, results);
  reportVerdict(hook, workspace, results, results.filter(isFault));
  return hook.step.preventExit || !results.some(isFault);
}
