// The Git commands that are timed against the other tools.
import {createProject, prove, QUIET_GIT, source, sourceName, type Project} from './projects.js';
import {interleave, type Timings} from './timing.js';
import {EXITING, FLOOR, OTHERS, OURS, PEERS, type Job, type Tool} from './tools.js';

export interface Result {
  name: string;
  target: number;
  /** Our time is compared with the fastest of these. */
  against: string[];
  timings: Timings;
}

function commit(project: Project, name: string, partly = false, ...settings: string[]): number {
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

export function runScenarios(size: number, rounds: number): {results: Result[]; firstCommit: number; growth: Timings} {
  const firstCommits: number[] = [];
  const projectsFor = (job: Job, tools: Tool[]): [Tool, Project][] =>
    tools.map((tool) => {
      const project = createProject(tool, job, size);
      if (job === 'empty' && OURS.includes(tool)) firstCommits.push(commit(project, sourceName(1)));
      prove(tool, job, project);
      return [tool, project];
    });
  const measure = (projects: [Tool, Project][], action: (project: Project) => number): Timings =>
    interleave(
      projects.map(([{name}, project]) => [name, () => action(project)]),
      rounds,
    );

  const empty = projectsFor('empty', [...OURS, ...OTHERS]);
  const selective = empty.filter(([tool]) => !tool.commitsOnly);
  // grunt-githooks can only lint everything, which is another job.
  const lint = projectsFor(
    'lint',
    [...OURS, ...OTHERS].filter((tool) => !tool.commitsOnly || tool === FLOOR),
  );
  const results: Result[] = [];
  const add = (name: string, target: number, timings: Timings, against = PEERS): void =>
    void results.push({name, target, against, timings});

  add(
    'Commit, no staged file matches',
    0.7,
    measure(selective, (project) => commit(project, 'README.md')),
  );
  add(
    'Commit, one file, empty task',
    0.9,
    measure(empty, (project) => commit(project, sourceName(1))),
  );
  add(
    'The same, partly staged',
    0.9,
    measure(empty, (project) => commit(project, sourceName(1), true)),
  );
  add(
    'Commit that lints one file',
    1,
    measure(lint, (project) => commit(project, sourceName(1))),
  );

  for (const [, project] of selective)
    project.sh(`${QUIET_GIT} switch -qc other && echo other >README.md && ${QUIET_GIT} commit -qam other`);
  add(
    'Branch switch',
    1,
    measure(selective, (project) => project.time('git', 'switch', '-q', '-')),
  );
  for (const [, project] of selective) project.sh(`test ! -e .git/reinstalled && ${QUIET_GIT} switch -q main`);

  const [, ours] = empty[0]!;
  const growth = interleave(
    [
      ['status', () => ours.time('git', 'status')],
      ['plain', () => commit(ours, sourceName(2), false, '-c', 'core.hooksPath=/dev/null')],
      ['checked', () => commit(ours, sourceName(1))],
    ],
    rounds,
  );
  // Fresh projects: the others have more loose objects by now.
  const rebasing = [...OURS, EXITING].map((tool): [Tool, Project] => [tool, createProject(tool, 'empty', size)]);
  for (const [, project] of rebasing) prepareBranches(project);
  add('Rebase of 50 commits', 1.15, measure(rebasing, rebase), [EXITING.name]);
  return {results, firstCommit: Math.max(...firstCommits), growth};
}

export function ratioOf({timings, against}: Result, name: string): number {
  return timings.get(name)!.median / Math.min(...against.map((other) => timings.get(other)!.median));
}
