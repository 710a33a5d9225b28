#!/usr/bin/env node
// `generator-githooks`, alone or with `hook`, `ci` or `agent`: the generators, without yo.
import {fileURLToPath} from 'node:url';
import {VERSION} from '../runtime/model/formats.js';
import {parseFlags, SUBCOMMANDS, usage, type Command} from './core/flags.js';
import {explain} from './core/problem.js';

async function main(args: string[]): Promise<void> {
  const command: Command = SUBCOMMANDS.find((name) => name === args[0]) ?? 'app';
  const flags = parseFlags(command, command === 'app' ? args : args.slice(1));
  if (flags.help || flags.version) return console.log(flags.help ? usage(command) : VERSION);

  // Yeoman takes a second to load, which --help need not wait for.
  const {createEnv} = await import('yeoman-environment');
  const environment = createEnv();
  const namespace = `githooks:${command}`;
  environment.register(fileURLToPath(new URL(`../generators/${command}/index.js`, import.meta.url)), {namespace});
  await environment.run([namespace], {commandLine: flags} as object);
}

try {
  await main(process.argv.slice(2));
} catch (error) {
  const isCancelled = /ExitPromptError|AbortError/.test((error as Error).name);
  console.error(`githooks: ${isCancelled ? 'cancelled. Nothing was written.' : explain(error)}`);
  process.exitCode = isCancelled ? 130 : 1;
}
