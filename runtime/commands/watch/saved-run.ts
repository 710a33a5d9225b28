// Starts the installed pre-commit's cached tasks on one snapshot of the work, in a process that can be ended at any time.
import childProcess from 'node:child_process';
import {Problem} from '../../model/problem.js';
import {ownCommand} from '../../model/wording.js';
import type {Project} from '../../system/git/git.js';
import type {WorkSnapshot} from '../../system/git/snapshot.js';
import {IS_WINDOWS, posixShell, spawnArguments} from '../../system/platform.js';
import {homeOf, manifestOf, slotsOf} from '../../system/store.js';
import type {HookConfig} from '../../model/config/hook-config.js';
import {shellPrelude} from '../by-hand/script.js';

export interface SavedRun {
  /** Gives true if it was ended before it had a verdict. */
  ended: Promise<boolean>;
  cancel(): void;
}

const isOfCommit = ({hook}: HookConfig): boolean => hook === 'pre-commit';

/** As the launcher finds it: this worktree's installation, or else the main one's. */
export function installedPreCommit({repository, prefix}: Project): {home: string; steps: HookConfig[]; first: number} {
  const homes = [repository.gitDir, repository.commonDir].flatMap((gitDir) =>
    slotsOf(gitDir).map((slot) => homeOf(gitDir, slot, prefix)),
  );
  const home = homes.find((each) => manifestOf(each)?.steps.some(isOfCommit));
  if (!home) throw new Problem('no pre-commit hook is installed here.', `Run \`${ownCommand('install')}\`.`);
  const {steps} = manifestOf(home)!;
  const first = steps.findIndex((step) => isOfCommit(step) && step.runsAhead);
  if (first >= 0) return {home, first, steps: steps.filter(isOfCommit)};
  throw new Problem(
    'the installed pre-commit has no cached task, so there is nothing to run after a save.',
    `Set \`cache: true\` on its tasks, and run \`${ownCommand('install')}\`.`,
  );
}

/** It goes through sh as a hook does, and so gets the same Node and PATH. */
export function startSavedRun(project: Project, {at}: WorkSnapshot, isUrgent: boolean): SavedRun {
  const {home, first} = installedPreCommit(project);
  const lines = [
    ...shellPrelude(project, {home, hook: 'pre-commit', step: String(first)}),
    `githooks_read_skips; githooks_enter; githooks_exec_cli saved ${isUrgent ? 'urgent' : 'patient'}`,
  ];
  // In a group of its own, Ctrl-Z does not freeze it while it has the private copy.
  const options: childProcess.SpawnOptions = {...at, stdio: ['pipe', 'inherit', 'inherit'], detached: !IS_WINDOWS};
  const child = childProcess.spawn(...spawnArguments(posixShell(), ['-c', lines.join('\n')], options));
  return {
    ended: new Promise((resolve, reject) => child.on('error', reject).on('exit', (status) => resolve(status === 143))),
    cancel: () => void child.stdin?.destroy(),
  };
}
