// Our runs in the background: starting `watch`, and waiting until it or a check ahead has ended.
import fs from 'node:fs';
import path from 'node:path';
import {sleep} from '../runtime/system/platform.js';
import {createProject, source, sourceName, type Project} from './projects.js';
import {gruntfile, OURS} from './tools.js';

const IDLE_SECONDS = 30;
const TICKS_PER_SECOND = 100;

export function outlastBackground(project: Project): void {
  project.sh('sleep 0.6; while pgrep -f "$PWD/.*runtime.cjs ([a]head|[s]aved)" >/dev/null; do sleep 0.2; done');
}

/** It ends by itself when the benchmark removes its folder. */
export class Watching {
  readonly pid: number;
  readonly #log: string;

  constructor(project: Project) {
    this.#log = path.join(project.dir, '.git/watch.log');
    this.pid = Number(project.sh('node hooks/lib/installer.cjs watch >>.git/watch.log 2>&1 & echo $!'));
    while (!this.#says(/nothing has changed/)) sleep(20);
  }

  #says(pattern: RegExp): boolean {
    return fs.existsSync(this.#log) && pattern.test(fs.readFileSync(this.#log, 'utf8'));
  }

  /** Saves, and then pauses. Once there is a verdict `watch` is idle, so the rest of the pause is left out. */
  saveAndPause(save: () => void, seconds: number): void {
    fs.truncateSync(this.#log);
    save();
    const end = performance.now() + seconds * 1000;
    while (performance.now() < end && !this.#says(/pre-commit (passed|failed)/)) sleep(20);
  }
}

/** It reads /proc, and so needs Linux. */
export function runIdleWatch(): string[][] {
  const files = (): Record<string, string> => ({
    'Gruntfile.js': gruntfile('githooks: {options: {cache: true}}')('empty'),
  });
  const project = createProject({...OURS[0]!, files}, 'nothing', 100_000);
  const watching = new Watching(project);
  const verdictAfterSave = (): number => {
    const start = performance.now();
    watching.saveAndPause(() => project.write({[sourceName(1)]: source()}), 300);
    return performance.now() - start;
  };
  const last = Array.from({length: 10}, verdictAfterSave).at(-1)!;
  outlastBackground(project);

  const read = (name: string): string => fs.readFileSync(`/proc/${watching.pid}/${name}`, 'utf8');
  // Its own time and that of its children.
  const ticks = (): number =>
    read('stat')
      .split(' ')
      .slice(13, 17)
      .map(Number)
      .reduce((sum, part) => sum + part);
  const before = ticks();
  sleep(IDLE_SECONDS * 1000);
  const percent = (100 * (ticks() - before)) / TICKS_PER_SECOND / IDLE_SECONDS;
  const megabytes = (Number(/VmHWM:\s*(\d+)/.exec(read('status'))![1]) * 1024) / 1e6;
  return [
    [
      `\`watch\` among 100,000 files in 5,000 folders, idle for ${IDLE_SECONDS} s after ten saves`,
      `${percent.toFixed(1)}% of a core, and ${megabytes.toFixed(0)} MB at its peak`,
    ],
    ['The same, from a save to its verdict, with a command that does nothing', `${last.toFixed(0)} ms`],
  ];
}
