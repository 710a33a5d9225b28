// A cached result holds for all that its task can read, and for no less.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import {project, reusable, target, withOrigin} from '../support/project.js';
import {ROOT} from '../support/repo.js';

/** Commits, and takes the commit back, so that the same content is staged again. */
const TRY = 'git commit -qm x && git reset -q --soft HEAD^';
const PASSES = '.git/githooks/state/root/passes';
const logs = (word) => `#!/bin/sh\necho ${word} >>"$LOG"\n`;

const fresh = reusable(() => {
  const tasks = ['npm:lint', {run: './check'}];
  const files = {
    'package.json': {scripts: {lint: 'eslint .', githooks: 'grunt githooks-run:pre-commit --changed'}},
    'node_modules/.bin/eslint': logs('eslint'),
    check: `${logs('check')}helper && [ "$NODE_ENV" != production ] && ! grep refs/heads/prod\n`,
    '../one/helper': '#!/bin/sh\n',
    '../one/indirect': '#!/bin/sh\n',
  };
  const section = {
    options: {cache: true},
    ...target('stage', {'pre-commit': tasks}),
    ...target('run', {'pre-push': tasks}),
  };
  return withOrigin(project(section, {files})).stage({a: ''});
});

/** A project in which both tasks have passed. */
function checked(env = {}) {
  const repo = fresh();
  repo.env.PATH = `${repo.path('../one')}:${repo.env.PATH}`;
  repo.ranOn = (line, more) => (repo.sh(line, {...env, ...more}), repo.logged());
  assert.deepEqual(repo.ranOn(TRY), ['eslint', 'check']);
  return repo;
}

describe('a cached result', () => {
  it('holds only for the same variables, and stores none of them where others can read', () => {
    const repo = checked({TOKEN: 'very-secret'});
    assert.match(repo.fails(TRY, {TOKEN: 'very-secret', NODE_ENV: 'production'}), /"check" failed/);
    assert.deepEqual(repo.logged(), ['eslint', 'check']);
    assert.deepEqual(repo.ranOn(TRY, {LC_ALL: 'tr_TR.UTF-8'}).slice(-1), ['check']);
    assert.equal(repo.try('grep -rl very-secret .git ../cache').output, '');
    const modes = ['.', ...fs.readdirSync(repo.path(PASSES))].map(
      (name) => fs.statSync(repo.path(`${PASSES}/${name}`)).mode,
    );
    assert.deepEqual(
      modes.filter((mode) => mode & 0o077),
      [],
    );
  });

  it('is shared by terminals, editors and package managers', () => {
    const repo = checked({TERM: 'xterm', TMUX_PANE: '%1', SSH_AUTH_SOCK: '/a', NVM_BIN: '/b', EDITOR: 'vi'});
    repo.write({'../editor/code': '#!/bin/sh\n', '../editor/unrelated': '#!/bin/sh\n'});
    const editors = [
      {
        VSCODE_PID: '1',
        ELECTRON_RUN_AS_NODE: '1',
        GIT_ASKPASS: '/c',
        GIT_PAGER: 'cat',
        LANGUAGE: 'en',
        LANG: 'en_US.UTF-8',
      },
      {TERMINAL_EMULATOR: 'JetBrains-JediTerm', INTELLIJ_GIT_ASKPASS_PORT: '1', __CFBundleIdentifier: 'com.jetbrains'},
      {PATH: `${repo.path('../editor')}:/nowhere:${repo.env.PATH}`},
    ];
    for (const env of editors) assert.deepEqual((repo.sh(TRY, env), repo.logged()), [], JSON.stringify(env));
    assert.match(repo.sh(TRY, {PATH: `${repo.path('../one')}:/usr/bin:/bin`}), /lint cached/);
    for (const manager of ['npm', ...['pnpm', 'yarn'].map((name) => path.join(ROOT, 'node_modules/.bin', name))]) {
      assert.match(repo.sh('"$1" run githooks', {}, [manager]), /lint cached, check cached/, manager);
    }
  });

  it('holds only while PATH leads to the same programs', () => {
    const repo = checked();
    repo.write({'../two/helper': '#!/bin/sh\nexit 1\n', '../three/indirect': '#!/bin/sh\n'});
    repo.fails(TRY, {PATH: repo.env.PATH.replace('/one:', '/two:')});
    assert.deepEqual(repo.logged(), ['check']);
    assert.deepEqual(repo.ranOn(TRY, {PATH: `${repo.path('../three')}:${repo.env.PATH}`}), ['check']);
    repo.write({'../one/helper': '#!/bin/sh\nexit 1\n'}).fails(TRY);
  });

  it('of a task that asks Git holds only for the same refs', () => {
    const tasks = [{run: 'test "$(git branch --show-current)" != frozen', cache: true}];
    const repo = project(target('stage', {'pre-commit': tasks})).stage({a: ''});
    assert.match(repo.sh(`${TRY} && ${TRY}`), /test cached/);
    assert.match(repo.fails(`git switch -qc frozen && ${TRY}`), /"test" failed/);
  });

  it('passes from a commit to its push only for a tool that is known to read no input', () => {
    const repo = checked();
    assert.match(repo.fails('git commit -qm x && git push -q origin main:prod'), /"check" failed on prod/);
    assert.deepEqual(repo.logged(), ['check']);
  });
});
