// Real package managers in a sandbox. They keep the user's registry and cache, and nothing else.
import {execFileSync} from 'node:child_process';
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
