// Starts the installed pre-commit's cached tasks on one snapshot of the work, in a process that can be ended at any time.
import childProcess from 'node:child_process';
import {VERSION} from '../../model/formats.js';
import {Problem} from '../../model/problem.js';
import {quoteSh} from '../../model/quote.js';
import {ownCommand} from '../../model/wording.js';
import type {Project} from '../../system/git/git.js';
import type {WorkSnapshot} from '../../system/git/snapshot.js';
import {IS_WINDOWS, posixShell, spawnArguments} from '../../system/platform.js';
import {homeOf, manifestOf, slotsOf} from '../../system/store.js';
import type {HookConfig} from '../../model/config/hook-config.js';

export interface SavedRun {
  /** Gives true if it was ended before it had a verdict. */
  ended: Promise<boolean>;
  cancel(): void;
}

const isOfCommit = ({hook}: HookConfig): boolean => hook === 'pre-commit';

/** As the launcher finds it: this worktree's installation, or else the main one's. */
export function installedPreCommit({repository, prefix}: Project): {home: string; steps: HookConfig[]} {
  const homes = [repository.gitDir, repository.commonDir].flatMap((gitDir) =>
    slotsOf(gitDir).map((slot) => homeOf(gitDir, slot, prefix)),
  );
  const install = `\`${ownCommand('install')}\``;
  const home = homes.find((each) => manifestOf(each)?.steps.some(isOfCommit));
  if (!home) throw new Problem('no pre-commit hook is installed here.', `Run ${install}.`);
  const {steps, version} = manifestOf(home)!;
  if (version !== VERSION) throw new Problem('the installed hooks are of another release.', `Run ${install}.`);
  if (steps.some((step) => isOfCommit(step) && step.runsAhead)) return {home, steps: steps.filter(isOfCommit)};
  throw new Problem(
    'the installed pre-commit has no cached task, so there is nothing to run after a save.',
    `Set \`cache: true\` on its tasks, and run ${install}.`,
  );
}

/** It goes through sh as a hook does, and so gets the same Node and PATH. */
export function startSavedRun(project: Project, {at}: WorkSnapshot, isUrgent: boolean): SavedRun {
  const {gitDir, commonDir} = project.repository;
  const lines = [
    `githooks_home=${quoteSh(installedPreCommit(project).home)} githooks_hook=pre-commit`,
    `githooks_git_dir=${quoteSh(gitDir)} githooks_common=${quoteSh(commonDir)}`,
    '. "$githooks_home/current" && . "$githooks_home/$githooks_set/lib/hook.sh" &&',
    `githooks_exec_runtime ${isUrgent ? 'after-save' : 'after-interruption'} pre-commit`,
  ];
  // In a group of its own, Ctrl-Z does not freeze it while it has the private copy.
  const options: childProcess.SpawnOptions = {...at, stdio: ['pipe', 'inherit', 'inherit'], detached: !IS_WINDOWS};
  const child = childProcess.spawn(...spawnArguments(posixShell(), ['-c', lines.join('\n')], options));
  return {
    ended: new Promise((resolve, reject) => child.on('error', reject).on('exit', (status) => resolve(status === 143))),
    cancel: () => void child.stdin?.destroy(),
  };
}
