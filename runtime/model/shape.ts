// The shapes that a project can have: with or without Grunt, and with the runtime vendored or as a package.
import {Problem} from './problem.js';

export const RUNTIME_PACKAGE = 'githooks-runtime';
/** That package's bin, beside its lib/. */
export const RUNTIME_PROGRAM = 'githooks-bin.cjs';
/** A project that has this file is standalone. */
export const CONFIG_FILE = 'githooks.config.mjs';
export const COMMAND_SCRIPT = 'githooks';

/** What that package script runs. */
export const COMMAND_LINES = {vendored: 'node hooks/lib/installer.cjs', package: 'githooks'};

export const isCommandLine = (line: unknown): boolean => Object.values(COMMAND_LINES).includes(line as string);

export function gruntTaskProblem(hook: string, name: string): Problem {
  return new Problem(
    `${hook} names "${name}", which would be a Grunt task, and a standalone set-up has no Grunt.`,
    `For a package script, write "npm:${name}". For a command, write {run: '${name}'}. To use Grunt: yo githooks --no-standalone`,
  );
}
