// Whether an update hook may run commands: githooks.update, and the trust rule.
import type {HookEvent} from '../event/running-hook.js';
import {trustObjection} from '../event/trust.js';
import {Problem, suggest} from '../model/problem.js';
import {askGit, type Repository} from '../system/git/git.js';

export const UPDATE_MODES = ['auto', 'notify', 'off'];

export function configuredMode({top}: Repository): string {
  return askGit(['config', '--get', 'githooks.update'], {cwd: top})?.toLowerCase() ?? 'auto';
}

export function modeOf({repository}: HookEvent): string {
  const mode = configuredMode(repository);
  if (UPDATE_MODES.includes(mode)) return mode;
  throw new Problem(
    `githooks.update is "${mode}" in your Git config, so nothing was updated.`,
    suggest(mode, UPDATE_MODES),
  );
}

/** Why commands are only printed, or nothing if they may run. */
export function reasonToHold(hook: HookEvent, mode: string): string | undefined {
  if (hook.byHand) return undefined;
  return mode === 'auto' ? trustObjection(hook.repository) : `githooks.update is ${mode}`;
}
