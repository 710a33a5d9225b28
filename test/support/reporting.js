// A project whose linter names the places of its problems.
import {FORMAT} from './cached.js';
import {project, target} from './project.js';

export const LINTER = `echo lint >>"$LOG"; eval "\${TASK-}"
awk '/FAULT/ {print FILENAME ":" FNR ":2: " $0; bad = 1} END {exit bad}' "$@"
`;
export const PLACED_LINT = {run: 'sh lint.sh {files}', name: 'lint', files: 'src/**'};

export function reportingProject(tasks = [FORMAT, {...PLACED_LINT, onlyNew: true}], options = {}) {
  const files = {'lint.sh': LINTER, 'src/a.js': '1\n', 'src/old.js': 'old FAULT\n', 'src/ugly.js': 'ugly\n'};
  const stage = target('stage', {'pre-commit': {tasks, checks: ['whitespace']}});
  return project({options: {cache: true}, ...stage}, {files, ...options});
}
