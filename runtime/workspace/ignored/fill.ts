// Brings the private copy up to date. Git's calls run side by side wherever one does not need another's answer.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../../event/running-hook.js';
import {matcherOf} from '../../model/globs/match.js';
import {isInside, relativePath, upwards} from '../../model/paths.js';
import {outputMatcherOf} from '../../model/tasks/inputs.js';
import {namesOf} from '../../model/values.js';
import {digestOf, inspect} from '../../system/files.js';
import {SUBMODULE_MODE} from '../../system/git/entries.js';
import {
  askGit,
  cleanEnv,
  inWorkTree,
  locateProject,
  splitRecords,
  startGit,
  type Repository,
} from '../../system/git/git.js';
import {checkOutBeyondSparse, checkOutTree, emptyCopy} from '../checkout/checkout.js';
import {removeSecretAfterRun} from '../checkout/clean-up.js';
import {recordFolders} from '../checkout/folder-record.js';
import {EXACT_FLAGS, gitInCopy} from '../checkout/git-access.js';
import {readGitSettings} from '../checkout/git-config.js';
import {createGitDirectory, readRefs, removeGitDirectory} from '../checkout/git-directory.js';
import {followLineEnds} from '../checkout/line-ends.js';
import type {Copy} from '../checkout/location.js';
import {forgetCopyState, indexSignatureOf, readCopyState, writeCopyState, type CopyState} from '../checkout/state.js';
import {chooseIgnored, type IgnoredOptions} from './ignored-files.js';
import {stillOversized} from './limits.js';
import {setOutputsAside} from './outputs.js';
import {syncIgnored, type IgnoredInCopy} from './sync.js';
import {redirectTrackedLinks} from './tracked-links.js';

/** What the copy must hold. */
export interface Contents {
  tree: Promise<string>;
  /** The files that the hook is about. */
  changed: Promise<string[]>;
  /** The copy's HEAD, where that may not be the user's. */
  commit?: string;
}

interface Filling extends Contents, IgnoredOptions {
  /** The options, as text. */
  options: string;
}

/** The project's part of the copy, or a submodule's. */
export interface FilledPart {
  source: Repository;
  copy: Copy;
  state: CopyState;
  ignored: IgnoredInCopy;
}

/** A commit that has not been fetched yet leaves only the one that is there. */
function submoduleCommit(top: string, staged: string): {commit: string; tree: string} | undefined {
  const read = (revision: string): string | undefined =>
    askGit(['rev-parse', `${revision}^{commit}`, `${revision}^{tree}`], {cwd: top, env: cleanEnv()});
  const [commit, tree] = (read(staged) ?? read('HEAD'))?.split('\n') ?? [];
  return commit && tree ? {commit, tree} : undefined;
}

/** Checks out each submodule at the commit that the tree names, not at what the user has. */
async function fillSubmodules(source: Repository, copy: Copy, outer: Filling): Promise<FilledPart[]> {
  if (!fs.existsSync(path.join(copy.top, '.gitmodules'))) return [];
  const entries = splitRecords(await startGit(['ls-files', '--stage', '-z'], gitInCopy(source, copy)));
  const parts: FilledPart[] = [];
  for (const entry of entries.filter((line) => line.startsWith(SUBMODULE_MODE))) {
    const name = entry.slice(entry.indexOf('\t') + 1);
    const top = path.join(source.top, name);
    const module = {...copy, top: path.join(copy.top, name), index: `${copy.index}-${digestOf(name)}`};
    const repository = fs.existsSync(path.join(top, '.git')) && locateProject(top)?.repository;
    const found = repository && submoduleCommit(top, entry.split(' ')[1]!);
    if (!found) {
      emptyCopy(module);
      continue;
    }
    const contents = {commit: found.commit, tree: Promise.resolve(found.tree), changed: Promise.resolve([])};
    const isGenerated = (file: string): boolean => outer.isGenerated(`${name}/${file}`);
    parts.push(
      ...(await fillPart({...repository, isSubmodule: true}, module, {
        ...outer,
        ...contents,
        link: [],
        isGenerated,
        isOutput: (file) => outer.isOutput(`${name}/${file}`),
      })),
    );
  }
  return parts;
}

/**
 * Make and its like trust output that is newer than its source. The user's was built from the files on disk,
 * so each file of the tree that differs from those must be newer still.
 */
async function touchChangedSources(source: Repository, copy: Copy, tree: string): Promise<void> {
  const diff = ['diff-index', '--name-only', '-z', '--diff-filter=a', '--ignore-submodules', tree];
  const files = splitRecords(await startGit(diff, inWorkTree(source))).map((name) => path.join(copy.top, name));
  if (files.length === 0) return;
  const now = new Date();
  for (const file of files) if (inspect(file)) fs.lutimesSync(file, now, now);
  await startGit([...EXACT_FLAGS, 'update-index', '-q', '--ignore-submodules', '--refresh'], gitInCopy(source, copy));
}

/** A snapshot of the work holds untracked files too, and one of those may be a secret. */
async function listNeverStaged(source: Repository, tree: string): Promise<string[]> {
  if (source.isSubmodule || !process.env.GIT_OBJECT_DIRECTORY) return [];
  const diff = ['diff-index', '--cached', '--name-only', '-z', '--no-renames', '--diff-filter=D', tree, '--'];
  return splitRecords(await startGit(diff, inWorkTree(source)));
}

async function fillPart(source: Repository, copy: Copy, filling: Filling): Promise<FilledPart[]> {
  const {options, commit} = filling;
  removeGitDirectory(copy);
  const earlier = readCopyState(copy);
  const oversized = stillOversized(earlier?.options === options ? earlier.oversized : []);
  const readingSettings = readGitSettings(source);
  const guardedTree = filling.tree.then(async (tree) => {
    for (const name of await listNeverStaged(source, tree)) removeSecretAfterRun(copy, path.join(copy.top, name));
    return tree;
  });
  const [checkout, choice, settings, refs, tree, changed] = await Promise.all([
    checkOutTree(source, copy, {tree: guardedTree, settings: readingSettings}, earlier),
    chooseIgnored(source, filling, namesOf(oversized.filter(({isSkipped}) => isSkipped))),
    readingSettings,
    readRefs(source),
    guardedTree,
    filling.changed,
  ]);
  const {untracked, written} = checkout;
  // A kill must not leave new output beside files that look older.
  forgetCopyState(copy);
  const ignored = await syncIgnored(source, copy, {choice, untracked}, {copied: earlier?.copied, oversized});
  const {writer} = ignored;
  if (written && writer.hasNewOutput) await touchChangedSources(source, copy, tree);
  if (checkout.isSparse) await checkOutBeyondSparse(source, copy, changed);

  const at = gitInCopy(source, copy);
  const isPartial = written && process.env.GITHOOKS_CACHE !== '0';
  const names = isPartial ? [...written, ...changed] : splitRecords(await startGit(['ls-files', '-z'], at));
  followLineEnds(source, copy, names);
  const knownLinks = earlier?.redirected.filter(([name]) => written && !written.includes(name)) ?? [];
  const redirected = redirectTrackedLinks(writer.redirection, at, names, knownLinks);

  const state = {
    ...{tree, options, redirected, rules: checkout.rules, index: indexSignatureOf(copy)},
    ...{copied: writer.copied, oversized: ignored.oversized},
    folders: recordFolders(copy, checkout.folders),
  };
  writeCopyState(copy, state);
  const links = [...writer.links.keys()].map((file) => relativePath(copy.top, file));
  createGitDirectory(source, copy, {tree, settings, refs, links, commit});
  return [{source, copy, state, ignored}, ...(await fillSubmodules(source, copy, filling))];
}

/** The `link` option, and each node_modules that the project can reach, even one that is not ignored. */
function pathsToLink({dir, prefix, repository: {top}, config}: RunningHook): string[] {
  const folders = upwards(dir).filter((folder) => isInside(top, folder));
  return [
    ...folders.map((folder) => relativePath(top, path.join(folder, 'node_modules'))),
    ...config.link.map((name) => path.posix.join(prefix, name).replace(/\/$/, '')),
  ];
}

/** Gives the project's part first, and then those of its submodules. */
export function fillCopy(hook: RunningHook, copy: Copy, contents: Contents): Promise<FilledPart[]> {
  const {generated, link, tasks} = hook.config;
  setOutputsAside(copy);
  // `true` is for the whole repository, also where the project is one of its folders.
  const matches = matcherOf(generated.join() === '**' ? [] : generated, hook.prefix);
  return fillPart(hook.repository, copy, {
    ...contents,
    link: pathsToLink(hook),
    isGenerated: (name) => generated.length > 0 && matches(name),
    isOutput: outputMatcherOf(tasks, hook.prefix),
    options: JSON.stringify([generated, link]),
  });
}
