// In a workspace, each package's own scripts run for the packages that changed.
import path from 'node:path';
import {quoteGlob} from '../../../runtime/model/quote.js';
import type {Member} from '../setup/snapshot.js';
import {taskNameOf, withFields} from '../setup/task-entries.js';
import {scriptTasksOf} from '../setup/tasks.js';
import type {Program} from './programs.js';
import {lintSteps, testSteps, typeSteps} from './scripts.js';
import {leavesOf, Steps, type Step} from './steps.js';

const stepsOf = ({scripts}: Member): Steps => new Steps(scriptTasksOf(scripts), true);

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
    return canGroup ? path.posix.join(parent, `{${names.join()}}`) : quoteGlob(folder);
  });
  return [...new Set(globs)];
}

/** A hook passes over a package that lacks the script. */
function canRun({scripts}: Member, {entry}: Step): boolean {
  const name = taskNameOf(entry);
  return name === undefined || name.slice('npm:'.length) in scripts;
}

/** One task for each script or command, with the folders of the packages that have it. */
function acrossPackages(members: Member[], pick: (steps: Steps) => Step[]): Step[] {
  const groups = new Map<string, {step: Step; users: Member[]}>();
  for (const member of members) {
    for (const step of pick(stepsOf(member))) {
      const key = JSON.stringify(step.entry);
      const group = groups.get(key) ?? {step: {...step, parts: []}, users: []};
      group.step.parts!.push(step);
      group.users.push(member);
      groups.set(key, group);
    }
  }
  return [...groups.values()].flatMap(({step, users}) =>
    foldersOf(
      users,
      members.filter((member) => canRun(member, step)),
    ).map((cwd) => {
      const {cache, ...fields} = withFields(step.entry, {cwd});
      return {...step, entry: {...fields, ...(cache === true && {cache})}};
    }),
  );
}

/** The root's own run of a tool serves all packages if it formats, or if some of them would otherwise go unchecked. */
function servesAll({tool, isCalled}: Program, members: Member[]): boolean {
  if (tool.role === 'format' && tool.name !== 'biome') return true;
  const lintsWithIt = (member: Member): boolean =>
    leavesOf(stepsOf(member).of('npm:lint')).some((leaf) => leaf.tool === tool);
  return isCalled && /^(format|lint)$/.test(tool.role) && !members.every(lintsWithIt);
}

/** `ofRoot` are the programs of the workspace's root. */
export function workspaceSteps(members: Member[], ofRoot: Program[]): Record<'lint' | 'types' | 'tests', Step[]> {
  const done = new Set(ofRoot.filter((program) => servesAll(program, members)).map(({tool}) => tool));
  return {
    lint: acrossPackages(members, (steps) => lintSteps(steps, done)),
    types: acrossPackages(members, typeSteps),
    tests: acrossPackages(members, (steps) => (steps.has('npm:test') ? testSteps(steps.of('npm:test'), done) : [])),
  };
}
