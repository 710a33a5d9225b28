// What each earlier release really wrote. Those releases are built here from Git's history.
import assert from 'node:assert/strict';
import {BIN, plainProject} from '../support/generator.js';
import {linkPackages, reusable, withOrigin} from '../support/project.js';
import {ROOT, sandbox} from '../support/repo.js';

const RELEASES = {1: '08fec21', 2: '3528c9c', 3: 'ad8d0e9'};
const GRUNT = 'node_modules/.bin/grunt';
const QUIET = {GITHOOKS: '0'};
const OWN_CHECK = `refuse "$(staged_diff --name-only -- '*.pem')" "No keys in $GITHOOKS_HOOK."\n`;

for (const format of [1, 2, 3]) describe(`a project of format ${format}`, () => upgradeTests(format));

function upgradeTests(format) {
  let releasedBin;

  before(function () {
    const folder = sandbox();
    // A shallow clone, or a copy without Git, does not have that commit.
    if (
      folder.try(`git -c safe.directory='*' -C "$1" archive -o "$PWD/a.tar" ${RELEASES[format]}`, {}, [ROOT]).status !==
      0
    )
      this.skip();
    folder.sh('tar xf a.tar && ln -s "$1/node_modules" . && node_modules/.bin/tsx scripts/build.ts', {}, [ROOT]);
    releasedBin = `node '${folder.path('dist/src/cli.js')}'`;
  });

  /** With an edited template, a check and a file of the user's own, and the release's installation. */
  function released(language) {
    const repo = plainProject({deps: '1', 'hooks/useThing.js': ''});
    const flags = `--language ${language} --tasks lint --checks whitespace --watch 'deps=echo install >>"$LOG"'`;
    repo.sh(`${releasedBin} --yes --skip-install ${flags}`);
    const [name, line] =
      language === 'sh' ? ['sh', 'echo "edited $GITHOOKS_HOOK"'] : ['js', "console.log('edited', githooks.hook.name);"];
    repo.edit(`hooks/stage.${name}.hbs`, /$/, () => `${line}\n`);
    repo.write({'hooks/checks/keys.sh.hbs': OWN_CHECK}).edit('Gruntfile.js', "'whitespace'", "'whitespace', 'keys'");
    withOrigin(repo.seed()).grunt();
    return repo;
  }
  const fresh = {node: reusable(() => released('node')), sh: reusable(() => released('sh'))};

  /** Commits are judged by tasks and checks, and nothing else runs. */
  function assertChecked(repo, when) {
    repo.stage({'a.pem': ''});
    assert.match(repo.fails('git commit -qm x'), /No keys in pre-commit/, when);
    repo.sh('git rm -qf a.pem && echo x >>note && git add note');
    repo.fails('git commit -qm x', {FAIL: 'lint'});
    assert.match(repo.sh('git commit -qm x'), /edited pre-commit/, when);
    assert.deepEqual(repo.logged(), ['lint', 'lint'], when);
  }

  for (const language of format === 1 ? ['node', 'sh'] : ['node']) {
    it(`is upgraded by a re-run, which keeps what is the user's, in ${language}`, () => {
      const repo = fresh[language]();
      const before = repo.files();
      repo.sh(`${BIN} --yes --skip-install`);
      const after = repo.files();
      const library = Object.keys(after).filter((name) => name.startsWith('hooks/lib/'));
      assert.ok(library.length <= 10, library.join());
      for (const name of ['githooks.cjs', 'postinstall.cjs', 'update.schema.json'])
        assert.ok(repo.has(`hooks/lib/${name}`));
      const edited = `hooks/stage.${language === 'sh' ? 'sh' : 'js'}.hbs`;
      assert.match(repo.read(edited.replace('stage', 'update')), /githooks[ .]run\b/);
      for (const name of [
        edited,
        'Gruntfile.js',
        'hooks/useThing.js',
        'hooks/checks/keys.sh.hbs',
        'hooks/data/update.json',
      ]) {
        assert.deepEqual(after[name], before[name], name);
      }
      assert.match(repo.read('.yo-rc.json'), /"formatVersion": 4/);
      repo.seed().grunt('githooks githooks-doctor');
      assertChecked(repo, 'upgraded');
      if (format === 1) assert.match(repo.fails(`${releasedBin} --yes --skip-install`), /newer generator-githooks/);
    });

    it(`runs its templates and checks unchanged on the new runtime, in ${language}`, () => {
      const repo = fresh[language]();
      repo.sh('rm -r hooks/lib && cp -R "$1/dist/lib" hooks/lib', {}, [ROOT]);
      repo.seed().grunt();
      assertChecked(repo, 'old templates');
      assert.match(repo.stage({a: 'space \n'}).fails('git commit -qm x'), /a:1: trailing whitespace/);
      repo.seed({deps: '2'}).sh('git switch -qc next');
      assert.deepEqual(repo.logged(), ['install']);
    });
  }

  function teammateBehindUpgrade() {
    const author = fresh.node();
    author.sh('git clone -q ../origin.git ../teammate');
    const teammate = linkPackages(author.at('../teammate'));
    teammate.sh(`git branch older && ${GRUNT} githooks`);
    author.sh(`${BIN} --yes --skip-install`);
    author.seed().sh('git push -q', QUIET);
    return teammate;
  }
  const isUpgraded = (repo) =>
    repo.try(
      'cd .git/githooks/installed/root && . ./current && cmp $githooks_set/lib/runtime.cjs "$1/dist/lib/runtime.cjs"',
      {},
      [ROOT],
    ).status === 0;

  it('checks every commit of a teammate who pulls the upgrade, visits an older branch and comes back', () => {
    const repo = teammateBehindUpgrade();
    const steps = [
      ['git pull -q', true],
      ['git switch -q older', false],
      [`${GRUNT} githooks`, false],
      ['git switch -q main', true],
      // Without the refresh, each runtime meets the other's scaffold.
      ['git config githooks.update off && git switch -q older', true],
      [`${GRUNT} githooks && git switch -q main`, false],
      ['git config --unset githooks.update && git switch -qc last', true],
    ];
    for (const [line, expected] of steps) {
      repo.sh(line);
      assert.equal(isUpgraded(repo), expected, line);
      assertChecked(repo, line);
    }
    repo.grunt('githooks-doctor');
  });

  it('checks the commits of a teammate who has pulled the upgrade, and installed nothing', () => {
    const repo = teammateBehindUpgrade();
    repo.sh('git pull -q', QUIET);
    assert.ok(!isUpgraded(repo));
    assertChecked(repo, 'pulled');
  });

  it('shares launchers between worktrees of both formats, whichever installed last', () => {
    const repo = teammateBehindUpgrade();
    repo.sh('git pull -q && git worktree add -q ../old older');
    const old = linkPackages(repo.at('../old'));
    repo.logged();
    for (const last of [old, repo]) {
      last.grunt();
      for (const each of [old, repo]) assertChecked(each, `after an install in ${last.dir}`);
    }
  });

  // The first release had neither restore points nor cached results, and only the second had this fault.
  if (format !== 2) return;

  it('gives back what its hooks replaced, and takes none of its passes', () => {
    const repo = plainProject({a: '', 'made.txt': ''});
    repo.sh(`${releasedBin} --yes --skip-install --tasks lint`);
    const tasks = `[{run: 'sed -i s/ugly/tidy/ a', fix: true}, {run: 'grep -q copy a && cp a made.txt; :'}, {run: 'git diff --quiet made.txt'}]`;
    repo.edit('Gruntfile.js', /'pre-commit': [^]*?'lint'\]?/, `'pre-commit': {cache: true, tasks: ${tasks}}`);
    repo.seed().grunt();
    repo.stage({a: 'ugly\n'}).sh('git commit -qm x');
    // That release remembered the second task without its write, and so passed the second try.
    repo.stage({a: 'copy\n'}).sh('! git commit -qm x && git commit -qm x && git reset -q --soft HEAD^');

    repo.sh('rm -r hooks/lib && cp -R "$1/dist/lib" hooks/lib', {}, [ROOT]);
    repo.grunt();
    assert.match(repo.fails('git commit -qm x'), /task "git" failed/);
    repo.grunt('githooks-restore');
    assert.equal(repo.read('a'), 'ugly\n');
  });
}
