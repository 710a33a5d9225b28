// The main promises, in each language of template and each shape of project. Other files test a rule once.
import assert from 'node:assert/strict';
import {FORMAT, GITHOOKS, LINT} from '../support/cached.js';
import {project, reusable, target, updateTarget, withOrigin} from '../support/project.js';
import {assertCommit} from '../support/promise.js';
import {LANGUAGES} from '../support/repo.js';

const text = (top, bottom) => `${top}\n1\n2\n3\n4\n5\n${bottom}\n`;

function installed(shape, language) {
  const section = {
    ...target('stage', {'pre-commit': [FORMAT, LINT]}, language),
    ...target('run', {'pre-push': [LINT]}, language),
    ...updateTarget(language),
  };
  const files = {
    'src/a': text('top', 'bottom'),
    deps: '1',
    'hooks/data/update.json': [{file: 'deps', command: 'echo install >>"$LOG"'}],
    ...(shape === 'standalone' && {'githooks.config.mjs': `export default ${JSON.stringify(section)};`}),
  };
  const repo = project(section, {files, install: false});
  if (shape === 'standalone') repo.sh('git rm -q Gruntfile.js && rm node_modules/grunt && git commit -qm plain');
  withOrigin(repo).sh(`${GITHOOKS} install`);
  return repo;
}

for (const shape of ['classic', 'standalone']) {
  for (const language of LANGUAGES) {
    describe(`a ${shape} project in ${language}`, () => {
      const fresh = reusable(() => installed(shape, language));

      it('is judged on what is staged, and keeps all other work', () => {
        const repo = fresh();
        assertCommit(repo.stage({'src/a': 'FAULT'}).write({'src/a': 'mended'}), false);
        assertCommit(repo.stage({'src/a': 'sound'}).write({'src/a': 'FAULT', 'src/new': 'FAULT'}), true);
      });

      it('commits a fix, and merges it with an unstaged edit', () => {
        const repo = fresh().stage({'src/a': text('ugly', 'bottom')});
        repo.write({'src/a': text('ugly', 'unstaged')}).sh('git commit -m x');
        assert.equal(repo.sh('git show HEAD:src/a'), text('tidy', 'bottom'));
        assert.equal(repo.read('src/a'), text('tidy', 'unstaged'));
      });

      it('refuses to push a fault, and brings its dependencies up to date', () => {
        const repo = fresh().seed({'src/a': 'FAULT', deps: '2'}).write({'src/a': 'mended'});
        assert.match(repo.fails('git push'), /pre-push refused: task "lint" failed/);
        repo.sh('git switch -c next');
        assert.deepEqual(repo.logged(), ['lint', 'install']);
      });
    });
  }
}
