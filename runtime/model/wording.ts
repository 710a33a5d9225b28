// How messages name the project's own commands and config, which differ with and without Grunt.
import {COMMAND_LINES, COMMAND_SCRIPT, CONFIG_FILE, isCommandLine} from './shape.js';

export interface Wording {
  manager: string;
  /** What goes before "install" or "doctor". Missing where our commands are Grunt tasks. */
  command?: string;
}

type CommandName = 'install' | 'uninstall' | 'run' | 'watch' | 'restore' | 'doctor';

/** For a standalone project. `script` is its own `githooks` script, which may be about something else. */
export function standaloneWording(manager: string, script: unknown, isVendored: boolean): Wording {
  if (isCommandLine(script)) {
    return {manager, command: `${manager} run ${COMMAND_SCRIPT}${manager === 'npm' ? ' --' : ''}`};
  }
  return {manager, command: isVendored ? COMMAND_LINES.vendored : `node_modules/.bin/${COMMAND_LINES.package}`};
}

let inUse: Wording = {manager: 'npm'};

/** Each entry point calls this once it knows the project. */
export function useWording(wording: Wording): void {
  inUse = wording;
}

/** The line that the user types. Few people have a global Grunt, so its tasks go through npx. */
export function ownCommand(name: CommandName, argument?: string | number): string {
  const args = argument ?? [];
  if (inUse.command) return [inUse.command, name, args].flat().join(' ');
  return `npx grunt ${[name === 'install' ? 'githooks' : `githooks-${name}`, args].flat().join(':')}`;
}

export const packageInstall = (): string => `${inUse.manager} install`;

export const configName = (): string => (inUse.command ? CONFIG_FILE : 'the Gruntfile');
