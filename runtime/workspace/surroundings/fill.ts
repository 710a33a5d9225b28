// Brings the private copy up to date. Git's calls run side by side wherever one does not need another's answer.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../../event/running-hook.js';
import {isInside, relativePath, upwards} from '../../model/paths.js';
import {digestOf} from '../../system/files.js';
import {SUBMODULE_MODE} from '../../system/git/entries.js';
import {askGit, cleanEnv, locateProject, splitRecords, startGit, type Repository} from '../../system/git/git.js';
import {letSignalsIn} from '../../system/processes/runs.js';
import {checkOutBeyondSparse, checkOutTree, emptyCopy} from '../checkout/checkout.js';
import {recordFolders} from '../checkout/folder-record.js';
import {gitInCopy} from '../checkout/git-access.js';
import {createGitDirectory, readRefs, removeGitDirectory} from '../checkout/git-directory.js';
import type {Copy} from '../checkout/location.js';
import {indexSignatureOf, readCopyState, writeCopyState, type CopyState} from '../checkout/state.js';
import {chooseIgnored} from './ignored-files.js';
import {arrangeSurroundings, type Surroundings} from './surroundings.js';

export interface Filling {
  tree: Promise<string>;
  /** The files that the hook is about. */
  changed: Promise<string[]>;
  /** Paths and globs to link, from the top of the work tree. */
  link: string[];
  isSubmodule?: boolean;
}

/** The project's part of the copy, or a submodule's. */
export interface FilledPart {
  source: Repository;
  copy: Copy;
  state: CopyState;
  surroundings: Surroundings;
}

/** A commit that has not been fetched yet leaves only the one that is there. */
function submoduleTree(top: string, commit: string): string | undefined {
  const treeOf = (revision: string): string | undefined =>
    askGit(['rev-parse', '--quiet', '--verify', `${revision}^{tree}`], {cwd: top, env: cleanEnv()});
  return treeOf(commit) ?? treeOf('HEAD');
}

/** Checks out each submodule at the commit that the tree names, not at what the user has. */
async function fillSubmodules(source: Repository, copy: Copy): Promise<FilledPart[]> {
  if (!fs.existsSync(path.join(copy.top, '.gitmodules'))) return [];
  const entries = splitRecords(await startGit(['ls-files', '--stage', '-z'], gitInCopy(source, copy)));
  const results: FilledPart[] = [];
  for (const entry of entries.filter((line) => line.startsWith(SUBMODULE_MODE))) {
    const name = entry.slice(entry.indexOf('\t') + 1);
    const top = path.join(source.top, name);
    const module = {...copy, top: path.join(copy.top, name), index: `${copy.index}-${digestOf(name)}`};
    const repository = fs.existsSync(path.join(top, '.git')) && locateProject(top)?.repository;
    const tree = repository && submoduleTree(top, entry.split(' ')[1]!);
    if (!repository || !tree) {
      emptyCopy(module);
      continue;
    }
    const filling = {
      tree: Promise.resolve(tree),
      changed: Promise.resolve([]),
      link: [],
      isSubmodule: true,
    };
    results.push(...(await fillFiles(repository, module, filling)));
  }
  return results;
}

async function fillFiles(source: Repository, copy: Copy, filling: Filling): Promise<FilledPart[]> {
  const earlier = readCopyState(copy);
  const [{rules, isSparse, untracked, folders}, ignored, tree, changed] = await Promise.all([
    checkOutTree(source, copy, filling.tree, earlier),
    chooseIgnored(source, filling.link),
    filling.tree,
    filling.changed,
  ]);
  const surroundings = arrangeSurroundings(
    source,
    copy,
    {...ignored, untracked, isSubmodule: filling.isSubmodule},
    earlier,
  );
  if (isSparse) await checkOutBeyondSparse(source, copy, changed);
  const {installs, placed} = surroundings;
  const state = {
    ...{tree, rules, installs, placed},
    index: indexSignatureOf(copy),
    folders: recordFolders(copy, folders),
    untracked: surroundings.untracked,
  };
  writeCopyState(copy, state);
  return [{source, copy, state, surroundings}, ...(await fillSubmodules(source, copy))];
}

/** The `link` option, and each node_modules that the project can reach, even one that is not ignored. */
function pathsToLink({dir, prefix, repository: {top}, step}: RunningHook): string[] {
  const folders = upwards(dir).filter((folder) => isInside(top, folder));
  return [
    ...folders.map((folder) => relativePath(top, path.join(folder, 'node_modules'))),
    ...step.link.map((name) => path.posix.join(prefix, name).replace(/\/$/, '')),
  ];
}

/** `commit` is the copy's HEAD, where that is not the user's. */
export async function fillCopy(
  hook: RunningHook,
  copy: Copy,
  content: Pick<Filling, 'tree' | 'changed'> & {commit?: string},
): Promise<FilledPart[]> {
  const {repository} = hook;
  const [filled, refs, tree] = await Promise.all([
    fillFiles(repository, copy, {...content, link: pathsToLink(hook)}),
    readRefs(repository),
    content.tree,
    // This runs once Git's calls have started.
    letSignalsIn().then(() => removeGitDirectory(copy)),
  ]);
  createGitDirectory(repository, copy, {tree, refs, commit: content.commit, links: filled[0]!.surroundings.links});
  return filled;
}
