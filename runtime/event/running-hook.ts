// Reads which hook is running from the variables that hook.sh sets.
import fs from 'node:fs';
import path from 'node:path';
import type {Step} from '../model/config.js';
import {describeHook} from '../model/git-hooks.js';
import {realPath} from '../system/files.js';
import type {Project} from '../system/git.js';
import type {Manifest} from '../system/store.js';

export interface RunningHook extends Project {
  name: string;
  args: string[];
  stdin: string;
  step: Step;
  foreign: boolean;
  /** Every tracked file counts as changed. */
  all: boolean;
  home: string;
}

export function readRunningHook(): RunningHook {
  const env = process.env;
  const set = env.GITHOOKS_SET!;
  const manifest = JSON.parse(fs.readFileSync(path.join(set, 'manifest.json'), 'utf8')) as Manifest;
  const step = manifest.steps[Number(env.GITHOOKS_STEP)]!;
  const fromStart = (file: string): string => path.resolve(env.GITHOOKS_START!, file);

  // Git's relative paths must survive a change of folder.
  for (const name of ['GIT_DIR', 'GIT_INDEX_FILE', 'GIT_WORK_TREE']) {
    if (env[name]) env[name] = fromStart(env[name]);
  }
  const args = Array.from({length: Number(env.GITHOOKS_ARG_COUNT)}, (_, at) => {
    const arg = env[`GITHOOKS_ARG_${at + 1}`] ?? '';
    return describeHook(step.hook).args[at]?.endsWith('file') ? fromStart(arg) : arg;
  });
  const dir = fromStart(env.GITHOOKS_PROJECT!);
  const depth = manifest.prefix.split('/').length - 1;
  return {
    name: step.hook,
    args,
    stdin: env.GITHOOKS_STDIN ? fs.readFileSync(env.GITHOOKS_STDIN, 'utf8') : '',
    step,
    dir,
    prefix: manifest.prefix,
    foreign: manifest.foreign,
    all: env.GITHOOKS_ALL === '1',
    home: path.dirname(set),
    repository: {
      top: path.resolve(dir, '../'.repeat(depth)),
      gitDir: realPath(fromStart(env.GITHOOKS_GIT_DIR!)),
      commonDir: realPath(fromStart(env.GITHOOKS_COMMON_DIR!)),
    },
  };
}

/** Where our own Git calls run: on a server there is no work tree. */
export function gitFolder(hook: RunningHook): {cwd: string} {
  const onServer = hook.foreign || describeHook(hook.name).side === 'server';
  return {cwd: onServer ? process.env.GITHOOKS_START! : hook.repository.top};
}

/** The fields of each line that Git wrote to the hook. */
export function inputLines(hook: RunningHook): string[][] {
  return hook.stdin
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));
}
