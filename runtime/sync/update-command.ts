// Runs one command of an update hook, with the user's terminal if there is one.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type {HookEvent} from '../event/running-hook.js';
import {relativePath} from '../model/paths.js';
import {explain} from '../model/problem.js';
import {quoteForPeople} from '../model/quote.js';
import {withMark} from '../model/variables.js';
import {taskEnvironment} from '../run/launch/task-process.js';
import type {Project} from '../system/git/git.js';
import {searchPath} from '../system/grunt-project.js';
import {openConsole, posixShell, shellLine, spawnArguments} from '../system/platform.js';
import type {Job} from './records.js';
import {updateMark} from './state.js';

type Command = Pick<Job, 'command' | 'cwd'>;

/** The line to type, from the top of the work tree. */
export function lineToType({dir, repository}: Project, {command, cwd}: Command): string {
  const folder = relativePath(repository.top, path.resolve(dir, cwd));
  return folder === '' ? command : `(cd ${quoteForPeople(folder.replace(/^-/, './-'))} && ${command})`;
}

/** Git gives hooks no input. A question that nobody can see must get none either. */
function openTerminal(): number | undefined {
  return process.stderr.isTTY ? openConsole('r') : undefined;
}

function failureOf(status: number | null, signal: string | null): string | undefined {
  if (signal) return `interrupted by ${signal}`;
  return status === 0 ? undefined : `exit status ${status}`;
}

/** Resolves to why the command failed, or to nothing. */
export async function runUpdateCommand(hook: HookEvent, {command, cwd}: Command): Promise<string | undefined> {
  const folder = path.resolve(hook.dir, cwd);
  if (!fs.existsSync(folder)) return `its folder ${cwd} does not exist`;

  const terminal = openTerminal();
  const env = {
    ...withMark(withMark(taskEnvironment(), updateMark(hook)), `set ${hook.set}`),
    ...(terminal === undefined && {GIT_TERMINAL_PROMPT: '0'}),
    PATH: searchPath(folder),
  };
  const stdio: childProcess.StdioOptions = [terminal ?? 'ignore', 'inherit', 'inherit'];
  const child = childProcess.spawn(
    ...spawnArguments(posixShell(), ['-c', shellLine(command)], {cwd: folder, env, stdio}),
  );
  if (terminal !== undefined) fs.closeSync(terminal);
  return new Promise((resolve) => {
    child.on('error', (error) => resolve(explain(error)));
    child.on('exit', (status, signal) => resolve(failureOf(status, signal)));
  });
}
