// Keeps a checkout from becoming a way to run a stranger's code.
import fs from 'node:fs';
import path from 'node:path';
import {quoteRegExp} from '../model/quote.js';
import {askGit, runGit, type GitOptions, type Repository} from '../system/git/git.js';

/** Reflog entries for a commit that Git made here, and did not merely move to. */
const MADE_HERE = new RegExp(
  '^(commit( \\([\\w-]+\\))?|am|revert): |^cherry-pick: (?!fast-forward$)|' +
    '^(rebase|pull)(?:(?!: ).)* \\((pick|reword|edit|squash|fixup|merge|continue)\\): (?!fast-forward$)|' +
    '^(merge|pull)(?:(?!: ).)*: (Merge made by|In-index merge)',
);

/** `git history` logs only the new tip of each branch that it has rewritten. */
const REWRITTEN_HERE = /^(reword|fixup|split|drop): updating /;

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

/** The index may hold a stranger's files before HEAD does, or without HEAD ever moving. */
function stagedFrom(strangers: () => string[], at: GitOptions): string | undefined {
  const entryOf = (line: string): string => line.replace(/^(\S+ ){3}(\w+) \S+/, '$2');
  const staged = gitLines(['diff-index', '--cached', '--no-renames', '--diff-filter=AMT', 'HEAD'], at);
  if (staged.length === 0) return undefined;

  const entries = new Set(staged.map(entryOf));
  const input = strangers().join('\n') + '\n';
  let commit: string | undefined;
  for (const line of gitLines(['diff-tree', '--stdin', '-r', '-m', '--root', '--no-renames'], {...at, input})) {
    if (!line.startsWith(':')) commit = line;
    else if (entries.has(entryOf(line))) return commit;
  }
  return undefined;
}

function commitsMadeHere(at: GitOptions): Set<string> {
  const made = new Set<string>();
  const rewrittenTips = new Map<string, string>();
  // Each ref's entries come newest first.
  for (const line of gitLines(['log', '--walk-reflogs', '--all', '--no-show-signature', '--format=%H %gD %gs'], at)) {
    const [, id = '', ref = '', message = ''] = /^(\w+) (\S+)@\{.*?\} (.*)/.exec(line) ?? [];
    const tip = rewrittenTips.get(ref);
    if (tip) for (const commit of gitLines(['rev-list', tip, `^${id}`, '--'], at)) made.add(commit);
    rewrittenTips.set(ref, REWRITTEN_HERE.test(message) ? id : '');
    if (MADE_HERE.test(message)) made.add(id);
  }
  return made;
}

function idsInFile(gitDir: string, name: string): string[] {
  const file = path.join(gitDir, name);
  return (fs.existsSync(file) && fs.readFileSync(file, 'utf8').match(/(?<=^|^commit )[0-9a-f]{40,}/gm)) || [];
}

/** Says why the checked-out code must not run by itself, or nothing if it may. */
export function trustObjection({top, gitDir}: Repository, at: GitOptions = {cwd: top}): string | undefined {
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
  const stranger =
    strangersIn(['HEAD', ...incoming, ...['MERGE_HEAD', 'SQUASH_MSG'].flatMap((name) => idsInFile(gitDir, name))])[0] ??
    stagedFrom(() => strangersIn(idsInFile(gitDir, 'FETCH_HEAD'), '--exclude=refs/stash', '--glob=refs/*'), at);
  if (!stranger) return undefined;
  return `commit ${stranger.slice(0, 10)} was not made here and is on no branch of ${trusted.join(' or ') || 'origin or upstream'}`;
}

/** While one of these files exists, the index or the work tree holds changes that the user has not made their own yet. */
const UNFINISHED = {
  'a rebase': ['rebase-merge', 'rebase-apply'],
  'a merge, pick or revert': ['MERGE_HEAD', 'CHERRY_PICK_HEAD', 'REVERT_HEAD', 'MERGE_MSG', 'SQUASH_MSG'],
};

/** Says why nothing may be checked that the user has not asked for. `at` names the index that would be. */
export function backgroundRunBlocker(repository: Repository, at?: GitOptions): string | undefined {
  const exists = (name: string): boolean => fs.existsSync(path.join(repository.gitDir, name));
  const operation = Object.entries(UNFINISHED).find(([, names]) => names.some(exists));
  return operation ? `${operation[0]} is under way` : trustObjection(repository, at);
}
