// Keeps a checkout from becoming a way to run a stranger's code.
import fs from 'node:fs';
import path from 'node:path';
import {quoteRegExp} from '../model/quote.js';
import {askGit, resolveRef, runGit, type GitOptions, type Repository} from '../system/git/git.js';
import {findUntrustedFile} from './untrusted-content.js';

/** Reflog entries for a commit that Git made here, and did not merely move to. */
const MADE_HERE = new RegExp(
  '^(commit( \\([\\w-]+\\))?|am|revert): |^cherry-pick: (?!fast-forward$)|' +
    '^(rebase|pull)(?:(?!: ).)* \\((pick|reword|edit|squash|fixup|merge|continue)\\): (?!fast-forward$)|' +
    '^(merge|pull)(?:(?!: ).)*: (Merge made by|In-index merge)',
);

/** `git history` and `git replay` log only the new tip of each branch that they have rewritten. */
const REWRITTEN_HERE = /^(?:(?:reword|fixup|split|drop): updating |replay --(?:advance|revert) |replay --onto (\w+))/;

function gitLines(args: string[], at: GitOptions): string[] {
  return (askGit(args, at) ?? '').split('\n').filter(Boolean);
}

/** The tips of a remote's own branches, without refs that are only fetched to look like them. */
function branchTips(remote: string, at: GitOptions): string[] {
  const prefix = `refs/remotes/${remote}/`;
  const others = gitLines(['config', '--get-all', `remote.${remote}.fetch`], at)
    .map((refspec) => refspec.replace(/^\+/, '').split(':'))
    .filter(([source, destination]) => destination && /^refs\/(?!heads\/)/.test(source!))
    .map(([, destination]) => destination!)
    .concat(['pr', 'pull', 'merge-requests'].map((folder) => `${prefix}${folder}/*`))
    .map((pattern) => new RegExp(`^${pattern.split('*').map(quoteRegExp).join('.*')}$`));
  return gitLines(['for-each-ref', '--format=%(objectname) %(refname)', prefix], at)
    .map((line) => line.split(' '))
    .filter(([, ref]) => !others.some((other) => other.test(ref!)))
    .map(([id]) => id!);
}

function commitsMadeHere(at: GitOptions): Set<string> {
  const made = new Set<string>();
  /** For each ref: the tip that its last entry names, and the commit that was replayed onto. */
  const rewritten = new Map<string, string[] | null>();
  // Each ref's entries come newest first.
  for (const line of gitLines(['log', '--walk-reflogs', '--all', '--no-show-signature', '--format=%H %gD %gs'], at)) {
    const [, id = '', ref = '', message = ''] = /^(\w+) (\S+)@\{.*?\} (.*)/.exec(line) ?? [];
    const range = rewritten.get(ref);
    if (range) for (const commit of gitLines(['rev-list', ...range, `^${id}`, '--'], at)) made.add(commit);
    const found = REWRITTEN_HERE.exec(message);
    rewritten.set(ref, found && [id, ...(found[1] ? [`^${found[1]}`] : [])]);
    if (MADE_HERE.test(message)) made.add(id);
  }
  return made;
}

/** These few stay files under reftable too, since each may name several commits. */
function idsInFile(gitDir: string, name: string): string[] {
  const file = path.join(gitDir, name);
  return (fs.existsSync(file) && fs.readFileSync(file, 'utf8').match(/(?<=^|^commit )[0-9a-f]{40,}/gm)) || [];
}

/** Says why the checked-out code must not run by itself, or nothing if it may. */
export function trustObjection(repository: Repository, at: GitOptions = {cwd: repository.top}): string | undefined {
  const {gitDir} = repository;
  const remotes = gitLines(['remote'], at);
  if (remotes.length === 0) return undefined;
  const trusted = remotes.filter((name) => remotes.length === 1 || name === 'origin' || name === 'upstream');

  const tips = trusted.flatMap((remote) => branchTips(remote, at));
  let own: Set<string> | undefined;
  const strangersIn = (heads: string[], ...flags: string[]): string[] => {
    const input = [...heads, ...tips.map((tip) => `^${tip}`)].join('\n') + '\n';
    const commits = runGit(['rev-list', '--ignore-missing', ...flags, '--stdin'], {...at, input});
    return commits.split('\n').filter((id) => id && !(own ??= commitsMadeHere(at)).has(id));
  };

  // While it merges, Git names the incoming commits only in the environment.
  const incoming = Object.keys(process.env).flatMap((name) => /^GITHEAD_(\w+)$/.exec(name)?.[1] ?? []);
  const merged = [...incoming, ...['MERGE_HEAD', 'SQUASH_MSG'].flatMap((name) => idsInFile(gitDir, name))];
  const all = strangersIn(
    ['HEAD', ...merged, ...idsInFile(gitDir, 'FETCH_HEAD')],
    '--exclude=refs/stash',
    '--glob=refs/*',
  );
  // The files may hold a stranger's changes before HEAD does, or without HEAD ever moving.
  const file = findUntrustedFile(repository, all, at);
  const inHistory = all.length > 0 ? strangersIn(['HEAD', ...merged])[0] : undefined;
  const stranger = inHistory ?? file?.commit;
  if (!stranger) return undefined;
  const objection = `commit ${stranger.slice(0, 10)} was not made here and is on no branch of ${trusted.join(' or ') || 'origin or upstream'}`;
  return inHistory ? objection : `${objection}, and ${file!.name} has changes from it`;
}

/** Says why nothing may be checked that the user has not asked for. `at` names the index that would be. */
export function backgroundRunBlocker(
  repository: Repository,
  at: GitOptions = {cwd: repository.top},
): string | undefined {
  // This comes first, so that what an unfinished merge has brought in is remembered.
  const objection = trustObjection(repository, at);
  const exists = (name: string): boolean => fs.existsSync(path.join(repository.gitDir, name));
  if (['rebase-merge', 'rebase-apply'].some(exists)) return 'a rebase is under way';
  const isMerging =
    ['MERGE_HEAD', 'MERGE_MSG', 'SQUASH_MSG'].some(exists) ||
    ['CHERRY_PICK_HEAD', 'REVERT_HEAD'].some((ref) => resolveRef(ref, at));
  return isMerging ? 'a merge, pick or revert is under way' : objection;
}
