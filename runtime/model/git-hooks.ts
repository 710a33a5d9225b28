// Git's hooks. Prompts, validation and the docs all come from this table.

export type Subject = 'index' | 'push' | 'receive' | 'move' | 'none';

export interface GitHook {
  when: string;
  /** Argument names. One that ends in "file" is a path. */
  args: string[];
  stdin?: string;
  refuses: boolean;
  side: 'client' | 'server' | 'both';
  /** What the hook's `files` are about. */
  subject: Subject;
  /** Tasks run in the private copy. */
  isolated?: boolean;
  /** A checkout or merge can fire it, so the work tree may hold a stranger's code. */
  guarded?: boolean;
  /** Offered first in the prompts. */
  common?: boolean;
  /** The command that a refusal suggests repeating. */
  command?: string;
}

const client = {refuses: true, side: 'client', subject: 'none', args: []} satisfies Partial<GitHook>;
const committing = {...client, subject: 'index', command: 'git commit'} satisfies Partial<GitHook>;
const afterMove = {...client, refuses: false, subject: 'move', guarded: true} as const;
const server = {...client, side: 'server', subject: 'receive'} satisfies Partial<GitHook>;

export const HOOKS: Record<string, GitHook> = {
  'pre-commit': {...committing, when: 'before a commit is made', isolated: true, common: true},
  'prepare-commit-msg': {
    ...committing,
    when: 'before the message editor opens',
    args: ['message file', 'source', 'commit'],
    guarded: true,
    common: true,
  },
  'commit-msg': {
    ...committing,
    when: 'once the message is written',
    args: ['message file'],
    guarded: true,
    common: true,
  },
  'pre-push': {
    ...client,
    when: 'before a push',
    args: ['remote', 'URL'],
    stdin: 'local ref, local id, remote ref, remote id',
    subject: 'push',
    isolated: true,
    common: true,
    command: 'git push',
  },
  'post-merge': {...afterMove, when: 'after a pull or merge', args: ['squash flag'], common: true},
  'post-checkout': {
    ...afterMove,
    when: 'after a switch or checkout',
    args: ['old id', 'new id', 'branch flag'],
    common: true,
  },
  'post-commit': {...afterMove, when: 'after a commit'},
  'post-rewrite': {...afterMove, when: 'after a rebase or amend', args: ['command'], stdin: 'old id, new id'},
  'pre-merge-commit': {
    ...committing,
    when: 'before a merge commit is made',
    isolated: true,
    guarded: true,
    command: 'git merge',
  },
  'pre-rebase': {...client, when: 'before a rebase', args: ['upstream', 'branch'], command: 'git rebase'},
  'applypatch-msg': {...client, when: "on a patch's message in git am", args: ['message file'], command: 'git am'},
  'pre-applypatch': {...committing, when: 'before git am commits a patch', isolated: true, command: 'git am'},
  'post-applypatch': {...afterMove, when: 'after git am commits a patch'},
  'sendemail-validate': {
    ...client,
    when: 'before git send-email sends a patch',
    args: ['patch file', 'header file'],
    command: 'git send-email',
  },
  'post-index-change': {
    ...afterMove,
    when: 'after the index is written',
    args: ['work tree flag', 'skip-worktree flag'],
    subject: 'none',
  },
  'pre-auto-gc': {...client, when: 'before automatic garbage collection', side: 'both', guarded: true},
  'reference-transaction': {
    ...client,
    when: 'whenever refs change',
    args: ['state'],
    stdin: 'old id, new id, ref',
    side: 'both',
    guarded: true,
  },
  'p4-pre-submit': {...client, when: 'before git p4 submit'},
  'p4-prepare-changelist': {...client, when: 'before the changelist editor opens', args: ['message file']},
  'p4-changelist': {...client, when: 'once the changelist is written', args: ['message file']},
  'p4-post-changelist': {...client, when: 'after git p4 submit', refuses: false},
  'pre-receive': {...server, when: 'on the server, before a push is accepted', stdin: 'old id, new id, ref'},
  update: {...server, when: 'on the server, before each ref is updated', args: ['ref', 'old id', 'new id']},
  'post-receive': {...server, when: 'on the server, after a push', stdin: 'old id, new id, ref', refuses: false},
  'post-update': {
    ...server,
    when: 'on the server, after refs are updated',
    args: ['refs'],
    subject: 'none',
    refuses: false,
  },
};

/** Hooks where a task runner would do harm, with the reason. */
export const UNUSABLE: Record<string, string> = {
  'push-to-checkout': "it replaces Git's own update of the work tree",
  'proc-receive': 'it must speak the pkt-line protocol with Git',
  'fsmonitor-watchman': 'Git reads its output as the list of changed files',
};

/** A pull can end in any of these. */
export const UPDATE_HOOKS = ['post-merge', 'post-checkout', 'post-rewrite', 'post-commit', 'post-applypatch'];

/** The hooks that one Git command fires. */
const FIRED_TOGETHER = [
  ['pre-commit', 'prepare-commit-msg', 'commit-msg', 'post-commit'],
  ['applypatch-msg', 'pre-applypatch'],
  ['pre-merge-commit', 'post-merge'],
  ['pre-push'],
  ['pre-rebase'],
  ['post-checkout'],
];

/** Of those, only the first that is installed prints the notices that hold for all. */
export function isFirstOfCommand(hook: string, installed: string[]): boolean {
  return FIRED_TOGETHER.some((group) => group.find((name) => installed.includes(name)) === hook);
}

export function isKnownHook(name: string): boolean {
  return Object.hasOwn(HOOKS, name);
}

/** A hook that Git may add some day gets its input and may refuse. */
export function describeHook(name: string): GitHook {
  return (isKnownHook(name) && HOOKS[name]) || {...client, when: 'unknown', stdin: 'any', side: 'both'};
}

/** Its verdict is about the index, as a commit will hold it. */
export function judgesIndex(name: string): boolean {
  const {isolated = false, subject} = describeHook(name);
  return isolated && subject === 'index';
}

export function canRefuse(name: string, args: string[]): boolean {
  const isTooLate = name === 'reference-transaction' && !args[0]?.startsWith('prepar');
  return describeHook(name).refuses && !isTooLate;
}

export function whyUnusable(name: string): string | undefined {
  return Object.hasOwn(UNUSABLE, name) ? UNUSABLE[name] : undefined;
}

export function isZeroId(id: string): boolean {
  return /^0+$/.test(id);
}
