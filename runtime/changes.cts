// Which files a commit, push or merge changes.
import git = require('./git.cjs');
import gitHooks = require('./git-hooks.cjs');
import runningHook = require('./running-hook.cjs');
import type {Change, GitOptions, RunningHook} from './types.cjs';

/** From, then to. Without a start, everything in the end is new. */
type Range = [string | undefined, string];

/** These flags keep the user's diff settings out of the answer. */
const PLAIN_DIFF = ['-z', '--name-status', '--no-renames', '--no-ext-diff', '--ignore-submodules=none'];

function parse(output: string): Change[] {
  const fields = git.split(output);
  return Array.from({length: fields.length / 2}, (_, at) => ({
    path: fields[2 * at + 1]!,
    deleted: fields[2 * at] === 'D',
  }));
}

function commitOf(revision: string | undefined, at: GitOptions): string | undefined {
  if (revision === undefined || git.isZero(revision)) return undefined;
  return git.ask(['rev-parse', '--quiet', '--verify', `${revision}^{commit}`], at);
}

async function staged(at: GitOptions, pathspecs: string[], all: boolean): Promise<Change[]> {
  const base = all ? [git.emptyTree(at)] : [];
  return parse(await git.start(['diff', '--cached', '--no-relative', ...PLAIN_DIFF, ...base, '--', ...pathspecs], at));
}

/** A new branch starts where it leaves the commits that the other side has. */
function pushRange(oldId: string, tip: string, known: string[], at: GitOptions): Range {
  const old = commitOf(oldId, at);
  if (old) return [old, tip];
  const commits = git.run(['rev-list', '--boundary', tip, '--not', ...known], at);
  if (commits === '') return [tip, tip];
  const boundary = commits.match(/(?<=^-)\w+/gm);
  return [boundary ? git.ask(['merge-base', tip, ...boundary], at) : undefined, tip];
}

/** The distinct commits that a push sends, each with where its changes start. */
function pushed(hook: RunningHook): Map<string, Range[]> {
  const at = runningHook.gitFolder(hook);
  const isNamed = git
    .run(['remote'], at)
    .split('\n')
    .includes(hook.args[0] ?? '');
  const known = isNamed ? [`--remotes=${hook.args[0]}`] : ['--remotes'];
  const isTag = (fields: string[]): number => Number(fields.at(-2)!.startsWith('refs/tags/'));
  const tips = new Map<string, Range[]>();

  // A local ref may hold spaces, as in HEAD@{1 day ago}, so fields count from the end.
  for (const fields of runningHook.inputLines(hook).sort((one, other) => isTag(one) - isTag(other))) {
    const tip = commitOf(fields.at(-3), at);
    if (!tip) continue;
    // Pushing old tags must not test the whole history.
    const isOldTag =
      isTag(fields) && tips.size > 0 && !git.run(['rev-list', '-1', tip, '--not', ...known, ...tips.keys()], at);
    if (!isOldTag) tips.set(tip, [...(tips.get(tip) ?? []), pushRange(fields.at(-1)!, tip, known, at)]);
  }
  return tips;
}

function received(hook: RunningHook, at: GitOptions): Range[] {
  const [ref = '', oldId = '', newId = ''] = hook.args;
  const updates = hook.name === 'update' ? [[oldId, newId, ref]] : runningHook.inputLines(hook);
  // By post-receive the refs have moved, so their old values stand in for them.
  const known = [
    ...updates.map(([, , name]) => `--exclude=${name}`),
    '--glob=refs/*',
    ...updates.map(([old]) => old!).filter((old) => !git.isZero(old)),
  ];
  return updates.flatMap(([old, id]) => {
    const tip = commitOf(id, at);
    return tip ? [pushRange(old!, tip, known, at)] : [];
  });
}

function previousHead(hook: RunningHook): string | undefined {
  if (hook.name === 'post-checkout') return hook.args[0];
  if (hook.name === 'post-merge') return 'ORIG_HEAD';
  if (hook.name === 'post-rewrite') return runningHook.inputLines(hook).at(-1)?.[0];
  return 'HEAD^';
}

async function between(ranges: Range[], pathspecs: string[], at: GitOptions): Promise<Change[]> {
  const found = new Map<string, Change>();
  for (const [from, to] of ranges) {
    const diff = await git.start(
      ['diff-tree', '-r', ...PLAIN_DIFF, from ?? git.emptyTree(at), to, '--', ...pathspecs],
      at,
    );
    for (const change of parse(diff)) found.set(change.path, change);
  }
  return [...found.values()];
}

/** The changes that the hook is about and that match the pathspecs. */
async function of(hook: RunningHook, pathspecs: string[], ranges?: Range[]): Promise<Change[]> {
  const at = runningHook.gitFolder(hook);
  const {subject} = gitHooks.describe(hook.name);
  const isSquash = hook.name === 'post-merge' && hook.args[0] === '1';
  if (hook.all || subject === 'index' || isSquash) return staged(at, pathspecs, hook.all);
  if (subject === 'push') return between(ranges ?? [...pushed(hook).values()].flat(), pathspecs, at);
  if (subject === 'receive') return between(received(hook, at), pathspecs, at);
  if (subject === 'move' && commitOf('HEAD', at)) {
    return between([[commitOf(previousHead(hook), at), 'HEAD']], pathspecs, at);
  }
  return [];
}

export = {pushed, of};
