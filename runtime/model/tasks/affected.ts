// The folders in which changes make a task due, and those in which other runs need what it builds.
import {exactMatcherOf, matcherOf, type Matcher} from '../globs/match.js';
import {seenFrom} from '../paths.js';
import {exclusionMatcherOf, folderFromTop, followsGraph, inputMatcherOf, isOnFiles, outputsOf} from './inputs.js';
import type {TaskRun} from './outcome.js';
import {addTo, type PackageGraph} from './package-graph.js';
import type {Task} from './task.js';

export interface Change {
  /** Relative to the top of the work tree. */
  path: string;
  /** What is there afterwards. `other` is a symlink, a submodule or a build's output. */
  result: 'file' | 'other' | 'deleted';
  /** It makes a task on a whole folder due, but is in no list of files: such as what others wrote, and a merge brings along. */
  isInherited?: boolean;
  /** For a build's output: the changed file that makes the build due. */
  source?: string;
  /** For a manifest: the id of its earlier content. */
  formerId?: string;
}

/** The tree that is judged. */
export interface Layout {
  graph: PackageGraph;
  /** From the top of the work tree, which is "". */
  folders(): Set<string>;
}

export interface Surroundings {
  /** The project's folder, from the top of the work tree. */
  prefix: string;
  /** False if the hook has no `files`, so that changes may lie outside the project. */
  isNarrowed: boolean;
  /** All the hook's tasks, of which a template may ask for only some. */
  listed: Task[];
  /** It asks Git, so it is left alone unless a task has a `cwd`. */
  layout(): Layout;
}

/** A task that is not in the hook's list comes after all that are. */
export function buildsBefore(task: Task, listed: Task[]): Task[] {
  const position = listed.findIndex(({name}) => name === task.name);
  return listed.slice(0, position === -1 ? undefined : position).filter(({outputs}) => outputs);
}

/** The run's package, if it depends only on that, on the packages that it needs, and on the files outside all. */
export function packageOf(
  {task, folder}: TaskRun,
  {prefix, layout}: Pick<Surroundings, 'prefix' | 'layout'>,
): string | undefined {
  const name = folderFromTop(folder, prefix);
  return followsGraph(task) && layout().graph.members.has(name) ? name : undefined;
}

/** The deepest folder around `name` that matches. */
function folderAround(name: string, matches: Matcher): string | undefined {
  const parts = name.split('/');
  for (let depth = parts.length - 1; depth >= 0; depth--) {
    const folder = parts.slice(0, depth).join('/');
    if (matches(folder)) return folder;
  }
  return undefined;
}

/** The packages that these changes can affect, each with one that does. */
function affectedPackages(changes: Change[], graph: PackageGraph): Map<string, Change> {
  const direct = new Map<string, Change>();
  let outside: Change | undefined;
  for (const change of changes) {
    const around = graph.packagesAround(change.path);
    if (around.length === 0) outside ??= change;
    for (const folder of around) if (!direct.has(folder)) direct.set(folder, change);
  }
  const affected = graph.withDependents(direct);
  return new Map(
    [...graph.members].flatMap((folder) => {
      const change = affected.get(folder) ?? outside;
      return change ? [[folder, change]] : [];
    }),
  );
}

function groupByFolder(
  task: Task,
  changes: Change[],
  {prefix, isNarrowed, layout}: Surroundings,
): Map<string, Change[]> {
  const isInput = inputMatcherOf(task, prefix);
  const counted = changes.filter(({path, result}) => isInput(path, result === 'other'));
  if (task.cwd === undefined) {
    const isChosen = task.files.length > 0 || task.inputs !== undefined;
    const own = isChosen || isNarrowed ? counted : counted.filter(({path}) => path.startsWith(prefix));
    return new Map(isChosen && own.length === 0 ? [] : [['.', own]]);
  }
  const isFolder = exactMatcherOf(task.cwd, prefix);
  const groups = new Map<string, Change[]>();
  let shared: Change | undefined;
  for (const change of counted) {
    const folder = folderAround(change.path, isFolder);
    if (folder === undefined) shared ??= change;
    else addTo(groups, folder, change);
  }
  if (followsGraph(task) && counted.length > 0) {
    const {graph, folders} = layout();
    const affected = affectedPackages(counted, graph);
    // With no graph to go by, an input that lies in none of the task's folders counts for each.
    if (shared && task.inputs)
      for (const folder of folders()) if (!graph.members.has(folder)) affected.set(folder, shared);
    for (const [folder, change] of affected)
      if (!groups.has(folder) && isFolder(folder)) groups.set(folder, [{...change, isInherited: true}]);
  }
  return new Map([...groups].map(([folder, inFolder]) => [seenFrom(prefix, folder) || '.', inFolder]));
}

/** A task's changes by the folder, relative to the project, that it runs in for them. A build that is due changes its outputs. */
export function changesByFolder(task: Task, changes: Change[], surroundings: Surroundings): Map<string, Change[]> {
  const {prefix, listed} = surroundings;
  const narrowed = ({files}: Task, all: Change[]): Change[] => {
    const matches = matcherOf(files, prefix);
    return all.filter(({path, source = path}) => matches(source));
  };
  // What the task rules out does not reach it through a build either.
  const isExcluded = exclusionMatcherOf(task, prefix);
  const all = narrowed(task, changes).filter(({path}) => !isExcluded(path));
  for (const build of followsGraph(task) || (task.inputs && !isOnFiles(task)) ? buildsBefore(task, listed) : []) {
    for (const [folder, [cause]] of groupByFolder(build, narrowed(build, all), surroundings)) {
      for (const path of cause ? outputsOf({task: build, folder}, prefix) : [])
        all.push({path, result: 'other', isInherited: true, source: cause!.source ?? cause!.path});
    }
  }
  return groupByFolder(task, all, surroundings);
}

/** The folders, relative to the project, where one of `runs` needs the output of `build`, each with that run. */
export function foldersNeededBy(runs: TaskRun[], build: Task, surroundings: Surroundings): [string, TaskRun][] {
  const {prefix, layout} = surroundings;
  const inCopy = runs.filter(({task}) => task.isolate);
  const later = inCopy.filter(({task}) => task !== build);
  if (build.cwd === undefined || inCopy.length === 0) return later[0] ? [['.', later[0]]] : [];

  const {graph, folders} = layout();
  const ofPackages = inCopy.flatMap((run): [string, TaskRun][] => {
    const name = packageOf(run, surroundings);
    return name ? [[name, run]] : [];
  });
  const needed = graph.withDependencies(ofPackages);
  const needsAll = later.find((run) => !packageOf(run, surroundings));
  return [...folders()].filter(exactMatcherOf(build.cwd, prefix)).flatMap((folder): [string, TaskRun][] => {
    const run = graph.members.has(folder) ? (needed.get(folder) ?? needsAll) : later[0];
    return run ? [[seenFrom(prefix, folder) || '.', run]] : [];
  });
}
