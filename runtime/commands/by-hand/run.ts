// `grunt githooks-run:HOOK`: runs one hook as the Gruntfile has it now, installed or not.
import fs from 'node:fs';
import path from 'node:path';
import {withAbsolutePaths, type RunningHook} from '../../event/running-hook.js';
import type {FrontEnd} from '../../install/front-end.js';
import {requestOf, requireRepository} from '../../install/installations.js';
import {configOf} from '../../install/scripts/gates.js';
import {renderTarget} from '../../install/scripts/hook-set.js';
import {validateBinding} from '../../model/config/bindings.js';
import {isMessageHook, type RunRequest} from '../../model/config/run-request.js';
import {describeHook} from '../../model/git-hooks.js';
import {explain, Problem} from '../../model/problem.js';
import {skipsOf} from '../../model/tasks/skip.js';
import {withMark} from '../../model/variables.js';
import {leavePasses} from '../../run/ahead.js';
import {foregroundClaim} from '../../run/background.js';
import type {TaskResult} from '../../run/report/results.js';
import {say} from '../../system/console.js';
import {temporaryFolder} from '../../system/files.js';
import {askGit, cleanEnv, runGit, type GitOptions, type Project, type Repository} from '../../system/git/git.js';
import {WRITE_TREE} from '../../system/git/user-index.js';
import {leftOutNotice, snapshotWork, type WorkSnapshot} from '../../system/git/snapshot.js';
import {withOwnerMark} from '../../system/processes/runs.js';
import {stopOnSignals} from '../../system/processes/task-processes.js';
import {callsOf, type MadeUpCall} from './calls.js';
import {scriptStarter} from './script.js';
import {announceSkip, joinResults, runTarget, type PartResult} from './target.js';

interface Firing extends PartResult {
  call: MadeUpCall;
}

function argumentsOfCall({args, message}: MadeUpCall, {hook}: RunRequest, top: string): string[] {
  if (message === undefined) return withAbsolutePaths(hook, args, top);
  const file = path.join(temporaryFolder(), 'message');
  fs.writeFileSync(file, message);
  return [file];
}

/** A fixer has a pass only for the text that it was given, and the commit will give it the fixed one. */
async function passOnFixedText(hooks: RunningHook[], {tree, at}: WorkSnapshot): Promise<void> {
  if (runGit(WRITE_TREE, at).trim() !== tree) await leavePasses(hooks, foregroundClaim(hooks[0]!));
}

async function fireAll(
  request: RunRequest,
  project: Project,
  calls: MadeUpCall[],
  work?: WorkSnapshot,
): Promise<Firing[]> {
  const {hook: name, bindings, changed, only, plan: isPlan} = request;
  const {top} = project.repository;
  const skips = skipsOf(process.env.GITHOOKS_SKIP, askGit(['config', '--get-all', 'githooks.skip'], {cwd: top}));
  const targets = announceSkip(skips, name) ? [] : bindings.map((binding, at) => renderTarget(project, binding, at));
  const startScript = scriptStarter(project, bindings);
  const place = {...project, foreign: false, start: top, home: temporaryFolder(), set: ''};

  const firings: Firing[] = [];
  for (const call of calls) {
    const {from, to, stdin} = call;
    const event = {name, stdin, skips, args: argumentsOfCall(call, request, top), all: Boolean(from && !to)};
    if (call.commit && isPlan) console.log(commitLabel(call));
    const hooks = targets.map((target) => ({
      ...place,
      ...event,
      config: configOf(target),
      byHand: {from, to, changed, only},
    }));
    const parts: PartResult[] = [];
    for (const [position, target] of targets.entries()) {
      parts.push(await runTarget({hook: hooks[position]!, target, isPlan, startScript}));
      if (!parts.at(-1)!.passed && describeHook(name).refuses) break;
    }
    if (work && joinResults(parts).passed) await passOnFixedText(hooks, work);
    firings.push({call, ...joinResults(parts)});
  }
  return firings;
}

/** The mark keeps a task's own commit from firing the hook. */
async function asHook<Result>(
  hook: string,
  {commonDir}: Repository,
  env: NodeJS.ProcessEnv,
  work: () => Promise<Result>,
): Promise<Result> {
  const before = process.env;
  process.env = withMark(withOwnerMark(env), `${hook} ${commonDir}`);
  try {
    return await work();
  } finally {
    process.env = before;
  }
}

const commitLabel = ({commit}: MadeUpCall): string => `${commit?.id.slice(0, 10)} ${commit?.subject}`;

/** Every task and check is in it, also those that were not started. */
function reportOf({hook, bindings}: RunRequest, firings: Firing[]): object {
  const results = firings.flatMap(({call, results}) => results.map((result) => ({...result, commit: call.commit?.id})));
  const unstarted = bindings
    .flatMap(({checks, tasks}) => [...checks, ...tasks.map(({name}) => name)])
    .filter((name) => !results.some((result) => result.name === name))
    .map((name): TaskResult => ({name, status: 'skipped', seconds: 0, files: []}));
  return {hook, passed: firings.every(({passed}) => passed), tasks: [...results, ...unstarted]};
}

function writeReport(file: string, report: object): void {
  try {
    fs.mkdirSync(path.dirname(file), {recursive: true});
    fs.writeFileSync(file, `${JSON.stringify(report, null, 2)}\n`);
  } catch (error) {
    throw new Problem(
      `could not write the report: ${explain(error)}`,
      'Give --report the path of a file that can be written.',
    );
  }
}

/** Undefined if it has checked something. */
function whyNothing(
  {hook, from, to = 'HEAD', all, changed, plan}: RunRequest,
  firings: Firing[],
  at: GitOptions,
): string[] | undefined {
  if (firings.length === 0) return [`${to} has no commit that ${from} lacks.`];
  const isAboutIndex = from === undefined && !all && describeHook(hook).subject === 'index' && !isMessageHook(hook);
  // Checks pass on an empty change, which would look like a verdict.
  if ((isAboutIndex || changed) && askGit(['diff', '--cached', '--quiet', '--no-ext-diff'], at) !== undefined) {
    const wider = 'To check every file, use --all. To check a branch, use --from=REF.';
    return changed
      ? ['nothing has changed.', wider]
      : ['nothing is staged.', `To check unstaged work, use --changed. ${wider}`];
  }
  const hasChecked = firings.some(({results}) => results.some(({status}) => status !== 'skipped'));
  return hasChecked || plan ? undefined : ['no task or check was due.', '--plan shows why.'];
}

function sumUpFirings(request: RunRequest, firings: Firing[], at: GitOptions): void {
  const refused = firings.filter(({passed}) => !passed).map(({call}) => call);
  if (refused.some(({commit}) => commit)) {
    say(`${request.hook} refused ${refused.length} of ${firings.length} commits:`, ...refused.map(commitLabel));
  }
  const [cause, ...fix] = (refused.length === 0 && whyNothing(request, firings, at)) || [];
  if (cause) say(`${request.hook} had nothing to check: ${cause}`, ...fix);
}

export async function runByHand(frontEnd: FrontEnd, request: RunRequest): Promise<boolean> {
  const project = requireRepository(requestOf(frontEnd));
  for (const binding of request.bindings) validateBinding(binding, project.prefix).forEach(frontEnd.warn);

  const {repository} = project;
  stopOnSignals();
  const work = request.changed ? await snapshotWork(repository, temporaryFolder()) : undefined;
  if (work?.leftOut.length) say(...leftOutNotice(work.leftOut));
  // Git's variables may name another index.
  const at = work?.at ?? {cwd: repository.top, env: cleanEnv()};
  const calls = callsOf(request, at);
  const firings = await asHook(request.hook, repository, at.env!, () => fireAll(request, project, calls, work));
  sumUpFirings(request, firings, at);
  if (request.report !== undefined) writeReport(path.resolve(request.report), reportOf(request, firings));
  return firings.every(({passed}) => passed);
}
