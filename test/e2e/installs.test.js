// Every kind of install works with every package manager, for the project and for those who depend on it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {BIN} from '../support/generator.js';
import {withManager, withNpm} from '../support/npm.js';
import {sandbox} from '../support/repo.js';

const MANAGERS = {
  npm: {frozen: 'npm ci', production: 'npm ci --omit=dev', pack: 'npm pack'},
  'pnpm@12': {frozen: 'pnpm install --frozen-lockfile', production: 'pnpm install --prod', pack: 'pnpm pack'},
  'yarn@1': {frozen: 'yarn install --frozen-lockfile', production: 'yarn install --production', pack: 'yarn pack'},
  '@yarnpkg/cli-dist@4': {
    frozen: 'yarn install --immutable',
    production: 'yarn workspaces focus --production',
    noScripts: '--mode=skip-build',
    pack: 'yarn pack',
    files: {'.yarnrc.yml': 'nodeLinker: node-modules\n'},
  },
  'bun@1': {
    frozen: 'bun install --frozen-lockfile',
    production: 'bun install --production',
    pack: 'bun pm pack',
    manifest: {packageManager: 'bun@1.3.0'},
  },
};
const PROJECTS = {
  'a classic app': {flags: '', manifest: {private: true}},
  'a standalone library': {flags: '--standalone', manifest: {version: '1.0.0'}},
};

const hasHooks = (repo) => repo.has('.git/hooks/pre-commit');
const assertQuiet = (output) => assert.doesNotMatch(output, /githooks:|Error/);
let pnpm;

for (const [spec, manager] of Object.entries(MANAGERS)) {
  describe(`with ${spec}`, () => {
    const {frozen, production, noScripts = '--ignore-scripts', pack} = manager;
    const [program] = frozen.split(' ');
    let home;
    before(() => (home = spec === 'npm' ? withNpm() : withManager(sandbox(), spec)));

    for (const [kind, {flags, manifest}] of Object.entries(PROJECTS)) {
      const name = kind.split(' ').at(-1);

      it(`${kind} installs in a clone, a layer, production, a plain folder, and without scripts`, () => {
        const fields = {scripts: {lint: 'sh lint.sh'}, devDependencies: {ms: '2.1.3'}};
        const repo = home.at(name).write({
          'package.json': {name, ...manifest, ...manager.manifest, ...fields},
          'lint.sh': '! grep -s FAULT a.txt\n',
          '.gitignore': 'node_modules/\n.yarn/\n*.tgz\n',
          ...manager.files,
        });
        repo.sh(`git init -q && ${program} install`);
        repo.seed().sh(`${BIN} --yes --skip-trial --tasks npm:lint ${flags} && git add -A && git commit -qm hooks`);
        const clone = (folder) => (home.sh(`git clone -q ${name} ${name}-${folder}`), home.at(`${name}-${folder}`));

        const theirs = clone('theirs');
        assert.equal(theirs.sh(`${frozen} >/dev/null 2>&1 && git status --porcelain`), '');
        theirs.stage({'a.txt': 'FAULT'}).write({'a.txt': 'mended'});
        assert.match(theirs.fails('git commit -m bad'), /pre-commit refused/);

        const layer = clone('layer');
        assertQuiet(layer.sh(`rm -rf .git hooks githooks.config.mjs Gruntfile.js && ${frozen}`));
        assertQuiet(clone('plain').sh(`rm -rf .git && ${frozen}`));
        const server = clone('server');
        assertQuiet(server.sh(production));
        const careful = clone('careful');
        careful.sh(`${frozen} ${noScripts}`);
        assert.deepEqual([server, careful].map(hasHooks), [false, false]);
        careful.sh(`${program} run githooks install`);
        assert.ok(hasHooks(careful));
      });
    }

    it('the packed library has no file of ours, and pnpm 12 installs it', () => {
      const repo = home.at('library');
      assert.equal(repo.sh(`${pack} >/dev/null 2>&1 && git status --porcelain`), '');
      const tarball = repo.path(fs.readdirSync(repo.dir).find((file) => file.endsWith('.tgz')));
      assert.doesNotMatch(repo.sh('tar tvzf "$1" | grep ^-', {}, [tarball]), /hooks|yo-rc/);
      const {scripts} = JSON.parse(repo.sh('tar xzOf "$1" package/package.json', {}, [tarball]));
      assert.equal(scripts.postinstall, undefined);
      pnpm ??= withManager(sandbox(), 'pnpm@12');
      const consumer = pnpm.at(`of-${program}-${spec.at(-1)}`).write({'package.json': {private: true}});
      assertQuiet(consumer.sh('pnpm add "$1" && test -f node_modules/library/lint.sh', {}, [tarball]));
    });
  });
}
