// Runs one command of an update hook, with the user's terminal if there is one.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import tty from 'node:tty';
import {relativePath} from '../model/paths.js';
import {explain} from '../model/problem.js';
import {quoteForPeople} from '../model/quote.js';
import {taskEnvironment} from '../run/task-process.js';
import {shellPath, type Project} from '../system/git.js';
import {searchPath} from '../system/grunt-project.js';
import {updatingVariable, type Job} from './state.js';

type Command = Pick<Job, 'command' | 'cwd'>;

/** The line to type, from the top of the work tree. */
export function lineToType({dir, repository}: Project, {command, cwd}: Command): string {
  const folder = relativePath(repository.top, path.resolve(dir, cwd));
  return folder === '' ? command : `(cd ${quoteForPeople(folder.replace(/^-/, './-'))} && ${command})`;
}

/** Git gives hooks no input. A question that nobody can see must get none either. */
function openTerminal(): number | undefined {
  try {
    return tty.isatty(2) ? fs.openSync('/dev/tty', 'r') : undefined;
  } catch {
    return undefined;
  }
}

/** Resolves to why the command failed, or to nothing. */
export async function runUpdateCommand(project: Project, {command, cwd}: Command): Promise<string | undefined> {
  const folder = path.resolve(project.dir, cwd);
  if (!fs.existsSync(folder)) return `its folder ${cwd} does not exist`;

  const terminal = openTerminal();
  const env = {
    ...taskEnvironment(),
    ...updatingVariable(project),
    ...(terminal === undefined && {GIT_TERMINAL_PROMPT: '0'}),
    GITHOOKS_CALLER: process.env.GITHOOKS_SET,
    PATH: searchPath(folder),
  };
  const child = childProcess.spawn(shellPath(), ['-c', command], {
    cwd: folder,
    env,
    stdio: [terminal ?? 'ignore', 'inherit', 'inherit'],
  });
  if (terminal !== undefined) fs.closeSync(terminal);
  return new Promise((resolve) => {
    child.on('error', (error) => resolve(explain(error)));
    child.on('exit', (status, signal) =>
      resolve(status === 0 ? undefined : signal ? `interrupted by ${signal}` : `exit status ${status}`),
    );
  });
}
