// Reads hooks/data/update.json from the disk.
import fs from 'node:fs';
import path from 'node:path';
import type {HookEvent} from '../event/running-hook.js';
import {Problem} from '../model/problem.js';
import {parseWatches, WATCH_FILE, type Watch} from '../model/config/watch-list.js';
import {ownCommand} from '../model/wording.js';
import {readText} from '../system/files.js';
import {hasScaffold} from '../system/grunt-project.js';
import {WATCHES} from '../system/store.js';
import {jobsOf, type Job} from './records.js';
import {loadInstalledWatches} from './state.js';

export function readWatches(dir: string, prefix: string): Watch[] {
  const file = path.join(dir, WATCH_FILE);
  if (!fs.existsSync(file)) throw new Problem(`${WATCH_FILE} is missing.`, 'Restore it, or run `yo githooks` again.');
  return parseWatches(readText(file, WATCH_FILE), prefix);
}

/** A branch from before the hooks were set up goes by the list that was installed. */
export function currentJobs({dir, prefix, home}: HookEvent): Job[] {
  if (hasScaffold(dir)) return jobsOf(readWatches(dir, prefix), prefix);
  const installed = loadInstalledWatches(home);
  if (!installed && fs.existsSync(path.join(home, WATCHES))) {
    throw new Problem(
      `${path.join(home, WATCHES)} is damaged.`,
      `Run \`${ownCommand('install')}\` on a branch that has hooks/.`,
    );
  }
  return jobsOf(installed ?? [], prefix);
}
