// `grunt githooks-run:HOOK`: runs one hook as the Gruntfile has it now, installed or not.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type {Grunt} from '../grunt/api.js';
import {resolveDestination} from '../install/destination.js';
import {buildHookSet} from '../install/hook-set.js';
import {requestOf, requireRepository} from '../install/installations.js';
import {readBindings, validateBinding} from '../model/config.js';
import {describeHook} from '../model/git-hooks.js';
import {Problem, suggest} from '../model/problem.js';
import {quoteSh} from '../model/quote.js';
import {removePath} from '../system/files.js';
import {askGit, cleanEnv, shellPath, type Project} from '../system/git.js';
import {activateSet, projectKey} from '../system/store.js';

/** What Git would pass if the last commit had just been made, pushed or checked out. */
function likelyInput(hook: string, {repository: {top}}: Project, folder: string): {args: string[]; stdin: string} {
  const ask = (...args: string[]): string | undefined => askGit(args, {cwd: top, env: cleanEnv()});
  const head = ask('rev-parse', '--verify', 'HEAD') ?? '0'.repeat(40);
  const zero = '0'.repeat(head.length);
  const parent = ask('rev-parse', '--verify', 'HEAD^') ?? zero;
  const ref = ask('symbolic-ref', 'HEAD') ?? 'HEAD';

  if (describeHook(hook).args[0] === 'message file') {
    fs.writeFileSync(path.join(folder, 'message'), ask('log', '-1', '--no-show-signature', '--format=%B') ?? '');
    return {args: [path.join(folder, 'message')], stdin: ''};
  }
  const upstream = ask('rev-parse', '--verify', '@{upstream}');
  const inputs: Record<string, {args?: string[]; stdin?: string} | undefined> = {
    'pre-push': {
      args: ['origin', ask('remote', 'get-url', 'origin') ?? ''],
      stdin: `${ref} ${head} ${ref} ${upstream ?? zero}\n`,
    },
    'pre-rebase': {args: [upstream ?? head]},
    'post-checkout': {args: [parent, head, '1']},
    'post-merge': {args: ['0']},
    'pre-receive': {stdin: `${parent} ${head} ${ref}\n`},
    'post-receive': {stdin: `${parent} ${head} ${ref}\n`},
    update: {args: [ref, parent, head]},
  };
  return {args: [], stdin: '', ...inputs[hook]};
}

export function runByHand(grunt: Grunt, hook: string | undefined, given: string[]): boolean {
  const project = requireRepository(requestOf(grunt));
  const all = readBindings(grunt.config.get('githooks'));
  const bindings = all.filter((binding) => binding.hook === hook);
  if (hook === undefined || bindings.length === 0) {
    const cause =
      hook === undefined ? 'name a hook, as in githooks-run:pre-commit.' : `the Gruntfile has no ${hook} hook.`;
    throw new Problem(cause, suggest(hook ?? '', [...new Set(all.map((binding) => binding.hook))]));
  }
  for (const warning of bindings.flatMap(validateBinding)) grunt.log.error(warning);

  const set = buildHookSet(project, resolveDestination(project, true, undefined, false), bindings);
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'githooks-'));
  try {
    const home = path.join(folder, projectKey(project.prefix));
    activateSet(home, set);
    const {args, stdin} = likelyInput(hook, project, folder);
    const {top, gitDir, commonDir} = project.repository;
    const variables = {hook, home, stdin, git_dir: gitDir, common: commonDir, verdict: '0'};
    const script = [
      ...Object.entries(variables).map(([name, value]) => `githooks_${name}=${quoteSh(value)}`),
      '. "$githooks_home/current"',
      '. "$githooks_home/$githooks_set/$githooks_hook.sh"',
      'exit "$githooks_verdict"',
    ].join('\n');
    const env = {...cleanEnv(), GITHOOKS_BY_HAND: '1', GITHOOKS_ALL: grunt.option('all') ? '1' : ''};
    const words = ['-c', script, path.join(commonDir, 'hooks', hook), ...(given.length > 0 ? given : args)];
    return (
      childProcess.spawnSync(shellPath(), words, {cwd: top, env, stdio: ['ignore', 'inherit', 'inherit']}).status === 0
    );
  } finally {
    removePath(folder);
  }
}
