// A project with a cached fixer and a cached checker, which log each run.
import {project, target} from './project.js';

/** A variable of ours is not in the cache's key, so a test can steer the task with it. */
export const LINT = {
  run: 'echo lint >>"$LOG"; ! grep FAULT {files} && eval "${GITHOOKS_TASK-}"',
  name: 'lint',
  files: 'src/**',
};
export const FORMAT = {
  run: 'echo format >>"$LOG"; for f in {files}; do ! grep -q ugly "$f" || sed -i s/ugly/tidy/ "$f"; done',
  name: 'format',
  files: 'src/**',
  fix: true,
};
/** A value for GITHOOKS_TASK. */
export const WAIT =
  'echo $$ >>"$HOME/pids"; echo waiting >>"$LOG"; until [ -e "$HOME/go" ]; do sleep 0.05; done; echo said';
export const GITHOOKS = 'node hooks/lib/installer.cjs';

export function cachedProject(tasks = [FORMAT, LINT], more = {}) {
  const files = {'.gitignore': 'node_modules/\ndist/\n*.log\n', 'src/a': '1\n', 'src/deep/b': '1\n', other: '1\n'};
  return project({options: {cache: true}, ...target('stage', {'pre-commit': tasks}), ...more}, {files});
}

export const hasLogged = (repo, text) => repo.has('../log') && repo.read('../log').includes(text);
export const waitingTasks = (repo) =>
  Number(repo.try('ps -o stat= -p "$(paste -sd, "$HOME/pids")" | grep -cv Z').output);
