// What is remembered of each update command and of the hooks, and the rules for when they are due.
import {pathspecsOf} from '../model/globs/globs.js';
import {isObject, isTextList} from '../model/values.js';
import type {Watch} from '../model/config/watch-list.js';
import type {Fingerprints} from './fingerprints.js';

/** One distinct command, with the pathspecs of each entry that names it. */
export interface Job {
  key: string;
  command: string;
  cwd: string;
  pathspecLists: string[][];
}

export interface CommandRecord {
  /** For each file, the contents that count as installed. */
  installed: Record<string, string[]>;
  /** The digest of the files when the user last heard that the command is due. */
  announced?: string;
  failed?: boolean;
  /** A program that the command lacks, and the digests of the files at which the user was told. */
  missing?: {program: string; told: string[]};
}

export interface SyncState {
  format: number;
  commands: Record<string, CommandRecord>;
  /** Conflicts are being resolved, so the next commit is not the user's change alone. */
  merging?: boolean;
}

export interface HooksRecord {
  pathspecs: string[];
  digest: string;
  announced?: string;
}

const isText = (value: unknown): value is string => typeof value === 'string';

function isCommandRecord(value: unknown): boolean {
  if (!isObject(value) || !isObject(value.installed)) return false;
  const {installed, missing = {program: '', told: []}} = value;
  return (
    Object.values(installed).every(isTextList) &&
    isObject(missing) &&
    isText(missing.program) &&
    isTextList(missing.told)
  );
}

export function isSyncState(value: unknown): value is SyncState {
  return isObject(value) && isObject(value.commands) && Object.values(value.commands).every(isCommandRecord);
}

export function isHooksRecord(value: unknown): value is HooksRecord {
  return isObject(value) && isTextList(value.pathspecs) && value.pathspecs.length > 0 && isText(value.digest);
}

export function isWatchList(value: unknown): value is Watch[] {
  const isWatch = (item: unknown): boolean =>
    isObject(item) && isTextList(item.files) && isText(item.command) && isText(item.cwd);
  return Array.isArray(value) && value.every(isWatch);
}

/** One job for each distinct command, in the file's order. */
export function jobsOf(watches: Watch[], prefix: string): Job[] {
  const jobs = new Map<string, Job>();
  for (const {files: patterns, command, cwd} of watches) {
    const key = JSON.stringify([cwd, command]);
    const job = jobs.get(key) ?? {key, command, cwd, pathspecLists: []};
    job.pathspecLists.push(pathspecsOf(patterns, prefix));
    jobs.set(key, job);
  }
  return [...jobs.values()];
}

/** A record that takes each of these states as installed. */
export function recordOf(...states: Fingerprints[]): CommandRecord {
  const installed: CommandRecord['installed'] = {};
  for (const [name, fingerprint] of states.flatMap(Object.entries<string>)) (installed[name] ??= []).push(fingerprint);
  return {installed};
}

/** A deleted file is no change: there is nothing to install from it. */
export function changedFiles(record: CommandRecord | undefined, now: Fingerprints): string[] {
  return Object.keys(now).filter((name) => !record?.installed[name]?.includes(now[name]!));
}

/**
 * The files for which a command must run now. A pull or switch (`isMove`) tries again what failed or
 * was only announced, and a commit does not.
 */
export function dueFiles(record: CommandRecord, now: Fingerprints, digest: string, isMove: boolean): string[] {
  const changed = changedFiles(record, now);
  if (!isMove) return record.announced === digest ? [] : changed;
  return changed.length === 0 && record.failed ? Object.keys(now).slice(0, 1) : changed;
}
