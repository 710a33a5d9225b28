// Tells the update hook what an install has made current.
import path from 'node:path';
import {Problem} from '../model/problem.js';
import {jobsOf} from '../sync/records.js';
import {settle, unsettle} from '../sync/settled.js';
import {hooksDigest, recordInstall, saveHooksRecord} from '../sync/state.js';
import {lineToType} from '../sync/update-command.js';
import {readWatches} from '../sync/watch-file.js';
import {say} from '../system/console.js';
import {writeIfChanged} from '../system/files.js';
import type {Project} from '../system/git/git.js';
import {removeDrafts, stateFolder, WATCHES} from '../system/store.js';
import type {FrontEnd} from './front-end.js';

function recordDependencies(frontEnd: FrontEnd, project: Project, home: string): void {
  const watches = readWatches(project.dir, project.prefix);
  writeIfChanged(path.join(home, WATCHES), JSON.stringify(watches));
  const jobs = jobsOf(watches, project.prefix);
  const assumed = recordInstall(project, jobs);
  settle(project, jobs);
  if (assumed.length === 0) return;
  frontEnd.print('From now on these run when their files change. If you have not run them here yet, do:');
  for (const job of assumed) frontEnd.print(`  ${lineToType(project, job)}`);
}

export function recordState(frontEnd: FrontEnd, project: Project, home: string, pathspecs: string[]): void {
  removeDrafts(stateFolder(project));
  saveHooksRecord(project, {pathspecs, digest: hooksDigest(project, pathspecs)});
  try {
    recordDependencies(frontEnd, project, home);
  } catch (error) {
    // The other hooks are in place, and must not wait for this file.
    if (!(error instanceof Problem)) throw error;
    unsettle(project);
    say(error.message, 'Dependencies will not be updated until then.');
  }
}
