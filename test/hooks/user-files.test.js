// Only `link` leads from the private copy to the user's files, and nothing of ours keeps their secrets.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {GITHOOKS} from '../support/cached.js';
import {project, reusable, target} from '../support/project.js';
import {GITS, until} from '../support/repo.js';

const MEGABYTE = 1024 * 1024;
const IGNORED = 'node_modules/\n.env\n*.db\ndist/\n/store*\n.claude/\ndata/*\n!.gitkeep\n';
const hooked = (options, task) =>
  reusable(() =>
    project(
      {options, ...target('stage', {'pre-commit': [{name: 'task', run: './check', ...task}]})},
      {files: {'.gitignore': IGNORED, 'src/a': 'a\n', 'data/.gitkeep': '', check: '#!/bin/sh\neval "$TASK"\n'}},
    ),
  );
const fresh = hooked({generated: true});
const cached = hooked({generated: true}, {cache: true, fix: true, onlyNew: true});

let edits = 0;
const change = (repo) => repo.stage({note: String(edits++)});
const passes = (repo, TASK, env) => change(repo).sh('git commit -qm x', {TASK, ...env});
const fails = (repo, TASK) => change(repo).fails('git commit -qm x', {TASK});
const many = (count, nameOf) => Object.fromEntries(Array.from({length: count}, (_, at) => [nameOf(at), '']));
const holdersOfSecret = (repo, where) => repo.try(`grep -rls SECRET_VALUE ${where}`).output;

function sparse(repo, sizes) {
  for (const [name, megabytes] of Object.entries(sizes))
    fs.truncateSync(repo.write({[name]: ''}).path(name), megabytes * MEGABYTE);
  return repo;
}

describe('what is too large', () => {
  it("is left out and named, and a task's write does not reach it, even by its absolute path in .env", () => {
    const repo = sparse(fresh(), {'dev.db': 110});
    repo.write({'.env': `DB=${repo.path('dev.db')}\n`});
    assert.doesNotMatch(passes(repo, 'test ! -e dev.db && : >dev.db && . ./.env && : >"$DB"'), /dev\.db/);
    assert.match(fails(repo, 'false'), /ignored dev\.db: too large.*\n.*`link`/);
    assert.equal(fs.statSync(repo.path('dev.db')).size, 110 * MEGABYTE);
  });

  it('is judged as one folder beside a .gitkeep, until it is small again', () => {
    const repo = sparse(fresh(), {'data/a': 90, 'data/b/c': 90, 'data/d': 90}).write({'.env': ''});
    assert.match(fails(repo, 'ls -A data >"$LOG"; false'), /ignored data\/: too large/);
    assert.deepEqual(repo.logged(), ['.gitkeep']);
    passes(sparse(repo, {'data/a': 0, 'data/d': 0, 'data/b/c': 0}), 'test -f data/a && test -f data/b/c');
  });

  it('is not even listed at the next commit, which still finds the other ignored files', () => {
    const repo = fresh().write(many(10_001, (at) => `data/${at}`));
    passes(repo, 'test ! -e data/1');
    for (const [at, {PATH}] of GITS.entries()) {
      repo.write({'.env': '', 'dist/x': '', [`src/${at}.db`]: '', '../trace': ''});
      const TASK = `test ! -e data/1 && test -f .env && test -f dist/x && test -f src/${at}.db`;
      passes(repo, TASK, {PATH, GIT_TRACE2_PERF: repo.path('../trace')});
      const visited = repo.read('../trace').match(/(?<=paths-visited:)\d+/g) ?? [];
      assert.ok(Math.max(...visited) < 1000 && visited.length > 0, visited.join());
    }
    assert.match(fails(repo, 'false'), /ignored data\/: too large/);
  });

  it('has one limit for all, in which the smallest go first', () => {
    const repo = fresh().write({'.env': ''});
    sparse(repo, Object.fromEntries([1, 2, 3, 4, 5, 6].map((at) => [`${at}.db`, 85 + at])));
    assert.match(fails(repo, 'ls .env *.db >"$LOG"; false'), /ignored 6\.db: too large/);
    assert.deepEqual(repo.logged().sort(), ['.env', '1.db', '2.db', '3.db', '4.db', '5.db']);
  });

  it('is reached through `link`, and then not named', () => {
    const repo = sparse(hooked({link: ['dev.db']})(), {'dev.db': 110});
    assert.doesNotMatch(fails(repo, 'echo reset >dev.db; false'), /too large/);
    assert.equal(repo.read('dev.db'), 'reset\n');
  });
});

it('another checkout is never copied, and an edit there keeps the cached result', () => {
  const repo = change(cached()).write({'.claude/settings.json': ''});
  repo.sh('git worktree add -q .claude/worktrees/one && git clone -q . store');
  const TASK = 'echo ran >>"$LOG"; test -f .claude/settings.json && test ! -e .claude/worktrees/one && test ! -e store';
  const commit = 'git commit -qm x && git reset -q --soft HEAD^';
  repo.sh(`${commit} && echo 2 | tee store/src/a >.claude/worktrees/one/src/a && ${commit}`, {TASK});
  assert.deepEqual(repo.logged(), ['ran']);
});

it("no symlink, tracked or ignored, lets a task write to the user's files", () => {
  const repo = sparse(fresh(), {'big.db': 110}).write({'../outside/x': 'user', 'dist/x': '', 'node_modules/p/x': ''});
  repo.sh(`ln -s "$PWD/src" tracked && git add tracked && ln -s ../outside store && ln -s ../../outside/x dist/file &&
    ln -s ../../outside dist/folder && ln -s "$PWD/big.db" dist/big && ln -s "$PWD/big.db" node_modules/p/big`);
  repo.write({'src/a': 'unstaged'});
  const TASK = `grep -qx a tracked/a && grep -q user store/x && grep -q user dist/file && git diff --quiet || exit 1
    for f in tracked/a store/x dist/file dist/folder/x dist/big node_modules/p/big; do echo task >$f; done; :`;
  passes(repo, TASK);
  passes(repo, TASK);
  assert.deepEqual([repo.read('src/a'), repo.read('../outside/x')], ['unstaged', 'user']);
  assert.equal(fs.statSync(repo.path('big.db')).size, 110 * MEGABYTE);
  assert.equal(repo.sh('git show HEAD:tracked'), repo.path('src'));
  repo.sh('ln -sfn data tracked && git add tracked');
  passes(repo, '[ "$(readlink tracked)" = data ]');
});

describe('a secret', () => {
  const SECRETS = Object.fromEntries(['.env', 'store/token', 'dist/.env.local'].map((name) => [name, 'SECRET_VALUE']));
  const HAS_ALL = `cat ${Object.keys(SECRETS).join(' ')} >/dev/null`;

  it('that is untracked stays out of the objects and the copy under --changed, also when it is fixed', () => {
    const repo = cached().write({'.env.local': 'SECRET_VALUE ugly\n'});
    const objects = () => repo.sh('find .git/objects -type f | sort');
    const before = objects();
    repo.sh(`${GITHOOKS} run pre-commit --changed`, {TASK: 'git show :.env.local && echo SECRET_VALUE >.env.local'});
    assert.deepEqual([objects(), repo.read('.env.local')], [before, 'SECRET_VALUE\n']);
    assert.equal(holdersOfSecret(repo, '../cache'), '');
    for (const folder of ['.git/githooks-restore', '.git/githooks/state', '../cache/githooks'])
      assert.equal(fs.statSync(repo.path(folder)).mode & 0o077, 0, folder);
    passes(repo, 'test ! -e .env.local');
  });

  it("is in neither the copy nor the base's after a run, while build output stays", () => {
    const repo = cached().write({...SECRETS, 'dist/app.js': 'BUILT'});
    repo.sh('git config http.extraHeader SECRET_VALUE');
    passes(repo, `echo 'src/a:1:1: error: old' && pwd >>"$LOG"; false`);
    assert.equal(new Set(repo.logged()).size, 2);
    assert.equal(holdersOfSecret(repo, '../cache'), '');
    assert.match(repo.sh('grep -rl BUILT ../cache'), /dist\/app\.js/);
    passes(repo, HAS_ALL);
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    it(`leaves the copy after ${signal}`, async () => {
      const repo = change(fresh().write(SECRETS));
      const commit = repo.start('git commit -m x', {TASK: 'touch "$HOME/started"; sleep 60'});
      await until(() => repo.has('../started'));
      assert.notEqual(holdersOfSecret(repo, '../cache'), '');
      commit.signal(signal);
      await commit.done;
      await until(() => holdersOfSecret(repo, '../cache') === '');
      passes(repo, HAS_ALL);
    });
  }

  it('that a crash or an earlier release left in a copy goes at the next commit', () => {
    const repo = fresh();
    const [top, gitDir] = [repo.dir, repo.path('.git')];
    repo.at('../cache/githooks').write({
      'old/source.json': [top, gitDir],
      'old/base/app/.env': 'SECRET_VALUE',
      'crashed/source.json': [repo.path('..'), gitDir, repo.path('../cache')],
      'crashed/has-secrets': '',
      'crashed/tree/app/.env': 'SECRET_VALUE',
    });
    passes(repo.write({'.git/githooks/state/root/passes/old': 'SECRET_VALUE'}), '');
    assert.equal(holdersOfSecret(repo, '../cache .git'), '');
  });

  it("is not removed from the user's folder through a link that a task has made", () => {
    const repo = fresh().write(SECRETS);
    passes(repo, `rm -r store && ln -s '${repo.path('store')}' store`);
    assert.equal(repo.read('store/token'), 'SECRET_VALUE');
  });
});

describe('packages on a file system that can clone', () => {
  /** Each stands in for the one call that clones, since the tests' own file system may have none. */
  const systems = {
    Linux: `const fs = require('fs'), copy = fs.copyFileSync; fs.copyFileSync = (from, to) => copy(from, to);`,
    macOS: `Object.defineProperty(process, 'platform', {value: 'darwin'});
      const processes = require('child_process'), run = processes.execFileSync;
      processes.execFileSync = (file, args, options) => run(file, args.map((arg) => arg.replace(/^-c/, '-')), options);`,
  };
  for (const [system, preload] of Object.entries(systems)) {
    it(`are clones, whose difference is mended after a failure: ${system}`, () => {
      const FILE = 'node_modules/dep/lib/big.js';
      const repo = fresh().write({[FILE]: 'user'.repeat(5000), '../clone.cjs': preload});
      repo.sh('ln -s "$PWD/src" node_modules/dep/lib/sources');
      repo.env = {...repo.env, NODE_OPTIONS: `-r ${repo.path('../clone.cjs')}`};
      passes(repo, `echo task >${FILE} && echo task >node_modules/dep/lib/sources/a`);
      assert.deepEqual([repo.read(FILE).length, repo.read('src/a')], [20_000, 'a\n']);
      change(repo).try('git commit -qm x', {TASK: `grep -q user ${FILE}`});
      passes(repo, `grep -q user ${FILE}`);
    });
  }
});
