// Settings and versions of Git that our own calls must live with.
import assert from 'node:assert/strict';
import {project, target, updateTarget, withOrigin} from '../support/project.js';
import {GITS} from '../support/repo.js';

const isAtLeast = (version, minor) => Number(/ 2\.(\d+)/.exec(version)?.[1] ?? Infinity) >= minor;

for (const {PATH, version} of GITS) {
  describe(version, () => {
    function using(section, options) {
      const repo = project(section, {...options, install: false});
      repo.env.PATH = PATH;
      return repo;
    }

    it('hands settings from the environment and from -c on to tasks', () => {
      const repo = using(target('stage', {'pre-commit': 'shell'}));
      repo.grunt();
      const env = {GIT_CONFIG_COUNT: '1', GIT_CONFIG_KEY_0: 'a.b', GIT_CONFIG_VALUE_0: 'counted'};
      const TASK = 'git config a.c >>"$LOG"; git config a.b >>"$LOG"; true';
      repo.stage({a: ''}).sh('git -c a.c=flag commit -m x', {...env, TASK});
      assert.deepEqual(repo.logged(), isAtLeast(version, 31) ? ['flag', 'counted'] : ['flag']);
    });

    it("works in another user's repository that the environment declares safe", function () {
      if (!isAtLeast(version, 38)) this.skip();
      const repo = using(target('stage', {'pre-commit': {taskNames: 'format', fix: true}}));
      Object.assign(repo.env, {GIT_TEST_ASSUME_DIFFERENT_OWNER: '1'});
      assert.match(repo.fails('git status'), /dubious ownership/);
      Object.assign(repo.env, {
        GIT_CONFIG_COUNT: '1',
        GIT_CONFIG_KEY_0: 'safe.directory',
        GIT_CONFIG_VALUE_0: repo.dir,
      });
      repo.grunt();
      assert.equal(
        repo.stage({'src/a': 'ugly\n'}).sh('git commit -qm x >/dev/null 2>&1 && git show HEAD:src/a'),
        'tidy\n',
      );
    });

    it('installs, commits, pulls and serves under safe.bareRepository=explicit', () => {
      const hooks = {'pre-commit': 'check', 'pre-push': 'check', 'pre-receive': {checks: ['no-wip']}};
      const repo = withOrigin(using({...target('stage', hooks), ...updateTarget()}));
      repo.sh('git config --global safe.bareRepository explicit');
      repo.grunt();
      repo.grunt('githooks --dest=../origin.git/hooks');
      repo.stage({'src/a': ''}).sh('git commit -m x && git push');
      assert.deepEqual(repo.logged(), ['check', 'check']);
      assert.equal(repo.sh('git reset -q --hard HEAD^ && git pull -q && git worktree add -q ../linked'), '');
      assert.match(repo.seed({}, 'WIP').fails('git push'), /"no-wip"/);
      repo.grunt('githooks-doctor');
    });

    it("fires no hook of Git's config from the private copy", function () {
      if (!isAtLeast(version, 56)) this.skip();
      const repo = using(target('stage', {'pre-commit': {taskNames: 'format shell', fix: true}}));
      repo.grunt();
      repo.stage({'src/a': 'ugly\n'}).write({'../spy': '#!/bin/sh\necho "$PWD $GIT_INDEX_FILE" >>"$LOG"\n'});
      repo.sh('git config hook.spy.command "$HOME/spy"');
      for (const hook of ['post-index-change', 'reference-transaction'])
        repo.sh(`git config --add hook.spy.event ${hook}`);
      repo.sh('git commit -m x', {TASK: 'git add -u && git tag a'});
      const fired = repo.logged();
      assert.ok(fired.length > 0);
      assert.deepEqual(
        fired.filter((line) => /cache|githooks\//.test(line)),
        [],
      );
    });
  });
}

it('runs the tasks of a Gruntfile.babel.js', () => {
  const repo = project(target('stage', {'pre-commit': 'check'}), {
    install: false,
    // Grunt's command line loads this before such a Gruntfile.
    files: {'node_modules/@babel/register/index.js': 'module.exports = () => (global.compiled = true);'},
    extra: "if (!global.compiled) throw new Error('no compiler');",
  });
  repo.sh('git mv Gruntfile.js Gruntfile.babel.js');
  repo.seed().grunt();
  assert.match(repo.stage({'src/a': 'FAULT'}).fails('git commit -m x'), /"check" failed/);
  repo.stage({'src/a': ''}).sh('git commit -m x');
});
