// Finds and stops the processes that tasks have started, wherever they have gone.
import {isInside} from '../../model/paths.js';
import {sleep} from '../platform.js';
import {
  brandDescendants,
  isBranded,
  listProcesses,
  START_SLACK,
  workingFolders,
  type ProcessEntry,
} from './process-table.js';
import {parseRun, sendSignal} from './runs.js';

export interface Search {
  /** Nothing older than this run is its stray. */
  run: string;
  /** Marks in the environment. A process that cleared it is found through its parent, or by `folder`. */
  marks: string[];
  pids: number[];
  /** Where to look for processes that have lost both. */
  folder?: string;
}

/** How long a process has to end by itself, and how long we go on killing after that. */
const GRACE_MS = 200;
const GIVE_UP_MS = 2000;

function withDescendants(pids: number[], table: ProcessEntry[]): Set<number> {
  const family = new Set(pids);
  for (const pid of family) for (const entry of table) if (entry.parent === pid) family.add(entry.pid);
  return family;
}

function ancestry(table: ProcessEntry[]): Set<number | undefined> {
  const line = new Set<number | undefined>([process.pid]);
  for (const pid of line) line.add(table.find((entry) => entry.pid === pid)?.parent);
  return line;
}

/** A working folder alone proves nothing: the user may have a shell or an editor open there. */
function workingIn(folder: string, candidates: ProcessEntry[], table: ProcessEntry[]): number[] {
  const helpers = withDescendants([process.pid], table);
  const ownGroup = table.find(({pid}) => pid === process.pid)?.group;
  const isFromTask = brandDescendants()
    ? ({pid}: ProcessEntry) => isBranded(pid)
    : ({parent, group}: ProcessEntry) => parent === 1 && group === ownGroup;
  // One that still has marks, but not ours, comes from another run.
  const suspects = candidates.filter(
    (entry) => !helpers.has(entry.pid) && isFromTask(entry) && !entry.environment().includes('GITHOOKS_WITHIN='),
  );
  const folders = workingFolders(suspects.map(({pid}) => pid));
  return [...folders].filter(([, cwd]) => cwd !== '' && isInside(folder, cwd)).map(([pid]) => pid);
}

function findStrays({run, marks, pids, folder}: Search): number[] {
  const since = parseRun(run)?.start ?? Infinity;
  const table = listProcesses();
  const ancestors = ancestry(table);
  const recent = table.filter(({pid, start}) => start >= since - START_SLACK && !ancestors.has(pid));
  const isMarked = (environment: string): boolean => marks.some((mark) => environment.includes(`<${mark}>`));
  const known = recent.filter((entry) => pids.includes(entry.pid) || isMarked(entry.environment()));
  const others = recent.filter((entry) => !known.includes(entry));
  const found = [...known.map(({pid}) => pid), ...(folder ? workingIn(folder, others, table) : [])];
  return [...withDescendants(found, recent)];
}

/** Asks them to end, and soon insists. `groups` are process groups to stop with them. */
export function stopProcesses(search: Search, groups: number[] = []): void {
  const liveGroups = groups.map((group) => -group).filter((group) => sendSignal(group, 'SIGTERM'));
  let strays = findStrays(search);
  const start = Date.now();
  for (const pid of strays) sendSignal(pid, 'SIGTERM');

  while (strays.length + liveGroups.length > 0 && Date.now() - start < GIVE_UP_MS) {
    sleep(10);
    // One that has lost its parent by now can be told only by its id.
    strays = findStrays({...search, pids: strays});
    if (Date.now() - start < GRACE_MS) continue;
    for (const pid of [...strays, ...liveGroups.splice(0)]) sendSignal(pid, 'SIGKILL');
  }
}
