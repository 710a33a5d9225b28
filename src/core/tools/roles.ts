// Tells what a Grunt task or a command is for, by its name.
import path from 'node:path';
import {toolOfProgram, toolOfTask, type Tool, type ToolRole} from './table.js';

/** `build` also stands for installing and publishing. `packages` runs a script in each package of a workspace. */
export type Role = ToolRole | 'build' | 'browser' | 'endless' | 'packages' | 'unknown';

const anyOf = (words: string): RegExp => new RegExp(`(^|[:_-])(${words.split(/\s+/).join('|')})($|[:_-])`, 'i');

const ENDLESS = anyOf(`watch connect serve server start dev nodemon browserSync livereload express keepalive preview`);
const BROWSER = anyOf(`karma cypress playwright puppeteer protractor webdriver wdio selenium nightwatch testem testcafe
  casper(js)? phantom(js)? sauce(labs)? browserstack browser e2e wtr web-test-runner open`);
/** Their Grunt plugins start a browser, while the programs of the same name do not. */
const BROWSER_PLUGIN = /^(qunit|jasmine|mocha|blanket_mocha|blanket_qunit|intern)(:|$)/;
const BUILD = anyOf(`build compile bundle dist release deploy publish install bump prepare prepack docs? jsdoc typedoc
  concat uglify terser cssmin htmlmin imagemin compress babel coffee sass less stylus compass postcss autoprefixer
  requirejs browserify webpack rollup esbuild parcel vite tsup tsdown unbuild microbundle swc gulp make docker
  bower composer patch-package gh-pages assemble jekyll`);
const RUNS_PACKAGES =
  /^(turbo|lerna|nx|wsrun) |^(npm|pnpm|yarn|bun)\b.* (-r|--recursive|--filter|-F|-ws?|-{0,2}workspaces?)\b/;
const WRAPS_ESLINT = /^(next|ng|expo|gts|vue-cli-service) lint\b/;
const TESTS_AND_WATCHES = /^(react-scripts|craco|ng) test\b(?!.*--watch(All)?=false)/;
/** Programs that only start the program named after them. */
const STARTER = /^(npx|bunx|cross-env|env|dotenv|nyc|c8|--|--no|--no-install|\w+=.*)$/s;

export const MANAGER = /^(npm|pnpm|yarn|bun)$/;

export const isUnfit = (role: Role): boolean => ['build', 'browser', 'endless', 'packages'].includes(role);

export function roleOfName(name: string): Role {
  if (anyOf('watch').test(name)) return 'endless';
  if (/type-?check|ts-check|(check|test|lint).types/.test(name)) return 'types';
  if (/lint|hint($|:)/i.test(name)) return 'lint';
  if (BROWSER.test(name)) return 'browser';
  // "test:server" tests the server, and starts none.
  if (name.startsWith('test')) return 'unknown';
  if (ENDLESS.test(name)) return 'endless';
  return BUILD.test(name) ? 'build' : 'unknown';
}

export function roleOfTask(name: string): Role {
  if (BROWSER_PLUGIN.test(name)) return 'browser';
  if (/^ts(:|$)/.test(name)) return 'build';
  // "jshint:dist" lints, whatever its target is called.
  const role = toolOfTask(name)?.role;
  return role === undefined || /:watch/i.test(name) ? roleOfName(name) : role;
}

/** The words from the real program on, as in "eslint ." for "npx cross-env A=1 ./node_modules/.bin/eslint .". */
export function withoutStarters(words: string[]): string[] {
  const [first = '', second = ''] = words;
  if (STARTER.test(first)) return withoutStarters(words.slice(1));
  if (MANAGER.test(first) && second === 'exec') return withoutStarters(words.slice(2));
  if (MANAGER.test(first) && toolOfProgram(second)) return words.slice(1);
  if (first === 'node' && second.includes('node_modules/')) return withoutStarters(words.slice(1));
  return [path.posix.basename(first).replace(/\.[cm]?js$/, ''), ...words.slice(1)];
}

export function toolOfCommand(words: string[]): Tool | undefined {
  if (WRAPS_ESLINT.test(words.join(' '))) return toolOfProgram('eslint');
  // As in "node bin/with-env.js eslint lib".
  return toolOfProgram(words[0] === 'node' ? (words[2] ?? '') : words[0]!);
}

/** `words` have no starters. `compilerEmits`: tsconfig.json does not set `noEmit`. */
export function roleOfCommand(words: string[], compilerEmits: boolean): Role {
  const [program = '', ...args] = words;
  if (args.some((word) => /^(--watch(All)?(=true)?|watch|--ui)$/.test(word))) return 'endless';
  if (TESTS_AND_WATCHES.test(words.join(' '))) return 'endless';
  if (args.some((word) => word.startsWith('--browser'))) return 'browser';
  if (program === 'tsc' && compilerEmits && !args.some((word) => /^--noEmit$/i.test(word))) return 'build';
  if (MANAGER.test(program) && /^(i|ci|add)$/.test(args[0] ?? '')) return 'build';
  if (program === 'node' && args.includes('--test')) return 'test';
  const tool = toolOfCommand(words);
  if (tool) return tool.role;
  // The first argument counts, as in "next build" or "node server.js", unless it names a test.
  const subject = path.posix.basename(args[0] ?? '').replace(/\.\w+$/, '');
  const isTestFile = /(^|\/)(tests?|specs?)\b/.test(args[0] ?? '');
  const roles = [program, ...(isTestFile ? [] : [subject])].map(roleOfName);
  return roles.find(isUnfit) ?? roles[0]!;
}

export const runsPackages = (words: string[]): boolean => RUNS_PACKAGES.test(words.join(' '));
