// Reads what a CI workflow or an agent's settings must know of the project.
import fs from 'node:fs';
import path from 'node:path';
import semver from 'semver';
import {nodeVersionFiles} from '../../runtime/install/scripts/node-choice.js';
import {versionInFile} from '../../runtime/model/node-versions.js';
import {LOCKFILES} from '../../runtime/model/package-managers.js';
import {relativePath} from '../../runtime/model/paths.js';
import {COMMAND_SCRIPT} from '../../runtime/model/shape.js';
import type {Options} from '../../runtime/model/values.js';
import {standaloneWording} from '../../runtime/model/wording.js';
import {inspect, readLimited, readText} from '../../runtime/system/files.js';
import {locateProject, type Project} from '../../runtime/system/git/git.js';
import {isVendored} from '../../runtime/system/grunt-project.js';
import {projectKey} from '../../runtime/system/store.js';
import {Draft} from '../core/draft.js';
import {hasStopHook} from '../core/plan/integrations/agent.js';
import {
  baseFileOf,
  fileOf,
  GITLAB_FILE,
  INTEGRATIONS,
  siteName,
  type Kind,
  type Site,
} from '../core/plan/integrations/places.js';
import type {Job} from '../core/plan/integrations/workflows.js';
import {readInstaller} from './installer.js';
import {findManager} from './manifests.js';
import {has, manifestIn, yamlIn} from './workspace.js';

const OLDEST_NODE = 20;
/** The newest pnpm that reads each older format of the lockfile. */
const PNPM_FOR_LOCKFILE: Record<string, number> = {5: 7, 6: 8};

export function siteOf({dir, prefix, repository}: Project): Site {
  return {prefix, key: projectKey(prefix), manager: findManager(dir, repository.top).manager};
}

/** Its names are from the top of the repository. */
export function draftFor(kind: Kind, name: string, site: Site, top: string): Draft {
  const names = [fileOf(kind, name, site), baseFileOf(name, site), GITLAB_FILE].filter((file) => has(top, file));
  return new Draft(new Map(names.map((file) => [file, readLimited(path.join(top, file), file)])));
}

export const namesInUse = (kind: Kind, top: string): string[] =>
  Object.keys(INTEGRATIONS[kind]).filter((name) => INTEGRATIONS[kind][name]!.signs.some((sign) => has(top, sign)));

export function isAdded(kind: Kind, name: string, site: Site, top: string): boolean {
  const file = path.join(top, fileOf(kind, name, site));
  return Boolean(inspect(file)?.isFile()) && (kind === 'ci' || hasStopHook(fs.readFileSync(file, 'utf8'), site));
}

/** What the wizard says of the services and agents that it sees. After a removal, of those that still call the hooks. */
export function integrationTips(root: string, isRemoval: boolean): string[] {
  const project = locateProject(root);
  if (!project) return [];
  const [site, {top}] = [siteOf(project), project.repository];
  const offer = {ci: 'To run these checks in TITLE too', agent: "To check TITLE's work whenever it stops"};
  return (['ci', 'agent'] as const).flatMap((kind) =>
    namesInUse(kind, top)
      .filter((name) => isAdded(kind, name, site, top) === isRemoval)
      .map((name) =>
        isRemoval
          ? `${fileOf(kind, name, site)} still calls the hooks: yo githooks:${kind} ${name} --remove`
          : `${offer[kind].replace('TITLE', INTEGRATIONS[kind][name]!.title)}: yo githooks:${kind} ${name}`,
      ),
  );
}

/** The pinned version, or else the running one if `engines` allows it. */
function nodeOf(project: Project, {engines, volta}: Options): Pick<Job, 'node' | 'nodeFile'> {
  const [file] = nodeVersionFiles(project);
  const pinned = file ? versionInFile(readText(file)) : String((volta as Options | undefined)?.node ?? '');
  const tag = /^(?:v?(\d[\d.]*)|(lts)\/\*|lts\/([a-z]+))$/i.exec(pinned)?.slice(1).find(Boolean)?.toLowerCase();
  const range = semver.validRange(String((engines as Options | undefined)?.node)) ?? '*';
  const lowest = Math.max(OLDEST_NODE, semver.minVersion(range)?.major ?? 0);
  const node = tag ?? String(semver.satisfies(process.version, range) ? semver.major(process.version) : lowest);
  return {node, nodeFile: file && relativePath(project.repository.top, file)};
}

function installLines(manager: string, folder: string): string[] {
  const isLocked = LOCKFILES[manager]!.some((name) => has(folder, name));
  if (manager === 'npm') return [isLocked ? 'npm ci' : 'npm install'];
  const declared = new RegExp(`^${manager}@(\\d[\\w.-]*)`).exec(String(manifestIn(folder).packageManager))?.[1];
  const isModernYarn = !readInstaller(folder, manager).runsPrepare;
  const install = `${manager} install${isLocked ? ` --${isModernYarn ? 'immutable' : 'frozen-lockfile'}` : ''}`;
  // Node has no Corepack from version 25 on. Some images have a Yarn in its way.
  if (isModernYarn || (declared && manager !== 'bun'))
    return ['npm install --global --force corepack', 'corepack enable', install];
  const ofLockfile = PNPM_FOR_LOCKFILE[parseInt(String(yamlIn(folder, 'pnpm-lock.yaml').lockfileVersion))];
  const version = declared ?? (manager === 'pnpm' ? (ofLockfile ?? 10) : 1);
  return [`npm install --global --force ${manager}@${version}`, install];
}

export function jobOf(project: Project, site: Site, hooks: string[]): Job {
  const {dir, repository} = project;
  const {manager, folder} = findManager(dir, repository.top);
  const manifest = manifestIn(dir);
  return {
    ...nodeOf(project, {...manifestIn(folder), ...manifest}),
    name: siteName(site),
    folder: relativePath(repository.top, dir),
    installFolder: relativePath(repository.top, folder),
    install: installLines(manager, folder),
    command: standaloneWording(manager, (manifest.scripts as Options | undefined)?.[COMMAND_SCRIPT], isVendored(dir))
      .command!,
    hooks,
  };
}
