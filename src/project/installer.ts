// Reads the settings of the package manager that decide whether hooks can be installed, and how.
import {spawn, type ChildProcess} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {upwards} from '../../runtime/model/paths.js';
import type {Options} from '../../runtime/model/values.js';
import type {Installer} from '../core/setup/snapshot.js';
import {commandCall} from './install.js';
import {has, manifestIn, yamlIn} from './workspace.js';

const textIn = (folder: string, name: string): string =>
  has(folder, name) ? fs.readFileSync(path.join(folder, name), 'utf8') : '';

/** The last value that an .npmrc, .yarnrc or bunfig.toml gives to a key. */
function settingIn(folder: string, name: string, key: string): string | undefined {
  const pattern = new RegExp(`^\\s*"?(?:--(?:install\\.)?)?${key}"?[ \\t=]+["']?([\\w-]+)`, 'gm');
  return [...textIn(folder, name).matchAll(pattern)].at(-1)?.[1];
}

function isModernYarn(folder: string): boolean {
  const {packageManager} = manifestIn(folder);
  const major = typeof packageManager === 'string' ? /^yarn@(\d+)/.exec(packageManager)?.[1] : undefined;
  if (major !== undefined) return Number(major) > 1;
  return has(folder, '.yarnrc.yml') || /^__metadata:/m.test(textIn(folder, 'yarn.lock'));
}

function modernYarnLinker(folder: string): unknown {
  const configured = [...upwards(folder), os.homedir()]
    .map((above) => yamlIn(above, '.yarnrc.yml').nodeLinker)
    .find(Boolean);
  // Yarn keeps node_modules when it takes over a lockfile of version 1.
  const usual = textIn(folder, 'yarn.lock').includes('# yarn lockfile v1') ? 'node-modules' : 'pnp';
  return process.env.YARN_NODE_LINKER ?? configured ?? usual;
}

function plugAndPlayFix(folder: string, manager: string): string | undefined {
  if (manager === 'pnpm') {
    const linker = yamlIn(folder, 'pnpm-workspace.yaml').nodeLinker ?? settingIn(folder, '.npmrc', 'node-linker');
    return linker === 'pnp' ? "Remove pnpm's `node-linker` setting" : undefined;
  }
  if (manager !== 'yarn') return undefined;
  if (isModernYarn(folder))
    return modernYarnLinker(folder) === 'pnp' ? 'Set `nodeLinker: node-modules` in .yarnrc.yml' : undefined;
  return (manifestIn(folder).installConfig as Options | undefined)?.pnp
    ? 'Remove `installConfig.pnp` from package.json'
    : undefined;
}

/** Where install scripts are switched off. The first place that says anything decides. */
function ignoresScripts(folder: string, manager: string): string | undefined {
  const inRcFile = (where: string, name: string): string | undefined => settingIn(where, name, 'ignore-scripts');
  const places: [string, unknown][] = [
    ['the environment', process.env.npm_config_ignore_scripts ?? process.env.NPM_CONFIG_IGNORE_SCRIPTS],
    ['pnpm-workspace.yaml', yamlIn(folder, 'pnpm-workspace.yaml').ignoreScripts],
    ['.yarnrc', manager === 'yarn' ? inRcFile(folder, '.yarnrc') : undefined],
    ['bunfig.toml', settingIn(folder, 'bunfig.toml', 'ignoreScripts')],
    ['.npmrc', inRcFile(folder, '.npmrc')],
    ['~/.npmrc', inRcFile(os.homedir(), '.npmrc')],
  ];
  const [place, value] = places.find(([, setting]) => setting !== undefined) ?? [];
  return String(value) === 'true' ? place : undefined;
}

/** `folder` is where the install runs. */
export function readInstaller(folder: string, manager: string): Installer {
  const isModern = manager === 'yarn' && isModernYarn(folder);
  return {
    runsPrepare: !isModern,
    plugAndPlayFix: plugAndPlayFix(folder, manager),
    // Yarn 2 and later read none of those settings, and always run the project's own script.
    ignoresScripts: isModern ? undefined : ignoresScripts(folder, manager),
  };
}

/** Starts a run of the hook by hand, in a process group of its own. `output` is the descriptor of a file. */
export function startHookRun(
  root: string,
  hook: string,
  flags: string[],
  output: number,
  env: Record<string, string>,
): ChildProcess {
  const {args, options} = commandCall(root, ['run', hook], flags);
  return spawn(process.execPath, args, {
    cwd: root,
    env: {...options.env, ...env},
    stdio: ['ignore', output, output],
    detached: true,
    windowsHide: true,
  });
}
