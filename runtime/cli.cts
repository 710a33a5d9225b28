// The way from sh into the runtime: `githooks COMMAND` in a template, and Node templates.
import fs = require('node:fs');
import Module = require('node:module');
import path = require('node:path');
import api = require('./api.cjs');
import messages = require('./messages.cjs');
import processes = require('./processes.cjs');

const {hook} = api;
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

async function applies(): Promise<undefined> {
  const relevance = require('./relevance.cjs') as typeof import('./relevance.cjs');
  if (!(await relevance.applies(hook))) process.exitCode = NOTHING_TO_DO;
}

function run(command: string | undefined, words: string[]): Promise<boolean | undefined> {
  switch (command) {
    case 'run-tasks':
      return api.runTasks(words);
    case 'run-tasks-in-private-copy':
      return api.withPrivateCopy((copy) => api.runTasks(words, copy));
    case 'update-dependencies':
      return api.updateDependencies();
    case 'refresh-hooks':
      return api.refreshHooks();
    case 'node-template':
      return runNodeTemplate(words[0]!);
    case 'applies':
      return applies();
    case 'reinstall':
      return (require('./update.cjs') as typeof import('./update.cjs')).reinstallMoved(hook);
    default: {
      const commands = ['run-tasks', 'run-tasks-in-private-copy', 'update-dependencies', 'refresh-hooks'];
      return Promise.reject(
        new messages.Problem(`there is no command "githooks ${command}".`, messages.suggest(command ?? '', commands)),
      );
    }
  }
}

function fail(error: unknown): void {
  const verdict = require('./verdict.cjs') as typeof import('./verdict.cjs');
  const isKnown = error instanceof messages.Problem || (error as NodeJS.ErrnoException | undefined)?.syscall;
  const hint = isKnown
    ? []
    : [`It came from the template of target "${hook.step.target}". Mend it, then run \`grunt githooks\`.`];
  messages.say(`${verdict.failure(hook)} ${messages.explain(error).replace(/\nRequire stack:.*/s, '')}`, ...hint);
  process.exitCode = 1;
}

// hook.sh has kept this from our own start. Tasks get it back.
if (process.env.GITHOOKS_CA_CERTS) process.env.NODE_EXTRA_CA_CERTS = process.env.GITHOOKS_CA_CERTS;
delete process.env.GITHOOKS_CA_CERTS;

processes.stopOnSignals();
run(process.argv[2], process.argv.slice(3)).then((passed) => {
  if (passed === false) process.exitCode = 1;
}, fail);
