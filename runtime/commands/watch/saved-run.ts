// Starts the installed pre-commit's cached tasks on one snapshot of the work, in a process that can be ended at any time.
import childProcess from 'node:child_process';
import {Problem} from '../../model/problem.js';
import {ownCommand} from '../../model/wording.js';
import type {Project} from '../../system/git/git.js';
import type {WorkSnapshot} from '../../system/git/snapshot.js';
import {IS_WINDOWS, posixShell, spawnArguments} from '../../system/platform.js';
import type {HookConfig} from '../../model/config/hook-config.js';
import {findPreCommit, preCommitLine} from '../installed-hook.js';

export interface SavedRun {
  /** Gives true if it was ended before it had a verdict. */
  ended: Promise<boolean>;
  cancel(): void;
}

export function installedPreCommit(project: Project): {home: string; steps: HookConfig[]} {
  const installed = findPreCommit(project);
  if (installed.steps.some(({runsAhead}) => runsAhead)) return installed;
  throw new Problem(
    'the installed pre-commit has no cached task, so there is nothing to run after a save.',
    `Set \`cache: true\` on its tasks, and run \`${ownCommand('install')}\`.`,
  );
}

export function startSavedRun(project: Project, {at}: WorkSnapshot, isUrgent: boolean): SavedRun {
  const command = isUrgent ? 'after-save' : 'after-interruption';
  const line = preCommitLine(project, installedPreCommit(project).home, command);
  // In a group of its own, Ctrl-Z does not freeze it while it has the private copy.
  const options: childProcess.SpawnOptions = {...at, stdio: ['pipe', 'inherit', 'inherit'], detached: !IS_WINDOWS};
  const child = childProcess.spawn(...spawnArguments(posixShell(), ['-c', line], options));
  return {
    ended: new Promise((resolve, reject) => child.on('error', reject).on('exit', (status) => resolve(status === 143))),
    cancel: () => void child.stdin?.destroy(),
  };
}
