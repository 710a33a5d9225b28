// Hooks are on, or say that they are not.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {linkPackages, project, target, updateTarget} from '../support/project.js';
import {GITS} from '../support/repo.js';

const LINT = {run: '! grep -q FAULT {files}', name: 'lint', files: 'src/**'};
const SECTION = target('stage', {'pre-commit': [LINT]});
const assertRefused = (repo, line = 'git commit -qm x') =>
  assert.match(repo.stage({'src/a': 'FAULT'}).fails(line), /refused: task "lint" failed/);

it('a worktree of a bare clone is checked after an install in another, until an uninstall says otherwise', () => {
  const origin = project(SECTION, {install: false});
  origin.sh(
    'git clone -q --bare . ../bare.git && cd ../bare.git && git worktree add -q ../one && git worktree add -q ../two',
  );
  const [one, two] = ['../one', '../two'].map((name) => linkPackages(origin.at(name)));
  one.grunt();
  assertRefused(two);
  assert.match(one.grunt('githooks-uninstall'), /removed from every worktree of this clone/);
  two.sh('git commit -qm x');
});

it('the main worktree is checked after an install in a linked one', () => {
  const repo = project(SECTION, {install: false});
  repo.sh('git worktree add -q ../linked');
  linkPackages(repo.at('../linked')).grunt();
  assertRefused(repo);
});

it('the commit that deletes the whole set-up is checked by the installed hooks', () => {
  const repo = project(SECTION);
  assertRefused(repo, 'git rm -rq Gruntfile.js hooks && git commit -qm x');
});

it('the commit that deletes githooks.config.mjs is checked by the installed hooks', () => {
  const repo = project({}, {install: false});
  repo.sh('rm Gruntfile.js');
  repo
    .seed({'githooks.config.mjs': `export default ${JSON.stringify(SECTION)};`})
    .sh('node hooks/lib/installer.cjs install');
  assertRefused(repo, 'git rm -q githooks.config.mjs && git commit -qm x');
});

it('under reftable, a reset brings back the config that it resets to', function () {
  const repo = project(SECTION, {install: false});
  Object.assign(repo.env, {PATH: GITS.at(-1).PATH});
  if (repo.try('rm -rf .git && git init -q --ref-format=reftable').status !== 0) this.skip();
  repo.seed().grunt();
  repo.edit('Gruntfile.js', 'src/**', 'none/**');
  repo.sh(
    'git commit -qam lax && git commit -q --allow-empty -m 2 && git commit -q --allow-empty -m 3 && git reset -q HEAD~3',
  );
  assertRefused(repo);
});

it('a hook with only checks runs, and can be skipped, with no Node anywhere', () => {
  const repo = project({run: {'pre-commit': {checks: ['whitespace']}}});
  const current = '.git/githooks/installed/root/current';
  repo.write({[current]: repo.read(current).replace(/(node_(folder|link|program))='[^']*'/g, "$1='/gone'")});
  fs.mkdirSync(repo.path('../bin'));
  repo.sh('for name in git sh sed awk cut cat; do ln -s "$(command -v $name)" ../bin; done');
  const env = {PATH: repo.path('../bin')};
  assert.match(repo.stage({a: 'space \n'}).fails('git commit -qm x', env), /a:1: trailing whitespace/);
  assert.match(repo.sh('git commit -qm x', {...env, GITHOOKS_SKIP: 'whitespace'}), /skipped "whitespace"/);
});

it('the install and the doctor name a watched file that differs only in letter case', () => {
  const files = {'deps.txt': '', 'hooks/data/update.json': [{file: 'Deps.txt', command: 'true'}]};
  const repo = project(updateTarget(), {files, install: false});
  const advice = /"Deps\.txt" matches no file, since deps\.txt differs in letter case/;
  assert.match(repo.grunt(), advice);
  assert.match(repo.fails('node_modules/.bin/grunt githooks-doctor'), advice);
});
