// Makes up what Git would pass to a hook that is run by hand.
import {isMessageHook, type RunRequest} from '../../model/config/run-request.js';
import {judgesIndex} from '../../model/git-hooks.js';
import {Problem} from '../../model/problem.js';
import {quoteForPeople} from '../../model/quote.js';
import {askGit, emptyTree, runGit, splitRecords, type GitOptions} from '../../system/git/git.js';

/** One firing of the hook. */
export interface MadeUpCall {
  args: string[];
  stdin: string;
  /** For a message hook, whose argument is a file that holds this. */
  message?: string;
  from?: string;
  to?: string;
  /** The commit that the message is from, where there are several. */
  commit?: {id: string; subject: string};
}

const isShallow = (at: GitOptions): boolean => askGit(['rev-parse', '--is-shallow-repository'], at) === 'true';
const FETCH_HISTORY =
  'This clone is shallow. Fetch its history: git fetch --unshallow (in GitHub Actions, give the checkout `fetch-depth: 0`)';

function commitNamed(flag: string, name: string, at: GitOptions): string {
  const id = name.startsWith('-') ? undefined : askGit(['rev-parse', '--quiet', '--verify', `${name}^{commit}`], at);
  if (id) return id;
  const [remote = 'origin', ...branch] = name.includes('/') ? name.split('/') : ['origin', name];
  const refspec = quoteForPeople(`${branch.join('/')}:refs/remotes/${remote}/${branch.join('/')}`);
  const fetch = `If it is a branch that was not fetched: git fetch ${quoteForPeople(remote)} ${refspec}`;
  throw new Problem(`${flag}=${name} names no commit in this clone.`, ...(isShallow(at) ? [FETCH_HISTORY] : []), fetch);
}

function endsOf({from = '', to = 'HEAD'}: RunRequest, at: GitOptions): {base: string; tip: string} {
  const tip = commitNamed('--to', to, at);
  const base = askGit(['merge-base', commitNamed('--from', from, at), tip], at);
  if (base) return {base, tip};
  throw new Problem(
    `${from} and ${to} have no merge base in this clone.`,
    isShallow(at) ? FETCH_HISTORY : 'Name a commit of the same history, or check every file with --all.',
  );
}

/** What Git would pass if HEAD had just gone from `base` to `tip`. */
function inputFor(hook: string, base: string, tip: string, at: GitOptions): Pick<MadeUpCall, 'args' | 'stdin'> {
  const ref = askGit(['symbolic-ref', 'HEAD'], at) ?? 'HEAD';
  switch (hook) {
    case 'pre-push':
      return {
        args: ['origin', askGit(['remote', 'get-url', 'origin'], at) ?? ''],
        stdin: `${ref} ${tip} ${ref} ${base}\n`,
      };
    case 'pre-rebase':
      return {args: [/[^0]/.test(base) ? base : tip], stdin: ''};
    case 'post-checkout':
      return {args: [base, tip, '1'], stdin: ''};
    case 'post-merge':
      return {args: ['0'], stdin: ''};
    case 'pre-receive':
    case 'post-receive':
      return {args: [], stdin: `${base} ${tip} ${ref}\n`};
    case 'update':
      return {args: [ref, base, tip], stdin: ''};
    default:
      return {args: [], stdin: ''};
  }
}

const LOG = ['log', '--no-show-signature', '--encoding=UTF-8'];

/** As if the last commit had just been made, pushed or checked out. */
function callForLastCommit({hook, args, all}: RunRequest, at: GitOptions): MadeUpCall {
  const tip = askGit(['rev-parse', '--verify', 'HEAD'], at) ?? '0'.repeat(40);
  const before = hook === 'pre-push' || hook === 'pre-rebase' ? '@{upstream}' : 'HEAD^';
  const base = askGit(['rev-parse', '--verify', before], at) ?? '0'.repeat(tip.length);
  const call = {...inputFor(hook, base, tip, at), from: all ? emptyTree(at) : undefined};
  if (args.length > 0) return {...call, args};
  return isMessageHook(hook) ? {...call, message: askGit([...LOG, '-1', '--format=%B'], at) ?? ''} : call;
}

function callsForMessages(base: string, tip: string, at: GitOptions): MadeUpCall[] {
  const records = runGit([...LOG, '--reverse', '-z', '--format=%H%n%P%n%s%n%B', `${base}..${tip}`, '--'], at);
  return splitRecords(records).map((record) => {
    const [id = '', parents = '', subject = '', ...lines] = record.split('\n');
    const from = parents.split(' ')[0] || emptyTree(at);
    return {args: [], stdin: '', message: lines.join('\n'), from, to: id, commit: {id, subject}};
  });
}

/** One call, but for a message hook one for each commit of the range. */
export function callsOf(request: RunRequest, at: GitOptions): MadeUpCall[] {
  if (request.from === undefined) return [callForLastCommit(request, at)];
  const {base, tip} = endsOf(request, at);
  // Two trees are enough for pre-commit. Other hooks read the commits in between, and would miss some.
  const isCutOff = !judgesIndex(request.hook) && askGit(['rev-list', '--max-parents=0', `${base}..${tip}`], at);
  if (isCutOff && isShallow(at)) throw new Problem(`some commits since ${request.from} are missing.`, FETCH_HISTORY);
  if (isMessageHook(request.hook)) return callsForMessages(base, tip, at);
  return base === tip ? [] : [{...inputFor(request.hook, base, tip, at), from: base, to: tip}];
}
