// How a generator was started: from our bin, from yo, or by another generator.
import fs from 'node:fs';
import path from 'node:path';
import type Generator from 'yeoman-generator';
import type {FileChange} from '../src/core/draft.js';
import {flagsFromOptions, parseFlags, type Command, type Flags} from '../src/core/flags.js';
import {Problem} from '../src/core/problem.js';

/** The parts of Yeoman's environment that its types leave out. */
interface Environment {
  rootGenerator?(): unknown;
  options?: {skipInstall?: boolean};
  conflicterOptions?: {dryRun?: boolean};
}

const environmentOf = (generator: Generator): Environment => generator.env as Environment;

export const isComposed = (generator: Generator): boolean =>
  (environmentOf(generator).rootGenerator?.() ?? generator) !== generator;

/** `yo` joins repeated flags and lets unknown ones pass, so we read its command line ourselves. */
function yoArguments(): string[] | undefined {
  const [, program = '', ...args] = process.argv;
  const position = args.findIndex((arg) =>
    /^(generator-)?githooks(:\w+)?$|[\\/]generators[\\/](app|hook|ci|agent)\b/.test(arg),
  );
  if (position === -1 || !/[\\/]yo([\\/]lib[\\/]cli\.js)?$/.test(program)) return undefined;
  const trailing = args.find((arg) => arg.endsWith(','));
  if (trailing)
    throw new Problem(
      `"${trailing}" ends in a comma, where yo would start another generator.`,
      'Write lists without spaces, as in --hooks pre-commit,pre-push',
    );
  return args.toSpliced(position, 1);
}

/** The command line is the parent's, so only what it passes counts. A run's own switches hold for all generators. */
function composedFlags(generator: Generator, command: Command, options: Record<string, unknown>): Flags {
  const {options: shared, conflicterOptions} = environmentOf(generator);
  return {
    ...flagsFromOptions(command, generator.args, options),
    ...(shared?.skipInstall && {'skip-install': true}),
    ...(conflicterOptions?.dryRun && {'dry-run': true}),
  };
}

export function flagsOf(generator: Generator, command: Command): Flags {
  const options = generator.options as unknown as Record<string, unknown>;
  if (isComposed(generator)) return composedFlags(generator, command, options);
  const args = yoArguments();
  const flags = (options.commandLine as Flags | undefined) ?? (args && parseFlags(command, args));
  if (!flags) return flagsFromOptions(command, generator.args, options);
  if (flags.yes || flags.version || (process.stdin.isTTY && process.stdout.isTTY)) return flags;
  throw new Problem(
    'there is no terminal to ask questions in.',
    'Add --yes to take the defaults. Flags give other answers; see --help.',
  );
}

/** Yeoman keeps files in memory. Without this, a parent's later edit would start from the text before ours. */
export function refreshMemory(generator: Generator, root: string, changes: FileChange[]): void {
  const {sharedFs} = generator.env;
  const isSameFolder = fs.realpathSync(generator.destinationRoot()) === root;
  for (const {name, after} of changes) {
    const location = path.join(isSameFolder ? generator.destinationRoot() : root, name);
    if (!sharedFs.existsInMemory(location)) continue;
    const file = sharedFs.get(location);
    file.contents = after ?? null;
    sharedFs.add(file);
  }
}
