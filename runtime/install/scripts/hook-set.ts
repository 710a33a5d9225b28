// Builds, in memory, all that one installation puts into the Git directory.
import type {Binding} from '../../model/config/bindings.js';
import {STATE_FORMAT, VERSION} from '../../model/formats.js';
import {relativePath} from '../../model/paths.js';
import {digestOf} from '../../system/files.js';
import type {Project} from '../../system/git/git.js';
import {scaffoldFileOf} from '../../system/grunt-project.js';
import {wordingOf} from '../../system/packages.js';
import {DEFAULT_SLOT, hooksOfManifest, type HookSet, type Manifest} from '../../system/store.js';
import type {Destination} from '../launchers/destination.js';
import {hooksForOldBranches, retiredManagersOf} from '../launchers/retired-managers.js';
import {hookScript} from './hook-script.js';
import {libraryOfSet} from './library.js';
import {NODE_CHECK, wantedNode} from './node-choice.js';
import {renderTarget, type RenderedTarget} from './script-files.js';

function manifestFor(project: Project, destination: Destination, targets: RenderedTarget[], ahead: boolean): Manifest {
  const {dir, prefix, repository} = project;
  const {slot, foreign, fromFlag, folder} = destination;
  const steps = targets.map(({config}) => config);
  const checksAheadOf = (hook: string): boolean => ahead && steps.some((one) => one.hook === hook && one.runsAhead);
  const retired = slot === DEFAULT_SLOT && !foreign && steps.length > 0 ? retiredManagersOf(project) : [];
  return {
    format: STATE_FORMAT,
    version: VERSION,
    prefix,
    scaffold: scaffoldFileOf(dir),
    foreign,
    projectDir: foreign ? dir : undefined,
    dest: slot === DEFAULT_SLOT ? undefined : relativePath(dir, folder),
    destFromFlag: fromFlag,
    followsIndex: !foreign && !fromFlag,
    steps,
    ahead: checksAheadOf('pre-commit'),
    aheadOfPush: checksAheadOf('pre-push'),
    retired,
    forOldBranches: retired.length > 0 ? hooksForOldBranches(retired) : undefined,
    wording: wordingOf(dir, repository.top),
  };
}

export function buildHookSet(project: Project, destination: Destination, bindings: Binding[], ahead = false): HookSet {
  const targets = bindings.map((binding, at) => renderTarget(binding, at, project.dir, destination.foreign));
  const manifest = manifestFor(project, destination, targets, ahead);
  const shared: [string, string][] = [
    ['manifest.json', `${JSON.stringify(manifest, null, 2)}\n`],
    ['check-node.cjs', NODE_CHECK],
    ...libraryOfSet(),
  ];
  // Only a removal by hand starts the installer from here, so no hook waits for its checksum.
  const filesOf = (hook: string): [string, string][] => [
    ...targets.flatMap(({config, files}) => (config.hook === hook ? files : [])),
    ...shared.filter(([name]) => name !== 'lib/installer.cjs'),
  ];
  const files = new Map([
    ...targets.flatMap((target) => target.files),
    ...hooksOfManifest(manifest).map((hook) => [`${hook}.sh`, hookScript(hook, manifest, filesOf(hook))] as const),
    ...shared,
  ]);
  const templates = manifest.steps.flatMap((config) => config.templates);
  return {
    name: digestOf(JSON.stringify([...files])).slice(0, 12),
    files,
    manifest,
    updates: templates.some(({updates}) => updates),
    sources: templates.map(({source}) => source),
    nodeWanted: wantedNode(project),
  };
}
