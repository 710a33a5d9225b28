// A mirror is an ignored folder of the user's as a real folder in the copy. Packages are hard-linked, and
// generated files are copied. It is updated folder by folder, and only where a time shows a change.
import path from 'node:path';
import {relativePath} from '../../model/paths.js';
import {say} from '../../system/console.js';
import {inspect, makeFolder, removePath, signatureOf} from '../../system/files.js';
import {RUN} from '../../system/processes/runs.js';
import type {Copy} from '../checkout/location.js';
import {
  hasChangedSince,
  MirrorStore,
  type CopiedFiles,
  type MirrorRecord,
  type FolderTimes,
  type TimesByFolder,
} from './mirror-record.js';
import {checkedOutFileOf, installSignatureOf, originalSignature, type MirrorSource} from './mirror-rules.js';
import {differencesIn, LARGEST_MIRROR, MirrorTooLarge, MirrorUpdate} from './mirror-update.js';

export interface Mirror {
  source: MirrorSource;
  /** Changes whenever the user's side has changed the mirror. */
  version: string;
  /** The user's side had changed since the last run. */
  sourceChanged: boolean;
  /** What a task had changed in it was undone. */
  taskEditsReverted: boolean;
  /** It is too large to copy. Packages are then links to the user's, and a generated folder is left out. */
  isTooLarge: boolean;
  /** Where its links lead out of the copy. */
  exits: string[];
  /** The paths that tasks have changed, as far as the folders near the top show. */
  findChanged(): string[];
  /** Looks at the other folders too. If any has changed, the next run mends it. */
  isStaleFarDown(): boolean;
}

const FIRST_PROGRESS_MS = 1000;
const PROGRESS_MS = 3000;

function staleAmong({original, folder}: MirrorSource, witnesses: TimesByFolder): string[] {
  const isStale = ([name, times]: [string, FolderTimes]): boolean =>
    hasChangedSince(`${original}/${name}`, times[0]) || hasChangedSince(`${folder}/${name}`, times[1]);
  return [...witnesses].filter(isStale).map(([name]) => name);
}

function staleCopies(source: MirrorSource, files: CopiedFiles): string[] {
  const isStale = (name: string): boolean =>
    originalSignature(source, checkedOutFileOf(source, name) ?? `${source.original}/${name}`) !== files.get(name)![0] ||
    hasChangedSince(`${source.folder}/${name}`, files.get(name)![1]);
  return [...files.keys()].filter(isStale);
}

function progressOf({top, original}: MirrorSource): (entries: number) => void {
  let due = Date.now() + FIRST_PROGRESS_MS;
  return (entries) => {
    if (Date.now() < due) return;
    due = Date.now() + PROGRESS_MS;
    say(
      `bringing ${relativePath(top, original)} into the private copy: ${entries.toLocaleString('en')} entries so far.`,
    );
  };
}

function emptyRecord(origin: string, isTooLarge = false): MirrorRecord {
  return {origin, version: RUN, installs: '', isTooLarge, exits: {}, near: new Map(), files: new Map()};
}

type Updated = Pick<Mirror, 'sourceChanged' | 'taskEditsReverted'> & {record: MirrorRecord};

async function bringUpToDate(source: MirrorSource, store: MirrorStore, record: MirrorRecord): Promise<Updated> {
  const installs = installSignatureOf(source);
  const isFirst = record.near.size === 0;
  const isInstalled = installs !== record.installs;
  const isDoubted = isInstalled || !store.isUndisturbed || process.env.GITHOOKS_CACHE === '0';
  const staleFiles = staleCopies(source, record.files);
  const stale = isFirst ? ['.'] : [...staleAmong(source, record.near), ...staleFiles.map(path.posix.dirname)];
  if (stale.length === 0 && !isDoubted) return {record, sourceChanged: false, taskEditsReverted: false};

  const far = isFirst ? new Map<string, FolderTimes>() : store.readFar();
  const update = new MirrorUpdate(source, record, new Map([...record.near, ...far]));
  const onProgress = progressOf(source);
  store.forget();
  if (!inspect(source.folder)?.isDirectory()) removePath(source.folder);
  makeFolder(source.folder);
  await update.run([...stale, ...update.newlyPatched], onProgress);
  // One change that we can see makes others likely.
  if (isDoubted || update.sourceChanged || update.taskEditsReverted) {
    const unvisited = new Map([...far].filter(([name, witness]) => update.folders.get(name) === witness));
    await update.run(staleAmong(source, unvisited), onProgress);
  }

  for (const name of staleFiles) if (!inspect(`${source.folder}/${name}`)?.isFile()) record.files.delete(name);
  for (const name in record.exits)
    if (!inspect(`${source.folder}/${name}`)?.isSymbolicLink()) delete record.exits[name];
  const sourceChanged = update.sourceChanged || isInstalled;
  const updated = {...record, installs, version: sourceChanged ? RUN : record.version};
  return {record: store.write(updated, update.folders), sourceChanged, taskEditsReverted: update.taskEditsReverted};
}

/** A generated folder that is too large is not measured again until its own entries change. */
function leaveOut({original, folder}: MirrorSource, store: MirrorStore, origin: string): Updated {
  removePath(folder);
  const record = store.write({...emptyRecord(origin, true), version: '', installs: signatureOf(original)}, new Map());
  return {record, sourceChanged: false, taskEditsReverted: false};
}

async function updateOrGiveUp(source: MirrorSource, store: MirrorStore, origin: string): Promise<Updated> {
  const known = store.read(origin);
  const isLeftOut = known?.isTooLarge && source.kind === 'generated';
  if (isLeftOut && known.installs === signatureOf(source.original)) return leaveOut(source, store, origin);
  try {
    return await bringUpToDate(source, store, (!isLeftOut && known) || emptyRecord(origin));
  } catch (error) {
    if (!(error instanceof MirrorTooLarge)) throw error;
  }
  if (source.kind === 'generated') return leaveOut(source, store, origin);
  say(
    `${source.original} cannot be hard-linked into the private copy, and is over ${LARGEST_MIRROR.packages.megabytes} MB. Tasks get symlinks to its packages, which some tools reject.`,
    "To mend that, set XDG_CACHE_HOME to a folder on the project's file system.",
  );
  removePath(source.folder);
  return bringUpToDate(source, store, emptyRecord(origin, true));
}

/** `rules` are the options that decide where its links lead. */
export async function updateMirror(source: MirrorSource, copy: Copy, rules: string): Promise<Mirror> {
  const store = new MirrorStore(copy, source.folder);
  const {record, sourceChanged, taskEditsReverted} = await updateOrGiveUp(
    source,
    store,
    JSON.stringify([source.kind, source.original, rules]),
  );
  const changedAmong = (witnesses: TimesByFolder | CopiedFiles): string[] =>
    [...witnesses]
      .filter(([name, times]) => hasChangedSince(`${source.folder}/${name}`, times[1]))
      .map(([name]) => name);
  return {
    ...{source, sourceChanged, taskEditsReverted, version: record.version, isTooLarge: record.isTooLarge},
    exits: Object.values(record.exits),
    findChanged: () =>
      [
        ...changedAmong(record.near).flatMap((folder) => differencesIn(source, folder, record.files)),
        ...changedAmong(record.files),
      ].map((name) => path.join(source.folder, name)),
    isStaleFarDown() {
      const isStale = staleAmong(source, store.readFar()).some(
        (folder) => differencesIn(source, folder, record.files).length > 0,
      );
      if (isStale) store.distrust();
      return isStale;
    },
  };
}
