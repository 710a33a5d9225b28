// Remembers that a task passed on some content, and repeats its effects in place of a run.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import type {TaskRun} from '../model/tasks/outcome.js';
import {namesOf} from '../model/values.js';
import {debug} from '../system/console.js';
import {digestOf} from '../system/files.js';
import {isRegularEntry, isSameEntry} from '../system/git/entries.js';
import type {Effects} from '../workspace/effects/effects.js';
import {writeContent} from '../workspace/effects/file-versions.js';
import {describeIndex, type PrivateCopy} from '../workspace/workspace.js';
import {keysToRecall, keyToRemember, type PassFacts} from './key.js';
import {forgetPass, LARGEST_PASS_BYTES, loadPass, savePass, type Pass} from './store.js';

/** Undefined if writing files would not repeat these effects. */
function writesOf({top}: PrivateCopy, {written, staged, undone}: Effects): Pass['writes'] | undefined {
  if (staged.length + undone.length > 0 || !written.every(({old, now}) => isRegularEntry(old) && isRegularEntry(now)))
    return undefined;
  const files = written.map(({name}) => ({name, stats: fs.statSync(path.join(top, name))}));
  if (files.reduce((sum, {stats}) => sum + stats.size, 0) > LARGEST_PASS_BYTES) return undefined;
  return files.map(({name, stats}) => ({
    name,
    permissions: stats.mode & 0o777,
    content: fs.readFileSync(path.join(top, name), 'base64'),
  }));
}

/** How a run went, besides its effects. */
export interface RunNotes extends Pick<Pass, 'unseenOutput' | 'skippedWithin' | 'report'> {
  mayHaveReadContext: boolean;
}

/** A report from the copy of the base was made without what earlier tasks have built, so it is kept apart. */
type CacheNamespace = 'pass' | 'report' | 'report of a base';

/** The memory of one run of a task, on what the copy holds now. */
export class TaskCache {
  readonly #facts: PassFacts;

  /** `offeredFiles` is what the task will be told of the changed files. With `baseTree`, it is about that tree instead. */
  constructor(
    readonly hook: RunningHook,
    readonly workspace: PrivateCopy,
    run: TaskRun,
    offeredFiles: unknown,
    readonly baseTree?: string,
  ) {
    const {prefix, config, args, stdin} = hook;
    this.#facts = {
      ...workspace.describeContent(),
      ...(baseTree && {tree: baseTree, index: describeIndex(baseTree, [])}),
      ...{run, prefix, args, stdin, offeredFiles},
      gruntCall: [config.command, config.args],
      skipped: namesOf(hook.skips),
      nodeVersion: process.version,
    };
  }

  #keysOn(namespaces: CacheNamespace[]): string[] {
    return namespaces.flatMap((namespace) => keysToRecall(this.#facts).map((key) => digestOf(namespace + key)));
  }

  #explain(line: string): undefined {
    debug(`${this.#facts.run.label}: ${line}.`);
  }

  /** `isFollowed` says that a later task may need what this one builds, and `isSeen` that its output will be shown. */
  find({isFollowed, isSeen}: {isFollowed: boolean; isSeen: boolean}): Pass | undefined {
    if (process.env.GITHOOKS_CACHE === '0') return this.#explain('no pass was taken, since GITHOOKS_CACHE=0');
    const {run, tree, untracked} = this.#facts;
    const namespaces: CacheNamespace[] = run.task.onlyNew ? ['pass', 'report'] : ['pass'];
    let reason = `there is none for this task and its files on tree ${tree}, with packages and ignored files ${untracked}`;
    for (const key of this.#keysOn(this.baseTree ? [...namespaces, 'report of a base'] : namespaces)) {
      const pass = loadPass(this.hook, key);
      if (pass?.builds) reason = 'it writes untracked files, which a later task may need';
      if (!pass || (pass.builds && isFollowed)) continue;
      if (pass.unseenOutput && isSeen) savePass(this.hook, key, {...pass, unseenOutput: undefined});
      return pass;
    }
    return this.#explain(`no pass was taken, since ${reason}`);
  }

  replay({writes}: Pass): void {
    for (const {name, permissions, content} of writes) {
      const bytes = Buffer.from(content, 'base64');
      writeContent(path.join(this.workspace.top, name), {isLink: false, permissions, bytes});
    }
  }

  /** `ranIn` is the copy of the base, for a run there. A report is kept only if it is about the tree in its key. */
  remember(effects: Effects, {mayHaveReadContext, ...notes}: RunNotes, ranIn = this.workspace): void {
    const isAltered = effects.written.some(({old, now}) => !isSameEntry(old, now));
    const writes = notes.report && isAltered ? undefined : writesOf(ranIn, effects);
    if (!writes) return this.#explain('its result is not remembered, since writing files would not repeat what it did');
    const ofJudged = notes.report ? 'report' : 'pass';
    const namespace: CacheNamespace = this.baseTree ? 'report of a base' : ofJudged;
    const key = keyToRemember(this.#facts, mayHaveReadContext || ranIn.mayHaveUsedGit());
    const builds = effects.untracked !== undefined || ranIn.holdsTaggedBuild();
    savePass(this.hook, digestOf(namespace + key), {...notes, writes, builds});
  }

  /** After a failure, which under GITHOOKS_CACHE=0 may contradict what is remembered. */
  forget(): void {
    for (const key of this.#keysOn(['pass', 'report'])) forgetPass(this.hook, key);
  }
}
