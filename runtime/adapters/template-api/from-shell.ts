// The way from sh into the runtime: `githooks COMMAND` in a template, and Node templates.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import {isRelevant} from '../../event/relevance.js';
import {Problem, suggest} from '../../model/problem.js';
import {ownCommand} from '../../model/wording.js';
import {checkAhead, checkSavedWork} from '../../run/ahead.js';
import {reportError} from '../../run/report/verdict.js';
import {reinstallMoved} from '../../sync/refresh.js';
import {stopOnSignals} from '../../system/processes/task-processes.js';
import {hook, refreshHooks, runTasks, updateDependencies, withPrivateCopy} from './api.js';

const NOTHING_TO_DO = 78;

/** As in grunt-githooks, a template requires files relative to .git/hooks. It may await. */
async function runNodeTemplate(script: string): Promise<undefined> {
  const filename = path.join(hook.repository.top, '.git', 'hooks', hook.name);
  const template = new Module(filename) as Module & {_compile(source: string, filename: string): Promise<void>};
  Object.assign(template, {
    filename,
    paths: Module.createRequire(path.join(hook.dir, 'hooks', hook.name)).resolve.paths('any'),
  });
  Object.assign(process, {mainModule: template, argv: [process.execPath, filename, ...process.argv.slice(4)]});
  await template._compile(`return (async () => {${fs.readFileSync(script, 'utf8')}\n})();`, filename);
}

async function exitUnlessRelevant(): Promise<undefined> {
  if (!(await isRelevant(hook))) process.exitCode = NOTHING_TO_DO;
}

function runCommand(command: string | undefined, words: string[]): Promise<boolean | undefined> {
  switch (command) {
    case 'run-tasks':
      return runTasks(words);
    case 'run-tasks-in-private-copy':
      return withPrivateCopy((copy) => runTasks(words, copy));
    case 'update-dependencies':
      return updateDependencies();
    case 'refresh-hooks':
      return refreshHooks();
    case 'node-template':
      return runNodeTemplate(words[0]!);
    case 'applies':
      return exitUnlessRelevant();
    case 'ahead':
      return checkAhead(hook);
    case 'saved':
      return checkSavedWork(hook, words[0] === 'urgent');
    case 'reinstall':
      return reinstallMoved(hook);
    default: {
      const commands = ['run-tasks', 'run-tasks-in-private-copy', 'update-dependencies', 'refresh-hooks'];
      return Promise.reject(
        new Problem(`there is no command "githooks ${command}".`, suggest(command ?? '', commands)),
      );
    }
  }
}

function exitWithError(error: unknown): void {
  const isKnown = error instanceof Problem || (error as NodeJS.ErrnoException | undefined)?.syscall;
  const hint = isKnown
    ? []
    : [`It came from the template of target "${hook.config.target}". Mend it, then run \`${ownCommand('install')}\`.`];
  reportError(hook, error, ...hint);
  process.exitCode = 1;
}

export function runFromShell(): void {
  stopOnSignals();
  runCommand(process.argv[2], process.argv.slice(3)).then((passed) => {
    if (passed === false) process.exitCode = 1;
  }, exitWithError);
}
