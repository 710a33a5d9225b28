// Tasks report places in the copy's text. The user's differs where a fix was dropped, or an edit is not staged.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {hunksIn, placeBefore, type DiffHunk} from '../findings/changes.js';
import type {JudgedFinding} from '../findings/compare.js';
import {memoised} from '../findings/memo.js';
import {namesOf} from '../model/values.js';
import {inspect} from '../system/files.js';
import {cleanEnv, spawnGit} from '../system/git/git.js';
import {commitIn, type PrivateCopy} from '../workspace/workspace.js';

const FILE_DIFF = [
  ...['diff', '--no-index', '--text', '-U0', '--patience', '--ignore-space-at-eol'],
  ...['--no-color', '--no-ext-diff', '--no-textconv', '--'],
];

/** Gives `onDisk` to each problem whose file differs in the work tree. Under --fix, the copy's text is written there. */
export function notePlacesOnDisk(hook: RunningHook, workspace: PrivateCopy, problems: JudgedFinding[]): void {
  if (hook.byHand?.fix) return;
  const {top} = hook.repository;
  const written = new Set(namesOf(workspace.soFar().written));
  const hunksOf = memoised((name: string): DiffHunk[] => {
    const files = [path.join(top, name), path.join(workspace.top, name)] as const;
    // A commit that is pushed may have nothing to do with the files on disk.
    if ((commitIn(workspace) && !written.has(name)) || !files.every((file) => inspect(file)?.isFile())) return [];
    if (fs.readFileSync(files[0]).equals(fs.readFileSync(files[1]))) return [];
    const diff = String(spawnGit([...FILE_DIFF, ...files], {cwd: top, env: cleanEnv()}).stdout).split('\n');
    return hunksIn(diff.slice(diff.findIndex((line) => line.startsWith('@@ '))));
  });
  for (const problem of problems) {
    const hunks = problem.line > 0 ? hunksOf(problem.file) : [];
    if (hunks.length > 0) problem.onDisk = {...placeBefore(hunks, problem), isFixed: written.has(problem.file)};
  }
}
