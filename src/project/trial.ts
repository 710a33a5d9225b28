// Runs each new task once on the untouched project, in the private copy.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {stripVTControlCharacters} from 'node:util';
import {matcherOf} from '../../runtime/model/globs/match.js';
import {skipFor} from '../../runtime/model/tasks/skip.js';
import type {TaskResult} from '../../runtime/run/report/results.js';
import {readJson, removePath} from '../../runtime/system/files.js';
import {
  askGit,
  cleanEnv,
  joinRecords,
  locateProject,
  splitRecords,
  WITHOUT_HOOKS,
  type GitOptions,
} from '../../runtime/system/git/git.js';
import {withScratchObjects} from '../../runtime/system/git/user-index.js';
import {IS_WINDOWS, killWindowsTree} from '../../runtime/system/platform.js';
import {removeIfKilled} from '../../runtime/system/processes/task-processes.js';
import {trialLabel, verdictText} from '../core/plan/trial-report.js';
import type {Snapshot} from '../core/setup/snapshot.js';
import {literalGlob} from '../core/tools/narrow.js';
import {COMMIT_SECONDS, judge, PUSH_SECONDS, type Candidate, type Result, type Verdict} from '../core/tools/trial.js';
import {startHookRun} from './installer.js';

const MOST_FILES = 200;
const AUTHOR = ['-c', 'user.name=generator-githooks', '-c', 'user.email=trial@invalid'];
const FORMATTED = /\.([cm]?[jt]sx?|vue|svelte|s?css|less|json|md|ya?ml)$/;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const CTRL_C = '\x03';

function spread(names: string[], most: number): string[] {
  const count = Math.min(most, names.length);
  return Array.from({length: count}, (_, at) => names[Math.floor(((at + 0.5) * names.length) / count)]!);
}

export class Trial {
  readonly #snapshot: Snapshot;
  readonly #written: string[];
  readonly #limit: number;
  #folder = '';
  /** Git on an index and objects of our own, since what was never staged must stay out of the repository. */
  #scratch?: GitOptions;
  #isOver = false;
  #skip = (): void => {};

  /** `written` are the files that the generator has changed. A task is stopped after `limit` seconds. */
  constructor(snapshot: Snapshot, written: string[], limit = PUSH_SECONDS) {
    this.#snapshot = snapshot;
    this.#written = written;
    this.#limit = limit;
  }

  async run(candidates: Candidate[], canMove: boolean): Promise<[Candidate, Verdict][]> {
    const verdicts: [Candidate, Verdict][] = [];
    this.#folder = fs.mkdtempSync(path.join(os.tmpdir(), 'githooks-trial-'));
    const dismissWatchdog = removeIfKilled([this.#folder]);
    const {root} = this.#snapshot;
    const at = {cwd: root, env: {...cleanEnv(), GIT_INDEX_FILE: path.join(this.#folder, 'index')}};
    this.#scratch = withScratchObjects(locateProject(root)!.repository, this.#folder, at);
    const stopListening = this.#listen();
    try {
      for (const candidate of candidates) {
        const label = trialLabel(candidate);
        process.stdout.write(label);
        if (candidate.whyNot) {
          process.stdout.write(`not tried, since ${candidate.whyNot}\n`);
          continue;
        }
        const result = await withClock(label, this.#try(candidate));
        const verdict = judge(candidate, result, canMove);
        process.stdout.write(`${verdictText(candidate, verdict, result)}\n`);
        verdicts.push([candidate, verdict]);
      }
      return verdicts;
    } finally {
      stopListening();
      removePath(this.#folder);
      dismissWatchdog();
    }
  }

  /** "s" skips one task, and Ctrl-C all that are left. Returns what ends the listening. */
  #listen(): () => void {
    const {stdin} = process;
    const end = (): void => {
      this.#isOver = true;
      this.#skip();
    };
    const onKey = (key: Buffer): void => {
      if (key.includes(CTRL_C)) end();
      else if (/s/i.test(String(key))) this.#skip();
    };
    for (const signal of STOP_SIGNALS) process.on(signal, end);
    if (hasKeys()) stdin.setRawMode(true).on('data', onKey).resume();
    return () => {
      for (const signal of STOP_SIGNALS) process.off(signal, end);
      if (hasKeys()) stdin.setRawMode(false).off('data', onKey).pause();
    };
  }

  async #try(candidate: Candidate): Promise<Result> {
    const result = await this.#runOn(candidate, MOST_FILES);
    const isSlow = result.status === 'stopped' || (result.status !== 'skipped' && result.seconds > COMMIT_SECONDS);
    if (!isSlow || !candidate.takesFiles) return result;
    // A commit has few files.
    const ofOne = await this.#runOn(candidate, 1);
    return result.status === 'stopped' || ofOne.status === 'skipped' ? ofOne : {...result, seconds: ofOne.seconds};
  }

  #git(args: string[], input?: string): string | undefined {
    return askGit([...WITHOUT_HOOKS, ...AUTHOR, '--literal-pathspecs', ...args], {...this.#scratch!, input});
  }

  /** A tool's config may be as new as the hooks. */
  #uncommitted(): string[] {
    const list = (...args: string[]): string[] =>
      splitRecords(askGit(['--no-optional-locks', ...args], {cwd: this.#snapshot.root, env: cleanEnv()}) ?? '');
    return [
      ...list('diff', '-z', '--name-only', '--relative', '--no-renames', 'HEAD', '--'),
      ...list('ls-files', '-z', '--others', '--exclude-standard', '--', '.', ':!*node_modules/*'),
    ];
  }

  #sampleFor({task, isFormatter}: Candidate, names: string[], most: number): string[] {
    const {prefix = ''} = this.#snapshot;
    const matchers = [task.files, task.cwd ? [`${task.cwd}/**`] : []].map((globs) => matcherOf(globs, prefix));
    const ours = new Set(this.#written.map((name) => prefix + name));
    const matching = names.filter((name) => matchers.every((matches) => matches(name)));
    const own = matching.filter((name) => !ours.has(name));
    const lists = [isFormatter ? own.filter((name) => FORMATTED.test(name)) : [], own, matching];
    return spread(lists.find((list) => list.length > 0) ?? [], most);
  }

  /**
   * Two commits that no branch has, both of the project as it is on disk. They differ only in the modes of some files.
   * So those count as changed, and `onlyNew` has to find each of their problems old. The user's index is not touched.
   */
  #commitsFor(candidate: Candidate, most: number): [from: string, to: string] | undefined {
    const hasHead = this.#git(['read-tree', 'HEAD']) !== undefined;
    const added = hasHead ? this.#uncommitted() : this.#snapshot.tracked;
    const names = [...added, ...this.#written].filter((name) => !name.endsWith('/'));
    this.#git(['update-index', '--add', '--remove', '--replace', '-z', '--stdin'], joinRecords(names));
    const tree = this.#git(['write-tree']);
    const entries = splitRecords(this.#git(['ls-files', '--stage', '--full-name', '-z']) ?? '');
    const plain = new Map(
      entries.filter((one) => one.startsWith('100644')).map((one) => [one.split(/\t(.*)/s)[1]!, one]),
    );
    const sample = this.#sampleFor(candidate, [...plain.keys()], most);
    this.#git(
      ['update-index', '-z', '--index-info'],
      joinRecords(sample.map((name) => plain.get(name)!.replace('644', '755'))),
    );

    const commit = (of: string | undefined, parent: string[]): string | undefined =>
      of && this.#git(['commit-tree', '--no-gpg-sign', '-m', 'chore: try the hooks', ...parent, of]);
    const from = commit(this.#git(['write-tree']), hasHead ? ['-p', 'HEAD'] : []);
    const to = from && commit(tree, ['-p', from]);
    return from && to ? [from, to] : undefined;
  }

  async #runOn(candidate: Candidate, most: number): Promise<Result> {
    const {hook, task, others} = candidate;
    const empty = {seconds: 0, files: [], oldProblems: 0, rewrites: 0, output: '', ownOutput: ''};
    const commits = this.#isOver ? undefined : this.#commitsFor(candidate, most);
    if (!commits) return {...empty, status: 'skipped'};
    const [report, log] = ['report.json', 'output'].map((name) => path.join(this.#folder, name)) as [string, string];
    removePath(report);
    const only = task.name.replace(/\s+/g, '-');
    const flags = [`--from=${commits[0]}`, `--to=${commits[1]}`, `--only=${only}`, `--report=${report}`];
    // --only=test would also start test:e2e.
    const skipped = others.filter((name) => skipFor(name, [{name: only}])).map((name) => name.replace(/\s+/g, '-'));
    const file = fs.openSync(log, 'w');
    const child = startHookRun(this.#snapshot.root, hook, flags, file, {
      GIT_OBJECT_DIRECTORY: this.#scratch!.env!.GIT_OBJECT_DIRECTORY!,
      GITHOOKS_CACHE: '0',
      GITHOOKS_SKIP: skipped.join(),
    });
    fs.closeSync(file);

    let ending: 'stopped' | 'skipped' | undefined;
    const stop = (reason: typeof ending): void => {
      ending ??= reason;
      if (IS_WINDOWS) killWindowsTree(child.pid!);
      else if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid!, 'SIGTERM');
    };
    this.#skip = () => stop('skipped');
    const timer = setTimeout(stop, this.#limit * 1000, 'stopped');
    await new Promise((resolve) => child.on('close', resolve));
    clearTimeout(timer);
    if (ending) return {...empty, status: ending, seconds: this.#limit};
    const runs = (readJson<{tasks: TaskResult[]}>(report)?.tasks ?? []).filter(({name}) => name === task.name);
    return resultOf(runs, stripVTControlCharacters(fs.readFileSync(log, 'utf8')), this.#foldersOf(candidate));
  }

  /** How many packages of the workspace the task has left to run in. */
  #foldersOf({task}: Candidate): number {
    const isExcluded = (folder: string): boolean => task.files.includes(`!${literalGlob(folder)}/**`);
    const matches = matcherOf([`${task.cwd}/package.json`], '');
    return this.#snapshot.members.filter(({folder}) => matches(`${folder}/package.json`) && !isExcluded(folder)).length;
  }
}

export const hasKeys = (): boolean => Boolean(process.stdin.isTTY && process.stdout.isTTY);

function resultOf(all: TaskResult[], output: string, folders: number): Result {
  const runs = all.filter(({status}) => status !== 'skipped');
  const failed = runs.find(({cause}) => cause && cause !== 'rewrote') ?? runs.find(({status}) => status === 'failed');
  const status = failed ? 'failed' : 'passed';
  return {
    status: runs.length > 0 ? status : 'unstarted',
    // A commit is seldom about more than one package.
    seconds: Math.max(0, ...runs.map(({seconds}) => seconds)),
    files: runs.flatMap(({files}) => files),
    oldProblems: runs.flatMap(({problems = []}) => problems).length,
    rewrites: new Set(runs.flatMap(({rewrote = []}) => rewrote)).size,
    cause: failed?.cause,
    failedIn: folders > 1 ? failed?.cwd : undefined,
    output,
    ownOutput: stripVTControlCharacters(failed?.output ?? ''),
  };
}

/** In a terminal, counts the seconds after the label until `work` is done. */
async function withClock<Value>(label: string, work: Promise<Value>): Promise<Value> {
  if (!process.stdout.isTTY || label.length + 8 > process.stdout.columns) return work;
  const show = (text: string): void => void process.stdout.write(`\r${label}${text}\x1b[K`);
  let seconds = 0;
  const timer = setInterval(() => show(`${++seconds} s`), 1000);
  return work.finally(() => {
    clearInterval(timer);
    show('');
  });
}
