// The promise: whatever a hook does, the user's work is as it was.
import assert from 'node:assert/strict';

export function workOf(repo) {
  const git = (args) => repo.sh(`git --no-optional-locks ${args}`);
  return {files: repo.files({times: true}), index: git('ls-files --stage -v'), stash: git('stash list --format=%H')};
}

const headOf = (repo) => repo.try('git rev-parse -q --verify HEAD').output;

/** Runs a commit, and checks its verdict, what it holds, and that nothing else has changed. */
export function assertCommit(repo, accepted, {command = 'git commit -m change', env} = {}) {
  const before = workOf(repo);
  const head = headOf(repo);
  const staged = repo.sh(
    'cp -p "$(git rev-parse --git-path index)" "$HOME/index" && GIT_INDEX_FILE="$HOME/index" git write-tree',
  );
  const {status, output} = repo.try(command, env);

  assert.equal(status === 0, accepted, output);
  assert.equal(headOf(repo) !== head, accepted);
  const after = workOf(repo);
  const takesWorkingFiles = accepted && / -a| -- /.test(command);
  assert.deepEqual(after, takesWorkingFiles ? {...before, index: after.index} : before);
  if (accepted && !takesWorkingFiles) assert.equal(repo.sh('git rev-parse HEAD^{tree}'), staged);
  if (!accepted) assert.match(output, /githooks: pre-commit refused: task "[^"]+" failed/);
  return output;
}
