// The waits that people have with real tools, and what remembered passes make of them.
import {addOrigin, createRepository, expectRefusals, QUIET_GIT, type Project} from './projects.js';
import type {Result} from './scenarios.js';
import {interleave, type Timings} from './timing.js';
import {PEERS, type Tool} from './tools.js';
import {outlastBackground, Watching} from './watching.js';
import {moduleName, moduleSource, oursForTypescript, TYPESCRIPT_PEERS, typescriptFiles} from './typescript-project.js';

const EDITED = [7, 80, 210];
const [PLAIN, CACHED, AHEAD, WATCHED] = ['ours', 'ours, `cache`', 'ahead', 'watched'];
const COMMIT = ['git', 'commit', '-qm', 'change'] as const;

function edit(project: Project, change = (text: string): string => text): void {
  project.write(Object.fromEntries(EDITED.map((number) => [moduleName(number), change(moduleSource(number))])));
}

/** Each tool must refuse a lint error and a type error, at a commit and at a push. */
function createChecked(tool: Tool): Project {
  const project = createRepository(tool, 'lint', typescriptFiles());
  addOrigin(project);
  for (const fault of ['export const loose: any = 1;\n', 'export const text: string = 1;\n']) {
    edit(project, (text) => text + fault);
    project.sh('git add -u');
    expectRefusals(project);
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

function push(project: Project, remembers: boolean): number {
  project.sh(`${QUIET_GIT} push -q`);
  edit(project);
  // Only we remember anything of the commit.
  project.sh(`${remembers ? 'git' : QUIET_GIT} commit -qam change`);
  return project.time('git', 'push', '-q');
}

function afterCheckAhead(project: Project): number {
  edit(project);
  project.sh('git add -u');
  outlastBackground(project);
  return project.time(...COMMIT);
}

function underWatch(project: Project, watching: Watching, pause: number): number {
  watching.saveAndPause(() => edit(project), pause);
  const elapsed = project.time(...COMMIT, '-a');
  outlastBackground(project);
  return elapsed;
}

export function runTypescript(rounds: number): Result[] {
  const ours = [PLAIN, CACHED, AHEAD, WATCHED].map((name) => oursForTypescript(name, name !== PLAIN));
  const projects = new Map([...ours, ...TYPESCRIPT_PEERS].map((tool) => [tool.name, createChecked(tool)]));
  const of = (name: string): Project => projects.get(name)!;
  of(AHEAD).sh('git config githooks.ahead true && node_modules/.bin/grunt githooks');
  const watching = new Watching(of(WATCHED));

  const each = (names: string[], action: (project: Project, isOurs: boolean) => number): [string, () => number][] =>
    names.map((name) => [name, () => action(of(name), !PEERS.includes(name))]);
  const measure = (name: string, contenders: [string, () => number][]): Result => {
    const timings: Timings = interleave(contenders, rounds);
    return {name, timings, against: PEERS.filter((peer) => timings.has(peer))};
  };
  return [
    // The other tools do the same work whatever went before, so one figure of each serves for all of these.
    measure('A commit', [
      ...each([PLAIN, CACHED], firstCheck),
      ['ours, the same content again', () => sameAgain(of(CACHED))],
      ['ours, after checking ahead', () => afterCheckAhead(of(AHEAD))],
      ['ours, after `watch`', () => underWatch(of(WATCHED), watching, 60)],
      ['ours, `watch`, with no pause', () => underWatch(of(WATCHED), watching, 0)],
      ...each(PEERS, firstCheck),
    ]),
    // prek refuses a commit that a formatter has changed.
    measure('Prettier has fixes', each([CACHED, ...PEERS.filter((tool) => tool !== 'prek')], withFix)),
    measure('A push of that commit', each([CACHED, ...PEERS], push)),
  ];
}
