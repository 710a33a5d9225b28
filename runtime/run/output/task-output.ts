// One task's output: passed on as it comes, or held in a file until the task has ended.
import fs from 'node:fs';
import {createRelay, replayFile, writeFully, type Relay} from './relay.js';
import {clearProgress} from './progress.js';

/** Grunt's advice after a failure. It is of no use in a hook, which takes no such flag. */
const USE_FORCE = 'Use --force to continue.';
const REMEMBERED_BYTES = 64 * 1024;
const LARGEST_READ_BYTES = 64 * 1024 * 1024;

export class TaskOutput {
  #recent: Buffer[] = [];
  #recentSize = 0;
  #spool?: number;
  #size = 0;
  /** Where each process's output ends. */
  readonly #exits: {end: number; status: number | null}[] = [];

  /** `paths` are the top of the copy and of the user's tree. With `spoolFile`, output is held there. */
  constructor(
    readonly paths: [from: string, to: string],
    readonly spoolFile?: string,
  ) {}

  get isHeld(): boolean {
    return this.spoolFile !== undefined;
  }

  /** The end of the output, in which advice looks for the cause of a failure. */
  get last(): string {
    return Buffer.concat(this.#recent).toString();
  }

  #take(descriptor: number, bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.#recent.push(bytes);
    this.#size += bytes.length;
    this.#recentSize += bytes.length;
    while (this.#recentSize - this.#recent[0]!.length >= REMEMBERED_BYTES)
      this.#recentSize -= this.#recent.shift()!.length;
    writeFully(this.spoolFile === undefined ? descriptor : (this.#spool ??= fs.openSync(this.spoolFile, 'w')), bytes);
  }

  /** For one of a process's streams. Paths in the copy become the user's own. */
  relayFor(descriptor: number): Relay {
    const second = createRelay((bytes) => this.#take(descriptor, bytes), USE_FORCE, '');
    const first = createRelay(second.write, ...this.paths);
    return {write: first.write, end: () => [first, second].forEach((relay) => relay.end())};
  }

  /** All that is held, if it is small enough to have stayed in memory. */
  whole(): string | undefined {
    return this.#recentSize < REMEMBERED_BYTES ? this.last : undefined;
  }

  noteExit(status: number | null): void {
    this.#exits.push({end: this.#size, status});
  }

  /** What each process printed, and its status. Undefined unless all of that is held. */
  byProcess(): {text: string; status: number | null}[] | undefined {
    if (!this.spoolFile || this.#size > LARGEST_READ_BYTES) return undefined;
    const bytes = this.#size > 0 ? fs.readFileSync(this.spoolFile) : Buffer.alloc(0);
    if (bytes.length !== this.#size) return undefined;
    return this.#exits.map(({end, status}, at) => ({
      text: bytes.toString('utf8', this.#exits[at - 1]?.end, end),
      status,
    }));
  }

  /** Prints what is held, or else drops it. */
  release(isShown: boolean): void {
    if (this.#spool === undefined) return;
    fs.closeSync(this.#spool);
    this.#spool = undefined;
    if (!isShown) return;
    clearProgress();
    replayFile(this.spoolFile!, 1);
    if (this.#recent.at(-1)!.at(-1) !== 0x0a) writeFully(1, Buffer.from('\n'));
  }
}
