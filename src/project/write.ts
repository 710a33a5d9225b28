// Writes a plan: all of it, or none. A journal lets the next run undo what a killed one had begun.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {setImmediate as nextTurn} from 'node:timers/promises';
import {isInside, upwards} from '../../runtime/model/paths.js';
import {digestOf, readJson, realPath, removeIfEmpty, removePath, renamePatiently} from '../../runtime/system/files.js';
import {locateProject} from '../../runtime/system/git/git.js';
import type {FileChange} from '../core/draft.js';
import {explain, Problem} from '../core/problem.js';

/** `before` is the file in base64, and `after` a digest. Each is absent where there is no file. */
interface JournalEntry {
  name: string;
  before?: string;
  after?: string;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The name is fixed, so that the next run can find a draft that was left behind. */
const draftOf = (file: string): string => `${file}.githooks.tmp`;

/** In the Git directory if there is one, where `git add` cannot pick it up. */
function journalOf(root: string): string {
  const project = locateProject(root);
  if (!project) return path.join(root, '.githooks-unfinished');
  return path.join(project.repository.gitDir, `githooks-unfinished-${digestOf(project.prefix)}`);
}

const contentIfAny = (file: string): Buffer | undefined => (fs.existsSync(file) ? fs.readFileSync(file) : undefined);

/** A Gruntfile that is a link stays one, and a file keeps its mode. */
function replaceFile(link: string, content: Buffer | string): void {
  const file = realPath(link);
  fs.mkdirSync(path.dirname(file), {recursive: true});
  fs.writeFileSync(draftOf(file), content);
  if (fs.existsSync(file)) fs.chmodSync(draftOf(file), fs.statSync(file).mode);
  renamePatiently(draftOf(file), file);
}

function removeEmptyFolders(root: string, file: string): void {
  for (const folder of upwards(path.dirname(file)))
    if (folder !== root && isInside(root, folder)) removeIfEmpty(folder);
}

function put(root: string, name: string, content: Buffer | undefined): void {
  const file = path.join(root, name);
  if (content) return replaceFile(file, content);
  removePath(file);
  removeEmptyFolders(root, file);
}

/** A file that the user has edited since is left as it is. */
function undo(root: string, entries: JournalEntry[]): void {
  for (const {name, before, after} of entries.toReversed()) {
    const file = path.join(root, name);
    removePath(draftOf(realPath(file)));
    const now = contentIfAny(file);
    if ((now && digestOf(now)) === after)
      put(root, name, before === undefined ? undefined : Buffer.from(before, 'base64'));
    else removeEmptyFolders(root, file);
  }
}

/** Undoes a run that was killed while it wrote. True if there was one. */
export function undoUnfinished(root: string): boolean {
  const journal = journalOf(root);
  const entries = readJson<JournalEntry[]>(journal);
  const isUsable = Array.isArray(entries) && entries.every((entry) => typeof entry?.name === 'string');
  if (isUsable)
    undo(
      root,
      entries.filter(({name}) => isInside(root, path.join(root, name))),
    );
  for (const file of [journal, draftOf(journal)]) removePath(file);
  return isUsable;
}

function assertUnchanged(root: string, changes: FileChange[]): void {
  for (const {name, before} of changes) {
    const now = contentIfAny(path.join(root, name));
    if (now && before ? !now.equals(before) : now !== before)
      throw new Problem(`${name} changed while the questions were open.`, 'Run this again. Nothing was written.');
  }
}

/** Runs `work` to its end, and gives the signal that arrived meanwhile, if one did. */
async function holdingSignals(
  work: (signal: () => Promise<string | undefined>) => Promise<void>,
): Promise<string | undefined> {
  let received: string | undefined;
  const hold = (signal: string): void => void (received ??= signal);
  const signal = async (): Promise<string | undefined> => {
    // Node hands a signal over only between two turns of its loop.
    await nextTurn();
    await nextTurn();
    return received;
  };
  for (const name of STOP_SIGNALS) process.on(name, hold);
  try {
    await work(signal);
    return await signal();
  } finally {
    for (const name of STOP_SIGNALS) process.off(name, hold);
  }
}

export async function writeChanges(root: string, changes: FileChange[]): Promise<void> {
  if (changes.length === 0) return;
  assertUnchanged(root, changes);
  // New files go first: they are the likeliest to fail, and the user's files need them.
  const ordered = changes.toSorted((one, other) => Number(Boolean(one.before)) - Number(Boolean(other.before)));
  const entries = ordered.map(({name, before, after}) => ({
    name,
    before: before?.toString('base64'),
    after: after && digestOf(after),
  }));
  const journal = journalOf(root);

  const stoppedBy = await holdingSignals(async (signal) => {
    let current = journal;
    try {
      replaceFile(journal, JSON.stringify(entries));
      for (const {name, after} of ordered) put(root, (current = name), after);
    } catch (error) {
      undoUnfinished(root);
      throw new Problem(
        `could not write ${current}: ${explain(error)}`,
        'Make that path writable, and run this again. Nothing was changed.',
      );
    }
    if (await signal()) {
      undoUnfinished(root);
      process.stderr.write('githooks: cancelled. Nothing was changed.\n');
    }
    removePath(journal);
  });
  if (stoppedBy) process.exit(128 + os.constants.signals[stoppedBy as NodeJS.Signals]);
}
