// `githooks watch`: checks the work in hand after each save, so that its commit finds the passes there.
import fs from 'node:fs';
import path from 'node:path';
import {setTimeout as pause} from 'node:timers/promises';
import {backgroundRunBlocker} from '../../event/trust.js';
import type {FrontEnd} from '../../install/front-end.js';
import {requestOf, requireRepository} from '../../install/installations.js';
import {isCacheable} from '../../model/config/hook-config.js';
import {explain, listSome, Problem} from '../../model/problem.js';
import {namesOf} from '../../model/values.js';
import {say} from '../../system/console.js';
import {removePath, temporaryFolder} from '../../system/files.js';
import {askGit, resolveRef, splitRecords, type Project} from '../../system/git/git.js';
import {outlastIndexLock} from '../../system/git/user-index.js';
import {leftOutNotice, snapshotWork, type WorkSnapshot} from '../../system/git/snapshot.js';
import {FileEvents} from './file-events.js';
import {installedPreCommit, startSavedRun, type SavedRun} from './saved-run.js';

/** A burst of saves has ended after this long without one. One that goes on is cut off. */
const SETTLE_MS = 150;
const LONGEST_BURST_MS = 2000;

class Watch {
  readonly #events: FileEvents;
  readonly #scratch = temporaryFolder();
  /** When the present burst of events began, and when its last one came. */
  #burst?: {first: number; last: number};
  #wake = (): void => {};
  #isStopped = false;
  /** What the running or last check is about. */
  #checked: {tree?: string; head?: string; untracked?: number} = {};
  #wasInterrupted = false;
  #run?: SavedRun;
  readonly #lastSaid = new Map<string, string>();

  constructor(readonly project: Project) {
    this.#events = new FileEvents(project.repository, () => this.#notice());
  }

  #notice(): void {
    this.#burst = {first: this.#burst?.first ?? Date.now(), last: Date.now()};
    this.#wake();
  }

  async #outlastBurst(): Promise<void> {
    if (!this.#burst) await new Promise<void>((resolve) => (this.#wake = resolve));
    const left = (): number =>
      Math.min(this.#burst!.last + SETTLE_MS, this.#burst!.first + LONGEST_BURST_MS) - Date.now();
    while (left() > 0) await pause(left());
    this.#burst = undefined;
  }

  #sayIfNew(topic: 'state' | 'limits', lines: string[]): void {
    const [first, ...more] = lines;
    if (first && this.#lastSaid.get(topic) !== lines.join()) say(first, ...more);
    this.#lastSaid.set(topic, lines.join());
  }

  async #endRun(): Promise<void> {
    const run = this.#run;
    this.#run = undefined;
    run?.cancel();
    await run?.ended;
  }

  async #idle(reason: string): Promise<void> {
    await this.#endRun();
    [this.#checked, this.#wasInterrupted] = [{}, false];
    this.#sayIfNew('state', [reason]);
  }

  /** True if a run has started, which then owns the snapshot's folder. */
  async #check(work: WorkSnapshot): Promise<boolean> {
    const {at, tree, untracked} = work;
    const head = resolveRef('HEAD', at);
    const isNewSave = tree !== this.#checked.tree;
    // A run also checks the work without its untracked files, and `git add` has changed which those are.
    const isSame = head === this.#checked.head && (untracked === 0 || untracked === this.#checked.untracked);
    if (!isNewSave && isSame && !this.#wasInterrupted) return false;
    const changed = splitRecords(askGit(['diff', '--cached', '--name-only', '-z', '--no-relative'], at) ?? '');
    // Also asked of a clean work tree, since that is how a stranger's changes are seen to be gone.
    const objection = backgroundRunBlocker(this.project.repository, at);
    if (changed.length === 0 || objection) {
      await this.#idle(changed.length > 0 ? `paused: ${objection}.` : 'nothing has changed since the last commit.');
      return false;
    }

    await this.#endRun();
    this.#sayIfNew('state', []);
    say(`checking ${listSome(changed)}`);
    [this.#checked, this.#wasInterrupted] = [{tree, head, untracked}, false];
    // Only a save is reason enough to end another background run.
    const run = (this.#run = startSavedRun(this.project, work, isNewSave));
    void run.ended.then((wasEnded) => {
      work.remove();
      // A hook has needed the private copy.
      if (wasEnded && this.#run === run) this.#retry();
    });
    return true;
  }

  #retry(): void {
    this.#wasInterrupted = true;
    this.#notice();
  }

  async #look(): Promise<void> {
    const {repository} = this.project;
    const index = path.join(repository.gitDir, 'index');
    await outlastIndexLock(index);
    // Git is writing the work tree, or `commit -a` is waiting for our run.
    if (fs.existsSync(`${index}.lock`)) return this.#sayIfNew('state', ['waiting for Git, which holds index.lock.']);

    const scratch = fs.mkdtempSync(path.join(this.#scratch, 'save-'));
    const work = await snapshotWork(repository, scratch).catch(async (error: unknown) => {
      if (this.#isStopped || !this.#events.isFollowing) throw error;
      // Such as a file that cannot be read, or that was replaced while Git read it.
      await this.#idle(`paused: ${explain(error)}`);
    });
    if (work) {
      await this.#events.follow(work);
      this.#sayIfNew('limits', work.leftOut.length > 0 ? leftOutNotice(work.leftOut) : []);
    }
    if (!work) removePath(scratch);
    else if (this.#isStopped || !(await this.#check(work))) work.remove();
  }

  stop(): void {
    this.#isStopped = true;
    this.#notice();
  }

  async run(): Promise<void> {
    const {gitDir} = this.project.repository;
    try {
      for (; !this.#isStopped; await this.#outlastBurst()) {
        if (!fs.existsSync(gitDir)) throw new Problem(`${gitDir} is gone, so there is nothing left to watch.`);
        if ((await this.#events.takeNews()) || this.#wasInterrupted) await this.#look();
      }
    } catch (error) {
      // Ctrl-C reaches our Git calls too.
      if (!this.#isStopped) throw error;
    } finally {
      this.#events.close();
      await this.#endRun();
    }
  }
}

export async function watchWork(frontEnd: FrontEnd): Promise<boolean> {
  const project = requireRepository(requestOf(frontEnd));
  const tasks = installedPreCommit(project).steps.flatMap((config) => config.tasks);
  const others = namesOf(tasks.filter((task) => !isCacheable(task)));
  say(
    `watching. After each save it runs ${listSome(namesOf(tasks.filter(isCacheable)), 8)}. Ctrl-C ends it.`,
    ...(others.length > 0 ? [`Not cached, and so left to the commit: ${listSome(others, 8)}.`] : []),
  );
  const watch = new Watch(project);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => watch.stop());
  await watch.run();
  return true;
}
