// The one wrapper around Git.
import childProcess from 'node:child_process';
import path from 'node:path';
import {relativePath} from '../model/paths.js';
import {Problem} from '../model/problem.js';
import {realPath} from './files.js';
import {withRunMark} from './processes.js';

export interface Repository {
  top: string;
  gitDir: string;
  commonDir: string;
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

/** What `git rev-parse --local-env-vars` lists, and what else ties a process to one repository. */
const REPOSITORY_VARIABLES = new RegExp(
  '^GIT_(ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|CONFIG|CONFIG_COUNT|CONFIG_PARAMETERS|DIR|' +
    'GRAFT_FILE|IMPLICIT_WORK_TREE|INDEX_FILE|INTERNAL_SUPER_PREFIX|NAMESPACE|NO_REPLACE_OBJECTS|' +
    'OBJECT_DIRECTORY|PREFIX|QUARANTINE_PATH|REFLOG_ACTION|REPLACE_REF_BASE|SHALLOW_FILE|WORK_TREE|' +
    '\\w+_PATHSPECS)$|^GITHEAD_',
);

/** Keeps our own writes to an index from firing post-index-change. */
export const WITHOUT_HOOKS = ['-c', 'core.hooksPath=/dev/null'];

/** The environment without Git's repository variables, so that `git` finds its own way. */
export function cleanEnv(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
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
  {cwd, env, encoding = 'utf8'}: GitOptions,
  mayFindNothing = false,
): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = {cwd, env: withRunMark(env ?? process.env), encoding, maxBuffer: Infinity};
    childProcess.execFile('git', args, options, (error, stdout, stderr) => {
      if (!error || (mayFindNothing && error.code === 1)) resolve(stdout);
      else reject(gitFailure(args, stderr || error.message));
    });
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
  const below = relativePath(top!, dir);
  return {dir, prefix: below && `${below}/`, repository: {top: top!, gitDir: gitDir!, commonDir: commonDir!}};
}

/** A POSIX shell. On Windows it is the one that comes with Git. */
export function shellPath(): string {
  if (process.platform !== 'win32') return '/bin/sh';
  return path.resolve(runGit(['--exec-path'], {cwd: '.'}).trim(), '../../../bin/sh.exe');
}
