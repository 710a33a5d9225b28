// How our own Git calls reach the private copy.
import {asGitFlags, inWorkTree, NO_HOOKS, type GitOptions, type Repository} from '../../system/git/git.js';
import {COPY_GIT_SETTINGS} from '../../system/platform.js';
import type {Copy} from './location.js';

/** Overrides the settings that would make Git overlook a change in the copy, or leave files out of it. */
export const EXACT: Record<string, string | boolean> = {
  ...COPY_GIT_SETTINGS,
  ...NO_HOOKS,
  'core.checkStat': 'default',
  'core.fsmonitor': '',
  'core.ignoreStat': false,
  'core.sparseCheckout': false,
  'core.splitIndex': false,
  'core.trustctime': true,
  'core.untrackedCache': false,
  'index.sparse': false,
  'submodule.recurse': false,
};
export const EXACT_FLAGS = asGitFlags(EXACT);

/** Calls on the copy use the user's Git directory, so that filters such as LFS work. */
export function gitInCopy(source: Repository, copy: Copy): GitOptions {
  return {cwd: copy.top, env: {...inWorkTree(source).env, GIT_WORK_TREE: copy.top, GIT_INDEX_FILE: copy.index}};
}
