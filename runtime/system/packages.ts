// What the environment and the disk say about the package manager.
import fs from 'node:fs';
import path from 'node:path';
import {readJson} from './files.js';

/** The manager whose install has started this process through a lifecycle script. */
export function installingManager(): string | undefined {
  const {npm_lifecycle_event: event = '', npm_command: command = '', npm_config_user_agent: agent} = process.env;
  const isInstall =
    /^(install|postinstall|prepare)$/.test(event) && !/^(run|exec|pack|publish|rebuild|version)/.test(command);
  return isInstall ? agent?.split('/')[0] : undefined;
}

export function isWorkspaceRoot(folder: string): boolean {
  const manifest = readJson<{workspaces?: unknown}>(path.join(folder, 'package.json'));
  return Boolean(manifest?.workspaces) || fs.existsSync(path.join(folder, 'pnpm-workspace.yaml'));
}
