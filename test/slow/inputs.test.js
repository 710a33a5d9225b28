// `inputs`, `outputs` and {base} in a project of one package.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {gruntfile, project, reusable, target, withOrigin} from '../support/project.js';

/** Commits, and takes the commit back, so that the same content is staged again. */
const TRY = 'git commit -qm x && git reset -q --soft HEAD^';
const GITHOOKS = 'node hooks/lib/installer.cjs';
const FILES = {'.gitignore': 'node_modules/\ngen/\n.env\n*.local\n', 'src/a': '1\n', schema: '1\n', 'README.md': ''};
const GENERATE = {
  name: 'generate',
  run: 'echo generate >>"$LOG"; mkdir gen && cp schema gen/types && eval "${GITHOOKS_TASK-}"',
  inputs: 'schema',
  outputs: 'gen/**',
};
const CHECK = {
  name: 'check',
  run: 'echo check >>"$LOG"; ! grep FAULT src/a gen/types',
  cache: true,
  inputs: ['src', 'gen/*', '.env'],
};
const ranOn = (repo, line, env) => (repo.sh(line, env), repo.logged().join());
const keptIn = (repo) => repo.sh('find ../cache -path "*-outputs/*" -type f').match(/.+/g) ?? [];

describe('inputs and outputs', () => {
  const fresh = reusable(() =>
    project(target('stage', {'pre-commit': [GENERATE, CHECK]}), {files: {...FILES, '.env': '1'}}),
  );

  it('make a task due only for its inputs, and for those of a build that writes them', () => {
    const repo = fresh();
    assert.equal(ranOn(repo.stage({'README.md': '2'}), 'git commit -qm x'), '');
    assert.equal(ranOn(repo.stage({'src/a': '2'}), 'git commit -qm x'), 'generate,check');
    assert.equal(ranOn(repo.stage({'src/a': '3'}), 'git commit -qm x'), 'check');
    assert.match(repo.stage({schema: 'FAULT'}).fails('git commit -qm x'), /"check" failed/);
    assert.ok(!repo.has('gen'));
  });

  it('keep a pass while other files change, and name what has spoilt it', () => {
    const repo = fresh().write({'src/a': '2', 'notes.txt': 'untracked'});
    assert.equal(ranOn(repo, `${GITHOOKS} run pre-commit --changed`), 'generate,check');
    assert.equal(ranOn(repo.stage({'src/a': '2', 'README.md': '2'}).write({'my.local': ''}), TRY), '');
    assert.match(repo.write({'.env': '2'}).sh(TRY), /generate cached, check [\d.]+ s \(not cached: \.env changed\)/);
    assert.match(repo.sh(TRY, {MODE: 'test'}), /check [\d.]+ s \(not cached: \$MODE changed\)/);
  });

  it('build again if the kept output is damaged, holds a secret, or is over the limit', () => {
    const repo = fresh().stage({'src/a': '2'});
    repo.sh(TRY);
    repo.sh('find ../cache -name types -exec sh -c \'echo FAULT >"$1"\' sh {} ";"');
    assert.equal(ranOn(repo, TRY), 'generate,check,generate');
    repo.stage({schema: '2'}).sh(TRY, {GITHOOKS_TASK: 'cp .env gen'});
    assert.equal(repo.sh('find ../cache -name .env'), '');
    repo.stage({schema: '3'}).sh(TRY, {GITHOOKS_TASK: 'truncate -s 600M gen/huge'});
    repo.logged();
    assert.equal(ranOn(repo, TRY), 'generate,check');
    assert.deepEqual([keptIn(repo), repo.sh('find ../cache -name huge')], [[], '']);
  });

  it('build again, and say so, if the build writes more than it declares', () => {
    const repo = fresh().stage({'src/a': '2'});
    const output = repo.sh(`${TRY} && ${TRY}`, {GITHOOKS_TASK: 'touch more.local'});
    assert.match(output, /generate [\d.]+ s \(not cached: "outputs" lacks more.local\)/);
  });

  it('count an output among the packages, or in a folder of caches', () => {
    for (const folder of ['node_modules/client/gen', '.cache/gen']) {
      const generate = {...GENERATE, run: `mkdir -p ${folder} && cp schema ${folder}/types`, outputs: folder};
      const check = {run: `! grep FAULT ${folder}/types`, name: 'check', cache: true, inputs: 'src'};
      const files = {...FILES, '.gitignore': 'node_modules/\n.cache/\n', [`${folder}/types`]: 'FAULT of the user'};
      const repo = project(target('stage', {'pre-commit': [generate, check]}), {files}).stage({'src/a': '2'});
      assert.match(repo.sh(`${TRY} && ${TRY}`), /generate cached, check cached/);
      assert.match(repo.stage({schema: 'FAULT'}).fails(TRY), /"check" failed/);
      assert.equal(repo.read(`${folder}/types`), 'FAULT of the user');
    }
  });

  it('refuse to build over files that a commit has made tracked', () => {
    assert.match(
      fresh().stage({'gen/types': '1', schema: '2'}).fails(TRY),
      /the output gen of "generate" has tracked files/,
    );
  });

  it('are checked at install, which then writes nothing', () => {
    const repo = project({}, {files: FILES, install: false});
    const install = (...tasks) =>
      repo.write({'Gruntfile.js': gruntfile(target('stage', {'pre-commit': tasks}))}).try(`${GITHOOKS} install`);
    const build = (outputs, more) => ({run: 'make', outputs, ...more});
    for (const [tasks, message] of [
      [[build('src')], /the output src of "make" has files that are tracked/],
      [[build('../out')], /lies outside the project/],
      [[build('/tmp/out')], /lies outside the project/],
      [[build('.git/hooks')], /lies outside the project/],
      [[build('gen'), build('../gen/more', {cwd: 'src'})], /gen\/more of "make-2" overlaps gen of "make"/],
      [[build('gen/*.js')], /takes paths, not the glob/],
      [[build('gen', {isolate: false})], /cannot have `isolate: false`/],
      [[build('gen', {run: 'make {files}'})], /cannot have a list of changed files/],
    ]) {
      const {status, output} = install(...tasks);
      assert.match(output, message);
      assert.ok(status !== 0 && !repo.has('.git/hooks/pre-commit') && !fs.existsSync(repo.path('.git/githooks')));
    }
    const {status, output} = install(GENERATE, {...CHECK, inputs: ['src', 'gen/*', 'scr/**']});
    const named = /"scr\/\*\*" in the "inputs" of "check" matches no file/;
    assert.deepEqual([status, output.match(/matches no file/g).length, named.test(output)], [0, 1, true]);
    assert.match(repo.fails(`${GITHOOKS} doctor`), named);
  });
});

describe('{base}', () => {
  const tasks = [{name: 'since', run: 'base=x; echo "[{base}]${base}" >>"$LOG"', cache: true}];
  const fresh = reusable(() => withOrigin(project(target('run', {'pre-commit': tasks, 'pre-push': tasks}))));
  const idOf = (repo, revision) => `[${repo.sh(`git rev-parse ${revision}`).trim()}]x`;

  it('is the commit that the change is compared with', () => {
    const repo = fresh();
    assert.equal(ranOn(repo.stage({a: '1'}), 'git commit -qm x'), idOf(repo, 'HEAD^'));
    assert.equal(ranOn(repo.stage({a: '2'}), 'git commit -qm x --amend'), idOf(repo, 'HEAD^'));
    repo.seed({a: '3'});
    assert.equal(ranOn(repo, `${GITHOOKS} run pre-push --from=HEAD^`), idOf(repo, 'HEAD^'));
    assert.equal(ranOn(repo, 'git push -q origin main:new'), idOf(repo, 'HEAD~2'));
    assert.equal(ranOn(repo, 'git push -q', {GITHOOKS_CACHE: '0'}), idOf(repo, 'HEAD~2'));
  });

  it('fails the task, with the reason, where there is none', () => {
    const repo = fresh();
    assert.match(repo.fails(`${GITHOOKS} run pre-push --all`), /"since" failed: there is no commit for its \{base\}/);
    assert.deepEqual(repo.logged(), []);
  });
});

describe('a push of what the remote has', () => {
  it('runs no task for a tag, but does for a new commit, and for a new branch, whose name a task may refuse', () => {
    const repo = withOrigin(project(target('run', {'pre-push': [{run: 'echo ran >>"$LOG"'}]})));
    repo.seed({a: ''}).sh('git push -q --no-verify && git tag -am v1 v1 HEAD^');
    assert.equal(repo.sh('git push -q origin v1 && git tag -f v1 >/dev/null && git push -qf origin v1'), '');
    assert.deepEqual(repo.logged(), []);
    assert.equal(ranOn(repo, 'git push -q origin main:prod'), 'ran');
    assert.equal(ranOn(repo, `${GITHOOKS} run pre-push`), 'ran');
    assert.equal(ranOn(repo.seed({b: ''}), 'git tag v2 && git push -q origin v2'), 'ran');
  });
});
