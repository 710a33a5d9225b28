// `grunt githooks-doctor`: checks the chain from Git to each task, and changes nothing.
import fs = require('node:fs');
import path = require('node:path');
import config = require('./config.cjs');
import destinations = require('./destination.cjs');
import earlierHook = require('./earlier-hook.cjs');
import files = require('./files.cjs');
import git = require('./git.cjs');
import hooksFolder = require('./hooks-folder.cjs');
import launcher = require('./launcher.cjs');
import messages = require('./messages.cjs');
import plan = require('./plan.cjs');
import store = require('./store.cjs');
import taskLookup = require('./task-lookup.cjs');
import update = require('./update.cjs');
import watchList = require('./watch-list.cjs');
import type {Binding, Destination, Grunt, Installation, Options, Project} from './types.cjs';

const REINSTALL = 'Run `grunt githooks`.';
const fault = (cause: string, fix: string): string => `${cause}\n  ${fix}`;

function scriptsOf({dir}: Project): Record<string, string | undefined> {
  return files.readJson<{scripts?: Record<string, string>}>(path.join(dir, 'package.json'))?.scripts ?? {};
}

function* switches({repository}: Project): Generator<string> {
  const {GITHOOKS, GITHOOKS_SKIP} = process.env;
  if (GITHOOKS === '0') yield fault('GITHOOKS=0 switches all hooks off.', 'Unset it.');
  if (GITHOOKS_SKIP) yield fault(`GITHOOKS_SKIP switches off ${GITHOOKS_SKIP}.`, 'Unset it.');
  const mode = update.configuredMode(repository);
  if (mode === 'off' || !update.MODES.includes(mode)) {
    yield fault(
      `githooks.update is "${mode}", so dependencies do not follow the checkout.`,
      'Run `git config githooks.update auto`.',
    );
  }
}

function* installed(project: Project, {destination, bindings, set}: Installation): Generator<string> {
  const home = plan.homeOf(project, destination);
  if (bindings.length > 0) yield* [destinations.whyInactive(destination) ?? []].flat();
  if (!store.currentSet(home)) {
    if (bindings.length > 0) yield fault('The hooks are not installed in this worktree.', REINSTALL);
  } else if (store.currentSet(home) !== set.name || !store.isIntact(home, set)) {
    yield fault('The installed hooks are stale: they differ from the Gruntfile and hooks/.', REINSTALL);
  }
  for (const hook of new Set(bindings.map((binding) => binding.hook))) {
    const {file, advice} = hooksFolder.locate(destination, hook);
    if (advice) yield advice;
    if (!hooksFolder.isLauncher(file))
      yield fault(`${hook} is missing from ${path.dirname(file)}, or another tool has replaced it.`, REINSTALL);
    else if (earlierHook.read(file) !== launcher.text(hook, destination.slot, earlierHook.command(file)))
      yield fault(`${hook} is stale, or has been edited.`, REINSTALL);
    else if (process.platform !== 'win32' && !(fs.statSync(file).mode & 0o100))
      yield fault(`${hook} is not executable, so Git ignores it.`, REINSTALL);
  }
  if (set.updates) watchList.read(project.dir, project.prefix);
}

/** Follows aliases, and returns the first name that Grunt would not find. */
function findMissing(grunt: Grunt, given: string, seen = new Set<string>()): string | undefined {
  const name = given.replace(/^staged:/, '');
  if (seen.has(name)) return undefined;
  seen.add(name);
  const {task, args} = taskLookup.find(grunt, name);
  if (!task || (task.multi && args[0] && args[0] !== '*' && grunt.config.getRaw([task.name, args[0]]) === undefined))
    return name;
  const members = /^Alias for "(.+)" tasks?\.$/.exec(task.info)?.[1]?.split('", "') ?? [];
  return members.map((member) => findMissing(grunt, member, seen)).find(Boolean);
}

function* tasks(grunt: Grunt, project: Project, {target, hook, tasks: names, command}: Binding): Generator<string> {
  const scripts = Object.keys(scriptsOf(project)).map((script) => `npm:${script}`);
  for (const name of names.filter((word) => !word.startsWith('-'))) {
    const missing = name.startsWith('npm:')
      ? !scripts.includes(name) && name
      : command === undefined && findMissing(grunt, name);
    if (!missing) continue;
    const known = [...Object.keys(grunt.task._tasks).filter((task) => !/^(githooks|staged)/.test(task)), ...scripts];
    yield fault(
      `${hook} (githooks.${target}) runs the task "${missing}", which does not exist.`,
      messages.suggest(missing, known),
    );
  }
}

function* postinstall(project: Project): Generator<string> {
  const {postinstall, prepare} = scriptsOf(project);
  if (!/\bgithooks\b/.test(`${postinstall} ${prepare}`)) {
    yield fault(
      'No postinstall or prepare script installs the hooks, so a new clone will have none.',
      'Run `yo githooks --yes`.',
    );
  }
}

function* largeFileStorage({repository: {top}}: Project, {folder}: Destination): Generator<string> {
  if (
    !git.ask(['ls-files', '--', ':(attr:filter=lfs)'], {cwd: top}) &&
    !/^[^#\n]*filter=lfs/m.test(earlierHook.read(path.join(top, '.gitattributes')))
  )
    return;
  const file = path.join(folder, 'pre-push');
  const texts = [file, file + earlierHook.KEPT, path.join(top, '.husky', 'pre-push')].map(earlierHook.read);
  if (texts.some((text) => /git[ -]lfs/.test(text))) return;
  yield fault(
    'This repository uses Git LFS, but pre-push does not call it, so pushes would lack the large files.',
    'Run `grunt githooks-uninstall`, `git lfs install`, then `grunt githooks`.',
  );
}

function examine(grunt: Grunt): boolean {
  const request = plan.requestOf(grunt);
  const project = plan.requireRepository(request);
  const faults = new Set<string>();
  // One broken link must not hide the others.
  const check = (find: () => Iterable<string>): void => {
    try {
      for (const found of find()) faults.add(found);
    } catch (error) {
      faults.add(messages.explain(error));
    }
  };
  check(() => switches(project));
  check(function* () {
    const {installations, warnings} = plan.of(grunt, request);
    yield* warnings;
    for (const installation of installations) yield* installed(project, installation);
  });
  check(() =>
    config.read(grunt.config.get('githooks') as Options).flatMap((binding) => [...tasks(grunt, project, binding)]),
  );
  check(() =>
    fs.existsSync(path.join(project.dir, watchList.FILE))
      ? watchList.read(project.dir, project.prefix).flatMap(() => [])
      : [],
  );
  check(() => postinstall(project));
  check(() => largeFileStorage(project, destinations.resolve(project, true, undefined, false)));

  for (const found of faults) messages.say(found);
  if (faults.size === 0) grunt.log.ok('Git will run every hook, and every task exists.');
  return faults.size === 0;
}

export = {examine};
