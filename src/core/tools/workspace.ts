// In a workspace, each package's own scripts run for the packages that a change can affect.
import path from 'node:path';
import type {PackageJson} from '../setup/present.js';
import type {Member, Snapshot} from '../setup/snapshot.js';
import {taskNameOf, withFields} from '../setup/task-entries.js';
import {scriptTasksOf} from '../setup/tasks.js';
import {below, literalGlob, oneOrList} from './narrow.js';
import {Package} from './package.js';
import {Picker} from './scripts.js';
import {Steps, type ScriptNode} from './steps.js';

/** The globs for `cwd`. The workspace's own pattern also covers the packages that are added later. */
function foldersOf(users: Member[], all: Member[]): string[] {
  const globs = users.map(({folder, pattern}) => {
    const isForAll = pattern && all.every((other) => other.pattern !== pattern || users.includes(other));
    if (isForAll) return pattern;
    const parent = path.posix.dirname(folder);
    const names = users
      .filter((other) => path.posix.dirname(other.folder) === parent)
      .map((other) => path.posix.basename(other.folder));
    const canGroup = names.length > 1 && /^[\w./@-]+$/.test(parent + names.join(''));
    return canGroup ? path.posix.join(parent, `{${names.join()}}`) : literalGlob(folder);
  });
  return [...new Set(globs)];
}

/** A hook passes over a package that lacks the script. */
function canRun({manifest}: Member, {entry}: ScriptNode): boolean {
  const name = taskNameOf(entry);
  return name === undefined || name.slice('npm:'.length) in Object(manifest.scripts);
}

function inFolder(step: ScriptNode, cwd: string): ScriptNode {
  const {files, ...fields} = withFields(step.entry, {});
  const {name, run, task} = fields;
  const patterns = [files].flat() as string[];
  // A check of the whole package is also due for such a file in a dependency, which may lie outside `cwd`.
  const isOfKinds = !String(run).includes('{files}') && patterns.every((pattern) => String(pattern).startsWith('**/'));
  const globs = files !== undefined && {files: oneOrList(isOfKinds ? patterns : below(cwd, patterns))};
  return {...step, entry: {...(name ? {name} : {}), ...(run ? {run} : {task}), cwd, ...globs, ...fields}};
}

/** One task for each script or command, with the folders of the packages that have it. */
function acrossPackages(members: Member[], lists: ScriptNode[][]): ScriptNode[] {
  const groups = new Map<string, {step: ScriptNode; users: Member[]}>();
  for (const [position, steps] of lists.entries()) {
    for (const step of steps) {
      const key = JSON.stringify(step.entry);
      if (!groups.has(key)) groups.set(key, {step, users: []});
      groups.get(key)!.users.push(members[position]!);
    }
  }
  return [...groups.values()].flatMap(({step, users}) => {
    const able = members.filter((member) => canRun(member, step));
    return foldersOf(users, able).map((cwd) => inFolder(step, cwd));
  });
}

/** `done` are the jobs that the workspace's root does for all packages. */
export function workspaceTasks(
  snapshot: Snapshot,
  root: PackageJson,
  done: string[],
): Pick<Picker, 'tasks' | 'leftOut'> {
  const {members} = snapshot;
  const pickers = members.map((member) => {
    const pkg = new Package(snapshot, root, member);
    return new Picker(new Steps(scriptTasksOf(member.manifest.scripts), pkg.testsInBrowser), pkg, done);
  });
  const across = (list: 'tasks' | 'leftOut'): ScriptNode[] =>
    acrossPackages(
      members,
      pickers.map((picker) => picker[list]),
    );
  return {tasks: across('tasks'), leftOut: across('leftOut')};
}
