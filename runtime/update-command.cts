// Runs one command of an update hook, with the user's terminal if there is one.
import childProcess = require('node:child_process');
import fs = require('node:fs');
import path = require('node:path');
import tty = require('node:tty');
import files = require('./files.cjs');
import git = require('./git.cjs');
import gruntProject = require('./grunt-project.cjs');
import messages = require('./messages.cjs');
import quote = require('./quote.cjs');
import syncState = require('./sync-state.cjs');
import taskProcess = require('./task-process.cjs');
import type {Job, Project} from './types.cjs';

type Command = Pick<Job, 'command' | 'cwd'>;

/** The line to type, from the top of the work tree. */
function byHand({dir, repository}: Project, {command, cwd}: Command): string {
  const folder = files.relative(repository.top, path.resolve(dir, cwd));
  return folder === '' ? command : `(cd ${quote.forPeople(folder.replace(/^-/, './-'))} && ${command})`;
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
async function run(project: Project, {command, cwd}: Command): Promise<string | undefined> {
  const folder = path.resolve(project.dir, cwd);
  if (!fs.existsSync(folder)) return `its folder ${cwd} does not exist`;

  const terminal = openTerminal();
  const env = {
    ...taskProcess.environment(),
    ...syncState.updatingVariable(project),
    ...(terminal === undefined && {GIT_TERMINAL_PROMPT: '0'}),
    GITHOOKS_CALLER: process.env.GITHOOKS_SET,
    PATH: gruntProject.searchPath(folder),
  };
  const child = childProcess.spawn(git.shell(), ['-c', command], {
    cwd: folder,
    env,
    stdio: [terminal ?? 'ignore', 'inherit', 'inherit'],
  });
  if (terminal !== undefined) fs.closeSync(terminal);
  return new Promise((resolve) => {
    child.on('error', (error) => resolve(messages.explain(error)));
    child.on('exit', (status, signal) =>
      resolve(status === 0 ? undefined : signal ? `interrupted by ${signal}` : `exit status ${status}`),
    );
  });
}

export = {byHand, run};
