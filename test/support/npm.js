// Real package managers in a sandbox. They keep the user's registry and cache, and nothing else.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {ROOT, sandbox} from './repo.js';

const NETWORK = /^(npm_config_(registry|\w*proxy)|(https?|no)_proxy|NODE_EXTRA_CA_CERTS|SSL_CERT_\w+)$/i;
const setting = (name) => execFileSync('npm', ['config', 'get', name], {cwd: os.tmpdir(), encoding: 'utf8'}).trim();
let env;

export function withNpm(folder = sandbox()) {
  env ??= {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => NETWORK.test(name))),
    ...Object.fromEntries(['userconfig', 'cache', 'registry'].map((name) => [`npm_config_${name}`, setting(name)])),
    npm_config_prefer_offline: 'true',
    npm_config_audit: 'false',
    npm_config_fund: 'false',
    npm_config_update_notifier: 'false',
    // Without our own node_modules/.bin, so that no Grunt is at hand but the project's.
    PATH: process.env.PATH.split(':')
      .filter((bin) => !bin.includes('node_modules'))
      .join(':'),
  };
  Object.assign(folder.env, env, {YARN_REGISTRY: env.npm_config_registry});
  return folder;
}

/** Puts one of our dev dependencies' commands on the sandbox's PATH. */
export function withCommand(folder, name) {
  folder.sh('mkdir -p "$HOME/bin" && ln -s "$1" "$HOME/bin"', {}, [path.join(ROOT, 'node_modules/.bin', name)]);
  folder.env.PATH = `${folder.env.HOME}/bin:${folder.env.PATH}`;
  return folder;
}

/** Installs a package manager of this version, such as 'pnpm@12', and puts it on the sandbox's PATH. */
export function withManager(folder, spec) {
  withNpm(folder)
    .at('manager')
    .write({'package.json': {private: true}})
    .sh('npm install "$1"', {}, [spec]);
  const registry = env.npm_config_registry;
  Object.assign(folder.env, {
    PATH: `${folder.path('manager/node_modules/.bin')}:${folder.env.PATH}`,
    pnpm_config_registry: registry,
    BUN_CONFIG_REGISTRY: registry,
  });
  if (spec.startsWith('@yarnpkg/')) {
    // Yarn 4 refuses the settings of Yarn 1.
    delete folder.env.YARN_REGISTRY;
    folder.env.YARN_NPM_REGISTRY_SERVER = registry;
    folder.env.YARN_UNSAFE_HTTP_WHITELIST = new URL(registry).hostname;
    folder.env.YARN_ENABLE_TELEMETRY = '0';
  }
  return folder;
}

/** Where each link directly within these node_modules folders points. */
export function linksIn(repo, folders) {
  const entries = folders
    .filter((folder) => repo.has(folder))
    .flatMap((folder) => fs.readdirSync(repo.path(folder)).map((name) => `${folder}/${name}`));
  const links = entries.filter((name) => fs.lstatSync(repo.path(name)).isSymbolicLink());
  return Object.fromEntries(links.map((name) => [name, fs.readlinkSync(repo.path(name))]));
}
