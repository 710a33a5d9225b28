// `grunt githooks-doctor`: checks the chain from Git to each task, and changes nothing.
import fs from 'node:fs';
import path from 'node:path';
import type {Grunt} from '../grunt/api.js';
import {findGruntTask} from '../grunt/task-lookup.js';
import {resolveDestination, whyInactive, type Destination} from '../install/destination.js';
import {earlierHookCommand, KEPT, readHookText} from '../install/earlier-hook.js';
import {isLauncher, locateLauncher} from '../install/hooks-folder.js';
import {homeAt, planInstallations, requestOf, requireRepository, type Installation} from '../install/installations.js';
import {launcherText} from '../install/launcher.js';
import {readBindings, type Binding} from '../model/config.js';
import {explain, suggest} from '../model/problem.js';
import type {Options} from '../model/values.js';
import {WATCH_FILE} from '../model/watch-list.js';
import {configuredMode, UPDATE_MODES} from '../sync/mode.js';
import {readWatches} from '../sync/watch-file.js';
import {say} from '../system/console.js';
import {readJson} from '../system/files.js';
import {askGit, type Project} from '../system/git.js';
import {currentSet, isIntact} from '../system/store.js';

const REINSTALL = 'Run `grunt githooks`.';
const finding = (cause: string, fix: string): string => `${cause}\n  ${fix}`;

function scriptsOf({dir}: Project): Record<string, string | undefined> {
  return readJson<{scripts?: Record<string, string>}>(path.join(dir, 'package.json'))?.scripts ?? {};
}

function* switchFaults({repository}: Project): Generator<string> {
  const {GITHOOKS, GITHOOKS_SKIP} = process.env;
  if (GITHOOKS === '0') yield finding('GITHOOKS=0 switches all hooks off.', 'Unset it.');
  if (GITHOOKS_SKIP) yield finding(`GITHOOKS_SKIP switches off ${GITHOOKS_SKIP}.`, 'Unset it.');
  const mode = configuredMode(repository);
  if (mode === 'off' || !UPDATE_MODES.includes(mode)) {
    yield finding(
      `githooks.update is "${mode}", so dependencies do not follow the checkout.`,
      'Run `git config githooks.update auto`.',
    );
  }
}

function* installationFaults(project: Project, {destination, bindings, set}: Installation): Generator<string> {
  const home = homeAt(project, destination);
  if (bindings.length > 0) yield* [whyInactive(destination) ?? []].flat();
  if (!currentSet(home)) {
    if (bindings.length > 0) yield finding('The hooks are not installed in this worktree.', REINSTALL);
  } else if (currentSet(home) !== set.name || !isIntact(home, set)) {
    yield finding('The installed hooks are stale: they differ from the Gruntfile and hooks/.', REINSTALL);
  }
  for (const hook of new Set(bindings.map((binding) => binding.hook))) {
    const {file, advice} = locateLauncher(destination, hook);
    if (advice) yield advice;
    if (!isLauncher(file))
      yield finding(`${hook} is missing from ${path.dirname(file)}, or another tool has replaced it.`, REINSTALL);
    else if (readHookText(file) !== launcherText(hook, destination.slot, earlierHookCommand(file)))
      yield finding(`${hook} is stale, or has been edited.`, REINSTALL);
    else if (process.platform !== 'win32' && !(fs.statSync(file).mode & 0o100))
      yield finding(`${hook} is not executable, so Git ignores it.`, REINSTALL);
  }
  if (set.updates) readWatches(project.dir, project.prefix);
}

/** Follows aliases, and returns the first name that Grunt would not find. */
function findMissing(grunt: Grunt, given: string, seen = new Set<string>()): string | undefined {
  const name = given.replace(/^staged:/, '');
  if (seen.has(name)) return undefined;
  seen.add(name);
  const {task, args} = findGruntTask(grunt, name);
  if (!task || (task.multi && args[0] && args[0] !== '*' && grunt.config.getRaw([task.name, args[0]]) === undefined))
    return name;
  const members = /^Alias for "(.+)" tasks?\.$/.exec(task.info)?.[1]?.split('", "') ?? [];
  return members.map((member) => findMissing(grunt, member, seen)).find(Boolean);
}

function* taskFaults(grunt: Grunt, project: Project, {target, hook, tasks, command}: Binding): Generator<string> {
  const scripts = Object.keys(scriptsOf(project)).map((script) => `npm:${script}`);
  for (const name of tasks.flatMap((task) => (task.kind === 'command' ? [] : task.name))) {
    const missing = name.startsWith('npm:')
      ? !scripts.includes(name) && name
      : command === undefined && findMissing(grunt, name);
    if (!missing) continue;
    const known = [...Object.keys(grunt.task._tasks).filter((task) => !/^(githooks|staged)/.test(task)), ...scripts];
    yield finding(
      `${hook} (githooks.${target}) runs the task "${missing}", which does not exist.`,
      suggest(missing, known),
    );
  }
}

function* postinstallFaults(project: Project): Generator<string> {
  const {postinstall, prepare} = scriptsOf(project);
  if (!/\bgithooks\b/.test(`${postinstall} ${prepare}`)) {
    yield finding(
      'No postinstall or prepare script installs the hooks, so a new clone will have none.',
      'Run `yo githooks --yes`.',
    );
  }
}

function* largeFileStorageFaults({repository: {top}}: Project, {folder}: Destination): Generator<string> {
  if (
    !askGit(['ls-files', '--', ':(attr:filter=lfs)'], {cwd: top}) &&
    !/^[^#\n]*filter=lfs/m.test(readHookText(path.join(top, '.gitattributes')))
  )
    return;
  const file = path.join(folder, 'pre-push');
  const texts = [file, file + KEPT, path.join(top, '.husky', 'pre-push')].map(readHookText);
  if (texts.some((text) => /git[ -]lfs/.test(text))) return;
  yield finding(
    'This repository uses Git LFS, but pre-push does not call it, so pushes would lack the large files.',
    'Run `grunt githooks-uninstall`, `git lfs install`, then `grunt githooks`.',
  );
}

export function examine(grunt: Grunt): boolean {
  const request = requestOf(grunt);
  const project = requireRepository(request);
  const faults = new Set<string>();
  // One broken link must not hide the others.
  const check = (find: () => Iterable<string>): void => {
    try {
      for (const found of find()) faults.add(found);
    } catch (error) {
      faults.add(explain(error));
    }
  };
  check(() => switchFaults(project));
  check(function* () {
    const {installations, warnings} = planInstallations(grunt, request);
    yield* warnings;
    for (const installation of installations) yield* installationFaults(project, installation);
  });
  check(() =>
    readBindings(grunt.config.get('githooks') as Options).flatMap((binding) => [
      ...taskFaults(grunt, project, binding),
    ]),
  );
  check(() =>
    fs.existsSync(path.join(project.dir, WATCH_FILE)) ? readWatches(project.dir, project.prefix).flatMap(() => []) : [],
  );
  check(() => postinstallFaults(project));
  check(() => largeFileStorageFaults(project, resolveDestination(project, true, undefined, false)));

  for (const found of faults) say(found);
  if (faults.size === 0) grunt.log.ok('Git will run every hook, and every task exists.');
  return faults.size === 0;
}
