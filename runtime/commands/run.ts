// `grunt githooks-run:HOOK`: runs one hook as the Gruntfile has it now, installed or not.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type {Grunt} from '../adapters/grunt/api.js';
import {byHandScript, readScriptResults} from '../install/by-hand.js';
import {resolveDestination} from '../install/launchers/destination.js';
import {buildHookSet} from '../install/scripts/hook-set.js';
import {requestOf, requireRepository} from '../install/installations.js';
import {readBindings, validateBinding} from '../model/config/bindings.js';
import {describeHook} from '../model/git-hooks.js';
import {explain, Problem} from '../model/problem.js';
import {isMessageHook, runRequestOf, type RunRequest} from '../model/config/run-request.js';
import {readTaskResults, type TaskResult} from '../run/by-hand.js';
import {say} from '../system/console.js';
import {temporaryFolder} from '../system/files.js';
import {askGit, cleanEnv, type GitOptions, type Project} from '../system/git/git.js';
import {posixShell} from '../system/platform.js';
import {activateSet, projectKey} from '../system/store.js';
import {callsOf, type MadeUpCall} from './run-calls.js';

interface Firing {
  call: MadeUpCall;
  passed: boolean;
  results: TaskResult[];
}

function fireHook({hook, only, plan}: RunRequest, {repository}: Project, home: string, call: MadeUpCall): Firing {
  const results = fs.mkdtempSync(path.join(path.dirname(home), 'results-'));
  const messageFile = `${results}.message`;
  if (call.message !== undefined) fs.writeFileSync(messageFile, call.message);
  if (call.commit && plan) console.log(commitLabel(call));

  const script = byHandScript(
    {hook, home, stdin: call.stdin, repository},
    {from: call.from, to: call.to, only, plan, results},
  );
  const args = call.message === undefined ? call.args : [messageFile];
  const {status} = childProcess.spawnSync(
    posixShell(),
    ['-c', script, path.join(repository.commonDir, 'hooks', hook), ...args],
    {
      cwd: repository.top,
      env: cleanEnv(),
      stdio: ['ignore', 'inherit', 'inherit'],
    },
  );
  const ofScripts = readScriptResults(results).map((result) => ({...result, files: []}));
  return {call, passed: status === 0, results: [...ofScripts, ...readTaskResults(results)]};
}

function fireAll(request: RunRequest, project: Project, calls: MadeUpCall[]): Firing[] {
  const set = buildHookSet(project, resolveDestination(project, true, undefined, false), request.bindings);
  const home = path.join(temporaryFolder(), projectKey(project.prefix));
  activateSet(home, set);
  return calls.map((call) => fireHook(request, project, home, call));
}

const commitLabel = ({commit}: MadeUpCall): string => `${commit?.id.slice(0, 10)} ${commit?.subject}`;

/** Every task and check is in it, also those that sh did not start. */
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
  {hook, from, to = 'HEAD', all, plan}: RunRequest,
  firings: Firing[],
  at: GitOptions,
): string[] | undefined {
  if (firings.length === 0) return [`${to} has no commit that ${from} lacks.`];
  const isAboutIndex = from === undefined && !all && describeHook(hook).subject === 'index' && !isMessageHook(hook);
  // Checks pass on an empty change, which would look like a verdict.
  if (isAboutIndex && askGit(['diff', '--cached', '--quiet', '--no-ext-diff'], at) !== undefined) {
    return ['nothing is staged.', 'To check every file, add --all. To check a branch, add --from=REF.'];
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

export function runByHand(grunt: Grunt, hook: string | undefined, given: string[]): boolean {
  const project = requireRepository(requestOf(grunt));
  const configured = readBindings(grunt.config.get('githooks'));
  const request = runRequestOf(hook === undefined ? [] : [hook, ...given], process.argv.slice(2), configured);
  // A Gruntfile may set this for itself.
  request.all ||= request.from === undefined && Boolean(grunt.option('all'));
  for (const binding of request.bindings)
    validateBinding(binding, project.prefix).forEach((warning) => grunt.log.error(warning));

  const at = {cwd: project.repository.top, env: cleanEnv()};
  const firings = fireAll(request, project, callsOf(request, at));
  sumUpFirings(request, firings, at);
  if (request.report !== undefined) writeReport(path.resolve(request.report), reportOf(request, firings));
  return firings.every(({passed}) => passed);
}
