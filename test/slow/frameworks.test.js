// What real tools do in the private copy, each cut down to the behaviour that matters.
import assert from 'node:assert/strict';
import {project, reusable, target} from '../support/project.js';
import {needs, ROOT} from '../support/repo.js';

const COMMIT = 'git commit -qm x';
const IGNORED = ['node_modules/', 'dist/', '*.o', '.next/', '/.angular/cache'].join('\n');
const section = {options: {generated: true}, ...target('stage', {'pre-commit': [{run: 'eval "$TASK"'}]})};
const hooked = reusable(() => project(section, {files: {'.gitignore': IGNORED, source: 'sound\n'}}));

let edits = 0;
const passes = (repo, TASK) => repo.stage({note: String(edits++)}).sh(COMMIT, {TASK});

describe('real tools in the copy', () => {
  for (const output of ['dist/app', 'app.o']) {
    it(`Make does not trust ${output} that was built from an unstaged mend`, function () {
      needs(this, 'make');
      const repo = hooked().stage({
        Makefile: `${output}: source\n\tmkdir -p dist && cp source $@\n`,
        source: 'FAULT\n',
      });
      const TASK = `make && grep sound ${output}`;
      repo.fails(COMMIT, {TASK});
      repo.write({source: 'sound again\n'}).sh('make');
      assert.match(repo.fails(COMMIT, {TASK}), /cp source/);
      assert.doesNotMatch(repo.sh(COMMIT, {TASK: 'git diff-files --exit-code'}), /source/);
    });
  }

  it("pnpm's hard links to a local package lead to the staged sources", () => {
    const repo = hooked().seed({
      'libs/my_lib/package.json': {name: '@app/lib', version: '1.0.0'},
      'libs/my_lib/index.js': '',
      'web/package.json': {dependencies: {'@app/lib': 'file:../libs/my_lib'}},
    });
    repo.at('web').sh('node "$1" install --offline', {}, [`${ROOT}node_modules/pnpm/bin/pnpm.cjs`]);
    const TASK = 'cd web && node -r @app/lib -e 0';
    passes(repo, TASK);
    repo.stage({'libs/my_lib/index.js': 'throw "staged fault";'}).write({'libs/my_lib/index.js': '// Mended'});
    assert.match(repo.fails(COMMIT, {TASK}), /staged fault/);
    repo.sh('git commit -qam x', {TASK});
  });

  it("patch-package, run by a task, leaves the user's packages as they were", () => {
    const file = 'node_modules/dep/lib/index.js';
    const repo = hooked().write({[file]: 'large enough to be a hard link\n'.repeat(1000)});
    passes(repo, `test ${file} -ef "${repo.path(file)}"`);
    repo.stage({'patches/dep+1.0.0.patch': `diff --git a/${file} b/${file}\n`});
    passes(repo, `echo patched >>${file}`);
    assert.doesNotMatch(repo.read(file), /patched/);
    passes(repo, `! grep -q patched ${file}`);
  });

  it("the caches of Next's and Angular's dev servers stay out, and the copy keeps its own", () => {
    const repo = hooked().write({'.next/dev/types/a.d.ts': '', '.next/dev/cache/a': '', '.angular/cache/a': ''});
    passes(repo, 'test -f .next/dev/types/a.d.ts && test ! -e .next/dev/cache && test ! -e .angular');
    passes(repo, 'mkdir -p .angular/cache && touch .angular/cache/own');
    passes(repo, 'test -f .angular/cache/own');
  });
});
