// What a command really starts, behind `npx` and the like: a program, or a package script.
import {quoteRegExp} from '../../../runtime/model/quote.js';
import {splitEnvironment} from './shell.js';

export type Scripts = Record<string, string>;

export interface Call {
  kind: 'program' | 'script';
  name: string;
  args: string[];
  env: Record<string, string>;
  /** The position of the name among the command's words. */
  at: number;
}

/** Programs that run the scripts which their words name. */
export const RUNS_SCRIPTS = /^(run-[sp]|npm-run-all2?|concurrently)$/;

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

export function callOf(words: string[], scripts: Scripts): Call {
  const {env, rest} = splitEnvironment(words);
  const callAt = (kind: Call['kind'], own: string[]): Call => {
    const [name = '', ...args] = own;
    const at = words.length - own.length;
    if (kind === 'script') return {kind, name, args: args.filter((arg) => !HARMLESS_FLAG.test(arg)), env, at};
    return {kind, name: programName(name), args: args.filter((arg) => arg !== '--'), env, at};
  };
  const [first = '', ...others] = rest;
  const next = afterFlags(others);
  if (STARTS_PROGRAM.test(first)) return callAt('program', next);
  if (STARTS_PROGRAM.test(`${first} ${next[0]}`)) return callAt('program', afterFlags(next.slice(1)));
  if (!PACKAGE_MANAGER.test(first) && !(first === 'node' && others[0] === '--run'))
    return callAt('program', first === 'node' && others[0]?.includes('node_modules/') ? others : rest);

  const isRun = /^(run|run-script|--run)$/.test(next[0] ?? '');
  const own = isRun ? afterFlags(next.slice(1)) : next;
  const isBunTest = first === 'bun' && !isRun && own[0] === 'test';
  const mayNameScript = isRun || (first === 'npm' ? own[0] === 'test' : !isBunTest);
  if (mayNameScript && Object.hasOwn(scripts, own[0] ?? '')) return callAt('script', own);
  // The others fall back on an installed program.
  return callAt('program', first === 'npm' || isBunTest ? rest : own);
}

/** A script's name, a pattern such as "lint:*" or "lint:*(!fix)", or pnpm's /expression/. */
function namesLike(word: string, names: string[]): string[] {
  const [name = '', unwanted] = word
    .replace(/['"]/g, '')
    .replace(/^(npm|pnpm|yarn|bun):/, '')
    .split(/\(!(.+)\)$/);
  const pattern = quoteRegExp(name).replaceAll('\\*\\*', '.+').replaceAll('\\*', '[^:]*');
  try {
    const expression = new RegExp(/^\/(.+)\/$/.exec(name)?.[1] ?? `^${pattern}$`);
    return names.filter((one) => expression.test(one) && !(unwanted && one.includes(unwanted)));
  } catch {
    return [];
  }
}

/** The scripts that a text of sh may start, as far as a glance can tell. */
export function scriptsNamedIn(text: string, scripts: Scripts): string[] {
  const calls =
    /\b(?:npm|pnpm|yarn|bun|node --run|run-[sp]|npm-run-all2?|concurrently)\s((?:"[^"]*"|'[^']*'|[^&|;)\n])*)/g;
  const words = [...text.matchAll(calls)].flatMap(([, tail]) => tail!.split(/\s+/));
  return [...new Set(words.flatMap((word) => namesLike(word, Object.keys(scripts))))];
}

/** The scripts that a line names, and those that they name in turn. */
export function scriptsReached(line: string, scripts: Scripts, reached = new Set<string>()): Set<string> {
  for (const name of scriptsNamedIn(line, scripts).flatMap((word) => [`pre${word}`, word, `post${word}`])) {
    if (Object.hasOwn(scripts, name) && !reached.has(name)) scriptsReached(scripts[name]!, scripts, reached.add(name));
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
