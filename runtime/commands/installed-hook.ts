// Finds and starts pre-commit as it is installed, for commands that must run nothing of the checkout.
import type {HookConfig} from '../model/config/hook-config.js';
import {VERSION} from '../model/formats.js';
import {Problem} from '../model/problem.js';
import {quoteSh} from '../model/quote.js';
import {ownCommand} from '../model/wording.js';
import type {Project} from '../system/git/git.js';
import {homeOf, manifestOf, slotsOf} from '../system/store.js';

const isOfCommit = ({hook}: HookConfig): boolean => hook === 'pre-commit';

/** As the launcher finds it: this worktree's installation, or else the main one's. */
export function findPreCommit({repository, prefix}: Project): {home: string; steps: HookConfig[]} {
  const homes = [repository.gitDir, repository.commonDir].flatMap((gitDir) =>
    slotsOf(gitDir).map((slot) => homeOf(gitDir, slot, prefix)),
  );
  const install = `\`${ownCommand('install')}\``;
  const home = homes.find((each) => manifestOf(each)?.steps.some(isOfCommit));
  if (!home) throw new Problem('no pre-commit hook is installed here.', `Run ${install}.`);
  const {steps, version} = manifestOf(home)!;
  if (version !== VERSION) throw new Problem('the installed hooks are of another release.', `Run ${install}.`);
  return {home, steps: steps.filter(isOfCommit)};
}

/** It goes through sh as a hook does, and so gets the same Node and PATH. `command` is one of from-git.ts. */
export function preCommitLine({repository}: Project, home: string, command: string, args: string[] = []): string {
  return [
    `githooks_home=${quoteSh(home)} githooks_hook=pre-commit`,
    `githooks_git_dir=${quoteSh(repository.gitDir)} githooks_common=${quoteSh(repository.commonDir)}`,
    '. "$githooks_home/current" && . "$githooks_home/$githooks_set/lib/hook.sh" &&',
    `githooks_exec_runtime ${command} pre-commit ${quoteSh(args)}`,
  ].join('\n');
}
