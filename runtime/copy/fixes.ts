// What happens when tasks rewrite staged files.
import fs from 'node:fs';
import path from 'node:path';
import type {RunningHook} from '../event/running-hook.js';
import {seenFrom} from '../model/paths.js';
import {listSome, Problem} from '../model/problem.js';
import {quoteForPeople} from '../model/quote.js';
import {say} from '../system/console.js';
import {digestOf, duplicateFile, inspect, removePath, signatureOf} from '../system/files.js';
import {joinRecords, runGit, splitRecords, WITHOUT_HOOKS, type GitOptions, type Repository} from '../system/git.js';
import {committedIndex, EXACT_FLAGS, gitInCopy} from './checkout.js';
import type {Copy} from './location.js';
import {mergeIntoWorkingFile} from './merge.js';

/** Only pre-commit makes Git read the index again. Under --all, a rewrite is the finding. */
function mayStage(hook: RunningHook): boolean {
  return hook.step.fix && hook.name === 'pre-commit' && !hook.all;
}

/** Returns a function that lists the regular files written since this call. */
export function watchFiles(top: string, names: string[]): () => string[] {
  const before = names.map((name) => signatureOf(path.join(top, name)));
  return () =>
    names.filter((name, at) => {
      const file = path.join(top, name);
      return signatureOf(file) !== before[at] && inspect(file)?.isFile();
    });
}

/** Each path's "mode id", from an index. */
function entriesOf(at: GitOptions): Map<string, string> {
  return new Map(
    splitRecords(runGit(['ls-files', '--stage', '-z'], at)).map((entry) => {
      const tab = entry.indexOf('\t');
      return [entry.slice(tab + 1), entry.slice(0, tab - 2)];
    }),
  );
}

/** Stores the files as Git would, and returns the entries of those that now differ. */
function storeBlobs(names: string[], at: GitOptions): Map<string, string> {
  const before = entriesOf(at);
  const regular = names.filter((name) => before.get(name)?.startsWith('100'));
  const quoted = regular.map(
    (name) => `"${name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}"\n`,
  );
  const ids = runGit([...WITHOUT_HOOKS, 'hash-object', '-w', '--stdin-paths'], {...at, input: quoted.join('')}).split(
    '\n',
  );
  const after = regular.map((name, position): [string, string] => [
    name,
    `${before.get(name)!.slice(0, 6)} ${ids[position]}`,
  ]);
  return new Map(after.filter(([name, entry]) => entry !== before.get(name)));
}

function stageInto(index: string, entries: Map<string, string>, {top, gitDir}: Repository): void {
  // Git would take the index's lock, and a kill would leave it behind. A draft has its own.
  const draft = path.join(gitDir, 'githooks-index');
  removePath(`${draft}.lock`);
  const before = signatureOf(index);
  duplicateFile(index, draft);

  const at = {cwd: top, env: {...process.env, GIT_INDEX_FILE: draft}};
  const update = (flag: string[], records: string[]): void => {
    if (records.length > 0)
      runGit([...WITHOUT_HOOKS, 'update-index', '-z', ...flag], {...at, input: joinRecords(records)});
  };
  const tagged = splitRecords(runGit(['ls-files', '-v', '-z'], at)).filter((line) => entries.has(line.slice(2)));
  const taggedAs = (tag: RegExp): string[] => tagged.filter((line) => tag.test(line)).map((line) => line.slice(2));
  update(
    ['--index-info'],
    [...entries].map(([name, entry]) => `${entry}\t${name}`),
  );
  update(['--skip-worktree', '--stdin'], taggedAs(/^s/i));
  update(['--assume-unchanged', '--stdin'], taggedAs(/^[a-z]/));

  if (signatureOf(index) !== before) throw new Problem('the index changed while fixes were staged.', 'Commit again.');
  fs.renameSync(draft, index);
}

function stageFixes(entries: Map<string, string>, repository: Repository): void {
  const index = committedIndex(repository);
  stageInto(index, entries, repository);
  // Under `commit PATH`, the index that Git will keep afterwards is a second file.
  const kept = path.join(repository.gitDir, 'index.lock');
  if (path.basename(index).startsWith('next-index-') && fs.existsSync(kept)) stageInto(kept, entries, repository);
  say(`staged what the tasks rewrote in ${listSome([...entries.keys()])}.`);
}

function refuseRewrites(hook: RunningHook, names: string[], partlyStaged: boolean): false {
  const prefix = process.env.GIT_PREFIX ?? '';
  const words = names.map((name) => quoteForPeople(seenFrom(prefix, name)));
  const add = `git add ${partlyStaged ? '-p ' : ''}${words.length > 20 ? '-u' : `${words.some((word) => /^'?-/.test(word)) ? '-- ' : ''}${words.join(' ')}`}`;
  say(
    `${hook.name} refused: tasks rewrote ${listSome(names)}.`,
    `Review the changes, then stage them: ${add}`,
    ...(hook.step.fix || hook.name !== 'pre-commit'
      ? []
      : ['To have them staged for you, set `fix: true` on the hook.']),
  );
  return false;
}

/** Hands the rewrites in the copy to the user, and returns the hook's verdict. */
export function handBackFromCopy(hook: RunningHook, copy: Copy, written: string[], passed: boolean): boolean {
  if (written.length === 0) return passed;
  const {repository} = hook;
  const at = gitInCopy(repository, copy);
  const entries = storeBlobs(written, at);
  if (entries.size === 0) return passed;

  const originals = path.join(copy.scratch, 'originals');
  runGit([...EXACT_FLAGS, 'checkout-index', '--force', `--prefix=${originals}/`, '-z', '--stdin'], {
    ...at,
    input: joinRecords([...entries.keys()]),
  });
  const rewritten: string[] = [];
  const overlapping: string[] = [];
  let partlyStaged = false;
  for (const name of entries.keys()) {
    const before = fs.readFileSync(path.join(originals, name));
    const after = fs.readFileSync(path.join(copy.top, name));
    // Under a lossy filter, a file saved unchanged can still give another blob.
    if (before.equals(after)) {
      entries.delete(name);
    } else if (mergeIntoWorkingFile(repository, name, before, after, copy.scratch)) {
      rewritten.push(name);
      partlyStaged ||= !fs.readFileSync(path.join(repository.top, name)).equals(after);
    } else {
      overlapping.push(name);
    }
  }
  if (entries.size === 0) return passed;

  const staging = passed && mayStage(hook);
  if (staging) stageFixes(entries, repository);
  else if (rewritten.length > 0 && passed) refuseRewrites(hook, rewritten, partlyStaged);
  else if (rewritten.length > 0)
    say(`what the tasks rewrote in ${listSome(rewritten)} is in your work tree, unstaged.`);
  if (overlapping.length > 0) {
    say(
      `${passed && !staging ? `${hook.name} refused: ` : ''}the rewrite of ${listSome(overlapping)} overlaps your unstaged edit, so your working file is left as it is.`,
      staging
        ? 'The commit has the rewrite. `git diff` shows how your file differs.'
        : 'Run the task yourself, then stage what belongs in the commit.',
    );
  }
  return staging;
}

/** Rewrites of files outside the commit stay in the copy. Whoever expects otherwise is told. */
export function mentionDropped(hook: RunningHook, copy: Copy, committed: string[]): void {
  const modified = runGit([...EXACT_FLAGS, 'ls-files', '--modified', '-z'], gitInCopy(hook.repository, copy));
  const known = new Set(committed);
  const dropped = splitRecords(modified).filter((name) => !known.has(name));
  if (dropped.length === 0) return;
  say(
    `tasks also changed ${listSome(dropped)}, which this commit does not touch. Those changes were not kept.`,
    'For tasks that must write to your work tree, set `isolate: false`.',
  );
}

/** With `isolate: false`. Returns the function that gives the verdict once tasks have run. */
export function watchWorkTree(hook: RunningHook, committed: string[]): (passed: boolean) => boolean {
  const at = {cwd: hook.repository.top};
  const written = watchFiles(at.cwd, committed);
  const edited = new Set(splitRecords(runGit(['ls-files', '--modified', '-z'], at)));
  const contentOf = (name: string): string =>
    inspect(path.join(at.cwd, name))?.isFile() ? digestOf(fs.readFileSync(path.join(at.cwd, name))) : '';
  const editedBefore = new Map(committed.filter((name) => edited.has(name)).map((name) => [name, contentOf(name)]));

  return (passed) => {
    const names = passed
      ? written().filter((name) => !editedBefore.has(name) || editedBefore.get(name) !== contentOf(name))
      : [];
    const entries = names.length > 0 ? storeBlobs(names, at) : new Map<string, string>();
    if (entries.size === 0) return passed;
    // In a partly staged file, the rewrite cannot be told from the unstaged edit.
    const partlyStaged = [...entries.keys()].some((name) => edited.has(name));
    if (partlyStaged || !mayStage(hook)) return refuseRewrites(hook, [...entries.keys()], partlyStaged);
    stageFixes(entries, hook.repository);
    return true;
  };
}
