// The promise: whatever a hook does, the user's work is as it was.
import assert from 'node:assert/strict';
import {fileURLToPath} from 'node:url';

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

/** The variables that make a hook run `line` after its Nth step. disturb.cjs says what counts as one. */
export function disturbing(step, line) {
  const preload = fileURLToPath(new URL('disturb.cjs', import.meta.url));
  return {NODE_OPTIONS: `--require ${JSON.stringify(preload)}`, DISTURB_AT: String(step), DISTURB_WITH: line};
}
