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
import {DEFAULT_SLOT, type HookSet, type Manifest} from '../system/store.js';
import type {Destination} from './destination.js';
import {stepOf} from './gates.js';
import {hookScript} from './hook-script.js';
import {isUpdateScript, renderChecks, renderTemplates, type Rendered} from './render.js';

function runtimeFiles(): [string, string][] {
  return fs
    .readdirSync(LIB_FOLDER)
    .sort()
    .filter((name) => /\.(cjs|sh)$/.test(name))
    .map((name): [string, string] => [`lib/${name}`, readText(path.join(LIB_FOLDER, name))])
    .filter(([, text]) => isRuntimeText(text));
}

export function buildHookSet(project: Project, destination: Destination, bindings: Binding[]): HookSet {
  const rendered = bindings.map((binding, position): Rendered => ({
    binding,
    position,
    pathspecs: pathspecsOf(binding.files, project.prefix),
    checks: renderChecks(binding, project.dir),
    templates: renderTemplates(binding, project.dir).filter(
      (script) => !(destination.foreign && isUpdateScript(script)),
    ),
  }));
  const manifest: Manifest = {
    format: STATE_FORMAT,
    prefix: project.prefix,
    foreign: destination.foreign,
    dest: destination.slot === DEFAULT_SLOT ? undefined : relativePath(project.dir, destination.folder),
    destFromFlag: destination.fromFlag,
    steps: rendered.map(stepOf),
  };

  const set = new Map<string, string>();
  for (const hook of new Set(bindings.map((binding) => binding.hook))) {
    set.set(
      `${hook}.sh`,
      hookScript(
        set,
        rendered.filter(({binding}) => binding.hook === hook),
        project,
        destination.foreign,
      ),
    );
  }
  set.set('manifest.json', `${JSON.stringify(manifest, null, 2)}\n`);
  for (const [name, text] of runtimeFiles()) set.set(name, text);
  return {
    name: digestOf(JSON.stringify([...set])).slice(0, 12),
    files: set,
    manifest,
    updates: rendered.some(({templates}) => templates.some(isUpdateScript)),
    sources: rendered.flatMap(({templates}) => templates.map(({source}) => source)),
  };
}
