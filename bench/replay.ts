// Replays a project's last commits under each tool: the saves, a pause, `git commit -a`, and a push after every fifth.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {addOrigin, expectRefusals, Project, QUIET_GIT} from './projects.js';
import {OURS_FOR_REPLAY, REPLAY_PEERS} from './replay-tools.js';
import type {Tool} from './tools.js';
import {outlastBackground, Watching} from './watching.js';

const COMMITS_PER_PUSH = 5;

interface Contender {
  name: string;
  tool: Tool;
  /** Under `watch`, the seconds between the saves and the commit. Without it, nothing happens in a pause. */
  pause?: number;
  /** With githooks.ahead, and a pause before each push too. */
  isAhead?: boolean;
}

/** The times are in milliseconds. */
interface Replay extends Contender {
  project: Project;
  watching?: Watching;
  totals: {commits: number; pushes: number; cpu: number; refused: number};
}

const CONTENDERS: Contender[] = [
  ...REPLAY_PEERS.map((tool) => ({name: tool.name, tool})),
  {name: 'ours', tool: OURS_FOR_REPLAY},
  ...[0, 5, 30].map((pause) => ({name: `ours, \`watch\`, pauses of ${pause} s`, tool: OURS_FOR_REPLAY, pause})),
  {
    name: 'The same, with `githooks.ahead` and a pause before each push',
    tool: OURS_FOR_REPLAY,
    pause: 30,
    isAhead: true,
  },
];

/** Of the whole machine, so that runs in the background and those that were cancelled count too. */
export const busyMs = (): number => os.cpus().reduce((sum, {times}) => sum + times.user + times.nice + times.sys, 0);

export function lastCommits(source: string, count: number): string[] {
  const listing = execFileSync('git', ['rev-list', '--first-parent', '--reverse', `-${count}`, 'HEAD'], {cwd: source});
  return String(listing).trim().split('\n');
}

/** A repository at the commit `start`, with the packages that are installed in `source`. */
export function startFrom(source: string, start: string): Project {
  const project = new Project();
  project.sh(
    `git init -q && git config gc.auto 0 && git fetch -q '${source}' HEAD && git reset -q --hard ${start} && ` +
      `cd '${source}' && find . -name node_modules -prune -exec cp -al --parents {} '${project.dir}' ';'`,
  );
  // Otherwise the saves would count as a stranger's fetched commits, on which `watch` does not run.
  fs.rmSync(path.join(project.dir, '.git/FETCH_HEAD'));
  return project;
}

/** Each tool must refuse a lint error at a commit, and a failing test at a push. */
function prepare(contender: Contender, source: string, start: string): Replay {
  const {tool, pause, isAhead} = contender;
  const project = startFrom(source, start);
  project.write(tool.files('lint'));
  project.sh(
    `git config githooks.ahead ${Boolean(isAhead)} && git add -A && ${tool.install('lint')} && git add -A && ` +
      `${QUIET_GIT} commit -qm hooks`,
  );
  addOrigin(project);
  project.write({'test/faulty.test.ts': 'debugger;\nthrow new Error("faulty");\n'});
  project.sh(`${QUIET_GIT} add -A`);
  expectRefusals(project);
  const watching = pause === undefined ? undefined : new Watching(project);
  return {...contender, project, watching, totals: {commits: 0, pushes: 0, cpu: 0, refused: 0}};
}

/** Each changed file's new content, which is undefined for one that is deleted. */
export function changesOf(source: string, commit: string): {name: string; isNew: boolean; content?: Buffer}[] {
  const git = (...args: string[]): Buffer => execFileSync('git', args, {cwd: source, maxBuffer: Infinity});
  const listing = String(git('diff', '--name-status', '--no-renames', '-z', `${commit}^`, commit));
  return [...listing.matchAll(/(\w)\0([^\0]+)\0/g)].map(([, status, name = '']) => ({
    name,
    isNew: status === 'A',
    content: status === 'D' ? undefined : git('show', `${commit}:${name}`),
  }));
}

export function saveChanges(project: Project, changes: ReturnType<typeof changesOf>): void {
  for (const {name, content} of changes) {
    if (content) project.write({[name]: content});
    else fs.rmSync(path.join(project.dir, name));
  }
}

/** What is refused is counted, and then let through, so that every tool goes on from the same files. */
function timeGit({project, totals}: Replay, line: string): number {
  const start = performance.now();
  const isRefused = project.sh(`git ${line} >>.git/output 2>&1 || echo refused`) !== '';
  const elapsed = performance.now() - start;
  if (isRefused) project.sh(`${QUIET_GIT} ${line}`);
  totals.refused += Number(isRefused);
  return elapsed;
}

function replayCommit(replay: Replay, changes: ReturnType<typeof changesOf>, pushes: boolean): void {
  const {project, watching, pause = 0, isAhead, totals} = replay;
  const save = (): void => saveChanges(project, changes);
  const before = busyMs();
  if (watching) watching.saveAndPause(save, pause);
  else save();
  if (changes.some(({isNew}) => isNew)) totals.commits += timeGit(replay, 'add -A');
  totals.commits += timeGit(replay, 'commit -qam change');
  if (pushes && isAhead) outlastBackground(project);
  if (pushes) totals.pushes += timeGit(replay, 'push -q');
  if (watching) outlastBackground(project);
  totals.cpu += busyMs() - before;
}

/** `source` is a clone with its packages installed. The tools take turns at each commit. */
export function runReplay(source: string, count: number, only: RegExp): string[][] {
  const commits = lastCommits(source, count);
  const contenders = CONTENDERS.filter(({name}) => only.test(name));
  const replays = contenders.map((contender) => prepare(contender, path.resolve(source), `${commits[0]}^`));
  for (const [position, commit] of commits.entries()) {
    const changes = changesOf(source, commit);
    for (const turn of replays.keys()) {
      replayCommit(replays[(position + turn) % replays.length]!, changes, (position + 1) % COMMITS_PER_PUSH === 0);
    }
  }
  const seconds = (ms: number): string => (ms / 1000).toFixed(1);
  return [
    ['Tool', 'Wait at commits', 'Wait at pushes', 'Total wait', 'CPU time', 'Refused'],
    ...replays.map(({name, totals: {commits, pushes, cpu, refused}}) => [
      name,
      ...[commits, pushes, commits + pushes, cpu].map(seconds),
      String(refused),
    ]),
  ];
}
