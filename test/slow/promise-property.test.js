import assert from 'node:assert/strict';
import fc from 'fast-check';
import {project, target} from '../support/project.js';
import {workOf} from '../support/promise.js';
import {LANGUAGE} from '../support/repo.js';

const word = fc.constantFrom('one', 'two', 'three', 'four', 'five', 'six', 'ugly', 'FAULT');
const content = fc.option(
  fc.tuple(word, word).map(([top, bottom]) => `${top}\n1\n2\n3\n4\n${bottom}\n`),
  {nil: undefined},
);
const file = fc.record({staged: content, working: content, mode: fc.constantFrom('644', '755', '600')});
const state = fc.record({'src/a': file, 'src/sub/b c': file, 'src/[d]': file});
const TASKS = {
  passes: '',
  fails: 'exit 1',
  formats: 'sed -i s/ugly/tidy/ src/a; true',
  killed: 'echo junk >src/a; kill -KILL 0',
};

it(`in ${LANGUAGE}, the verdict is that of a fresh checkout, and the user's work is kept`, async () => {
  // One repository for all runs, so that each also meets what the last left in the copy.
  const repo = project(target('stage', {'pre-commit': {taskNames: 'check shell', fix: true}}, LANGUAGE));
  let round = 0;

  const property = fc.asyncProperty(state, fc.constantFrom(...Object.keys(TASKS)), async (files, task) => {
    repo.sh('git rm -qrf --ignore-unmatch src; rm -rf src');
    for (const [name, {staged, working, mode}] of Object.entries(files)) {
      if (staged !== undefined) repo.stage({[name]: staged}).sh('rm "$1"', {}, [name]);
      if (working !== undefined) repo.write({[name]: working}).sh(`chmod ${mode} "$1"`, {}, [name]);
    }
    repo.stage({round: String(round++)});
    const passesFresh =
      repo.try('rm -rf ../fresh && git checkout-index -a --prefix=../fresh/ && ! grep -rqs FAULT ../fresh/src')
        .status === 0;
    const before = workOf(repo);

    const commit = repo.start('git commit -m x', {TASK: TASKS[task]});
    const accepted = (await commit.done) === 0;
    assert.equal(accepted, passesFresh && (task === 'passes' || task === 'formats'), commit.output);

    const after = workOf(repo);
    const {staged, working} = files['src/a'];
    if (accepted) {
      const expected = Object.entries(files).map(([name, {staged: text}]) =>
        name === 'src/a' && task === 'formats' ? text?.replaceAll('ugly', 'tidy') : text,
      );
      assert.deepEqual(
        Object.keys(files).map(
          (name) => repo.try('git cat-file blob "HEAD:$1" 2>/dev/null', {}, [name]).output || undefined,
        ),
        expected,
      );
      assert.equal(repo.sh('git diff --cached --name-only'), '');
    }
    if (!(accepted && task === 'formats' && staged?.includes('ugly'))) return assert.deepEqual(after, before);

    // The one exception: a line that the task rewrote, and that the user had not edited.
    const overlaps = working?.split('\n').some((line, at) => staged.split('\n')[at] === 'ugly' && line !== 'ugly');
    const merged = overlaps
      ? working
      : working
          ?.split('\n')
          .map((line, at) => (staged.split('\n')[at] === 'ugly' ? 'tidy' : line))
          .join('\n');
    assert.equal(after.files['src/a']?.content, merged);
    assert.equal(after.files['src/a']?.mode, before.files['src/a']?.mode);
    assert.deepEqual({...after.files, 'src/a': undefined}, {...before.files, 'src/a': undefined});
  });
  await fc.assert(property, {seed: 2026 + (LANGUAGE === 'sh'), numRuns: 20, endOnFailure: true});
});
