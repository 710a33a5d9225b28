// The runtime as a template starts it: `githooks COMMAND` in sh, and around a Node template.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import {Problem, suggest} from '../../model/problem.js';
import {ownCommand, useWording} from '../../model/wording.js';
import {failureOfError} from '../../run/report/failures.js';
import {say} from '../../system/console.js';
import {readManifest} from '../../system/store.js';
import {
  hasUnfinishedCall,
  hook,
  refreshHooks,
  report,
  run,
  runTasks,
  updateDependencies,
  withPrivateCopy,
} from './api.js';

const COMMANDS: Record<string, (words: string[]) => Promise<boolean>> = {
  run,
  'run-tasks': (words) => runTasks(words),
  'run-tasks-in-private-copy': (words) => withPrivateCopy(() => runTasks(words)),
  'update-dependencies': updateDependencies,
  'refresh-hooks': refreshHooks,
};

/** As in grunt-githooks, a template requires files relative to .git/hooks. It may await. */
async function runNodeTemplate(args: string[]): Promise<void> {
  const filename = path.join(hook.repository.top, '.git', 'hooks', hook.name);
  const template = new Module(filename) as Module & {_compile(source: string, filename: string): Promise<void>};
  Object.assign(template, {
    filename,
    paths: Module.createRequire(path.join(hook.dir, 'hooks', hook.name)).resolve.paths('any'),
  });
  Object.assign(process, {mainModule: template, argv: [process.execPath, filename, ...args]});
  const text = fs.readFileSync(path.join(hook.home, hook.set, hook.script.file), 'utf8');
  const opening = 'const githooks = require(process.env.GITHOOKS_RUNTIME); return (async () => {';
  await template._compile(`${opening}${text}\n})();`, filename);
}

async function runCommand(command: string, words: string[]): Promise<void> {
  if (command === 'node-template') return runNodeTemplate(words);
  if (!Object.hasOwn(COMMANDS, command))
    throw new Problem(`there is no command "githooks ${command}".`, suggest(command, Object.keys(COMMANDS)));
  if (!(await COMMANDS[command]!(words))) process.exitCode = 1;
}

function failWith(error: unknown): void {
  const isKnown = error instanceof Problem || (error as NodeJS.ErrnoException | undefined)?.syscall;
  const hint = `It came from the template of target "${hook.config.target}". Mend it, then run \`${ownCommand('install')}\`.`;
  report(failureOfError(hook, error, ...(isKnown ? [] : [hint])));
  process.exitCode = 1;
}

export function runForTemplate(command = '', words: string[]): void {
  if (!hook) {
    say(`only a template can call "githooks ${command}".`, 'Move that line from the check into one.');
    return void (process.exitCode = 1);
  }
  useWording(readManifest(hook).wording);
  process.on('unhandledRejection', failWith).on('exit', (status) => {
    if (status === 0 && hasUnfinishedCall())
      failWith(new Problem(`${hook.script.source} exited before its tasks had ended.`, 'Await each call to githooks.'));
  });
  runCommand(command, words).catch(failWith);
}
