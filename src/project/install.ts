// Makes the hooks live, or takes them out of Git.
import {spawnSync, type SpawnSyncOptionsWithStringEncoding} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {uninstallHooks} from '../../runtime/install/install.js';
import {RUNTIME_PACKAGE} from '../../runtime/model/shape.js';
import {ownCommand} from '../../runtime/model/wording.js';
import {cleanEnv, locateProject} from '../../runtime/system/git/git.js';
import {commandArguments, isStandalone} from '../../runtime/system/grunt-project.js';
import {programCall} from '../../runtime/system/platform.js';
import {meansTheSame} from '../core/manifest/layout.js';
import {Problem} from '../core/problem.js';
import type {Snapshot} from '../core/setup/snapshot.js';

/** We may be running under `npx` or `npm run`, whose settings are about another folder. */
function environment(): NodeJS.ProcessEnv {
  const isOfOuterRun = (name: string): boolean =>
    /^(npm_(lifecycle|package)_|npm_command$|npm_config_(local_prefix|user_agent)$|INIT_CWD$)/.test(name);
  return Object.fromEntries(Object.entries(cleanEnv()).filter(([name]) => !isOfOuterRun(name)));
}

/** In CI, pnpm refuses to add our packages to the lockfile unless told to. Yarn is told by a variable. */
const INSTALL_FLAGS: Record<string, string[]> = {pnpm: ['--no-frozen-lockfile'], npm: ['--include=dev']};

export const needsPackages = ({root}: Snapshot): boolean => !commandArguments(root, 'install');

export function installPackages({root, manager, installer}: Snapshot): void {
  const {file, args, shell} = programCall(manager, ['install', ...(INSTALL_FLAGS[manager] ?? [])]);
  const env = {...environment(), YARN_ENABLE_IMMUTABLE_INSTALLS: 'false'};
  const manifest = path.join(root, 'package.json');
  const written = fs.readFileSync(manifest, 'utf8');
  const result = spawnSync(file, args, {cwd: root, env, stdio: 'inherit', shell});
  const installed = fs.readFileSync(manifest, 'utf8');
  // Yarn 2 and later insist on their own layout under --immutable.
  const isOnlySorted = installed !== written && meansTheSame(installed, written) && installer.runsPrepare;
  if (isOnlySorted) fs.writeFileSync(manifest, written);
  if (result.status === 0) return;
  const cause = result.error ? `${manager} is not on PATH` : `\`${manager} install\` failed, as shown above`;
  throw new Problem(
    `the files are written, but ${cause}.`,
    `Once that is mended, \`${manager} install\` makes the hooks live.`,
    ...(manager === 'npm' && !result.error
      ? ["If it says ERESOLVE, the project's packages conflict: add --legacy-peer-deps."]
      : []),
  );
}

/** What Node needs to run one of our commands in the project. */
export function commandCall(
  root: string,
  [command, ...words]: [string, ...string[]],
  flags: string[] = [],
): {args: string[]; options: SpawnSyncOptionsWithStringEncoding} {
  const args = commandArguments(root, command, words);
  if (!args)
    throw new Problem(
      `the files are written, but ${isStandalone(root) ? RUNTIME_PACKAGE : 'Grunt'} is not in node_modules.`,
      'The hooks need that folder. With Yarn 2 or later, set `nodeLinker: node-modules` in .yarnrc.yml, and install again.',
    );
  return {
    args: [...args, ...flags],
    options: {cwd: root, env: environment(), encoding: 'utf8', maxBuffer: Infinity},
  };
}

/** The install script has normally done this, but it may be switched off, and it hides a failure. Returns the warnings. */
export function installHooks({root}: Snapshot): string {
  const {args, options} = commandCall(root, ['install']);
  const result = spawnSync(process.execPath, args, options);
  if (result.status === 0)
    return (
      result.stderr + (process.env.GITHOOKS === '0' ? 'GITHOOKS=0 is set, so no hooks were installed.' : '')
    ).trim();
  throw new Problem(
    `the files are written, but \`${ownCommand('install')}\` failed:\n${(result.stdout + result.stderr).trim()}`,
    `Once that is mended, run: ${ownCommand('install')}`,
  );
}

/** Needs neither Grunt nor the scaffold. */
export async function uninstall({root}: Snapshot): Promise<void> {
  const project = locateProject(root);
  if (project) await uninstallHooks({project, inRepository: true});
}
