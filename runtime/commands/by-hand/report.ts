// What a run by hand adds to the hook's own verdict: a summing-up, annotations, and the file of --report.
import fs from 'node:fs';
import path from 'node:path';
import type {HookEvent} from '../../event/running-hook.js';
import {isMessageHook, type RunRequest} from '../../model/config/run-request.js';
import {describeHook} from '../../model/git-hooks.js';
import {explain, Problem} from '../../model/problem.js';
import {CONFIG_FILE} from '../../model/shape.js';
import type {Verdict} from '../../model/tasks/verdict.js';
import {writeFully} from '../../run/output/relay.js';
import {taskResultsOf, type TaskResult} from '../../run/report/results.js';
import {say} from '../../system/console.js';
import {askGit, type GitOptions, type Project} from '../../system/git/git.js';
import {findGruntfile, isStandalone} from '../../system/grunt-project.js';
import {annotationsOf, type Annotation} from '../formats/annotations.js';
import {githubCommands, gitlabReport, sarifReport} from '../formats/ci-formats.js';
import type {MadeUpCall} from './calls.js';

export interface Firing {
  call: MadeUpCall;
  event: HookEvent;
  verdict: Verdict;
}

export const commitLabel = ({commit}: MadeUpCall): string => `${commit?.id.slice(0, 10)} ${commit?.subject}`;

function resultsOf({call, event, verdict: {scripts, outcomes}}: Firing): (TaskResult & {commit?: string})[] {
  const results = [
    ...scripts.map(({name, passed, seconds}): TaskResult => ({
      name,
      status: passed ? 'passed' : 'failed',
      seconds,
      files: [],
    })),
    ...taskResultsOf(event, outcomes),
  ];
  return results.map((result) => ({...result, commit: call.commit?.id}));
}

/** Every task and check is in it, also those that were not started. */
function jsonReport({hook, bindings}: RunRequest, firings: Firing[]): object {
  const results = firings.flatMap(resultsOf);
  const unstarted = bindings
    .flatMap(({checks, tasks}) => [...checks, ...tasks.map(({name}) => name)])
    .filter((name) => !results.some((result) => result.name === name))
    .map((name): TaskResult => ({name, status: 'skipped', seconds: 0, files: []}));
  return {hook, passed: firings.every(({verdict}) => verdict.passed), tasks: [...results, ...unstarted]};
}

function annotationsOfAll(firings: Firing[]): Annotation[] {
  return firings.flatMap(({call, event, verdict}) =>
    annotationsOf(event.name, verdict, !event.all).map((annotation) =>
      call.commit ? {...annotation, message: `${commitLabel(call)}: ${annotation.message}`} : annotation,
    ),
  );
}

export function printAnnotations(firings: Firing[]): void {
  for (const line of githubCommands(annotationsOfAll(firings))) writeFully(1, Buffer.from(`${line}\n`));
}

export function writeReport(file: string, request: RunRequest, {dir, prefix}: Project, firings: Firing[]): void {
  const config = prefix + ((!isStandalone(dir) && findGruntfile(dir)) || CONFIG_FILE);
  const format = {gitlab: gitlabReport, sarif: sarifReport}[request.format!];
  const report = format ? format(annotationsOfAll(firings), config) : jsonReport(request, firings);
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
  {hook, from, to = 'HEAD', all, changed, files, plan}: RunRequest,
  firings: Firing[],
  at: GitOptions,
): string[] | undefined {
  if (firings.length === 0) return [`${to} has no commit that ${from} lacks.`];
  const hasScope = from !== undefined || all || files.length > 0;
  const isAboutIndex = !hasScope && describeHook(hook).subject === 'index' && !isMessageHook(hook);
  // Checks pass on an empty change, which would look like a verdict.
  if ((isAboutIndex || changed) && askGit(['diff', '--cached', '--quiet', '--no-ext-diff'], at) !== undefined) {
    const wider = 'To check every file, use --all. To check a branch, use --from=REF.';
    return changed
      ? ['nothing has changed.', wider]
      : ['nothing is staged.', `To check unstaged work, use --changed. ${wider}`];
  }
  const hasChecked = firings.flatMap(resultsOf).some(({status}) => status !== 'skipped');
  return hasChecked || plan ? undefined : ['no task or check was due.', '--plan shows why.'];
}

export function sumUp(request: RunRequest, firings: Firing[], at: GitOptions): void {
  const refused = firings.filter(({verdict}) => !verdict.passed).map(({call}) => call);
  if (refused.some(({commit}) => commit)) {
    say(`${request.hook} refused ${refused.length} of ${firings.length} commits:`, ...refused.map(commitLabel));
  }
  const [cause, ...fix] = (refused.length === 0 && whyNothing(request, firings, at)) || [];
  if (cause) say(`${request.hook} had nothing to check: ${cause}`, ...fix);
}
