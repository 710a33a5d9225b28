import assert from 'node:assert/strict';
import fs from 'node:fs';
import {project, reusable, target} from '../support/project.js';
import {LANGUAGE} from '../support/repo.js';

const text = (top, bottom) => `${top}\n1\n2\n3\n4\n5\n${bottom}\n`;
const files = {'src/a': text('top', 'bottom'), 'src/b': 'b\n'};
const formatter = (options, language) =>
  reusable(() =>
    project(target('stage', {'pre-commit': {taskNames: 'format shell check', ...options}}, language), {files}),
  );
const committed = (repo, name = 'src/a') => repo.sh('git show "HEAD:$1"', {}, [name]);
const status = (repo) => repo.sh('git status --porcelain');

describe(`a formatter in ${LANGUAGE}`, () => {
  const fixing = formatter({fix: true}, LANGUAGE);
  const plain = formatter({}, LANGUAGE);

  it('with fix, is committed and merged with an unstaged edit far from it', () => {
    const repo = fixing()
      .stage({'src/a': text('ugly', 'bottom')})
      .write({'src/a': text('ugly', 'unstaged')});
    fs.chmodSync(repo.path('src/a'), 0o600);
    const untouched = repo.files({times: true})['src/b'];
    repo.sh('git commit -m x');
    assert.equal(committed(repo), text('tidy', 'bottom'));
    assert.equal(repo.read('src/a'), text('tidy', 'unstaged'));
    assert.equal(fs.statSync(repo.path('src/a')).mode & 0o777, 0o600);
    assert.deepEqual(repo.files({times: true})['src/b'], untouched);
    assert.equal(status(repo), ' M src/a\n');
  });

  it('with fix, leaves the working file alone where it overlaps an unstaged edit', () => {
    const repo = fixing()
      .stage({'src/a': text('ugly', 'bottom')})
      .write({'src/a': text('ugly, and more', 'bottom')});
    assert.match(repo.sh('git commit -m x'), /src\/a overlaps your unstaged edit/);
    assert.equal(committed(repo), text('tidy', 'bottom'));
    assert.equal(repo.read('src/a'), text('ugly, and more', 'bottom'));
  });

  it('with fix, leaves a clean status under commit -a', () => {
    const repo = fixing().write({'src/a': 'ugly\n'});
    repo.sh('git commit -am x');
    assert.deepEqual([committed(repo), repo.read('src/a'), status(repo)], ['tidy\n', 'tidy\n', '']);
  });

  it('with fix, leaves the other staged files staged under commit PATH', () => {
    const repo = fixing().stage({'src/b': 'ugly b\n'}).write({'src/a': 'ugly\n'});
    repo.sh('git commit -m x src/a');
    assert.deepEqual([committed(repo), repo.read('src/a'), status(repo)], ['tidy\n', 'tidy\n', 'M  src/b\n']);
    assert.equal(repo.sh('git show :src/b'), 'ugly b\n');
  });

  it('without fix, refuses the commit and leaves the fixes in the work tree', () => {
    const repo = plain()
      .stage({'src/a': text('ugly', 'bottom')})
      .write({'src/a': text('ugly', 'unstaged')});
    assert.match(repo.fails('git commit -m x'), /refused: tasks rewrote src\/a[^]*git add -p src\/a/);
    assert.equal(repo.sh('git show :src/a'), text('ugly', 'bottom'));
    assert.equal(repo.read('src/a'), text('tidy', 'unstaged'));
  });
});

describe('fix', () => {
  const fixing = formatter({fix: true});

  it('hands back nothing but a patch when a later task fails', () => {
    const repo = fixing().stage({'src/a': 'ugly FAULT'});
    const output = repo.fails('git commit -m x');
    assert.deepEqual([repo.sh('git show :src/a'), repo.read('src/a')], ['ugly FAULT', 'ugly FAULT']);
    repo.sh(/git apply .*/.exec(output)[0]);
    assert.deepEqual([repo.sh('git show :src/a'), repo.read('src/a')], ['ugly FAULT', 'tidy FAULT']);
  });

  it('handles any file name', () => {
    const names = ['a b', '"q"', 'new\nline', '-x', 'é', '[ab]', 'back\\slash', 'tab\t'].map((name) => `src/${name}`);
    const repo = fixing().stage(Object.fromEntries(names.map((name) => [name, 'ugly'])));
    repo.sh('git commit -m x');
    for (const name of names) assert.deepEqual([committed(repo, name), repo.read(name)], ['tidy', 'tidy']);
    assert.equal(status(repo), '');
  });

  it('keeps CRLF in the work tree and LF in the commit', () => {
    const repo = fixing();
    const crlf = (content) => content.replaceAll('\n', '\r\n');
    for (const setting of ['input', 'true']) {
      repo.sh(`git config core.autocrlf ${setting}`);
      repo
        .stage({'src/a': crlf(text(`ugly ${setting}`, 'bottom'))})
        .write({'src/a': crlf(text(`ugly ${setting}`, 'unstaged'))});
      repo.sh('git commit -m x');
      assert.equal(committed(repo), text(`tidy ${setting}`, 'bottom'));
      assert.equal(repo.read('src/a'), crlf(text(`tidy ${setting}`, 'unstaged')));
    }
  });

  it('keeps what a lossy clean filter never stored', () => {
    const repo = fixing();
    repo.sh('git config filter.strip.clean "sed /secret/d"');
    repo.stage({'.gitattributes': 'src/a filter=strip\n', 'src/a': text('ugly', 'secret')}).sh('git commit -m x');
    assert.equal(repo.read('src/a'), text('tidy', 'secret'));
    assert.doesNotMatch(committed(repo), /secret|ugly/);
  });

  it("merges with the editor's save during the task", () => {
    const repo = fixing().stage({'src/a': text('ugly', 'bottom')});
    repo.sh('git commit -m x', {
      TASK: 'printf %s "$SAVED" >"$FILE"',
      SAVED: text('ugly', 'saved'),
      FILE: repo.path('src/a'),
    });
    assert.equal(repo.read('src/a'), text('tidy', 'saved'));
  });

  it('never brings back a removed file, or writes through a link', () => {
    const repo = fixing().stage({'src/a': 'ugly', 'src/b': 'ugly'}).write({outside: 'ugly'});
    repo.sh('rm src/a src/b && ln -s ../outside src/b && git commit -m x');
    assert.deepEqual([committed(repo), repo.has('src/a'), repo.read('outside')], ['tidy', false, 'ugly']);
  });

  it('keeps rewrites of other files out of the commit, and says so', () => {
    const repo = fixing().seed({'src/b': 'ugly\n'}).stage({'src/a': 'fine'});
    assert.match(repo.sh('git commit -m x'), /also changed src\/b/);
    assert.deepEqual([committed(repo, 'src/b'), repo.read('src/b')], ['ugly\n', 'ugly\n']);
  });

  it('with isolate: false, stages a rewrite but never an unstaged edit', () => {
    const repo = formatter({fix: true, isolate: false})().stage({'src/a': 'ugly'});
    repo.sh('git commit -m x');
    assert.deepEqual([committed(repo), status(repo)], ['tidy', '']);
    repo.stage({'src/a': text('ugly', 'bottom')}).write({'src/a': text('ugly', 'unstaged')});
    assert.match(repo.fails('git commit -m x'), /git add -p src\/a/);
    assert.equal(repo.sh('git show :src/a'), text('ugly', 'bottom'));
  });
});
