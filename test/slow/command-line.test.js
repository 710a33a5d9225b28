import assert from 'node:assert/strict';
import fs from 'node:fs';
import {project} from '../support/project.js';
import {ROOT} from '../support/repo.js';

const CLI = 'node hooks/lib/installer.cjs';
const {version} = JSON.parse(fs.readFileSync(`${ROOT}/package.json`));
const SECTION = {
  options: {files: '**/*.js'},
  all: {'pre-commit': [{run: 'echo team >>"$LOG"'}], 'commit-msg': {files: [], tasks: [{run: 'cat "$1" >>"$LOG"'}]}},
};

for (const shape of ['classic', 'standalone']) {
  describe(`the command line of a ${shape} project`, () => {
    function fresh() {
      const files = shape === 'standalone' ? {'githooks.config.mjs': `export default ${JSON.stringify(SECTION)};`} : {};
      const repo = project(SECTION, {files, install: false});
      if (shape === 'standalone') repo.sh('git rm -q Gruntfile.js && rm node_modules/grunt && git commit -qm plain');
      repo.sh(`${CLI} install`);
      return repo;
    }

    it('takes arguments as data, refuses what it does not know, and gives its version', () => {
      const repo = fresh().write({'a:b': 'colon\n', '--force': 'dash\n'});
      repo.sh(`${CLI} run commit-msg a:b && ${CLI} -- run commit-msg -- --force`);
      assert.deepEqual(repo.logged(), ['colon', 'dash']);
      assert.match(repo.fails(`${CLI} docter`), /Did you mean "doctor"/);
      assert.match(repo.fails(`${CLI} run pre-commit --al`), /Did you mean "--all"/);
      assert.match(repo.fails(`${CLI} run pre-comit`), /Did you mean "pre-commit"/);
      assert.match(repo.sh(`${CLI} run --help`), /restore \[N\]/);
      for (const line of [`${CLI} --version`, `${CLI} doctor`, 'head -5 hooks/lib/githooks.cjs'])
        assert.ok(repo.sh(line).includes(version), line);
      repo.sh(`${CLI} restore --list && ${CLI} uninstall && test ! -e .git/hooks/pre-commit`);
    });

    it("runs a personal task after the team's, and without their options", () => {
      const repo = fresh();
      repo.sh(
        `git config --add githooks.pre-commit.run 'echo "<%= mine %>" >>"$LOG"; test -z "$FAIL"' && ${CLI} install`,
      );
      assert.equal(repo.sh('git status --porcelain'), '');
      repo.stage({'a.js': ''}).sh('git commit -qm one');
      repo.stage({'a.md': ''}).fails('git commit -qm two', {FAIL: '1'});
      assert.deepEqual(repo.logged(), ['team', '<%= mine %>', 'one', '<%= mine %>']);
    });
  });
}
