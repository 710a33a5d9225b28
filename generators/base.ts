// What both generators do around their questions: read, plan, write, install and report.
import fs from 'node:fs';
import path from 'node:path';
import Generator from 'yeoman-generator';
import yosay from 'yosay';
import {LOCKFILES} from '../runtime/model/package-managers.js';
import {flagsFromOptions, parseFlags, usage, type Command, type Flags} from '../src/core/flags.js';
import {planRemoval, planSetup, type Plan} from '../src/core/plan.js';
import {readPresent} from '../src/core/present.js';
import {explain, Problem} from '../src/core/problem.js';
import {behaviourLines, changeLines, commitLine, diffOf} from '../src/core/report.js';
import type {Snapshot, Wishes} from '../src/core/snapshot.js';
import {catalogueOf} from '../src/core/tasks.js';
import {readAssets} from '../src/project/assets.js';
import {install, uninstall} from '../src/project/install.js';
import {readProject} from '../src/project/read.js';
import {writeChanges} from '../src/project/write.js';
import {version} from '../src/version.js';
import type {Interview, Question} from './questions.js';

const PATIENCE_MS = 400;

const print = (text: string): void => void process.stdout.write(`${text}\n`);

/** `yo` joins repeated flags and lets unknown ones pass, so we read its command line ourselves. */
function yoArguments(): string[] | undefined {
  const [, program = '', ...args] = process.argv;
  const position = args.findIndex((arg) => /^(generator-)?githooks(:\w+)?$|[\\/]generators[\\/](app|hook)\b/.test(arg));
  if (position === -1 || !/[\\/]yo([\\/]lib[\\/]cli\.js)?$/.test(program)) return undefined;
  const trailing = args.find((arg) => arg.endsWith(','));
  if (trailing)
    throw new Problem(
      `"${trailing}" ends in a comma, where yo would start another generator.`,
      'Write lists without spaces, as in --hooks pre-commit,pre-push',
    );
  return args.toSpliced(position, 1);
}

/** Its methods are no tasks: Yeoman runs only those of the class that extends it. */
export abstract class HooksGenerator extends Generator {
  protected abstract readonly command: Command;
  #work?: {snapshot: Snapshot; flags: Flags; plan: Plan; isRemoval: boolean};

  /** Yeoman would put a line about its own run loop above each of our errors. */
  override readonly log: Generator['log'] = new Proxy(this.env.adapter.log, {
    get: (log, name) => (name === 'error' ? () => log : Reflect.get(log, name)),
  });

  override help(): string {
    return usage(this.command);
  }

  /** Yeoman's own reads package.json, and would fail on it before we can name the line. */
  override determineAppname(): string {
    return path.basename(this.destinationRoot());
  }

  /** `interview` gives nothing to have the whole scaffold removed. */
  protected async makePlan(
    greeting: string,
    interview: (context: Interview) => Promise<Wishes | undefined>,
  ): Promise<void> {
    const options = this.options as unknown as Record<string, unknown>;
    const args = yoArguments();
    const commandLine = (options.commandLine as Flags | undefined) ?? (args && parseFlags(this.command, args));
    const flags = commandLine ?? flagsFromOptions(this.command, this.args, options);
    if (flags.version) return print(version());
    if (commandLine && !flags.yes && !(process.stdin.isTTY && process.stdout.isTTY)) {
      throw new Problem(
        'there is no terminal to ask questions in.',
        'Add --yes to take the defaults. Flags give other answers; see --help.',
      );
    }
    if (!flags['dry-run']) this.log.writeln(yosay(greeting));

    const assets = readAssets();
    const snapshot = await readProject(this.destinationRoot(), assets, (gruntfile) => {
      const notice = setTimeout(() => process.stderr.write(`Loading ${gruntfile} to find its tasks...\n`), PATIENCE_MS);
      return () => clearTimeout(notice);
    }).catch((error: unknown) => {
      // yo takes an error's code for the exit status, and crashes on one such as "EACCES".
      throw error instanceof Problem
        ? error
        : new Problem(
            `could not read the project: ${explain(error)}`,
            'Mend that path, and run this again. Nothing was written.',
          );
    });
    const present = readPresent(snapshot);
    const ask = async <Answer>(question: Question<Answer>): Promise<Answer> => {
      if (flags.yes) return question.default;
      const choices = question.choices?.map((choice) => ({
        ...choice,
        checked: [question.default].flat().includes(choice.value as never),
      }));
      const answers = await this.env.adapter.prompt([{...question, choices, pageSize: 15, loop: false}] as never);
      return (answers as Record<string, Answer>)[question.name] ?? question.default;
    };
    const catalogue = catalogueOf(snapshot, present.packageJson);
    const wishes = await interview({snapshot, present, catalogue, flags, ask});
    const plan = wishes ? planSetup(snapshot, present, catalogue, wishes, assets) : planRemoval(snapshot, present);
    this.#work = {snapshot, flags, plan, isRemoval: !wishes};
  }

  protected async writePlan(): Promise<void> {
    if (!this.#work) return;
    const {snapshot, flags, plan, isRemoval} = this.#work;
    const changes = plan.draft.changes();
    if (flags['dry-run']) return print(changes.length > 0 ? diffOf(changes) : 'Nothing would change.');
    writeChanges(snapshot.root, changes);
    print(changes.length > 0 ? changeLines(changes).join('\n') : 'No file needs to change.');
    if (isRemoval) await uninstall(snapshot);
  }

  protected finish(): void {
    if (!this.#work) return;
    const {snapshot, flags, plan, isRemoval} = this.#work;
    const {root, prefix, manager} = snapshot;
    const {notes, unfinished} = plan.draft;
    const names = plan.draft.changes().map(({name}) => name);
    const isWritten = !flags['dry-run'];
    const installs = isWritten && !isRemoval && !flags['skip-install'];

    let warnings: string;
    try {
      warnings = installs ? install(snapshot, names.includes('package.json'), plan.loadsTask) : '';
    } finally {
      if (notes.length > 0) print(`\n${notes.join('\n')}`);
    }
    if (unfinished.length > 0) throw new Problem(unfinished.join('\n'));
    if (!isWritten || isRemoval) return;

    // In a workspace, the lockfile is above the project.
    const lockfiles = snapshot.manifests
      .flatMap(({files}) => files)
      .filter((name) => LOCKFILES[manager]!.includes(path.posix.basename(name)))
      .filter((name) => /^(\.\.\/)*[^/]+$/.test(name) && fs.existsSync(path.join(root, name)));
    const behaviour = behaviourLines(plan, prefix ?? '');
    const pending =
      prefix === undefined
        ? `Once you have run \`git init\` and \`${manager} install\`:`
        : !installs
          ? `Once you have run \`${manager} install\`:`
          : warnings
            ? `${warnings}\n\nWith that done:`
            : 'From now on:';
    print(behaviour.length > 0 ? `\n${pending}\n  ${behaviour.join('\n  ')}` : '\nNo hooks are set up.');
    const toAdd = commitLine(
      [...names, ...(installs && names.includes('package.json') ? lockfiles : [])],
      path.relative(fs.realpathSync(this.destinationRoot()), root),
    );
    if (names.length > 0)
      print(`\nCommit these, and a teammate's \`${manager} install\` sets up the same hooks:\n  ${toAdd}`);
  }
}
