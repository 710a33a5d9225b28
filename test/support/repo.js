// Real repositories in temporary folders, cut off from the user's Git config and cache.
import assert from 'node:assert/strict';
import {spawn, spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const LANGUAGES = ['node', 'sh'];
/** For rules that both languages share. `npm run test:slow` runs each file that names this again, in sh. */
export const LANGUAGE = process.env.TEST_LANGUAGE ?? 'node';

/** The Git on PATH, and the one in CURRENT_GIT's folder if that is set. */
export const GITS = [undefined, ...(process.env.CURRENT_GIT ? [path.dirname(process.env.CURRENT_GIT)] : [])].map(
  (folder) => {
    const PATH = [folder, process.env.PATH].filter(Boolean).join(':');
    return {PATH, version: spawnSync('git', ['--version'], {env: {PATH}, encoding: 'utf8'}).stdout.trim()};
  },
);

export const isInstalled = (program) => spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;

/** Skips a test that needs a missing program. CI must have them all. */
export function needs(test, program) {
  if (isInstalled(program)) return;
  assert.ok(!process.env.CI, `${program} is not installed`);
  test.skip();
}

export function sandbox() {
  const folder = fs.mkdtempSync(path.join(process.env.TEST_FOLDER, 's'));
  fs.writeFileSync(
    path.join(folder, 'gitconfig'),
    '[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[pull]\nrebase = false\n' +
      '[protocol "file"]\nallow = always\n[advice]\ndetachedHead = false\n[gc]\nauto = 0\n[maintenance]\nauto = false\n',
  );
  // Git before 2.32 ignores GIT_CONFIG_GLOBAL.
  fs.symlinkSync('gitconfig', path.join(folder, '.gitconfig'));
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    LANG: 'C.UTF-8',
    GIT_CONFIG_GLOBAL: path.join(folder, 'gitconfig'),
    GIT_CONFIG_NOSYSTEM: '1',
    XDG_CACHE_HOME: path.join(folder, 'cache'),
    LOG: path.join(folder, 'log'),
  };
  return new Folder(folder, env);
}

export class Folder {
  constructor(dir, env) {
    this.dir = dir;
    this.env = env;
  }

  at(name) {
    return new Folder(this.path(name), this.env);
  }

  path(name) {
    return path.resolve(this.dir, name);
  }

  has(name) {
    return fs.lstatSync(this.path(name), {throwIfNoEntry: false}) !== undefined;
  }

  read(name) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  /** Content that starts with "#!" is made executable. Other values than text become JSON. */
  write(files) {
    for (const [name, value] of Object.entries(files)) {
      const content =
        typeof value === 'string' || Buffer.isBuffer(value) ? value : `${JSON.stringify(value, null, 2)}\n`;
      fs.mkdirSync(path.dirname(this.path(name)), {recursive: true});
      fs.writeFileSync(this.path(name), content, {mode: String(content).startsWith('#!') ? 0o755 : 0o644});
    }
    return this;
  }

  edit(name, from, to) {
    const text = this.read(name);
    assert.notEqual(text.replace(from, to), text, `${name} has no ${from}`);
    return this.write({[name]: text.replace(from, to)});
  }

  /** Runs a line of sh, and gives its status and its output in one stream. */
  try(line, env = {}, args = []) {
    const options = {
      cwd: this.dir,
      env: {...this.env, ...env},
      encoding: 'utf8',
      input: '',
      maxBuffer: Infinity,
      timeout: 580_000,
    };
    const {status, stdout} = spawnSync('/bin/sh', ['-c', `exec 2>&1; ${line}`, 'sh', ...args], options);
    return {status, output: stdout};
  }

  /** The output of a line that must succeed. */
  sh(line, env, args) {
    const {status, output} = this.try(line, env, args);
    assert.equal(status, 0, `${line}\n${output}`);
    return output;
  }

  /** The output of a line that must fail, without a stack trace. */
  fails(line, env, args) {
    const {status, output} = this.try(line, env, args);
    assert.notEqual(status, 0, `should fail: ${line}\n${output}`);
    assert.doesNotMatch(output, /^\s+at .*hooks\/lib|^\s+at .*\/dist\//m);
    return output;
  }

  /** Starts a line in a process group of its own, as a terminal would. */
  start(line, env = {}) {
    const child = spawn('/bin/sh', ['-c', `exec 2>&1; ${line}`], {
      cwd: this.dir,
      env: {...this.env, ...env},
      detached: true,
      stdio: ['ignore', 'pipe', 'ignore'],
    });
    const running = {output: '', signal: (name) => process.kill(-child.pid, name)};
    child.stdout.on('data', (chunk) => (running.output += chunk));
    running.done = new Promise((resolve) => child.on('close', resolve));
    return running;
  }

  stage(files) {
    this.write(files).sh('git --literal-pathspecs add -f -- "$@"', {}, Object.keys(files));
    return this;
  }

  /** Commits without our hooks. */
  seed(files = {}, message = 'seed') {
    this.write(files).sh('git add -A && git commit -q --allow-empty -m "$1"', {GITHOOKS: '0'}, [message]);
    return this;
  }

  grunt(args = 'githooks', env = {}) {
    return this.sh(`node_modules/.bin/grunt ${args}`, env);
  }

  /** The lines that tasks have logged since the last call. */
  logged() {
    if (!fs.existsSync(this.env.LOG)) return [];
    const lines = fs.readFileSync(this.env.LOG, 'utf8').split('\n').slice(0, -1);
    fs.rmSync(this.env.LOG);
    return lines;
  }

  /** Every file outside .git and node_modules, with its content and mode, and if asked its time. */
  files({times = false} = {}, folder = '') {
    return Object.fromEntries(
      fs.readdirSync(this.path(folder), {withFileTypes: true}).flatMap((entry) => {
        const name = path.join(folder, entry.name);
        if (['.git', 'node_modules'].includes(entry.name)) return [];
        if (entry.isDirectory()) return Object.entries(this.files({times}, name));
        const {mode, mtimeMs} = fs.lstatSync(this.path(name));
        const content = entry.isSymbolicLink()
          ? fs.readlinkSync(this.path(name))
          : fs.readFileSync(this.path(name), 'latin1');
        return [[name, {content, mode, ...(times && {mtimeMs})}]];
      }),
    );
  }
}

export async function until(condition) {
  for (let round = 0; !condition(); round++) {
    assert.ok(round < 2000, `never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
}
