// When post-index-change starts a run ahead. What that run does has tests of its own.
import assert from 'node:assert/strict';
import {project, reusable, target} from '../support/project.js';
import {until} from '../support/repo.js';

/** Only a commit sets that variable. Ahead of one, it waits while $HOME/hold exists, and fails so as not to be cached. */
const TASK = `[ -z "$GIT_AUTHOR_DATE" ] || exit 0; echo pre-commit >>"$LOG"
  while [ -e "$HOME/hold" ]; do sleep 0.05; done; touch "$HOME/ended"; false`;
const START = ['pre-commit'];

const fresh = reusable(() => {
  const section = {
    ...target('stage', {'pre-commit': [{run: TASK, files: 'src/**', cache: true}]}),
    uncached: {'pre-commit': [{run: 'true'}]},
  };
  const repo = project(section, {install: false, files: {'src/a': '1', note: '1'}}).write({
    '.git/hooks/post-index-change': '#!/bin/sh\ntouch "$HOME/earlier"\n',
  });
  repo.sh('git config githooks.ahead true && git branch other');
  repo.grunt();
  return repo;
});

/** The runs that a line starts. Background processes inherit descriptor 9, so this waits for them too. */
function startedBy(repo, line) {
  repo.sh(`exec 9>&1; ${line}`);
  return repo.logged();
}

describe('checking ahead', () => {
  it("starts once for each new staging, beside the user's own hook", () => {
    const repo = fresh();
    assert.deepEqual(startedBy(repo, 'rm -f ../earlier; echo 2 >src/a && git add src'), START);
    assert.ok(repo.has('../earlier'));
    assert.deepEqual(startedBy(repo, 'touch -t 200001010000 src/a note && git status && git add src'), []);
    assert.deepEqual(startedBy(repo, 'git rm -qf src/a'), START);
    assert.deepEqual(startedBy(repo, 'mkdir src && touch src/status && git add src/status'), START);
  });

  const idle = {
    'a file that no cached task is about': 'echo 2 >note && git add note',
    'commit -a': 'echo 2 >src/a && git commit -qam x',
    'commit PATH': 'echo 2 >src/a && git commit -qm x src/a',
    'a status or a commit, though staging that it missed is new':
      'echo 2 >src/a && GITHOOKS=0 git add src && touch -t 200001010000 note && git status && touch note && git commit -qm x',
    'a stash': 'echo 2 >src/a && git stash -q',
    'a switch': 'git switch -q other',
    'a merge':
      'git switch -q other && git commit -q --allow-empty -m x && git switch -q main && git merge -q --no-ff --no-commit other && echo 2 >src/a && git add src',
    'a rebase': "GIT_SEQUENCE_EDITOR='echo break >' git rebase -qi HEAD && echo 2 >src/a && git add src",
    'a skipped hook': 'git config githooks.skip pre-commit && echo 2 >src/a && git add src',
    'the setting turned off': 'git config githooks.ahead false && echo 2 >src/a && git add src',
  };
  for (const [name, line] of Object.entries(idle)) {
    it(`does not start for ${name}`, () => assert.deepEqual(startedBy(fresh(), line), []));
  }

  it('keeps Git neither waiting nor talking, and outlives a Ctrl-C at the terminal', async () => {
    const repo = fresh().write({'../hold': '', 'src/a': '2'});
    const shell = repo.start('git add src && touch ../added && sleep 60');
    await until(() => repo.has('../added') && repo.has('../log'));
    shell.signal('SIGTERM');
    await shell.done;
    assert.equal(shell.output, '');
    repo.sh('rm ../hold');
    await until(() => repo.has('../ended'));
  });

  it('is installed only while it is on and has cached tasks', () => {
    const repo = fresh();
    repo.grunt('githooks-doctor');
    assert.match(
      repo.edit('Gruntfile.js', ',"cache":true', '').grunt(),
      /githooks\.ahead is on, but has nothing to run/,
    );
    assert.match(repo.read('.git/hooks/post-index-change'), /^#!\/bin\/sh\ntouch/);
    repo.sh('git checkout -q Gruntfile.js && git config --unset githooks.ahead');
    assert.doesNotMatch(repo.grunt(), /post-index-change|ahead/);
  });
});
