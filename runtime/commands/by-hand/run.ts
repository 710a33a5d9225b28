// `run HOOK`: runs one hook as the config has it now, installed or not.
import fs from 'node:fs';
import path from 'node:path';
import {argumentsOf, type HookEvent} from '../../event/running-hook.js';
import {runHook} from '../../hook/run-hook.js';
import type {FrontEnd} from '../../install/front-end.js';
import {requestOf, requireRepository} from '../../install/installations.js';
import {resolveDestination} from '../../install/launchers/destination.js';
import {buildHookSet} from '../../install/scripts/hook-set.js';
import {validateBinding} from '../../model/config/bindings.js';
import type {RunRequest} from '../../model/config/run-request.js';
import {foregroundClaim} from '../../run/background.js';
import {say} from '../../system/console.js';
import {temporaryFolder} from '../../system/files.js';
import {cleanEnv, runGit, type Project} from '../../system/git/git.js';
import {leftOutNotice, snapshotWork, type WorkSnapshot} from '../../system/git/snapshot.js';
import {WRITE_TREE} from '../../system/git/user-index.js';
import {stopOnSignals} from '../../system/processes/task-processes.js';
import {activateSet, projectKey} from '../../system/store.js';
import {callsOf, type MadeUpCall} from './calls.js';
import {commitLabel, sumUp, writeReport, type Firing} from './report.js';

function installInTemporaryFolder(project: Project, {bindings}: RunRequest): Pick<HookEvent, 'home' | 'set'> {
  const home = path.join(temporaryFolder(), projectKey(project.prefix));
  const set = buildHookSet(project, resolveDestination(project, true, undefined, false), bindings);
  activateSet(home, set);
  return {home, set: set.name};
}

function messageFile(message: string): string {
  const file = path.join(temporaryFolder(), 'message');
  fs.writeFileSync(file, message);
  return file;
}

async function fireAll(
  request: RunRequest,
  project: Project,
  calls: MadeUpCall[],
  work?: WorkSnapshot,
): Promise<Firing[]> {
  const {hook: name, changed, only, plan} = request;
  const {top, commonDir} = project.repository;
  const place = {...project, ...installInTemporaryFolder(project, request), start: top, foreign: false};
  const firings: Firing[] = [];
  for (const call of calls) {
    const {from, to, args, stdin, message} = call;
    const event: HookEvent = {
      ...place,
      ...argumentsOf(name, message === undefined ? args : [messageFile(message)], top),
      ...{name, stdin, launcher: path.join(commonDir, 'hooks', name), all: Boolean(from && !to)},
      byHand: {from, to, changed, only, plan},
    };
    if (call.commit && plan) console.log(commitLabel(call));
    const verdict = await runHook(event);
    // A fixer's result is cached only for the text that it was given, and the commit will give it the fixed one.
    if (work && verdict.passed && runGit(WRITE_TREE, work.at).trim() !== work.tree)
      await runHook({...event, ahead: {claim: foregroundClaim(event, [])}});
    firings.push({call, event, verdict});
  }
  return firings;
}

export async function runByHand(frontEnd: FrontEnd, request: RunRequest): Promise<boolean> {
  const project = requireRepository(requestOf(frontEnd));
  for (const binding of request.bindings) validateBinding(binding, project.prefix).forEach(frontEnd.warn);

  const {repository} = project;
  stopOnSignals();
  const work = request.changed ? await snapshotWork(repository, temporaryFolder()) : undefined;
  if (work?.leftOut.length) say(...leftOutNotice(work.leftOut));
  // Git's variables may name another index. The generator's trial keeps its commits among objects of its own.
  const {GIT_OBJECT_DIRECTORY} = process.env;
  const at = work?.at ?? {cwd: repository.top, env: {...cleanEnv(), GIT_OBJECT_DIRECTORY}};
  const calls = callsOf(request, at);
  // Grunt may have other tasks to run after this one.
  const outer = process.env;
  process.env = {...at.env};
  const firings = await fireAll(request, project, calls, work).finally(() => (process.env = outer));
  sumUp(request, firings, at);
  if (request.report !== undefined) writeReport(path.resolve(request.report), request, firings);
  return firings.every(({verdict}) => verdict.passed);
}
