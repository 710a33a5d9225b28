// The one wrapper around Git.
import childProcess = require('node:child_process');
import path = require('node:path');
import files = require('./files.cjs');
import messages = require('./messages.cjs');
import processes = require('./processes.cjs');
import type {GitOptions, Project} from './types.cjs';

/** What `git rev-parse --local-env-vars` lists, and what else ties a process to one repository. */
const REPOSITORY_VARIABLES = new RegExp(
  '^GIT_(ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|CONFIG|CONFIG_COUNT|CONFIG_PARAMETERS|DIR|' +
    'GRAFT_FILE|IMPLICIT_WORK_TREE|INDEX_FILE|INTERNAL_SUPER_PREFIX|NAMESPACE|NO_REPLACE_OBJECTS|' +
    'OBJECT_DIRECTORY|PREFIX|QUARANTINE_PATH|REFLOG_ACTION|REPLACE_REF_BASE|SHALLOW_FILE|WORK_TREE|' +
    '\\w+_PATHSPECS)$|^GITHEAD_',
);

/** Keeps our own writes to an index from firing post-index-change. */
const WITHOUT_HOOKS = ['-c', 'core.hooksPath=/dev/null'];

/** The environment without Git's repository variables, so that `git` finds its own way. */
function cleanEnv(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
}

function failure(args: string[], detail: string): Error {
  const command = args.find((arg, at) => !arg.startsWith('-') && args[at - 1] !== '-c');
  return new messages.Problem(`git ${command} failed: ${detail.trim().replaceAll('\n', '\n  ')}`);
}

function spawn(args: string[], {cwd, env, input}: GitOptions): childProcess.SpawnSyncReturns<Buffer> {
  return childProcess.spawnSync('git', args, {cwd, env, input, maxBuffer: Infinity});
}

function run(args: string[], options: GitOptions): string {
  const result = spawn(args, options);
  if (result.status === 0) return result.stdout.toString(options.encoding);
  throw failure(args, result.stderr?.toString() || result.error?.message || `${result.signal ?? result.status}`);
}

/** For questions where failure is an answer. Drops the last line end. */
function ask(args: string[], options: GitOptions): string | undefined {
  const result = spawn(args, options);
  return result.status === 0 ? result.stdout.toString(options.encoding).replace(/\n$/, '') : undefined;
}

/** Runs beside other work. Exit status 1 means "found nothing" where `mayFindNothing` is set. */
function start(args: string[], {cwd, env, encoding = 'utf8'}: GitOptions, mayFindNothing = false): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = {cwd, env: processes.marked(env ?? process.env), encoding, maxBuffer: Infinity};
    childProcess.execFile('git', args, options, (error, stdout, stderr) => {
      if (!error || (mayFindNothing && error.code === 1)) resolve(stdout);
      else reject(failure(args, stderr || error.message));
    });
  });
}

/** Splits the output of a command run with -z. */
function split(output: string): string[] {
  return output.split('\0').slice(0, -1);
}

function join(records: string[]): string {
  return records.map((record) => `${record}\0`).join('');
}

function isZero(id: string): boolean {
  return /^0+$/.test(id);
}

function emptyTree(at: GitOptions): string {
  return run(['hash-object', '-t', 'tree', '--stdin'], {...at, input: ''}).trim();
}

/** Finds the work tree around a folder. Undefined without Git or outside a repository. */
function locate(folder: string): Project | undefined {
  const options = {cwd: folder, env: {...cleanEnv(), LC_ALL: 'C'}};
  const args = ['rev-parse', '--show-toplevel', '--git-dir', '--git-common-dir'];
  const result = spawn(args, options);
  if (result.error || /not a git repository|work tree/.test(String(result.stderr))) return undefined;
  if (result.status !== 0) throw failure(args, String(result.stderr));

  const dir = files.real(folder);
  const [top, gitDir, commonDir] = String(result.stdout)
    .split('\n')
    .map((line) => files.real(path.resolve(dir, line)));
  const below = files.relative(top!, dir);
  return {dir, prefix: below && `${below}/`, repository: {top: top!, gitDir: gitDir!, commonDir: commonDir!}};
}

/** A POSIX shell. On Windows it is the one that comes with Git. */
function shell(): string {
  if (process.platform !== 'win32') return '/bin/sh';
  return path.resolve(run(['--exec-path'], {cwd: '.'}).trim(), '../../../bin/sh.exe');
}

export = {WITHOUT_HOOKS, cleanEnv, spawn, run, ask, start, split, join, isZero, emptyTree, locate, shell};
