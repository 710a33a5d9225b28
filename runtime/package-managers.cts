// The JavaScript package managers. The first with a lockfile in a project is the one in use.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');

const LOCKFILES: Record<string, string[]> = {
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
  bun: ['bun.lock', 'bun.lockb'],
  npm: ['package-lock.json', 'npm-shrinkwrap.json'],
};

const INSTALL = new RegExp(`^(?:corepack )?(${Object.keys(LOCKFILES).join('|')})( (install|i|ci))?( -[\\w=./:-]+)*$`);

/** The manager whose install the command is, if it is one and nothing more. */
function installedBy(command: string): string | undefined {
  return INSTALL.exec(command.trim().replace(/\s+/g, ' '))?.[1];
}

/** The manager whose install has started this process through a lifecycle script. */
function installing(): string | undefined {
  const {npm_lifecycle_event: event = '', npm_command: command = '', npm_config_user_agent: agent} = process.env;
  const isInstall =
    /^(install|postinstall|prepare)$/.test(event) && !/^(run|exec|pack|publish|rebuild|version)/.test(command);
  return isInstall ? agent?.split('/')[0] : undefined;
}

function isWorkspaceRoot(folder: string): boolean {
  const manifest = files.readJson<{workspaces?: unknown}>(path.join(folder, 'package.json'));
  return Boolean(manifest?.workspaces) || fs.existsSync(path.join(folder, 'pnpm-workspace.yaml'));
}

export = {LOCKFILES, installedBy, installing, isWorkspaceRoot};
