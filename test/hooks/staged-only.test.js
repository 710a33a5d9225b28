// A commit is judged on exactly what it holds, and no work is lost.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {linkPackages, project, reusable, scaffold, target} from '../support/project.js';
import {assertCommit} from '../support/promise.js';
import {LANGUAGE, needs, sandbox, until} from '../support/repo.js';

const lines = (changes = {}) => Array.from({length: 20}, (_, at) => `${changes[at] ?? `line ${at}`}\n`).join('');
const A = 'src/a.txt';
const B = 'src/b.txt';
const good = (repo) => repo.stage({[B]: 'good\n'});

/** Each prepares a repository, and gives the right verdict. Some commit, and prepare again. */
const SCENARIOS = {
  ...Object.fromEntries(
    Object.entries({far: 18, adjacent: 3, same: 2}).map(([where, line]) => [
      `partly staged, with the unstaged fault on a ${where} line`,
      (repo) => repo.stage({[A]: lines({2: 'good'})}).write({[A]: lines({2: 'good', [line]: 'FAULT'})}) && true,
    ]),
  ),
  'an unstaged fault in another file': (repo) => good(repo).write({[A]: 'FAULT'}) && true,
  'an untracked faulty file': (repo) => good(repo).write({'src/new.txt': 'FAULT'}) && true,
  'a staged fault already fixed in the work tree': (repo) => repo.stage({[A]: 'FAULT'}).write({[A]: lines()}) && false,
  'an older stash'(repo) {
    repo.write({[A]: 'stashed'}).sh('git stash -q');
    return repo.stage({[B]: 'FAULT'}).write({[A]: 'unstaged'}) && false;
  },
  'a faulty file that is only intended to be added'(repo) {
    good(repo).write({'src/new.txt': 'FAULT'}).sh('git add -N src/new.txt');
    return true;
  },
  'a rename with an unstaged fault': (repo) => (repo.sh(`git mv ${A} src/c.txt && echo FAULT >>src/c.txt`), true),
  'the deletion of a faulty file'(repo) {
    assertCommit(repo.seed({[A]: 'FAULT'}).stage({[B]: 'other'}), false);
    repo.sh(`git rm -q ${A}`);
    return true;
  },
  'a fault staged, then removed from the work tree': (repo) => (
    repo.stage({'src/c.txt': 'FAULT'}).sh('rm src/c.txt'),
    false
  ),
  'a file deleted, then re-created with a fault': (repo) => (repo.sh(`git rm -q ${A} && echo FAULT >${A}`), true),
  'a conflicted merge'(repo) {
    repo.sh('git switch -qc other');
    repo.seed({[B]: 'theirs\n'}).sh('git switch -q main');
    repo.seed({[B]: 'ours\n'}).fails('git merge other');
    assertCommit(repo.stage({[B]: 'FAULT'}), false);
    assert.ok(repo.has('.git/MERGE_HEAD'));
    return good(repo).write({[A]: 'FAULT'}) && true;
  },
  'a partly staged binary file': (repo) =>
    repo.stage({'src/x.bin': Buffer.from([0, 255, 1])}).write({'src/x.bin': '\0FAULT'}) && true,
  'names with a space, quote, newline, dash, accent or brackets'(repo) {
    const names = ['a b', `q"u'o`, 'new\nline', '-rf', 'é', '[ab].txt', '$(x)', 'back\\slash', '*'].map(
      (name) => `src/${name}`,
    );
    const all = (content) => Object.fromEntries(names.map((name) => [name, content]));
    assertCommit(repo.stage(all('good')).write(all('FAULT')), true);
    return repo.stage({'src/new\nline': 'FAULT'}).write(all('good')) && false;
  },
  'a name that is not UTF-8'(repo) {
    repo.sh(`echo FAULT >"$(printf 'caf\\351')" && git add -A && echo good >caf*`);
    const task = {TASK: '! grep -q FAULT caf?'};
    assert.match(repo.fails('git commit -m x', {...task, LANG: 'C'}), /refused/);
    repo.sh('git rm -qf caf*');
    return good(repo) && true;
  },
  'mode changes, and mode 600'(repo) {
    repo.sh(`chmod +x ${A} && git add ${A} && chmod 600 ${A} ${B}`);
    return {accepted: true, env: {TASK: `test -x ${A}`}};
  },
  symlinks(repo) {
    repo.write({'fault.txt': 'FAULT'}).sh('ln -s a.txt src/link && git add src/link && ln -sf ../fault.txt src/link');
    return {accepted: true, env: {TASK: '[ "$(readlink src/link)" = a.txt ]'}};
  },
  'a file swapped with a folder, then with a link'(repo) {
    assertCommit(good(repo), true);
    repo.sh(`git rm -q ${A}`);
    assertCommit(repo.stage({[`${A}/inner`]: 'FAULT'}), false);
    repo.sh(`git rm -qrf ${A} && ln -s b.txt ${A} && git add ${A} && rm ${A} && mkdir ${A} && echo FAULT >${A}/x`);
    return true;
  },
  autocrlf(repo) {
    assertCommit(good(repo), true);
    repo.sh(`git config core.autocrlf true && rm ${A} && git checkout -q -- ${A}`);
    repo.stage({[B]: 'one\r\ntwo\r\n'}).write({[B]: 'one\r\nFAULT\r\n'});
    return {accepted: true, env: {TASK: `grep -q "$(printf '\\r')" ${A}`}};
  },
  'a change of .gitattributes alone'(repo) {
    assertCommit(good(repo), true);
    repo.stage({'src/.gitattributes': '*.txt eol=crlf\n'}).sh(`rm ${A} && git checkout -q -- ${A}`);
    return {accepted: true, env: {TASK: `grep -q "$(printf '\\r')" ${A}`}};
  },
  'commit -a'(repo) {
    assertCommit(repo.write({[A]: 'FAULT'}), false, {command: 'git commit -am x'});
    repo.stage({[A]: 'FAULT'}).write({[A]: 'good', 'src/untracked': 'FAULT'});
    return {accepted: true, command: 'git commit -am x'};
  },
  'commit PATH'(repo) {
    assertCommit(repo.write({[A]: 'FAULT'}), false, {command: `git commit -m x -- ${A}`});
    assertCommit(repo.stage({[B]: 'FAULT'}).write({[A]: 'good'}), true, {command: `git commit -m x -- ${A}`});
    assert.equal(repo.sh('git status --porcelain'), `M  ${B}\n`);
    return false;
  },
  '--amend': (repo) =>
    repo.stage({[A]: 'FAULT'}).write({[A]: 'good'}) && {accepted: false, command: 'git commit --amend -m x'},
  'a sparse checkout'(repo) {
    repo.seed({'src/far/x.txt': 'FAULT'}).sh('git sparse-checkout set --sparse-index hooks src/near');
    return good(repo) && false;
  },
  'skip-worktree and assume-unchanged'(repo) {
    repo
      .seed({'src/c.txt': 'c'})
      .sh(`git update-index --skip-worktree ${A} && git update-index --assume-unchanged src/c.txt`);
    return good(repo).write({[A]: 'FAULT', 'src/c.txt': 'FAULT'}) && true;
  },
  'diff settings and textconv'(repo) {
    repo.seed({'.gitattributes': '*.txt diff=same\n'});
    repo.sh(
      'git config diff.same.textconv true; git config diff.external false; git config diff.noprefix true; git config diff.relative true; git config color.ui always',
    );
    return repo.stage({[A]: 'FAULT'}).write({[A]: 'good'}) && false;
  },
  'a split index, ignoreStat and literal pathspecs'(repo) {
    repo.sh('git config core.splitIndex true; git config core.ignoreStat true');
    assertCommit(good(repo), true, {env: {TASK: `echo FAULT >${A}`}});
    return repo.stage({'src/c.txt': 'c'}) && {accepted: true, env: {GIT_LITERAL_PATHSPECS: '1'}};
  },
  'a lossy clean filter'(repo) {
    repo.sh('git config filter.strip.clean "sed /FAULT/d"');
    return repo.stage({'.gitattributes': '*.txt filter=strip\n', [A]: 'good\nFAULT, but never stored\n'}) && true;
  },
  'what a task left in the copy last time'(repo) {
    const TASK = `echo FAULT >src/left; echo FAULT >${A}; git add ${A}; rm package.json; mkdir -p out/deep; git init -q out; chmod 500 out; touch "$(printf 'x\\351')"`;
    assertCommit(good(repo), true, {env: {TASK}});
    return (
      repo.stage({[B]: 'next'}) && {
        accepted: true,
        env: {TASK: 'test -f package.json && test -z "$(git status --porcelain | grep -v ^M)" && ! test -e out'},
      }
    );
  },
  'a task that needs an ignored file'(repo) {
    repo.seed({'.gitignore': 'node_modules/\n.env\n'}).write({'.env': 'first'});
    assertCommit(good(repo), true, {env: {TASK: 'grep -q first .env && echo spoilt >.env'}});
    return repo.write({'.env': 'second'}).stage({[B]: 'next'}) && {accepted: true, env: {TASK: 'grep -q second .env'}};
  },
  'a task that needs a submodule, which is dirty'(repo) {
    const module = repo.at('../module').write({'m.txt': 'good'});
    module.sh('git init -q');
    module.seed();
    repo.sh('git submodule -q add ../module src/module');
    assertCommit(repo.write({'src/module/m.txt': 'FAULT', 'src/module/new': 'FAULT'}), true, {
      env: {TASK: 'grep -q good src/module/m.txt && git status'},
    });
    repo.at('src/module').seed();
    repo.write({'src/module/m.txt': 'good'}).sh('git add src/module');
    return false;
  },
};

describe(`pre-commit in ${LANGUAGE}`, () => {
  const section = target('stage', {'pre-commit': 'check shell'}, LANGUAGE);
  const fresh = reusable(() => project(section, {files: {[A]: lines(), [B]: 'b\n'}}));

  for (const [name, prepare] of Object.entries(SCENARIOS)) {
    it(name, () => {
      const repo = fresh();
      const result = prepare(repo);
      assertCommit(repo, result.accepted ?? result, result.accepted === undefined ? {} : result);
      assert.ok(repo.logged().includes('check'));
    });
  }

  it('the first commit', () => {
    const repo = scaffold(sandbox().at('app'), section, {files: {[A]: 'FAULT'}});
    repo.sh('git init -q && git add -A');
    repo.write({[A]: 'good'}).grunt();
    assertCommit(repo, false);
    assertCommit(repo.stage({[A]: 'good'}).write({[A]: 'FAULT'}), true);
  });

  it('a linked worktree is judged by its own index', () => {
    const repo = fresh().stage({[A]: 'FAULT'});
    repo.sh('git worktree add -q ../linked');
    const linked = linkPackages(repo.at('../linked'));
    assertCommit(good(linked), true);
    assertCommit(linked.stage({[B]: 'FAULT'}).write({[B]: 'good'}), false);
  });

  it('Git LFS gives tasks the content, not the pointer', function () {
    needs(this, 'git-lfs');
    const repo = fresh();
    repo.sh('git lfs install --local && git lfs track "*.big" && git add .gitattributes');
    assertCommit(repo.stage({'src/x.big': 'FAULT'}).write({'src/x.big': 'good'}), false);
    assertCommit(repo.stage({'src/x.big': 'good'}).write({'src/x.big': 'FAULT'}), true);
  });

  it('does nothing, and says nothing, for a message-only amend', () => {
    const repo = fresh().write({[A]: 'FAULT'});
    assert.equal(repo.sh('git commit -q --amend -m reworded'), '');
    assert.deepEqual(repo.logged(), []);
  });

  it('stays out of a rebase, but not out of a detached HEAD', () => {
    const repo = fresh().seed({[B]: 'second'});
    repo.sh('git rebase -qi HEAD^', {GIT_SEQUENCE_EDITOR: 'sed -i s/^pick/edit/'});
    repo.stage({[A]: 'FAULT'}).sh('git commit -qm x && git rebase --continue && git switch -q --detach');
    assert.deepEqual(repo.logged(), []);
    assertCommit(good(repo), false);
  });

  it("keeps the editor's save during the task", () => {
    const repo = good(fresh());
    repo.sh('git commit -m x', {TASK: `echo saved >"$REPO/${B}"`, REPO: repo.dir});
    assert.equal(repo.read(B), 'saved\n');
    assert.equal(repo.sh(`git show HEAD:${B}`), 'good\n');
  });

  it('refuses a commit whose index changed during the task', () => {
    const repo = good(fresh()).write({[A]: 'FAULT'});
    assert.match(
      repo.fails('git commit -m x', {TASK: `git -C "$REPO" add ${A}`, REPO: repo.dir}),
      /changed while the tasks ran/,
    );
  });

  it('shows the commit to tasks that call Git', () => {
    const repo = fresh()
      .stage({'src/new.txt': 'new'})
      .write({[A]: 'edited', 'src/untracked': ''});
    repo.sh('git tag v1');
    const TASK =
      '{ git diff --cached --name-only; git ls-files src; git diff --name-only; git describe --tags; git branch --show-current; } >>"$LOG"';
    repo.sh('git commit -am x', {TASK});
    assert.deepEqual(repo.logged(), ['check', A, 'src/new.txt', A, B, 'src/new.txt', 'v1', 'main']);
  });

  it("keeps a task's Git commands away from the user's repository", () => {
    const repo = fresh();
    repo.sh('git worktree add -q ../linked');
    const linked = good(linkPackages(repo.at('../linked')));
    const state = () => repo.sh('git for-each-ref refs/heads/main refs/tags; git config --local --list');
    const before = state();
    const TASK = `git config user.name Spoilt; git tag spoilt; git commit -qm inside; git reset -q --hard HEAD^
        mkdir "$HOME/t" && cd "$HOME/t" && git init -q --bare b && git init -q && touch f && git add f && git commit -qm t`;
    assertCommit(linked, true, {env: {TASK}});
    assert.equal(state(), before);
  });
});

describe('the private copy', () => {
  const fresh = reusable(() => project(target('stage', {'pre-commit': 'check shell'}), {files: {[A]: 'a', [B]: 'b'}}));

  it('stays at one private path that tools do not skip, and only changed files are written', () => {
    const repo = fresh();
    const TASK = `pwd >>"$LOG"; ls -i ${A} >>"$LOG"; node -p "fs.statSync('${A}').ctimeMs" >>"$LOG"`;
    const [first, second] = ['one', 'two'].map(
      (text) => (repo.stage({[B]: text}).sh('git commit -m x', {TASK}), repo.logged()),
    );
    assert.deepEqual(second, first);
    assert.doesNotMatch(first[1], /\/(\.git|node_modules)\//);
    assert.equal(fs.statSync(`${repo.env.XDG_CACHE_HOME}/githooks`).mode & 0o777, 0o700);
  });

  it('says that it is being made, where that takes long', async () => {
    const repo = project(target('stage', {'pre-commit': 'check'}), {files: {'.gitattributes': 'slow filter=slow\n'}});
    repo.sh(`git config filter.slow.smudge 'until [ -e "$HOME/seen" ]; do sleep 0.1; done; cat'`);
    const commit = repo.stage({slow: 'a'}).start('git commit -m x');
    await until(() => commit.output.includes('copying the files'));
    repo.write({'../seen': ''});
    assert.equal(await commit.done, 0);
  });

  it('is removed once its worktree or clone is gone', () => {
    const repo = fresh();
    const copies = () => fs.readdirSync(`${repo.env.XDG_CACHE_HOME}/githooks`).length;
    repo.sh('git worktree add -q ../linked && cp -pPR . ../clone');
    for (const other of [linkPackages(repo.at('../linked')), repo.at('../clone'), repo])
      assertCommit(good(other), true);
    assert.equal(copies(), 3);
    repo.sh('rm -rf ../linked ../clone');
    assertCommit(repo.stage({[B]: 'next'}), true);
    assert.equal(copies(), 1);
  });

  it('heals after its index or files are damaged', () => {
    const repo = fresh();
    assertCommit(good(repo), true);
    for (const damage of ['echo junk >index; touch index.lock', 'rm -rf tree', 'echo FAULT >tree/app/src/a.txt']) {
      repo.sh(`cd "$XDG_CACHE_HOME"/githooks/* && ${damage}`);
      assertCommit(repo.stage({[B]: damage.length.toString()}), true);
    }
  });

  it('refuses the commit if a file cannot be written whole, as on a full disk', () => {
    const repo = fresh().stage({'src/big.txt': 'x'.repeat(3_000_000)});
    assert.match(
      repo.fails("trap '' XFSZ; ulimit -f 2000; git commit -m x"),
      /refused: could not make the private copy/,
    );
    assert.deepEqual(repo.logged(), []);
    assertCommit(repo, true);
  });

  it('points to `link` and `isolate` when a task lacks an ignored folder, and both work', () => {
    const repo = fresh()
      .seed({'.gitignore': 'node_modules/\ndata/fixtures/\n', 'data/README': ''})
      .write({'data/fixtures/x': 'x'});
    const env = {TASK: 'cat data/fixtures/x'};
    assert.match(assertCommit(good(repo), false, {env}), /ignored data\/fixtures\/.*`link`.*`isolate: false`/);
    for (const option of ['"link":["data/fixtures"]', '"isolate":false']) {
      repo.edit('Gruntfile.js', /"options":\{("link":\S+?,)?/, `"options":{${option},`).grunt();
      assertCommit(repo.stage({[B]: option}), true, {env});
    }
  });

  it('names an unstaged Gruntfile as the reason for a missing task', () => {
    const repo = fresh()
      .edit('Gruntfile.js', 'check shell', 'extra')
      .edit('Gruntfile.js', "require('./hooks", "grunt.registerTask('extra', []); $&");
    repo.grunt();
    assert.match(
      good(repo).fails('git commit -m x'),
      /task "extra" was not found.\n.*Gruntfile.js is not staged.*git add Gruntfile.js/,
    );
  });

  it('works on a branch from before the hooks, and on one with no Gruntfile', () => {
    const repo = fresh();
    repo.sh('git switch -qc old && git rm -qr hooks');
    repo
      .edit('Gruntfile.js', /require\('.\/hooks.*/, '')
      .edit('Gruntfile.js', "'shell'", "'other'")
      .seed();
    assert.match(assertCommit(good(repo), true), /skipped "shell"/);
    assertCommit(repo.stage({[B]: 'FAULT'}), false);
    repo.sh('git reset -q --hard && git switch -q --orphan pages');
    assert.match(assertCommit(repo.stage({'index.html': ''}), true), /lacks the Gruntfile/);
  });
});
