// Runs pre-commit once on the files that we wrote, as the user's first commit will.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {removePath} from '../../runtime/system/files.js';
import {askGit, cleanEnv, joinRecords, WITHOUT_HOOKS} from '../../runtime/system/git/git.js';
import type {Trial} from '../core/plan/trial-report.js';
import {gruntCall} from './install.js';

const TIME_LIMIT_MS = 120_000;
const AUTHOR = ['-c', 'user.name=generator-githooks', '-c', 'user.email=trial@invalid'];

/** Two commits that no branch has: the project without our files, and with them. The user's index is not touched. */
function trialCommits(root: string, names: string[], index: string): {from: string; to: string} | undefined {
  const git = (args: string[], input?: string): string | undefined =>
    askGit([...WITHOUT_HOOKS, ...AUTHOR, '--literal-pathspecs', ...args], {
      cwd: root,
      env: {...cleanEnv(), GIT_INDEX_FILE: index},
      input,
    });
  const commit = (...parent: string[]): string | undefined => {
    const tree = git(['write-tree']);
    return tree && git(['commit-tree', '--no-gpg-sign', '-m', 'trial', ...parent, tree]);
  };
  // Before the first commit, the tools' configs are not tracked either.
  if (git(['read-tree', 'HEAD']) === undefined) {
    git(['add', '--all', '--', '.']);
    git(['update-index', '--force-remove', '-z', '--stdin'], joinRecords(names));
  }
  const from = commit();
  git(['update-index', '--add', '--remove', '-z', '--stdin'], joinRecords(names));
  const to = from && commit('-p', from);
  return from && to ? {from, to} : undefined;
}

/** Undefined where Git could not prepare the run. */
export function tryHook(root: string, hook: string, names: string[]): Trial | undefined {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'githooks-trial-'));
  try {
    const range = trialCommits(root, names, path.join(folder, 'index'));
    if (!range) return undefined;
    const report = path.join(folder, 'report.json');
    const {args, options} = gruntCall(root, [
      `githooks-run:${hook}`,
      `--from=${range.from}`,
      `--to=${range.to}`,
      `--report=${report}`,
    ]);
    const result = spawnSync(process.execPath, args, {...options, timeout: TIME_LIMIT_MS});
    const tasks = fs.existsSync(report) ? (JSON.parse(fs.readFileSync(report, 'utf8')) as Trial).tasks : [];
    const stoppedAfter = result.error && TIME_LIMIT_MS / 1000;
    return {hook, passed: result.status === 0, tasks, output: result.stdout + result.stderr, stoppedAfter};
  } finally {
    removePath(folder);
  }
}
