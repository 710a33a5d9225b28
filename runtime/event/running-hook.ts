// Reads which hook is running from GITHOOKS_EVENT, which shell/event.sh writes.
import fs from 'node:fs';
import path from 'node:path';
import type {HookConfig} from '../model/config/hook-config.js';
import {describeHook} from '../model/git-hooks.js';
import {skipsOf, type Skip} from '../model/tasks/skip.js';
import {byHandOf, parseEvent, type ByHand, type EventFields} from '../model/variables.js';
import {useWording} from '../model/wording.js';
import {realPath} from '../system/files.js';
import {splitRecords, type Project} from '../system/git/git.js';
import type {Manifest} from '../system/store.js';

export interface RunningHook extends Project {
  name: string;
  args: string[];
  stdin: string;
  config: HookConfig;
  /** Installed into another repository than the project's own, such as a server's. */
  foreign: boolean;
  /** Every tracked file counts as changed. */
  all: boolean;
  /** Set under `grunt githooks-run`. */
  byHand?: ByHand;
  skips: Skip[];
  /** The id of the Git process that has fired the hook. */
  caller?: number;
  /** The folder in which Git started the hook. */
  start: string;
  /** The folder of the project's installed sets. */
  home: string;
  /** The name of the set that is running. */
  set: string;
}

function argumentsOf(event: EventFields): string[] {
  if (event.args_file) return splitRecords(fs.readFileSync(event.args_file, 'utf8'));
  return Object.keys(event)
    .filter((name) => /^arg\d$/.test(name))
    .map((name) => event[name] ?? '');
}

/** A task may run in another folder than `start`, where Git started the hook. */
export function withAbsolutePaths(hook: string, args: string[], start: string): string[] {
  return args.map((arg, at) => (describeHook(hook).args[at]?.endsWith('file') ? path.resolve(start, arg) : arg));
}

function restoreEnvironment({here, ca_certs: certificates}: EventFields): void {
  const {env} = process;
  // Git's relative paths must survive a change of folder.
  for (const name of ['GIT_DIR', 'GIT_INDEX_FILE', 'GIT_WORK_TREE']) {
    if (env[name]) env[name] = path.resolve(here!, env[name]);
  }
  // sh hid these so that Node would start sooner. Tasks need them.
  if (certificates) env.NODE_EXTRA_CA_CERTS = certificates;
}

export function readRunningHook(): RunningHook {
  const event = parseEvent(process.env.GITHOOKS_EVENT!);
  restoreEnvironment(event);
  const fromStart = (file = ''): string => path.resolve(event.here!, file);
  const setFolder = fromStart(event.set_folder);
  const manifest = JSON.parse(fs.readFileSync(path.join(setFolder, 'manifest.json'), 'utf8')) as Manifest;
  useWording(manifest.wording);
  const config = manifest.steps[Number(event.step)]!;
  const dir = fromStart(event.project);
  const depth = manifest.prefix.split('/').length - 1;
  const byHand = byHandOf(event);
  return {
    name: config.hook,
    args: withAbsolutePaths(config.hook, argumentsOf(event), fromStart()),
    stdin: event.input ? fs.readFileSync(event.input, 'utf8') : '',
    config,
    dir,
    prefix: manifest.prefix,
    foreign: manifest.foreign,
    all: byHand?.from !== undefined && byHand.to === undefined,
    byHand,
    skips: skipsOf(process.env.GITHOOKS_SKIP, event.skips),
    caller: Number(event.caller),
    start: fromStart(),
    home: path.dirname(setFolder),
    set: path.basename(setFolder),
    repository: {
      top: path.resolve(dir, '../'.repeat(depth)),
      gitDir: realPath(fromStart(event.git_dir)),
      commonDir: realPath(fromStart(event.common)),
    },
  };
}

/** Where our own Git calls run: on a server there is no work tree. */
export function gitFolder(hook: RunningHook): {cwd: string} {
  const onServer = hook.foreign || describeHook(hook.name).side === 'server';
  return {cwd: onServer ? hook.start : hook.repository.top};
}

/** The fields of each line that Git wrote to the hook. */
export function inputLines(hook: RunningHook): string[][] {
  return hook.stdin
    .split('\n')
    .filter(Boolean)
    .map((line) => line.split(' '));
}
