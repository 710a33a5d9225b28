// The one wrapper around Git.
import childProcess from 'node:child_process';
import path from 'node:path';
import {relativePath} from '../../model/paths.js';
import {Problem} from '../../model/problem.js';
import {realPath} from '../files.js';
import {gitName} from '../platform.js';
import {withRunMark} from '../processes/runs.js';

export interface Repository {
  top: string;
  gitDir: string;
  commonDir: string;
  /** A submodule's objects are its own, whatever the environment says. */
  isSubmodule?: boolean;
}

export interface Project {
  dir: string;
  prefix: string;
  repository: Repository;
}

export interface GitOptions {
  cwd: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Buffer;
  encoding?: BufferEncoding;
}

/**
 * What ties a process to one repository. Like Git when it enters a submodule, we keep GIT_CONFIG_COUNT
 * and GIT_CONFIG_PARAMETERS: containers pass safe.directory in them.
 */
export const REPOSITORY_VARIABLES = [
  ...['ALTERNATE_OBJECT_DIRECTORIES', 'COMMON_DIR', 'CONFIG', 'DIR', 'GRAFT_FILE', 'IMPLICIT_WORK_TREE', 'INDEX_FILE'],
  ...['INTERNAL_SUPER_PREFIX', 'NAMESPACE', 'NO_REPLACE_OBJECTS', 'OBJECT_DIRECTORY', 'PREFIX', 'QUARANTINE_PATH'],
  ...['REFLOG_ACTION', 'REPLACE_REF_BASE', 'SHALLOW_FILE', 'WORK_TREE'],
].map((name) => `GIT_${name}`);
const isOfRepository = (name: string): boolean =>
  REPOSITORY_VARIABLES.includes(name) || /^GIT_\w+_PATHSPECS$|^GITHEAD_/.test(name);

/** Settings that silence these hooks, both those in the hooks folder and those that Git's config defines. */
export function hooksOff(hooks: string[]): Record<string, string | boolean> {
  return {'core.hooksPath': '/dev/null', ...Object.fromEntries(hooks.map((hook) => [`hook.${hook}.enabled`, false]))};
}

/** Our own calls write only indexes and refs. */
export const NO_HOOKS = hooksOff(['post-index-change', 'reference-transaction']);

export function asGitFlags(settings: Record<string, string | number | boolean>): string[] {
  return Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
}

export const WITHOUT_HOOKS = asGitFlags(NO_HOOKS);

/** The text of a config file. A name may repeat, and one with no value means true. */
export function configText(settings: [name: string, value: unknown][]): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  const entries = settings.map(([name, value]) => {
    const [, section, subsection, key] = /^([^.]+)(?:\.(.*))?\.([^.]+)$/s.exec(name) ?? [];
    const heading = subsection === undefined ? section : `${section} ${quote(subsection)}`;
    const assignment = value === undefined ? '' : ` = ${typeof value === 'string' ? quote(value) : String(value)}`;
    return section ? `[${heading}]\n\t${key}${assignment}\n` : '';
  });
  return entries.join('');
}

export const asGitConfig = (settings: Record<string, unknown>): string => configText(Object.entries(settings));

/** The environment without Git's repository variables, so that `git` finds its own way. */
export function cleanEnv(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOfRepository(name)));
}

/** For calls on a Git directory alone. Under safe.bareRepository=explicit, Git must be told its name. */
export function inGitDir(gitDir: string): GitOptions {
  return {cwd: gitDir, env: {...cleanEnv(), GIT_DIR: gitDir}};
}

/** While a snapshot of unstaged work is checked, the environment names a folder of ours in front of the repository's. */
export function objectsOf({commonDir, isSubmodule}: Repository): string {
  return path.resolve((!isSubmodule && process.env.GIT_OBJECT_DIRECTORY) || path.join(commonDir, 'objects'));
}

/** For calls on a work tree's own index, whichever one the hook was given. */
export function inWorkTree(repository: Repository): GitOptions {
  const {top, gitDir} = repository;
  const env = {GIT_DIR: gitDir, GIT_WORK_TREE: top, GIT_OBJECT_DIRECTORY: objectsOf(repository)};
  return {cwd: top, env: {...cleanEnv(), ...env}};
}

/** The commit that a ref names. Only Git can tell: with reftable, even HEAD has no file. */
export function resolveRef(ref: string, at: GitOptions): string | undefined {
  return askGit(['rev-parse', '--quiet', '--verify', ref], at);
}

function gitFailure(args: string[], detail: string): Error {
  const command = args.find((arg, at) => !arg.startsWith('-') && args[at - 1] !== '-c');
  return new Problem(`git ${command} failed: ${detail.trim().replaceAll('\n', '\n  ')}`);
}

export function spawnGit(args: string[], {cwd, env, input}: GitOptions): childProcess.SpawnSyncReturns<Buffer> {
  return childProcess.spawnSync('git', args, {cwd, env, input, maxBuffer: Infinity});
}

export function runGit(args: string[], options: GitOptions): string {
  const result = spawnGit(args, options);
  if (result.status === 0) return result.stdout.toString(options.encoding);
  throw gitFailure(args, result.stderr?.toString() || result.error?.message || `${result.signal ?? result.status}`);
}

/** For questions where failure is an answer. Drops the last line end. */
export function askGit(args: string[], options: GitOptions): string | undefined {
  const result = spawnGit(args, options);
  return result.status === 0 ? result.stdout.toString(options.encoding).replace(/\n$/, '') : undefined;
}

/** Runs beside other work. Exit status 1 means "found nothing" where `mayFindNothing` is set. */
export function startGit(
  args: string[],
  {cwd, env, input, encoding = 'utf8'}: GitOptions,
  mayFindNothing = false,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = {cwd, env: withRunMark(env ?? process.env), encoding, maxBuffer: Infinity};
    const child = childProcess.execFile('git', args, options, (error, stdout, stderr) => {
      if (!error || (mayFindNothing && error.code === 1)) resolve(stdout);
      else reject(gitFailure(args, stderr || error.message));
    });
    // If Git ends before it has read everything, its exit status says why.
    child.stdin?.on('error', () => {}).end(input);
  });
}

/** Splits the output of a command run with -z. */
export function splitRecords(output: string): string[] {
  return output.split('\0').slice(0, -1);
}

export function joinRecords(records: string[]): string {
  return records.map((record) => `${record}\0`).join('');
}

export function emptyTree(at: GitOptions): string {
  return runGit(['hash-object', '-t', 'tree', '--stdin'], {...at, input: ''}).trim();
}

/** Finds the work tree around a folder. Undefined without Git or outside a repository. */
export function locateProject(folder: string): Project | undefined {
  const options = {cwd: folder, env: {...cleanEnv(), LC_ALL: 'C'}};
  const args = ['rev-parse', '--show-toplevel', '--git-dir', '--git-common-dir'];
  const result = spawnGit(args, options);
  if (result.error || /not a git repository|work tree/.test(String(result.stderr))) return undefined;
  if (result.status !== 0) throw gitFailure(args, String(result.stderr));

  const dir = realPath(folder);
  const [top, gitDir, commonDir] = String(result.stdout)
    .split('\n')
    .map((line) => realPath(path.resolve(dir, line)));
  const below = gitName(relativePath(top!, dir));
  return {dir, prefix: below && `${below}/`, repository: {top: top!, gitDir: gitDir!, commonDir: commonDir!}};
}
