// One project from scaffold to commit, driven without a shell, so that it also runs on Windows.
import assert from 'node:assert/strict';
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';

const GENERATOR = fileURLToPath(new URL('../../dist/src/cli.js', import.meta.url));
const LINT = `const fs = require('fs');
for (const name of fs.readdirSync('src')) {
  const text = fs.readFileSync('src/' + name, 'utf8');
  if (text.includes('FAULT')) process.exit(1);
  fs.writeFileSync('src/' + name, text.replace('ugly', 'tidy'));
}`;

it('a scaffolded project refuses what is staged, and commits a fix', () => {
  const folder = fs.mkdtempSync(path.join(process.env.TEST_FOLDER, 'p'));
  const cwd = path.join(folder, "it's [an] app");
  const env = {...process.env, XDG_CACHE_HOME: path.join(folder, 'cache'), npm_config_prefer_offline: 'true'};
  const run = (program, ...args) => spawnSync(program, args, {cwd, env, encoding: 'utf8'});
  const succeed = (...words) => {
    const {status, stdout, stderr} = run(...words);
    assert.equal(status, 0, stdout + stderr);
    return stdout;
  };
  const write = (name, text) => fs.writeFileSync(path.join(cwd, name), text);
  fs.mkdirSync(path.join(cwd, 'src'), {recursive: true});
  Object.assign(env, {GIT_CONFIG_NOSYSTEM: '1', GIT_CONFIG_GLOBAL: path.join(folder, 'gitconfig')});
  write('../gitconfig', '[user]\nname = Test\nemail = test@example.com\n');
  write('package.json', JSON.stringify({name: 'app', scripts: {lint: 'node lint.js'}}));
  write('lint.js', LINT);
  write('.gitignore', 'node_modules/\n');
  succeed('git', 'init');
  succeed(process.execPath, GENERATOR, 'hook', 'pre-commit', '--yes', '--tasks', 'npm:lint', '--fix');

  write('src/a.txt', 'FAULT\n');
  succeed('git', 'add', '-A');
  write('src/a.txt', 'ugly\n');
  assert.match(run('git', 'commit', '-m', 'bad').stderr, /pre-commit refused/);
  succeed('git', 'commit', '-am', 'good');
  assert.equal(succeed('git', 'show', 'HEAD:src/a.txt'), 'tidy\n');
  assert.equal(succeed('git', 'status', '--porcelain'), '');
});
