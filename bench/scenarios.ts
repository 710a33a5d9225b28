// The Git commands that are timed against the other tools.
import {createProject, prove, QUIET_GIT, source, sourceName, type Project} from './projects.js';
import {interleave, type Timings} from './timing.js';
import {EXITING, FLOOR, NODE_FLOOR, OTHERS, OURS, PEERS, type Job, type Tool} from './tools.js';

export interface Result {
  name: string;
  /** Our time is compared with the fastest of these. */
  against: string[];
  timings: Timings;
}

export function commit(project: Project, name: string, partly = false, ...settings: string[]): number {
  project.write({[name]: source()});
  project.sh(`git add ${name}`);
  if (partly) project.sh(`echo '// not staged' >>${name}`);
  const elapsed = project.time('git', ...settings, 'commit', '-qm', 'change');
  if (partly) project.sh(`grep -q 'not staged' ${name} && ${QUIET_GIT} checkout -q ${name}`);
  return elapsed;
}

function prepareBranches(project: Project): void {
  project.sh(
    `${QUIET_GIT} switch -qc topic && for n in $(seq 50); do echo $n >topic$n && git add topic$n && ${QUIET_GIT} commit -qm $n; done`,
  );
  project.sh(
    `git tag unrebased && ${QUIET_GIT} switch -q main && echo ahead >README.md && ${QUIET_GIT} commit -qam ahead`,
  );
}

function rebase(project: Project): number {
  project.sh(`${QUIET_GIT} switch -qC topic unrebased`);
  return project.time('git', 'rebase', '-q', 'main');
}

type Contenders = [Tool, Project][];

function provenProjects(job: Job, tools: Tool[], size: number): Contenders {
  return tools.map((tool) => {
    const project = createProject(tool, job, size);
    prove(tool, job, project);
    return [tool, project];
  });
}

export function runScenarios(size: number, rounds: number): Result[] {
  const results: Result[] = [];
  const add = (name: string, projects: Contenders, action: (project: Project) => number, against = PEERS): void => {
    const timings = interleave(
      projects.map(([tool, project]) => [tool.name, () => action(project)]),
      rounds,
    );
    results.push({name, against, timings});
  };
  const commitOne = (project: Project): number => commit(project, sourceName(1));

  const empty = provenProjects('empty', [...OURS, ...OTHERS], size);
  const selective = empty.filter(([tool]) => !tool.commitsOnly);
  add('Commit, no staged file matches', selective, (project) => commit(project, 'README.md'));
  add('Commit, one file, empty Grunt task', empty, commitOne);
  add('The same, partly staged', empty, (project) => commit(project, sourceName(1), true));

  // grunt-githooks can only lint everything, which is another job.
  const linting = provenProjects(
    'lint',
    OTHERS.filter((tool) => !tool.commitsOnly),
    size,
  );
  add(
    'JSHint on one file, as a command',
    [...provenProjects('command', [...OURS, NODE_FLOOR], size), ...linting],
    commitOne,
  );
  add('The same, ours through Grunt', [...provenProjects('lint', [...OURS, FLOOR], size), ...linting], commitOne);

  for (const [, project] of selective)
    project.sh(`${QUIET_GIT} switch -qc other && echo other >README.md && ${QUIET_GIT} commit -qam other`);
  add('Branch switch', selective, (project) => project.time('git', 'switch', '-q', '-'));
  for (const [, project] of selective) project.sh('test ! -e .git/reinstalled');

  // Fresh projects: the others have more loose objects by now.
  const rebasing = [...OURS, EXITING].map((tool): [Tool, Project] => [tool, createProject(tool, 'empty', size)]);
  for (const [, project] of rebasing) prepareBranches(project);
  add('Rebase of 50 commits', rebasing, rebase, [EXITING.name]);
  return results;
}

export function ratioOf({timings, against}: Result, name: string): number {
  return timings.get(name)!.median / Math.min(...against.map((other) => timings.get(other)!.median));
}
