// Builds, in memory, all that one installation puts into the Git directory.
import type {Binding} from '../../model/config/bindings.js';
import {STATE_FORMAT} from '../../model/formats.js';
import {pathspecsOf} from '../../model/globs/globs.js';
import {relativePath} from '../../model/paths.js';
import {digestOf} from '../../system/files.js';
import type {Project} from '../../system/git/git.js';
import {wordingOf} from '../../system/packages.js';
import {DEFAULT_SLOT, hooksOfManifest, type HookSet, type Manifest} from '../../system/store.js';
import {followsIndex, type Destination} from '../launchers/destination.js';
import {hooksForOldBranches, retiredManagersOf} from '../launchers/retired-managers.js';
import {configOf} from './gates.js';
import {hookScript} from './hook-script.js';
import {libraryOfSet} from './library.js';
import {NODE_CHECK, wantedNode} from './node-choice.js';
import {isUpdateScript, renderChecks, renderTemplates, type Rendered} from './render.js';
import {scriptFiles} from './script-files.js';

export function renderTarget(project: Project, binding: Binding, position: number, foreign = false): Rendered {
  return {
    binding,
    position,
    prefix: project.prefix,
    pathspecs: pathspecsOf(binding.files, project.prefix),
    checks: renderChecks(binding, project.dir),
    templates: renderTemplates(binding, project.dir).filter((script) => !(foreign && isUpdateScript(script))),
  };
}

export function buildHookSet(
  project: Project,
  destination: Destination,
  bindings: Binding[],
  checksAhead = false,
): HookSet {
  const targets = bindings.map((binding, position) => renderTarget(project, binding, position, destination.foreign));
  const ahead = checksAhead ? targets.filter((target) => configOf(target).runsAhead) : [];
  const checksAheadOf = (hook: string): true | undefined =>
    ahead.some(({binding}) => binding.hook === hook) || undefined;
  const isUsual = destination.slot === DEFAULT_SLOT && !destination.foreign;
  const retired = isUsual && bindings.length > 0 ? retiredManagersOf(project) : [];
  const wording = wordingOf(project.dir, project.repository.top);
  const manifest: Manifest = {
    format: STATE_FORMAT,
    prefix: project.prefix,
    foreign: destination.foreign,
    dest: destination.slot === DEFAULT_SLOT ? undefined : relativePath(project.dir, destination.folder),
    destFromFlag: destination.fromFlag,
    steps: targets.map(configOf),
    ahead: checksAheadOf('pre-commit'),
    aheadOfPush: checksAheadOf('pre-push'),
    forOldBranches: retired.length > 0 ? hooksForOldBranches(retired) : undefined,
    wording,
  };
  const hooks = hooksOfManifest(manifest);
  const shared: [string, string][] = [
    ['manifest.json', `${JSON.stringify(manifest, null, 2)}\n`],
    ['check-node.cjs', NODE_CHECK],
    ...libraryOfSet(),
  ];
  const plan = {
    project,
    foreign: destination.foreign,
    followsIndex: followsIndex(destination),
    hooks,
    targets,
    ahead,
    retired,
    shared,
  };
  const files = new Map([
    ...targets.flatMap(scriptFiles),
    ...hooks.map((hook): [string, string] => [`${hook}.sh`, hookScript(hook, plan)]),
    ...shared,
  ]);
  return {
    name: digestOf(JSON.stringify([...files])).slice(0, 12),
    files,
    manifest,
    updates: targets.some(({templates}) => templates.some(isUpdateScript)),
    sources: targets.flatMap(({templates}) => templates.map(({source}) => source)),
    nodeWanted: wantedNode(project),
  };
}
