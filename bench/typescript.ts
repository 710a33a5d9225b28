// The waits that people have with real tools, and what remembered passes make of them.
import {createRepository, QUIET_GIT, type Project} from './projects.js';
import type {Result} from './scenarios.js';
import {interleave, type Timings} from './timing.js';
import {PEERS, type Tool} from './tools.js';
import {moduleName, moduleSource, oursForTypescript, TYPESCRIPT_PEERS, typescriptFiles} from './typescript-project.js';

const EDITED = [7, 80, 210];
const CACHED = 'ours, `cache`';
const COMMIT = ['git', 'commit', '-qm', 'change'] as const;

function edit(project: Project, change = (text: string): string => text): void {
  project.write(Object.fromEntries(EDITED.map((number) => [moduleName(number), change(moduleSource(number))])));
}

/** Each tool must refuse a lint error and a type error, at a commit and at a push. */
function createChecked(tool: Tool): Project {
  const project = createRepository(tool, 'lint', typescriptFiles());
  project.sh(
    `git init -q --bare .git/origin && git remote add origin .git/origin && ${QUIET_GIT} push -qu origin main`,
  );
  for (const fault of ['export const loose: any = 1;\n', 'export const text: string = 1;\n']) {
    edit(project, (text) => text + fault);
    project.sh(
      `git add -u && ! git commit -qm bad && ${QUIET_GIT} commit -qm bad && ! git push -q && git reset -q --hard HEAD^`,
    );
  }
  return project;
}

function firstCheck(project: Project): number {
  edit(project);
  project.sh('git add -u');
  return project.time(...COMMIT);
}

function withFix(project: Project): number {
  edit(project, (text) => text.replace('const revision', 'const   revision'));
  project.sh('git add -u');
  return project.time(...COMMIT);
}

function sameAgain(project: Project): number {
  firstCheck(project);
  project.sh('git reset -q --soft HEAD^');
  return project.time(...COMMIT);
}

function push(project: Project): number {
  project.sh(`${QUIET_GIT} push -q`);
  firstCheck(project);
  return project.time('git', 'push', '-q');
}

/** Stages an edit, waits for any check ahead to end, and gives the time of `git add`. */
function stageAndWait(project: Project): number {
  edit(project);
  const elapsed = project.time('git', 'add', '-u');
  project.sh('sleep 0.5; while pgrep -f "$PWD/.*runtime.cjs [a]head" >/dev/null; do sleep 0.1; done');
  return elapsed;
}

/** The first check is a close race, and so gets `moreRounds`. */
export function runTypescript(rounds: number, moreRounds: number): {results: Result[]; adding: Timings} {
  const tools = [oursForTypescript('ours', false), oursForTypescript(CACHED, true), ...TYPESCRIPT_PEERS];
  const projects = new Map(tools.map((tool) => [tool.name, createChecked(tool)]));
  const measure = (name: string, names: string[], action: (project: Project) => number, count = rounds): Result => ({
    name,
    against: names.filter((tool) => PEERS.includes(tool)),
    timings: interleave(
      names.map((tool) => [tool, () => action(projects.get(tool)!)]),
      count,
    ),
  });

  const remembering = [CACHED, ...PEERS];
  const results = [
    measure('Three files, first check', ['ours', ...remembering], firstCheck, moreRounds),
    // prek refuses a commit that a formatter has changed.
    measure('The same, and Prettier has fixes', ['ours', ...remembering.filter((tool) => tool !== 'prek')], withFix),
    measure('The same content again', remembering, sameAgain),
    measure('A push of that commit', remembering, push),
  ];
  projects.get(CACHED)!.sh('git config githooks.ahead true && node_modules/.bin/grunt githooks');
  results.push(
    measure(
      'A commit after checking ahead',
      remembering,
      (project) => (stageAndWait(project), project.time(...COMMIT)),
    ),
  );
  return {results, adding: measure('git add', ['ours', CACHED], stageAndWait).timings};
}
