// Works out what `grunt githooks` would install, and writes nothing.
import path from 'node:path';
import type {Grunt} from '../grunt/api.js';
import {readBindings, targetsOf, validateBinding, type Binding} from '../model/config.js';
import {describeHook} from '../model/git-hooks.js';
import {Problem, suggest} from '../model/problem.js';
import type {Options} from '../model/values.js';
import {realPath} from '../system/files.js';
import {locateProject, type Project} from '../system/git.js';
import {LIB_FOLDER} from '../system/modules.js';
import {homeOf, manifestOf, type HookSet} from '../system/store.js';
import {resolveDestination, type Destination} from './destination.js';
import {buildHookSet} from './hook-set.js';

export interface Request {
  project: Project;
  inRepository: boolean;
  /** From --dest. */
  dest?: string;
}

export interface Installation {
  destination: Destination;
  bindings: Binding[];
  set: HookSet;
}

export const NO_REPOSITORY = 'this folder is not in a Git repository, or Git is not installed.';

export function requestOf(grunt: Grunt): Request {
  // This file is in hooks/lib. Grunt's working folder may have been moved by setBase.
  const dir = realPath(path.resolve(LIB_FOLDER, '..', '..'));
  const dest = grunt.option('dest');
  if (dest !== undefined && (typeof dest !== 'string' || dest === '')) {
    throw new Problem('--dest needs a path.', 'Write it with "=", as in --dest=/srv/app.git/hooks');
  }
  const project = locateProject(dir);
  const alone = {dir, prefix: '', repository: {top: dir, gitDir: dir, commonDir: dir}};
  return {project: project ?? alone, inRepository: Boolean(project), dest};
}

export function requireRepository(request: Request): Project {
  if (!request.inRepository) throw new Problem(NO_REPOSITORY, 'Run `git init`, then `npm install`.');
  return request.project;
}

export function homeAt(project: Project, {repository, slot}: Destination): string {
  return homeOf(repository.gitDir, slot, project.prefix);
}

/** With `target`, the other targets stay installed or uninstalled as they are. */
export function planInstallations(
  grunt: Grunt,
  request: Request,
  target?: string,
): {installations: Installation[]; warnings: string[]} {
  const {project, inRepository} = request;
  const section = grunt.config.get('githooks');
  const all = readBindings(section);
  const targets = targetsOf(section as Options);
  if (target !== undefined && !targets.includes(target)) {
    throw new Problem(`the githooks section has no target "${target}".`, suggest(target, targets));
  }

  const groups = new Map<string, {destination: Destination; bindings: Binding[]}>();
  const byDest = new Map<string | undefined, Destination>();
  const groupFor = (dest: string | undefined): {destination: Destination; bindings: Binding[]} => {
    const destination = byDest.get(dest) ?? resolveDestination(project, inRepository, dest, request.dest !== undefined);
    byDest.set(dest, destination);
    if (!groups.has(destination.folder)) groups.set(destination.folder, {destination, bindings: []});
    return groups.get(destination.folder)!;
  };
  // With no hook left for it, a folder still has its stale ones removed.
  if (target === undefined) groupFor(request.dest);

  for (const binding of all) {
    const {destination, bindings} = groupFor(request.dest ?? binding.dest);
    const isInstalled = (): boolean =>
      manifestOf(homeAt(project, destination))?.steps.some((step) => step.target === binding.target) ?? false;
    const fits = !destination.bare || describeHook(binding.hook).side !== 'client';
    if (fits && (target === undefined || binding.target === target || isInstalled())) bindings.push(binding);
  }

  const chosen = [...groups.values()].filter(
    ({bindings}) => target === undefined || bindings.some((binding) => binding.target === target),
  );
  const warnings = [
    ...new Set(chosen.flatMap(({bindings}) => bindings.flatMap((binding) => validateBinding(binding, project.prefix)))),
  ];
  if (chosen.some(({destination, bindings}) => destination.bare && bindings.length === 0)) {
    warnings.push('The Gruntfile has no server hooks. Add one with `yo githooks:hook pre-receive`.');
  }
  return {
    installations: chosen.map((group) => ({...group, set: buildHookSet(project, group.destination, group.bindings)})),
    warnings,
  };
}
