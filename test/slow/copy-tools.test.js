// What tools find around the staged files: caches, dependencies and ignored files.
import assert from 'node:assert/strict';
import {linkPackages, project, reusable, target} from '../support/project.js';

const IGNORED = 'node_modules/\ndist/\n*.db\n.eslintcache\n*.tsbuildinfo\n';
const fresh = reusable(() =>
  project(target('stage', {'pre-commit': [{name: 'task', run: 'eval "$TASK"'}]}), {
    files: {'.gitignore': IGNORED, 'src/a': 'a', 'far/b': 'b'},
  }),
);
let edits = 0;
const change = (repo) => repo.stage({'src/a': String(edits++)});
const passes = (repo, TASK, env) => change(repo).sh('git commit -m x', {TASK, ...env});
const fails = (repo, TASK) => change(repo).fails('git commit -m x', {TASK});

function addWorkspace(repo, files) {
  repo.seed({'packages/lib/package.json': {name: '@app/lib', main: 'dist/index.js'}, ...files});
  repo.sh('mkdir node_modules/@app && ln -s ../../packages/lib node_modules/@app/lib');
  return repo;
}

describe('caches', () => {
  const CACHES = ['.eslintcache', 'src/tsconfig.tsbuildinfo', 'node_modules/.cache/tool/x', 'node_modules/.vite/x'];
  const each = (line) => `for f in ${CACHES.join(' ')}; do ${line} || exit 1; done`;

  it("last in the copy, apart from the user's, until the dependencies are installed again", () => {
    const repo = fresh().write(Object.fromEntries(CACHES.map((name) => [name, 'user'])));
    passes(repo, `${each('test ! -e $f && mkdir -p $(dirname $f) && echo copy >$f')}; touch src/junk`);
    passes(repo, `${each('grep -q copy $f')}; test ! -e src/junk`);
    for (const name of CACHES) assert.equal(repo.read(name), 'user');
    passes(repo.write({'node_modules/.package-lock.json': {}}), each('test ! -e $f'));
  });

  it('do not outlive the output that they describe', () => {
    const repo = fresh();
    const build =
      '[ -f node_modules/.cache/built ] || mkdir -p dist node_modules/.cache; touch node_modules/.cache/built';
    passes(repo, `${build}; touch .eslintcache`);
    passes(repo, `${build}; test -d dist && test -f .eslintcache`);
  });

  it("do not keep ESLint's verdicts under typed rules, which depend on other files", () => {
    const repo = fresh().seed({'eslint.config.js': 'export default {parserOptions: {projectService: true}};'});
    passes(repo, 'touch .eslintcache');
    passes(repo, 'test ! -e .eslintcache && touch .eslintcache');
    repo.seed({'eslint.config.js': "export {default} from '@team/eslint-config';", 'tsconfig.json': {}});
    passes(repo, 'test ! -e .eslintcache');
  });
});

describe('dependencies', () => {
  it('are not rearranged by what runs in the copy, which mends its own at the next commit', () => {
    const packages = ['plain/index.js', '@scope/name/index.js', '.modules.yaml', '.bin/tool'];
    const repo = fresh().write(Object.fromEntries(packages.map((name) => [`node_modules/${name}`, 'user'])));
    const listing = () => repo.sh('find node_modules | sort; cat node_modules/.modules.yaml');
    const before = listing();
    passes(repo, 'cd node_modules; echo copy >.modules.yaml; rm -r plain @scope/name .bin/*; mkdir new');
    assert.equal(listing(), before);
    passes(
      repo,
      `cd node_modules; test ! -L "$PWD" && test ! -e new && [ $(grep -l user ${packages.join(' ')} | wc -l) = 4 ]`,
    );
    passes(repo.write({'node_modules/@scope/later/x': ''}), 'test -f node_modules/@scope/later/x');
  });

  it('have a pnpm store of their own, whose commands run', () => {
    const repo = fresh().write({
      'node_modules/.pnpm/x@1/cli': '#!/bin/sh\necho ran >>"$LOG"\n',
      'node_modules/.bin/script': '#!/bin/sh\nbasedir=$(dirname "$0")\nexec "$basedir/../.pnpm/x@1/cli"\n',
    });
    repo.sh('ln -s ../.pnpm/x@1/cli node_modules/.bin/linked');
    passes(repo, 'script && linked && rm -r node_modules/.pnpm/*');
    assert.ok(repo.has('node_modules/.pnpm/x@1/cli'));
    assert.deepEqual(repo.logged(), ['ran', 'ran']);
  });

  it("lead to a workspace's staged sources, also in a project entered through a symlink", () => {
    const repo = addWorkspace(fresh(), {'packages/lib/value': 'staged'}).write({'packages/lib/value': 'unstaged'});
    repo.sh('ln -s app ../alias && ln -s "$HOME/alias/packages/lib" node_modules/absolute');
    const TASK = 'grep -x staged node_modules/@app/lib/value && grep -x staged node_modules/absolute/value';
    change(repo).sh('cd "$HOME/alias" && git commit -m x', {TASK});
  });

  it('come with the settings of version managers, which trust the copy', () => {
    const repo = fresh().write({'../.tool-versions': 'nodejs 20'});
    const TASK = 'grep -q nodejs ../.tool-versions && [ "$MISE_TRUSTED_CONFIG_PATHS" = "/mine:$(dirname "$PWD")" ]';
    passes(repo, TASK, {MISE_TRUSTED_CONFIG_PATHS: '/mine'});
  });
});

describe('ignored files', () => {
  it('are copied, however a task writes to them', () => {
    const repo = fresh().write({'data.db': 'x'.repeat(2_000_000)});
    passes(repo, 'touch -r data.db time; printf y 1<>data.db; touch -r time data.db');
    assert.doesNotMatch(repo.read('data.db'), /y/);
    passes(repo, '! grep -q y data.db');
  });

  it('are named only where a task missed them, with one answer for build output', () => {
    const repo = addWorkspace(fresh()).write({'packages/lib/dist/index.js': ''});
    assert.doesNotMatch(fails(repo, 'echo "src/a: 1:1 dist is not defined"; false'), /ignored/);
    for (const TASK of [`node -e "require('@app/lib')"`, `echo "Cannot find module '@app/lib'"; false`]) {
      const output = fails(repo, TASK);
      assert.match(output, /ignored packages\/lib\/dist\/.*\n.*put your build task before this one/);
      assert.doesNotMatch(output, /`link`/);
    }
  });
});

describe('the copy', () => {
  it('follows the sparse checkout of a blobless clone, and so works offline', () => {
    const origin = fresh().seed({'far/c': 'never downloaded'});
    origin.sh(`git config uploadpack.allowFilter true && git config uploadpack.allowAnySHA1InWant true
      git clone -q --filter=blob:none --sparse "file://$PWD" ../clone
      cd ../clone && git sparse-checkout init --cone && git sparse-checkout set hooks src`);
    const repo = linkPackages(origin.at('../clone'));
    repo.grunt();
    repo.sh('mv ../app ../offline');
    passes(repo, 'test -f src/a && test ! -e far && git diff --cached --name-only | grep -x src/a');
    repo.sh('git update-index --add --cacheinfo "100644,$(echo new | git hash-object -w --stdin),far/new"');
    passes(repo, 'grep -q new far/new && test ! -e far/c');
    passes(repo, 'test ! -e far');

    repo.sh('git config --worktree core.sparseCheckout false');
    assert.match(fails(repo, ''), /partial clone has to download[^]*Connect to the remote/);
  });

  it('follows files that come, go, or take the place of what was brought in', function () {
    const repo = fresh().write({'far/x.db': 'ignored'});
    const LIST =
      '[ "$(git ls-files | sort)" = "$(git ls-tree -r --name-only "$(git write-tree)" | sort)" ] && git diff --quiet';
    passes(repo, 'rm far/b; echo left >src/new');
    repo.stage({'src/new': 'staged'}).sh('git rm -q far/b');
    // Git 2.28 lists no ignored file in a folder that is not tracked.
    if (!repo.sh('git ls-files -oi --exclude-standard --directory').includes('far/x.db')) this.skip();
    passes(repo, `${LIST} && grep -q staged src/new && [ "$(ls far)" = x.db ]`);
    repo.stage({'far/x.db': 'tracked'}).write({'far/x.db': 'unstaged'});
    passes(repo, `${LIST} && grep -q tracked far/x.db`);
    repo.sh('git rm -qf --cached far/x.db');
    passes(repo, `${LIST} && grep -q unstaged far/x.db`);
  });

  it('is cleared of what tasks left when it is large', () => {
    const names = Array.from({length: 1000}, (_, at) => `many/${at % 10}/${'x'.repeat(220)}${at}`);
    const repo = fresh().seed(Object.fromEntries(names.map((name) => [name, ''])));
    const CLEAN = '[ -z "$(git ls-files --others --directory | grep -v "node_modules\\|eslintcache")" ]';
    for (const mess of ['touch many/3/left', 'touch new/deep/left', 'mkdir left', 'mv many/4 many/moved']) {
      passes(repo.stage({'new/deep/file': mess}), `${CLEAN} && touch .eslintcache && ${mess}`);
      passes(repo, `${CLEAN} && test -f .eslintcache && git diff --quiet`);
    }
  });
});
