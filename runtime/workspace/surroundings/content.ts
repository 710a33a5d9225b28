// Describes all that the copy's files are made from, so that a pass can be remembered under it.
import fs from 'node:fs';
import path from 'node:path';
import {digestOf, inspect, listFolder, realPath, removePath, signatureOf} from '../../system/files.js';
import {startGit, type Repository} from '../../system/git/git.js';
import {RUN} from '../../system/processes/runs.js';
import {isPackageCacheName} from './caches.js';
import type {Filled} from '../fill.js';
import {EXACT_FLAGS, gitInCopy} from '../checkout/git-access.js';
import {DEPENDENCY_FOLDERS} from './ignored-files.js';
import type {Copy} from '../checkout/location.js';
import {installsIn, workspaceTarget} from './packages.js';
import type {Placement} from './placement.js';
import {draftIndex} from '../../system/git/user-index.js';

/** Beyond this, a linked folder counts as changed at every run. */
const MOST_LINKED_FILES = 20_000;
/** Installs change the upper levels of vendor/ and its like. Site-packages lies four folders down in a venv. */
const DEPENDENCY_DEPTH = 4;

/** The tree of the tracked files as they are now, with those that tasks have added. */
export async function treeInCopy(source: Repository, copy: Copy): Promise<string> {
  const folder = fs.mkdtempSync(path.join(copy.scratch, 'content-'));
  const draft = path.join(folder, 'index');
  draftIndex(path.join(copy.top, '.git/index'), draft);
  const {cwd, env} = gitInCopy(source, copy, draft);
  const at = {cwd, env: {...env, GIT_OBJECT_DIRECTORY: path.join(copy.top, '.git/objects')}};
  const touched = await startGit([...EXACT_FLAGS, 'diff-files', '--name-only', '-z', '--ignore-submodules'], at);
  if (touched !== '') {
    const update = ['-c', 'core.safecrlf=false', 'update-index', '--remove', '--replace', '-z', '--stdin'];
    await startGit([...EXACT_FLAGS, ...update], {...at, input: touched});
  }
  const tree = await startGit([...EXACT_FLAGS, 'write-tree', '--missing-ok'], at);
  removePath(folder);
  return tree.trim();
}

function signaturesWithin(root: string, depth: number, except: string[] = []): string[] {
  const signatures: string[] = [];
  const queue = [{file: realPath(root), level: 0}];
  for (const {file, level} of queue) {
    if (queue.length > MOST_LINKED_FILES && depth === Infinity) return [RUN];
    signatures.push(file, signatureOf(file));
    const children = level < depth && inspect(file)?.isDirectory() ? listFolder(file) : [];
    for (const name of children.filter((child) => !except.includes(child)))
      queue.push({file: path.join(file, name), level: level + 1});
  }
  return signatures;
}

/** Each package's folder and manifest. The workspace's own packages are part of the tree. */
function packageSignatures(folder: string, places: {top: string; copyTop: string}): string[] {
  return fs.readdirSync(folder, {withFileTypes: true}).flatMap((item) => {
    const file = path.join(folder, item.name);
    if (isPackageCacheName(item.name)) return [];
    if (item.name.startsWith('@') && item.isDirectory()) return packageSignatures(file, places);
    const own = item.isSymbolicLink() && workspaceTarget(file, places);
    if (own) return [file, own];
    // After `npm link`, a package changes without any install.
    if (item.isSymbolicLink() && !realPath(file).split(path.sep).includes('node_modules')) {
      const ownInstalls = installsIn(path.join(file, 'node_modules'));
      return [file, ownInstalls, ...signaturesWithin(file, Infinity, ['.git', 'node_modules'])];
    }
    return [file, signatureOf(file), signatureOf(path.join(file, 'package.json'))];
  });
}

function describePlacement(source: Repository, copy: Copy, [name, placement]: [string, Placement]): string[] {
  switch (placement.kind) {
    case 'duplicate':
      return [name, signatureOf(realPath(placement.original))];
    case 'packages': {
      const places = {top: realPath(source.top), copyTop: copy.top};
      return [name, installsIn(placement.original), ...packageSignatures(realPath(placement.original), places)];
    }
    case 'link':
      return [name, ...signaturesWithin(placement.target, DEPENDENCY_FOLDERS.test(name) ? DEPENDENCY_DEPTH : Infinity)];
    case 'script':
    case 'folder':
      return [name];
  }
}

export function digestSurroundings(source: Repository, copy: Copy, {brought, rules}: Filled): string {
  return digestOf([rules, ...brought.flatMap((entry) => describePlacement(source, copy, entry))].join('\0'));
}
