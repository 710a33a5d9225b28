// The shapes that a project can have: with or without Grunt, and with the runtime vendored or as a package.
import {Problem} from './problem.js';

export const RUNTIME_PACKAGE = 'githooks-runtime';
/** A project that has this file is standalone. */
export const CONFIG_FILE = 'githooks.config.mjs';
export const COMMAND_SCRIPT = 'githooks';

/** What that package script runs. */
export const COMMAND_LINES = {vendored: 'node hooks/lib/installer.cjs', package: 'githooks'};

export const isCommandLine = (line: unknown): boolean => Object.values(COMMAND_LINES).includes(line as string);

/** How messages name our commands in a standalone project. */
export interface Wording {
  /** What goes before "install" or "doctor". */
  command: string;
  manager: string;
}

/** `script` is the project's own `githooks` script, which may be about something else. */
export function wordingFor(manager: string, script: unknown, isVendored: boolean): Wording {
  if (isCommandLine(script)) {
    return {manager, command: `${manager} run ${COMMAND_SCRIPT}${manager === 'npm' ? ' --' : ''}`};
  }
  return {manager, command: isVendored ? COMMAND_LINES.vendored : `node_modules/.bin/${COMMAND_LINES.package}`};
}

const GRUNT_COMMAND = /(?:(?:npx )?\bgrunt githooks|\bgithooks(?=-run:))(?:-([a-z]+))?(?::([\w-]+))?/g;

/** Our messages are written for Grunt. This says the same to a project that has none. */
export function reword(text: string, wording: Wording | undefined): string {
  if (!wording) return text;
  return text
    .replace(GRUNT_COMMAND, (_, name = 'install', argument = '') => `${wording.command} ${name} ${argument}`.trim())
    .replace(/\b(?:[Tt]he )?Gruntfile\b(?!\.\w)/g, CONFIG_FILE)
    .replaceAll('`npm install`', `\`${wording.manager} install\``);
}

export function gruntTaskProblem(hook: string, name: string): Problem {
  return new Problem(
    `${hook} names "${name}", which would be a Grunt task, and a standalone set-up has no Grunt.`,
    `For a package script, write "npm:${name}". For a command, write {run: '${name}'}. To use Grunt: yo githooks --no-standalone`,
  );
}
