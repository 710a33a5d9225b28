// Works out what `grunt githooks` would install, and writes nothing.
import path = require('node:path');
import config = require('./config.cjs');
import destinations = require('./destination.cjs');
import files = require('./files.cjs');
import git = require('./git.cjs');
import gitHooks = require('./git-hooks.cjs');
import hookSet = require('./hook-set.cjs');
import messages = require('./messages.cjs');
import store = require('./store.cjs');
import type {Binding, Destination, Grunt, Installation, Options, Project, Request} from './types.cjs';

const NO_REPOSITORY = 'this folder is not in a Git repository, or Git is not installed.';

function requestOf(grunt: Grunt): Request {
  // This file is in hooks/lib. Grunt's working folder may have been moved by setBase.
  const dir = files.real(path.resolve(__dirname, '..', '..'));
  const dest = grunt.option('dest');
  if (dest !== undefined && (typeof dest !== 'string' || dest === '')) {
    throw new messages.Problem('--dest needs a path.', 'Write it with "=", as in --dest=/srv/app.git/hooks');
  }
  const project = git.locate(dir);
  const alone = {dir, prefix: '', repository: {top: dir, gitDir: dir, commonDir: dir}};
  return {project: project ?? alone, inRepository: Boolean(project), dest};
}

function requireRepository(request: Request): Project {
  if (!request.inRepository) throw new messages.Problem(NO_REPOSITORY, 'Run `git init`, then `npm install`.');
  return request.project;
}

function homeOf(project: Project, {repository, slot}: Destination): string {
  return store.homeOf(repository.gitDir, slot, project.prefix);
}

/** With `target`, the other targets stay installed or uninstalled as they are. */
function of(grunt: Grunt, request: Request, target?: string): {installations: Installation[]; warnings: string[]} {
  const {project, inRepository} = request;
  const section = grunt.config.get('githooks');
  const all = config.read(section);
  const targets = config.targetsOf(section as Options);
  if (target !== undefined && !targets.includes(target)) {
    throw new messages.Problem(`the githooks section has no target "${target}".`, messages.suggest(target, targets));
  }

  const groups = new Map<string, {destination: Destination; bindings: Binding[]}>();
  const byDest = new Map<string | undefined, Destination>();
  const groupFor = (dest: string | undefined): {destination: Destination; bindings: Binding[]} => {
    const destination =
      byDest.get(dest) ?? destinations.resolve(project, inRepository, dest, request.dest !== undefined);
    byDest.set(dest, destination);
    if (!groups.has(destination.folder)) groups.set(destination.folder, {destination, bindings: []});
    return groups.get(destination.folder)!;
  };
  // With no hook left for it, a folder still has its stale ones removed.
  if (target === undefined) groupFor(request.dest);

  for (const binding of all) {
    const {destination, bindings} = groupFor(request.dest ?? binding.dest);
    const isInstalled = (): boolean =>
      store.manifestOf(homeOf(project, destination))?.steps.some((step) => step.target === binding.target) ?? false;
    const fits = !destination.bare || gitHooks.describe(binding.hook).side !== 'client';
    if (fits && (target === undefined || binding.target === target || isInstalled())) bindings.push(binding);
  }

  const chosen = [...groups.values()].filter(
    ({bindings}) => target === undefined || bindings.some((binding) => binding.target === target),
  );
  const warnings = [...new Set(chosen.flatMap(({bindings}) => bindings.flatMap(config.validate)))];
  if (chosen.some(({destination, bindings}) => destination.bare && bindings.length === 0)) {
    warnings.push('The Gruntfile has no server hooks. Add one with `yo githooks:hook pre-receive`.');
  }
  return {
    installations: chosen.map((group) => ({...group, set: hookSet.build(project, group.destination, group.bindings)})),
    warnings,
  };
}

export = {NO_REPOSITORY, requestOf, requireRepository, homeOf, of};
