// Makes the private copy hold exactly one tree, touching only the files that differ.
import fs from 'node:fs';
import path from 'node:path';
import {digestOf, inspect, readJson, removePath, signatureOf, writeAtomically} from '../system/files.js';
import {
  askGit,
  cleanEnv,
  locateProject,
  splitRecords,
  startGit,
  WITHOUT_HOOKS,
  type GitOptions,
  type Repository,
} from '../system/git.js';
import {bringInIgnored, chooseIgnored} from './ignored-files.js';
import type {Copy} from './location.js';

/** Settings that would make Git overlook a change in the copy, or leave files out of it. */
export const EXACT: Record<string, string | boolean> = {
  'core.checkStat': 'default',
  'core.fileMode': process.platform !== 'win32',
  'core.fsmonitor': false,
  'core.hooksPath': '/dev/null',
  'core.ignoreStat': false,
  'core.sparseCheckout': false,
  'core.splitIndex': false,
  'core.trustctime': true,
  'core.untrackedCache': false,
  'index.sparse': false,
  'submodule.recurse': false,
};
export const EXACT_FLAGS = Object.entries(EXACT).flatMap(([name, value]) => ['-c', `${name}=${value}`]);

/** Git calls on the copy use the user's Git directory, so that filters such as LFS work. */
export function gitInCopy(source: Repository, copy: Copy, index = copy.index): GitOptions {
  const env = {...cleanEnv(), GIT_DIR: source.gitDir, GIT_WORK_TREE: copy.top, GIT_INDEX_FILE: index};
  return {cwd: copy.top, env};
}

/** The index that Git is committing. Under `commit -a` it is a lock file. */
export function committedIndex({gitDir}: Repository): string {
  return process.env.GIT_INDEX_FILE || path.join(gitDir, 'index');
}

/** The tree that the index would give. It works on a duplicate, since write-tree writes. */
export async function stagedTree(source: Repository, copy: Copy): Promise<string> {
  const duplicate = path.join(copy.scratch, 'staged-index');
  const index = committedIndex(source);
  if (fs.existsSync(index)) fs.copyFileSync(index, duplicate);
  const at = {cwd: source.top, env: {...process.env, GIT_INDEX_FILE: duplicate}};
  const settings = [...WITHOUT_HOOKS, '-c', 'core.splitIndex=false', '-c', 'core.fsmonitor=false'];
  return (await startGit([...settings, 'write-tree'], at)).trim();
}

/** Everything besides a blob that decides what a checkout of it looks like. */
async function conversionRules(source: Repository, copy: Copy, tree: string): Promise<string> {
  const settings = '^(core\\.(autocrlf|eol|symlinks|attributesfile)|filter\\..*)$';
  const emptyTree =
    tree.length === 40
      ? '4b825dc642cb6eb9a060e54bf8d69288fbee4904'
      : '6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321';
  const at = gitInCopy(source, copy, path.join(copy.scratch, 'no-index'));
  const rules = await Promise.all([
    startGit(['config', '--get-regexp', settings], at, true),
    startGit(['diff-tree', '-r', emptyTree, tree, '--', ':(glob)**/.gitattributes'], at),
  ]);
  return rules.join('') + signatureOf(path.join(source.commonDir, 'info', 'attributes'));
}

function startOver(copy: Copy): void {
  removePath(copy.index);
  removePath(copy.top);
  fs.mkdirSync(copy.top, {recursive: true});
}

async function readTree(source: Repository, copy: Copy, tree: string): Promise<void> {
  const read = (): Promise<string> =>
    startGit([...EXACT_FLAGS, 'read-tree', '--reset', '-u', tree], gitInCopy(source, copy));
  const rulesFile = `${copy.index}.rules`;
  const isNew = !fs.existsSync(copy.index);
  if (!inspect(copy.top)?.isDirectory() || isNew) startOver(copy);
  removePath(`${copy.index}.lock`);

  const [rules, succeeded] = await Promise.all([
    conversionRules(source, copy, tree),
    read().then(
      () => true,
      () => false,
    ),
  ]);
  const sameRules = readJson(rulesFile) === rules;
  if (!succeeded || !(isNew || sameRules)) {
    startOver(copy);
    await read();
  }
  if (!sameRules) writeAtomically(rulesFile, JSON.stringify(rules));
}

/** Checks out each submodule at the commit that the tree names, not at what the user has. */
async function updateSubmodules(source: Repository, copy: Copy): Promise<string[]> {
  if (!fs.existsSync(path.join(copy.top, '.gitmodules'))) return [];
  const entries = splitRecords(await startGit(['ls-files', '--stage', '-z'], gitInCopy(source, copy)));
  const leftOut: string[] = [];
  for (const entry of entries.filter((line) => line.startsWith('160000 '))) {
    const name = entry.slice(entry.indexOf('\t') + 1);
    const top = path.join(source.top, name);
    const module = {...copy, top: path.join(copy.top, name), index: `${copy.index}-${digestOf(name)}`};
    const repository = fs.existsSync(path.join(top, '.git')) && locateProject(top)?.repository;
    const treeOf = (revision: string): string | undefined =>
      askGit(['rev-parse', '--quiet', '--verify', `${revision}^{tree}`], {cwd: top, env: cleanEnv()});
    // A commit that has not been fetched yet leaves only the one that is there.
    const tree = repository && (treeOf(entry.split(' ')[1]!) ?? treeOf('HEAD'));
    if (repository && tree) {
      leftOut.push(...(await checkOutTree(repository, module, tree, [])).map((file) => `${name}/${file}`));
    } else {
      startOver(module);
    }
  }
  return leftOut;
}

/** Brings the copy to `tree`, and returns the ignored paths that it lacks. */
export async function checkOutTree(
  source: Repository,
  copy: Copy,
  tree: string | Promise<string>,
  link: string[],
): Promise<string[]> {
  const findStrays = async (): Promise<string> => {
    await readTree(source, copy, await tree);
    // As bytes: a task may leave a name that is not valid UTF-8.
    const at = {...gitInCopy(source, copy), encoding: 'latin1' as const};
    return startGit([...EXACT_FLAGS, 'ls-files', '-z', '--others', '--directory'], at);
  };
  const [strays, {wanted, leftOut}] = await Promise.all([findStrays(), chooseIgnored(source, link)]);
  bringInIgnored(
    source,
    copy,
    wanted,
    splitRecords(strays).map((name) => Buffer.from(name.replace(/\/$/, ''), 'latin1')),
  );
  return [...leftOut, ...(await updateSubmodules(source, copy))];
}
