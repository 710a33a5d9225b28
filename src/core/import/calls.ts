// What a command really starts, behind `npx` and the like: a program, or a package script.
import {splitEnvironment} from './shell.js';

export type Scripts = Record<string, string>;

export interface Call {
  kind: 'program' | 'script';
  name: string;
  args: string[];
  env: Record<string, string>;
}

const HARMLESS_FLAG = /^(--|-[sqy]|--(no|no-install|yes|silent|quiet|bun|offline|prefer-offline|if-present))$/;
const STARTS_PROGRAM = /^(npx|pnpx|bunx|(npm|pnpm|yarn|bun) (exec|dlx|x))$/;
const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun)$/;

function afterFlags(words: string[]): string[] {
  const first = words.findIndex((word) => !HARMLESS_FLAG.test(word));
  return first === -1 ? [] : words.slice(first);
}

/** "lint-staged" for `./node_modules/.bin/lint-staged`, `node_modules/lint-staged/bin/x.js` or `lint-staged@15`. */
function programName(word: string): string {
  const installed = /(?:^|\/)node_modules\/(?:\.bin\/)?([^/]+)/.exec(word)?.[1];
  return installed ?? word.replace(/(?<=.)@[\w.^~-]+$/, '');
}

function program([name = '', ...args]: string[]): Omit<Call, 'env'> {
  return {kind: 'program', name: programName(name), args: args.filter((arg) => arg !== '--')};
}

function throughManager(manager: string, words: string[], scripts: Scripts): Omit<Call, 'env'> {
  const isRun = /^run(-script)?$/.test(words[0] ?? '');
  const rest = isRun ? afterFlags(words.slice(1)) : words;
  const [name = '', ...args] = rest;
  const mayNameScript = manager !== 'npm' || isRun || name === 'test';
  if (mayNameScript && Object.hasOwn(scripts, name))
    return {kind: 'script', name, args: args.filter((arg) => !HARMLESS_FLAG.test(arg))};
  // The others fall back on an installed program.
  return program(manager === 'npm' ? [manager, ...words] : rest);
}

export function callOf(words: string[], scripts: Scripts): Call {
  const {env, rest} = splitEnvironment(words);
  const [first = '', ...others] = rest;
  const next = afterFlags(others);
  if (STARTS_PROGRAM.test(first)) return {...program(next), env};
  if (STARTS_PROGRAM.test(`${first} ${next[0]}`)) return {...program(afterFlags(next.slice(1))), env};
  if (PACKAGE_MANAGER.test(first)) return {...throughManager(first, next, scripts), env};
  return {...program(first === 'node' && others[0]?.includes('node_modules/') ? others : rest), env};
}

/** The scripts that a line names, and those that they name in turn. */
export function scriptsReached(line: string, scripts: Scripts, reached = new Set<string>()): Set<string> {
  for (const [, tail] of line.matchAll(/\b(?:npm|pnpm|yarn|bun|run-[sp]|npm-run-all2?|concurrently)\s([^&|;\n]*)/g)) {
    const named = tail!.split(/\s+/).map((word) => word.replace(/['"]/g, '').replace(/^(npm|pnpm|yarn):/, ''));
    for (const name of named.flatMap((word) => [`pre${word}`, word, `post${word}`])) {
      if (!Object.hasOwn(scripts, name) || reached.has(name)) continue;
      scriptsReached(scripts[name]!, scripts, reached.add(name));
    }
  }
  return reached;
}

/** A line together with the text of every script that it reaches. */
export function withScripts(line: string, scripts: Scripts): string {
  return [line, ...[...scriptsReached(line, scripts)].map((name) => scripts[name])].join('\n');
}

/** Whether shell text starts a program of that name, as far as a glance can tell. */
export function startsProgram(text: string, name: string): boolean {
  const code = text.replace(/^\s*#.*$|\b(echo|printf)\s+("[^"$`]*"|'[^']*')/gm, '');
  return new RegExp(`(^|[\\s"'(;&|]|node_modules/(\\.bin/)?)${name}(?![\\w:.-])`, 'm').test(code);
}
