// Remembers that a task passed on some content, and gives the same result for it again.
import fs from 'node:fs';
import path from 'node:path';
import type {Workspace} from '../workspace/workspace.js';
import type {RunningHook} from '../event/running-hook.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {keysToRecall, keyToRemember, type PassFacts} from './key.js';
import {digestOf, inspect} from '../system/files.js';
import {contextOf, watchReading} from '../run/launch/context.js';
import {forgetPass, LARGEST_PASS_BYTES, loadPass, savePass, type Pass} from './store.js';

/** The memory of one run of a task, on what the copy held when that run began. */
export class PassMemory {
  #wasContextRead = (): boolean => true;

  private constructor(
    readonly hook: RunningHook,
    readonly workspace: Workspace,
    readonly facts: PassFacts,
  ) {}

  /** Undefined for a task without `cache`, or outside the copy. */
  static async open(hook: RunningHook, workspace: Workspace, run: TaskRun): Promise<PassMemory | undefined> {
    if (!run.task.cache || run.task.interactive || !workspace.describeContent) return undefined;
    const {prefix, step, args, stdin} = hook;
    return new PassMemory(hook, workspace, {
      ...(await workspace.describeContent()),
      ...{run, prefix, args, stdin},
      gruntCall: [step.command, step.args],
      skipped: hook.skips.map(({name}) => name),
      nodeVersion: process.version,
      offeredFiles: contextOf(hook, workspace, run),
    });
  }

  /**
   * Finds a pass, and makes its rewrites again. `isFollowed` says that a later task may need what this one
   * builds, and `isSeen` that the pass's output will now be shown.
   */
  async recall(isFollowed: boolean, isSeen: boolean): Promise<Pass | undefined> {
    if (process.env.GITHOOKS_CACHE === '0') return undefined;
    for (const key of keysToRecall(this.facts).map(digestOf)) {
      const pass = loadPass(this.hook, key);
      if (!pass || (pass.builds && isFollowed)) continue;
      if (pass.unseenOutput && isSeen) savePass(this.hook, key, {...pass, unseenOutput: undefined});
      this.#replay(pass);
      return pass;
    }
    return undefined;
  }

  #replay({rewrites}: Pass): void {
    // As for a task, the workspace must learn that its content is about to change.
    if (Object.keys(rewrites).length > 0) this.workspace.watch();
    for (const [name, content] of Object.entries(rewrites)) {
      fs.writeFileSync(path.join(this.workspace.top, name), Buffer.from(content, 'base64'));
    }
  }

  /** Call it just before the task starts. */
  watch(contextFile: string): void {
    this.#wasContextRead = watchReading(contextFile);
  }

  /** The new content of each file. Undefined if writing those would not repeat all that the task did. */
  #readRewrites(rewrote: string[]): Pass['rewrites'] | undefined {
    const {top, changed} = this.workspace;
    const isChanged = new Set(changed);
    const sizes = rewrote.map((name) => {
      const stats = isChanged.has(name) ? inspect(path.join(top, name)) : undefined;
      return stats?.isFile() ? stats.size : Infinity;
    });
    if (sizes.reduce((sum, size) => sum + size, 0) > LARGEST_PASS_BYTES) return undefined;
    return Object.fromEntries(rewrote.map((name) => [name, fs.readFileSync(path.join(top, name), 'base64')]));
  }

  async remember(rewrote: string[], unseenOutput?: string): Promise<void> {
    const rewrites = rewrote.length > 0 && !this.facts.run.task.fix ? undefined : this.#readRewrites(rewrote);
    if (!rewrites || !this.workspace.isIntact?.()) return;
    const builds = (await this.workspace.describeLeftovers?.()) !== this.facts.leftovers;
    savePass(this.hook, digestOf(keyToRemember(this.facts, this.#wasContextRead())), {rewrites, builds, unseenOutput});
  }

  /** After a failure, which under GITHOOKS_CACHE=0 may contradict a pass. */
  forget(): void {
    for (const key of keysToRecall(this.facts)) forgetPass(this.hook, digestOf(key));
  }
}
