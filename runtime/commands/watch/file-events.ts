// Tells when the work in hand may have changed, from the system's file events.
import fs from 'node:fs';
import path from 'node:path';
import {Problem} from '../../model/problem.js';
import {ownCommand} from '../../model/wording.js';
import {inspect, isDenied} from '../../system/files.js';
import {cleanEnv, joinRecords, splitRecords, startGit, type Repository} from '../../system/git/git.js';
import type {WorkSnapshot} from '../../system/git/snapshot.js';
import {gitName} from '../../system/platform.js';

/** Elsewhere, the system watches a whole tree for the price of one folder. */
const WATCHES_EACH_FOLDER = process.platform !== 'darwin' && process.platform !== 'win32';
/** The files in the Git directory that move HEAD or the index, or begin and end a merge or rebase. */
const GIT_STATE = /^(index|tables\.list|\w*HEAD|\w+_MSG|rebase-\w+)(\.lock)?$/;
const MOST_UNTRACKED_FOLDERS = 1000;
const MOST_IGNORED_NAMES = 10_000;

function watchLimitProblem(code: string): Problem {
  const [setting, value] = code === 'ENOSPC' ? ['max_user_watches', 1_048_576] : ['max_user_instances', 1024];
  return new Problem(
    `the system's limit on file watches is reached. This project needs one for each folder.`,
    `Close other programs that watch files, or raise it: sudo sysctl fs.inotify.${setting}=${value}`,
    `To check without watching: ${ownCommand('run', 'pre-commit')} --changed`,
  );
}

/** Names are relative to the top of the work tree, whose own is ".". */
export class FileEvents {
  /** Those on Git's own folders are filed under absolute paths, which no event in the work tree can name. */
  readonly #watchers = new Map<string, fs.FSWatcher>();
  #folders = new Set<string>();
  /** A log that a server keeps writing must not keep us busy. */
  readonly #ignored = new Set<string>();
  #touched = new Set<string>();
  #needsLook = true;

  constructor(
    readonly repository: Repository,
    readonly onEvent: () => void,
  ) {
    const {gitDir, commonDir} = repository;
    const ofRefs = [gitDir, commonDir].map((folder) => path.join(folder, 'reftable'));
    for (const folder of new Set([gitDir, ...ofRefs])) {
      this.#open(folder, folder, {}, (_, name) => GIT_STATE.test(name ?? 'HEAD') && this.#askForLook());
    }
  }

  get isFollowing(): boolean {
    return this.#folders.size > 0;
  }

  #onFile(kind: string, name: string): void {
    // A watch follows the folder, and not its name.
    if (kind === 'rename' && this.#watchers.has(name)) this.#close((folder) => `${folder}/`.startsWith(`${name}/`));
    if (name === '.git' || this.#ignored.has(name) || !this.#folders.has(path.posix.dirname(name))) return;
    this.#touched.add(name);
    this.onEvent();
  }

  #askForLook(): void {
    this.#needsLook = true;
    this.onEvent();
  }

  #open(key: string, folder: string, options: fs.WatchOptions, listener: fs.WatchListener<string>): void {
    try {
      const watcher = fs.watch(folder, {...options, encoding: 'utf8'}, listener);
      this.#watchers.set(
        key,
        watcher.on('error', () => this.#close((other) => other === key)),
      );
    } catch (error) {
      const {code = ''} = error as NodeJS.ErrnoException;
      if (code === 'ENOSPC' || code === 'EMFILE') throw watchLimitProblem(code);
      if (code !== 'ENOENT' && code !== 'ENOTDIR' && !isDenied(error)) throw error;
    }
  }

  #close(isMeant: (folder: string) => boolean): void {
    for (const [folder, watcher] of this.#watchers) {
      if (!isMeant(folder)) continue;
      watcher.close();
      this.#watchers.delete(folder);
    }
  }

  async #withoutIgnored(names: string[]): Promise<string[]> {
    if (names.length === 0) return [];
    const at = {cwd: this.repository.top, env: cleanEnv(), input: joinRecords(names.map((name) => `./${name}`))};
    // Git refuses a name below what has just become a link or a submodule. Such a name counts as changed.
    const answer = await startGit(['check-ignore', '-z', '--stdin'], at, true).catch(() => '');
    for (const name of splitRecords(answer)) this.#ignored.add(name.slice('./'.length));
    return names.filter((name) => !this.#ignored.has(name));
  }

  #foldersIn(folder: string): string[] {
    try {
      const entries = fs.readdirSync(path.join(this.repository.top, folder), {withFileTypes: true});
      if (entries.some(({name}) => name === '.git')) return [];
      return entries.filter((entry) => entry.isDirectory()).map(({name}) => `${folder}/${gitName(name)}`);
    } catch {
      return [];
    }
  }

  /** The folders that hold nothing for Git yet, where the next file may appear. */
  async #emptyFolders({at, leftOut}: WorkSnapshot): Promise<string[]> {
    const untracked = await startGit(['ls-files', '-z', '--others', '--directory', '--exclude-standard'], at);
    const roots = splitRecords(untracked).filter((name) => name.endsWith('/') && !leftOut.includes(name));
    const found: string[] = [];
    let level = roots.map((name) => name.slice(0, -1));
    while (level.length > 0 && found.length < MOST_UNTRACKED_FOLDERS) {
      found.push(...level.slice(0, MOST_UNTRACKED_FOLDERS));
      level = await this.#withoutIgnored(level.flatMap((folder) => this.#foldersIn(folder)));
    }
    return found;
  }

  /** Watches the folders that this work has. What was saved in a new one before then is reported as an event. */
  async follow(work: WorkSnapshot): Promise<void> {
    const {top} = this.repository;
    const listing = startGit(['ls-tree', '-r', '-d', '-z', '--name-only', work.tree], work.at);
    const [tracked, empty] = await Promise.all([listing, this.#emptyFolders(work)]);
    const before = this.#folders;
    this.#folders = new Set(['.', ...splitRecords(tracked), ...empty]);
    this.#close((folder) => !path.isAbsolute(folder) && !this.#folders.has(folder));

    const count = this.#watchers.size;
    for (const folder of WATCHES_EACH_FOLDER ? this.#folders : ['.']) {
      const place = path.join(top, folder);
      if (this.#watchers.has(folder) || !inspect(place)?.isDirectory()) continue;
      this.#open(folder, place, {recursive: !WATCHES_EACH_FOLDER}, (kind, name) =>
        this.#onFile(kind, path.posix.join(folder, gitName(name ?? '*').replaceAll(path.sep, '/'))),
      );
    }
    if (this.#watchers.size > count || [...this.#folders].some((folder) => !before.has(folder))) this.#askForLook();
  }

  /** False if only ignored files have changed since the last call. */
  async takeNews(): Promise<boolean> {
    const [names, needsLook] = [[...this.#touched], this.#needsLook];
    [this.#touched, this.#needsLook] = [new Set(), false];
    const mayIgnoreOthers = needsLook || names.some((name) => path.posix.basename(name) === '.gitignore');
    if (mayIgnoreOthers || this.#ignored.size > MOST_IGNORED_NAMES) this.#ignored.clear();
    return needsLook || (await this.#withoutIgnored(names)).length > 0;
  }

  close(): void {
    this.#close(() => true);
  }
}
