// Advice for a task that may have failed because the copy differs from the project.
import path from 'node:path';
import {listSome} from '../../model/problem.js';
import {quoteRegExp} from '../../model/quote.js';
import {MEGABYTE, readJson} from '../../system/files.js';
import {askGit, splitRecords, type Repository} from '../../system/git/git.js';
import {TOTAL_LIMIT} from '../../workspace/ignored/limits.js';
import {FILE_LIMIT, FOLDER_LIMIT, type Size} from '../../workspace/ignored/scan.js';
import type {PrivateCopy} from '../../workspace/workspace.js';

const NOT_FOUND =
  /ENOENT|no such file|not found|not exist|(cannot|can't|could not|couldn't|unable to|failed to) (find|resolve|open|read|load|access|stat)|has not been built|MODULE_NOT_FOUND/i;
const BUILT =
  /(^|\/)(dist|build|lib|out|output|es|esm|cjs|types|target|\.next|\.nuxt|\.svelte-kit)\/$|\.(map|min\.\w+)$/;

/** Errors name the path, or just the workspace package whose entry point lies in it. */
function isMentioned(entry: string, top: string, complaints: string): boolean {
  const {dir, base} = path.posix.parse(entry.replace(/\/$/, ''));
  const manifest = dir === '' ? undefined : readJson<{name?: unknown}>(path.join(top, dir, 'package.json'));
  const asPath = new RegExp(`(^|[\\s'"\`/\\\\])${quoteRegExp(base)}($|[\\s'"\`/\\\\:])`, 'm');
  const asPackage = typeof manifest?.name === 'string' && new RegExp(`['"]${quoteRegExp(manifest.name)}['"/]`);
  return asPath.test(complaints) || (BUILT.test(entry) && asPackage && asPackage.test(complaints));
}

function complaintsIn(output: string): string {
  return output
    .split('\n')
    .filter((line) => NOT_FOUND.test(line))
    .join('\n');
}

/** For a new file that was never added. An import may name it without its extension. */
export function adviseOnUntracked({top}: Repository, output: string): string[] {
  const complaints = complaintsIn(output);
  const listing = complaints && askGit(['ls-files', '-z', '--others', '--exclude-standard'], {cwd: top});
  const stems = new Set(complaints.match(/(?<=[/\\'"`])[^\s/\\'"`.]+/g));
  const missed = splitRecords(listing ?? '').filter((name) => stems.has(path.posix.basename(name).split('.')[0]!));
  if (missed.length === 0) return [];
  return [`Tasks do not see the untracked ${listSome(missed)}. If that is the cause, \`git add\` it.`];
}

const describeLimit = ({bytes, entries}: Size): string =>
  `${bytes / MEGABYTE} MB and ${entries.toLocaleString('en')} files`;

/** A task seldom says that it missed data, so what was too large is named after any failure. */
export function adviseOnLeftOut(workspace: PrivateCopy, output: string): string[] {
  const {tooLarge} = workspace;
  const ofSize = [
    `Tasks do not see the ignored ${listSome(tooLarge)}: too large to copy. We copy up to ${FILE_LIMIT / MEGABYTE} MB for a file, up to ${describeLimit(FOLDER_LIMIT)} for a folder, and ${describeLimit(TOTAL_LIMIT)} in all.`,
    "If that is the cause, name it in the hook's `link` option. Tasks then read and write your own.",
  ];
  return [...adviseOnMissed(workspace, output), ...(tooLarge.length > 0 ? ofSize : [])];
}

/** Empty unless the failed task's output says that it missed such a path. */
function adviseOnMissed({leftOut, top}: PrivateCopy, output: string): string[] {
  const complaints = complaintsIn(output);
  const missed = complaints === '' ? [] : leftOut.filter((entry) => isMentioned(entry, top, complaints));
  const built = missed.filter((entry) => BUILT.test(entry));
  if (built.length > 0) {
    return [
      `Tasks do not see the ignored ${listSome(built)}, which may be built from unstaged sources.`,
      'Build it from what is being checked: put your build task before this one in the hook.',
      `Or have it copied in as it is, up to ${describeLimit(FOLDER_LIMIT)}, with the option \`generated: true\`.`,
    ];
  }
  if (missed.length === 0) return [];
  return [
    `Tasks do not see the ignored ${listSome(missed)}. If it is data, add it to the hook's \`link\` option, or set \`isolate: false\`.`,
    'If a tool generates it, set `generated: true`, or put that task before this one in the hook.',
  ];
}

export function adviseOnStalePackages(workspace: PrivateCopy): string[] {
  const stale = workspace.findStalePackages();
  if (stale.length === 0) return [];
  return [
    `Files deep within ${listSome(stale)} differ between your project and the private copy. If that is the cause, try again.`,
  ];
}
