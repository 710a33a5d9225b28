// Puts our commands behind a command line, in a project with or without Grunt.
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {answerAgent} from '../../commands/agent/stop.js';
import {runByHand} from '../../commands/by-hand/run.js';
import {examine} from '../../commands/doctor.js';
import {restoreFiles} from '../../commands/restore.js';
import {watchWork} from '../../commands/watch/watch.js';
import type {FrontEnd} from '../../install/front-end.js';
import {installHooks, uninstallTask} from '../../install/install.js';
import {withPersonalTasks} from '../../install/personal-tasks.js';
import {gruntTasksOf} from '../../install/skip-names.js';
import {readBindings} from '../../model/config/bindings.js';
import {runRequestOf} from '../../model/config/run-request.js';
import {VERSION} from '../../model/formats.js';
import {upwards} from '../../model/paths.js';
import {explain, Problem} from '../../model/problem.js';
import {COMMAND_LINES, COMMAND_SCRIPT, CONFIG_FILE, gruntTaskProblem} from '../../model/shape.js';
import {isObject} from '../../model/values.js';
import {standaloneWording, useWording, packageInstall} from '../../model/wording.js';
import {say} from '../../system/console.js';
import {readJson, realPath} from '../../system/files.js';
import {locateProject} from '../../system/git/git.js';
import {findPackage, hasScaffold, isStandalone} from '../../system/grunt-project.js';
import {LIB_FOLDER, loadModule, vendoringProject} from '../../system/modules.js';
import {wordingOf} from '../../system/packages.js';
import type {Manifest} from '../../system/store.js';
import type {Grunt} from '../grunt/api.js';
import {gruntFrontEnd} from '../grunt/commands.js';
import {commandUsage, readCommandCall, readWordsOf, type CommandCall} from './arguments.js';

const printLine = (line: string): void => console.log(line);

async function importSection(dir: string): Promise<unknown> {
  const config = await import(pathToFileURL(path.join(dir, CONFIG_FILE)).href).catch((error: unknown) => {
    throw new Problem(
      `${CONFIG_FILE} cannot be loaded: ${explain(error)}`,
      `Mend it. \`node ${CONFIG_FILE}\` shows the line.`,
    );
  });
  const section: unknown = config.default;
  if (!isObject(section)) throw new Problem(`${CONFIG_FILE} exports no section.`, 'Write `export default {...}`.');
  for (const binding of readBindings(section)) {
    const [named] = binding.tasks.filter(({kind}) => kind === 'grunt');
    if (named) throw gruntTaskProblem(binding.hook, named.name);
    if (gruntTasksOf(binding).length > 0)
      throw new Problem(`${binding.hook} names no tasks.`, 'Give it `tasks` or `checks`.');
  }
  return section;
}

function plainFrontEnd(dir: string, dest: string | undefined, section?: unknown): FrontEnd {
  return {
    dir,
    dest,
    readSection: () => (dest === undefined ? withPersonalTasks(section, dir) : section),
    print: printLine,
    confirm: printLine,
    warn: (line) => say(line),
    namesWithin: (tasks) => tasks,
    gruntFaults: () => [],
  };
}

async function perform({name, args, flags}: CommandCall, frontEnd: FrontEnd): Promise<boolean> {
  switch (name) {
    case 'install':
      return installHooks(frontEnd, args[0]);
    case 'uninstall':
      return uninstallTask(frontEnd);
    case 'doctor':
      return examine(frontEnd);
    case 'restore':
      return restoreFiles(frontEnd, {
        given: args[0] ?? '',
        wantsList: 'list' in flags,
        wantsStaged: 'staged' in flags,
      });
    case 'watch':
      return watchWork(frontEnd);
    case 'run':
      return runByHand(frontEnd, runRequestOf(args, flags, readBindings(frontEnd.readSection())));
    case 'agent':
      return answerAgent(args[0], locateProject(frontEnd.dir)?.prefix ?? '', flags.timeout?.at(-1));
  }
}

export function statusOf(work: Promise<boolean>): Promise<number> {
  return work.then(
    (passed) => Number(!passed),
    (error: unknown) => (say(explain(error)), 1),
  );
}

/** Grunt loads the Gruntfile, and runs one task that holds the call. It never parses the user's words. */
function performInGrunt(call: CommandCall, dir: string, dest: string | undefined): void {
  const folder = findPackage(dir, 'grunt');
  if (!folder) throw new Problem('Grunt is not in node_modules.', `Run \`${packageInstall()}\`.`);
  const program = path.join(folder, 'bin', 'grunt');
  Object.assign(process, {argv: [process.execPath, program, `githooks ${call.name}`], noDeprecation: true});
  process.chdir(dir);
  const grunt = loadModule(folder) as Grunt;
  grunt.registerTask(`githooks ${call.name}`, 'A call from the command line.', function () {
    this.async();
    // Grunt's own ending would advise --force, which is no flag of ours.
    void statusOf(perform(call, gruntFrontEnd(grunt, dir, dest))).then((status) => grunt.util.exit(status));
  });
  loadModule(program);
}

async function startCommand(words: string[]): Promise<boolean> {
  const dir = realPath(vendoringProject() ?? upwards(process.cwd()).find(hasScaffold) ?? process.cwd());
  const top = locateProject(dir)?.repository.top ?? dir;
  const wording = wordingOf(dir, top);
  useWording(wording);

  const call = readCommandCall(words);
  if (typeof call === 'string') {
    const command = wording.command ?? standaloneWording(wording.manager, COMMAND_LINES.package, false).command!;
    console.log(call === 'help' ? commandUsage(command) : VERSION);
    return true;
  }
  if (process.env.GITHOOKS === '0' && ['install', 'run', 'watch'].includes(call.name)) {
    printLine('GITHOOKS=0 is set, so nothing was done.');
    return true;
  }
  const dest = call.flags.dest?.at(-1);
  // A package manager starts its scripts in the project's folder, and so does Grunt its tasks.
  const typedIn = (process.env.npm_lifecycle_event === COMMAND_SCRIPT && process.env.INIT_CWD) || process.cwd();
  call.flags.file &&= call.flags.file.map((file) => path.resolve(typedIn, file));
  // These two are for when things have gone wrong, so they must work with a broken section.
  if (call.name === 'uninstall' || call.name === 'restore') return perform(call, plainFrontEnd(dir, dest));
  if (!hasScaffold(dir)) throw new Problem('this project has no hooks set up.', 'Run `yo githooks`.');
  // These run the hooks as they are installed, and so load nothing of the checkout.
  if (call.name === 'watch' || call.name === 'agent') return perform(call, plainFrontEnd(dir, dest));
  if (isStandalone(dir)) return perform(call, plainFrontEnd(dir, dest, await importSection(dir)));
  performInGrunt(call, dir, dest);
  return true;
}

/** An agent's settings start the copy in the Git directory, which no checkout can change. */
async function startInstalled({prefix, wording}: Manifest, words: string[]): Promise<boolean> {
  useWording(wording);
  const {args, flags} = readWordsOf('agent', words);
  return answerAgent(args[0], prefix, flags.timeout?.at(-1));
}

export async function runCommandLine(): Promise<void> {
  const words = process.argv.slice(2);
  const installed = words[0] === 'agent' && readJson<Manifest>(path.join(LIB_FOLDER, '..', 'manifest.json'));
  const isOfSet = installed && Array.isArray(installed.steps);
  process.exitCode = await statusOf(isOfSet ? startInstalled(installed, words.slice(1)) : startCommand(words));
}
