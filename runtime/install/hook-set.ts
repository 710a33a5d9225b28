// Builds, in memory, all that one installation puts into the Git directory.
import fs from 'node:fs';
import path from 'node:path';
import type {Binding} from '../model/config.js';
import {STATE_FORMAT, isRuntimeText} from '../model/formats.js';
import {pathspecsOf} from '../model/globs.js';
import {relativePath} from '../model/paths.js';
import {digestOf, readText} from '../system/files.js';
import type {Project} from '../system/git.js';
import {LIB_FOLDER} from '../system/modules.js';
import {DEFAULT_SLOT, hooksOfManifest, type HookSet, type Manifest} from '../system/store.js';
import type {Destination} from './destination.js';
import {stepOf} from './gates.js';
import {hookScript} from './hook-script.js';
import {NODE_CHECK, wantedNode} from './node-choice.js';
import {isUpdateScript, renderChecks, renderTemplates, type Rendered} from './render.js';
import {callsTaskRunner, scriptFiles} from './script-files.js';

const LIBRARY_CHECKS =
  '# shellcheck disable=SC1090,SC1091,SC2015,SC2016,SC2030,SC2031,SC2034,SC2086,SC2119,SC2120,SC2154,SC3013,SC3028';

/** HOOK.sh knows by the last line that it has read all of hook.sh. */
function sealed(library: string): string {
  return `${library.replace('\n', `\n${LIBRARY_CHECKS}\n`)}\ngithooks_loaded=1\n`;
}

function runtimeFiles(): [string, string][] {
  return fs
    .readdirSync(LIB_FOLDER)
    .sort()
    .filter((name) => /\.(cjs|sh)$/.test(name))
    .map((name): [string, string] => [`lib/${name}`, readText(path.join(LIB_FOLDER, name))])
    .filter(([, text]) => isRuntimeText(text))
    .map(([name, text]) => [name, name === 'lib/hook.sh' ? sealed(text) : text]);
}

function renderTarget(project: Project, {foreign}: Destination, binding: Binding, position: number): Rendered {
  return {
    binding,
    position,
    prefix: project.prefix,
    pathspecs: pathspecsOf(binding.files, project.prefix),
    checks: renderChecks(binding, project.dir),
    templates: renderTemplates(binding, project.dir).filter((script) => !(foreign && isUpdateScript(script))),
  };
}

function canRunAhead({binding, templates}: Rendered): boolean {
  const hasCachedTask = binding.tasks.some(({cache, isolate}) => cache && isolate);
  return binding.hook === 'pre-commit' && hasCachedTask && templates.some(callsTaskRunner);
}

export function buildHookSet(
  project: Project,
  destination: Destination,
  bindings: Binding[],
  checksAhead = false,
): HookSet {
  const targets = bindings.map((binding, position) => renderTarget(project, destination, binding, position));
  const ahead = checksAhead ? targets.filter(canRunAhead) : [];
  const manifest: Manifest = {
    format: STATE_FORMAT,
    prefix: project.prefix,
    foreign: destination.foreign,
    dest: destination.slot === DEFAULT_SLOT ? undefined : relativePath(project.dir, destination.folder),
    destFromFlag: destination.fromFlag,
    steps: targets.map(stepOf),
    ahead: ahead.length > 0 || undefined,
  };
  const hooks = hooksOfManifest(manifest);
  const shared: [string, string][] = [
    ['manifest.json', `${JSON.stringify(manifest, null, 2)}\n`],
    ['check-node.cjs', NODE_CHECK],
    ...runtimeFiles(),
  ];
  const plan = {project, foreign: destination.foreign, hooks, targets, ahead, shared};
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
