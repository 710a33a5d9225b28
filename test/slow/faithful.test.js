// A task finds in the private copy what it would find in the project.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {project, reusable, target, withOrigin} from '../support/project.js';
import {disturbing} from '../support/promise.js';
import {needs, sandbox} from '../support/repo.js';

const COMMIT = 'git commit -qm x';
const IGNORED = ['node_modules/', 'vendor/', '.venv/', 'dist/', '.gen/', 'target/', '.env', 'secret'].join('\n');
const TASK = {name: 'task', run: 'eval "$TASK"'};
const hooked = (options, tasks = [TASK]) =>
  reusable(() =>
    project({options, ...target('stage', {'pre-commit': tasks})}, {files: {'.gitignore': IGNORED, 'src/a': 'a\n'}}),
  );
const [plain, generated] = [hooked({}), hooked({generated: true})];
const cached = hooked({generated: true, cache: true}, [{name: 'task', run: 'echo ran >>"$LOG"; eval "$TASK"'}]);

let edits = 0;
const change = (repo) => repo.stage({note: String(edits++)});
const passes = (repo, TASK, env) => change(repo).sh(COMMIT, {TASK, ...env});
const fails = (repo, TASK, env) => change(repo).fails(COMMIT, {TASK, ...env});
const faultMendedOnDisk = (repo) => repo.stage({'src/a': 'FAULT\n'}).write({'src/a': 'mended\n'});
const runsOnSameContent = (repo, TASK = '') => {
  repo.logged();
  repo.sh(`${COMMIT} && git reset -q --soft HEAD^`, {TASK});
  return repo.logged().length;
};
const many = (count, nameOf) => Object.fromEntries(Array.from({length: count}, (_, at) => [nameOf(at), 'user']));
/** More small files than are copied, so that the later ones are hard links. */
const FILLER = many(120, (at) => `node_modules/filler/${at}`);
const DEEP = 'node_modules/dep/lib/deep/index.js';

describe('packages', () => {
  it('are real files within the copy, and hard links to the same bytes', () => {
    const repo = plain().write({...FILLER, [DEEP]: 'user'});
    const relative = `node -p "path.relative('.', require.resolve('dep/lib/deep'))"`;
    passes(repo, `[ "$(${relative})" = ${DEEP} ] && [ ${DEEP} -ef '${repo.path(DEEP)}' ]`);
  });

  it('follow an install, a removal and a replaced file, and each voids a pass', () => {
    const repo = change(cached().write({...FILLER, [DEEP]: 'user'}));
    assert.deepEqual([runsOnSameContent(repo), runsOnSameContent(repo)], [1, 0]);
    for (const [line, check] of [
      ['mkdir -p node_modules/@a/new && touch node_modules/@a/new/x', 'test -f node_modules/@a/new/x'],
      [`sed -i s/user/patched/ ${DEEP}`, `grep -q patched ${DEEP}`],
      ['rm -r node_modules/dep && ln -s ../src node_modules/dep', 'test -f node_modules/dep/a'],
      ['rm node_modules/dep', 'test ! -e node_modules/dep && test -f src/a'],
    ]) {
      repo.sh(line);
      assert.deepEqual([runsOnSameContent(repo, check), runsOnSameContent(repo, check)], [1, 0], line);
    }
    repo.sh('mkdir node_modules/.vite-temp');
    assert.equal(runsOnSameContent(repo, 'test ! -e node_modules/dep && test -f src/a'), 0);
  });

  it('that a task deletes or reinstalls stay as they were for the user, and are back at the next commit', () => {
    const repo = plain().write({...FILLER, [DEEP]: 'user', 'vendor/composer/installed.json': 'user'});
    const listing = () => repo.sh('find node_modules vendor -type f | sort | xargs cksum');
    const before = listing();
    for (const line of [
      `rm -rf node_modules && mkdir -p ${DEEP} && echo task >vendor/composer/installed.json`,
      `rm ${DEEP} && echo task >${DEEP} && touch node_modules/dep/lib/new && chmod 500 node_modules/dep/lib`,
      `rm -r node_modules/dep && ln -s '${repo.path('src')}' node_modules/dep && rm -r vendor`,
    ]) {
      passes(repo, line);
      passes(repo, `grep -q user ${DEEP} && grep -q user vendor/composer/* && test ! -e node_modules/dep/lib/new`);
    }
    assert.deepEqual([listing(), repo.read('src/a')], [before, 'a\n']);
  });

  it('are whole after a run was killed while it linked them', () => {
    const repo = plain().write({...FILLER, [DEEP]: 'user'});
    fails(repo, '', disturbing('50 copyFileSync', 'kill -KILL "$HOOK_PID"'));
    passes(repo, `test -f ${DEEP} && [ "$(ls node_modules/filler | wc -l)" -eq 120 ]`);
  });

  it('in thousands of folders follow patch-package, and are mended after a clean-up or a refusal', () => {
    const repo = plain().write({...many(1600, (at) => `node_modules/filler/${at}/x`), [DEEP]: 'user'});
    repo.seed({'patches/dep+1.patch': `diff --git a/${DEEP} b/${DEEP}\n`});
    passes(repo, 'pwd >"$HOME/copy"');
    repo.sh(`sed -i s/user/patched/ ${DEEP}`);
    passes(repo, `grep -q patched ${DEEP}`);
    const far = 'node_modules/filler/999/x';
    // As a system does that clears old files out of /var/tmp.
    repo.sh(`cd "$(cat ../copy)" && rm ${far} && find ../.. -type f -mtime +1000 -delete`);
    passes(repo, `rm ${far}`);
    assert.match(fails(repo, `test -f ${far}`), /deep within node_modules differ.*try again/);
    passes(repo, `test -f ${far}`);
  });

  it('are copied where the cache is on another file system', function () {
    const other = ['/dev/shm', '/var/tmp'].find((folder) => fs.existsSync(folder) && !isBeside(folder));
    if (!other) this.skip();
    const XDG_CACHE_HOME = fs.mkdtempSync(`${other}/githooks-test-`);
    try {
      const repo = plain().write({...FILLER, [DEEP]: 'user'});
      passes(repo, `grep -q user ${DEEP} && test ! -L node_modules/dep`, {XDG_CACHE_HOME});
    } finally {
      fs.rmSync(XDG_CACHE_HOME, {recursive: true});
    }
  });

  const loaders = {
    "a path from the loader's own folder": [
      'echo \'cat "$(dirname "$(realpath "$0")")/../src/a"\' >vendor/load',
      'sh vendor/load',
    ],
    'a relative link': ['mkdir vendor/acme && ln -s ../../src vendor/acme/lib', 'cat vendor/acme/lib/a'],
    'an absolute link': ['mkdir vendor/acme && ln -s "$PWD/src" vendor/acme/lib', 'cat vendor/acme/lib/a'],
    'a .pth file': ['echo "$PWD/src" >.venv/lib/site-packages/app.pth', 'cat "$(cat .venv/lib/*/app.pth)/a"'],
    'an activated environment': [
      `printf '#!/bin/sh\\ncat "\${0%%/*}/../../src/a"' >.venv/bin/show && chmod +x .venv/bin/show`,
      'show',
    ],
    'a path in .env': ['echo "SOURCES=$PWD/src" >.env', '. ./.env && cat "$SOURCES/a"'],
  };
  for (const [way, [setUp, read]] of Object.entries(loaders)) {
    it(`lead to the staged sources through ${way}`, () => {
      const repo = faultMendedOnDisk(plain());
      repo.sh(`mkdir -p vendor .venv/bin .venv/lib/site-packages && ${setUp}`);
      assert.match(passes(repo, read, {PATH: `${repo.path('.venv/bin')}:${repo.env.PATH}`}), /^FAULT\n/);
    });
  }

  it('give a Grunt task that requires Grunt the running instance', () => {
    const extra = "grunt.registerTask('same', function () { return require('grunt') === grunt; });";
    const repo = project(target('stage', {'pre-commit': 'same'}), {extra});
    repo.sh(
      'original=$(realpath node_modules/grunt) && rm node_modules/[gh]* && cp -RP "$original"/../* node_modules/',
    );
    passes(repo, '');
  });
});

function isBeside(folder) {
  return fs.statSync(folder).dev === fs.statSync(process.env.TEST_FOLDER).dev;
}

describe('generated folders', () => {
  const FILES = {'dist/app.js': 'user', '.gen/types/config.json': 'user', 'packages/lib/dist/x': 'user'};

  it("are the copy's own, follow the user's, and are absent without the option", () => {
    passes(plain().write(FILES), 'test ! -e dist && test ! -e .gen');
    const repo = generated().write(FILES);
    passes(repo, 'grep -q user .gen/types/config.json && echo task >dist/app.js && rm -r .gen && touch dist/new');
    assert.deepEqual([repo.read('dist/app.js'), repo.has('.gen'), repo.has('dist/new')], ['user', true, false]);
    passes(repo, 'grep -q user dist/app.js && test -d .gen/types && test ! -e dist/new');
    repo.sh('echo rebuilt >dist/app.js && rm -r .gen');
    passes(repo, 'grep -q rebuilt dist/app.js && test ! -e .gen');
  });

  it('are picked by globs', () => {
    const repo = hooked({generated: ['**/dist/', '!packages/**']})().write(FILES);
    passes(repo, 'test -f dist/app.js && test ! -e .gen && test ! -e packages');
    repo.edit('Gruntfile.js', /"generated":\[.*?\]/, '"generated":3');
    assert.match(repo.fails('node_modules/.bin/grunt githooks'), /"generated" must be true, false or a list of globs/);
  });

  it("are part of a pass's key", () => {
    const repo = change(cached().write(FILES));
    assert.deepEqual([runsOnSameContent(repo), runsOnSameContent(repo)], [1, 0]);
    assert.equal(runsOnSameContent(repo.write({'.gen/types/config.json': 'mine'})), 1);
  });

  it('are left out above 200 MB, which a task that misses one is told', () => {
    const repo = generated().write(FILES);
    fs.truncateSync(repo.path('dist/app.js'), 201 * 1024 * 1024);
    assert.match(fails(repo, 'cat dist/app.js'), /do not see the ignored dist\/[^]*up to 200 MB/);
  });

  it('leave a folder with CACHEDIR.TAG to the copy, where it lasts, and is built again for a task that follows', () => {
    const build =
      'test -e target || echo built >>"$LOG"; mkdir -p target && touch target/CACHEDIR.TAG && cp src/a target';
    const tasks = [{run: build}, {run: 'cmp src/a target/a', cache: false}];
    const repo = hooked({generated: true, cache: true}, tasks)().write({'target/CACHEDIR.TAG': ''});
    for (const text of ['one', 'two', 'one']) repo.stage({'src/a': text}).sh(`${COMMIT} && git reset -q --soft HEAD^`);
    assert.deepEqual([repo.logged(), repo.has('target/a')], [['built'], false]);
  });
});

describe("the copy's place", () => {
  const placeUnder = (repo, env) => {
    passes(repo, 'pwd >>"$LOG"', env);
    repo.grunt('githooks-uninstall githooks', env);
    return repo.logged()[0];
  };

  it('has no part that starts with a dot, and a copy that an earlier release left there is cleared away', () => {
    const repo = project(target('stage', {'pre-commit': [TASK]}), {name: '.dotfiles'});
    repo.write({
      '../.cache/githooks/old/source.json': [repo.dir, repo.path('.git')],
      '../.cache/githooks/old/tree/x': '',
    });
    const place = placeUnder(repo, {XDG_CACHE_HOME: repo.path('../.cache')});
    assert.match(place, /^(\/[^./][^/]*)+\/dotfiles$/);
    assert.deepEqual([repo.has('../.cache/githooks'), fs.existsSync(place)], [false, false]);
  });

  it('is another where the cache folder cannot be made', () => {
    const repo = plain().write({'../cache': 'a file'});
    for (const XDG_CACHE_HOME of [repo.path('../cache'), '/proc/none/cache']) {
      assert.ok(!placeUnder(repo, {XDG_CACHE_HOME}).startsWith(XDG_CACHE_HOME));
    }
  });

  it('refuses the commit, with each cause, where no folder can be made', () => {
    const deny = `const fs = require('fs'), make = fs.chmodSync;
      fs.chmodSync = (folder, mode) => make(/githooks(-\\w+)?$/.test(folder) ? '/none' : folder, mode);`;
    const repo = plain().write({'../deny.cjs': deny});
    const output = fails(repo, 'echo ran >>"$LOG"', {NODE_OPTIONS: `-r ${repo.path('../deny.cjs')}`});
    assert.match(output, /could not make the private copy[^]*cache\/githooks: ENOENT[^]*XDG_CACHE_HOME/);
    assert.deepEqual(repo.logged(), []);
  });

  it('does without ignored files that the user cannot read', function () {
    const repo = generated().write({secret: '', 'dist/secret': '', 'dist/open': '', 'vendor/closed/x': ''});
    const isRoot = process.getuid() === 0;
    if (isRoot) needs(this, 'setpriv');
    // Without these two rights, root cannot read a file of mode 0 either.
    const asUser = isRoot ? 'setpriv --bounding-set=-dac_override,-dac_read_search' : '';
    change(repo).sh(
      `chmod 0 secret dist/secret vendor/closed && ${asUser} ${COMMIT}; status=$?; chmod 700 vendor/closed; exit $status`,
      {
        TASK: 'test -f dist/open && test ! -e secret && test ! -e dist/secret',
      },
    );
  });
});

describe('Git answers a task as in the project', () => {
  const assertSameAnswers = (repo, line) => {
    const byHand = change(repo).sh(line);
    assert.notEqual(byHand, '');
    repo.sh(COMMIT, {TASK: `{ ${line}; } >"$HOME/answer"`});
    assert.equal(repo.read('../answer'), byHand);
  };

  it('on config, refs and remotes', () => {
    const repo = withOrigin(plain()).write({'../work': '[user]\nemail = work@example.com\n'});
    repo.sh(`git remote set-head origin main && git config --global "includeIf.gitdir:$PWD/.path" "$HOME/work" &&
      git config --add 'a.b "c.d' 'x\\ "y"' && git config --add 'a.b "c.d' "$(printf 'two\\nlines')" &&
      git config extensions.worktreeConfig true && git config --worktree my.own 1 && git tag -a v1 -m v1`);
    assertSameAnswers(
      repo,
      `git symbolic-ref refs/remotes/origin/HEAD && git rev-parse --abbrev-ref @{u} && git describe && git config user.email &&
      git config --local --get-all 'a.b "c.d' && git config my.own && git ls-remote origin && ! git config core.hooksPath`,
    );
  });

  it('on submodules, whose repositories a task cannot damage', () => {
    const repo = plain();
    const module = sandbox().at('module').write({m: 'm'});
    module.sh('git init -q');
    repo.sh('git submodule -q add "$1" lib', {}, [module.seed().dir]);
    assertSameAnswers(repo, `git submodule status && git submodule foreach 'git rev-parse HEAD; git status -s; ls'`);
    passes(repo, `git submodule foreach 'git tag spoilt; git config a.b c; rm m'`);
    assert.equal(repo.sh('git -C lib tag; git -C lib status -s; git -C lib config a.b; :'), '');
    passes(repo, 'test -f lib/m');
  });

  it('with a filter whose key is in the Git directory', () => {
    const repo = plain().write({'.git/crypt/keys/default': 'n-za-m'});
    const filter = 'key=$(cat "$(git rev-parse --git-dir)/crypt/keys/default") && tr a-z "$key"';
    repo.sh(
      'for way in clean smudge; do git config filter.crypt.$way "$1"; done; git config filter.crypt.required true',
      {},
      [filter],
    );
    repo.stage({'.gitattributes': '*.key filter=crypt\n', 'a.key': 'plain\n'});
    passes(repo, 'grep -q plain a.key && touch -t 200001010000 a.key && git diff --exit-code && rm -r .git/crypt');
    assert.ok(repo.has('.git/crypt/keys/default'));
  });
});

describe('line ends', () => {
  const HAS_CRLF = (name) => `grep -q "$(printf '\\r')" ${name}`;

  it('are those on disk, where Git would store either kind alike', () => {
    const repo = plain().seed({dos: 'one\n', mixed: 'one\ntwo\n'});
    repo.write({dos: 'one\r\n', mixed: 'one\r\ntwo\n'});
    passes(repo, `! ${HAS_CRLF('dos')}`);
    repo.sh('git config core.autocrlf true');
    repo.stage({partly: 'one\n'}).write({partly: 'one\nunstaged\n'});
    const check = `! ${HAS_CRLF('src/a partly')} && ${HAS_CRLF('dos')} && cmp mixed '${repo.path('mixed')}' && git diff --quiet`;
    passes(repo, `${check} && echo spoiled >src/a`);
    passes(repo, check);
  });

  it('follow the global attributes file', () => {
    const repo = plain();
    passes(repo, `! ${HAS_CRLF('src/a')}`);
    repo.write({'../.config/git/attributes': 'src/* text eol=crlf\n'}).sh('rm src/a && git checkout -q src/a');
    passes(repo, HAS_CRLF('src/a'));
  });
});

describe('the environment', () => {
  it('does not change what a task computes, in a terminal either', function () {
    needs(this, 'script');
    change(plain()).sh(`script -qec '${COMMIT}' /dev/null`, {TERM: 'xterm', TASK: '[ "$(node -p "1 + 1")" = 2 ]'});
  });

  it("with GITHOOKS_DEBUG=1 shows the copy's path, each command, and why a pass was not taken", () => {
    const output = passes(cached(), 'echo "at $PWD"', {GITHOOKS_DEBUG: '1'});
    const [, copy] = /the private copy is in (.*\/tree\/app)\n/.exec(output);
    assert.match(output, /task: no cached result was used, since there is none .* on tree \w{40}/);
    assert.match(output, /debug: in .*\/tree\/app: .*eval "\$TASK"[^]*\n {2}GITHOOKS_CONTEXT=/);
    assert.ok(output.includes(`at ${copy}\n`));
  });
});

it("a push to a fork that lags behind is judged on the user's own commits", () => {
  const repo = withOrigin(
    project(target('run', {'pre-push': {checks: 'no-wip', tasks: [{run: 'echo {files} >>"$LOG"'}]}})),
  );
  repo.sh('git init -q --bare ../upstream.git && git remote add upstream ../upstream.git');
  repo.seed({theirs: ''}, 'WIP').sh('git push -q upstream main', {GITHOOKS: '0'});
  repo.seed({mine: ''}).sh('git push -q origin HEAD:topic HEAD:main');
  assert.deepEqual(repo.logged(), ['mine']);
});
