// The built-in checks, and the settings that their templates read.
import {extendedRegExp} from '../globs/grep-pattern.js';
import {Problem} from '../problem.js';
import {isTextList, type Options} from '../values.js';

export interface Check {
  summary: string;
  /** The first is its natural hook. */
  hooks: [string, ...string[]];
}

const ON_COMMIT: Check['hooks'] = ['pre-commit', 'pre-merge-commit', 'pre-applypatch'];
const ON_SERVER = ['pre-receive', 'update'];

export const CHECKS: Record<string, Check> = {
  whitespace: {summary: 'refuses trailing spaces and other whitespace errors', hooks: ON_COMMIT},
  'ascii-names': {summary: 'refuses new file names that are not ASCII', hooks: ON_COMMIT},
  'conflict-markers': {summary: 'refuses leftover conflict markers', hooks: ON_COMMIT},
  'large-files': {
    summary: 'refuses new files over a size limit',
    hooks: [...ON_COMMIT, 'pre-push', ...ON_SERVER],
  },
  'private-keys': {summary: 'refuses private keys', hooks: [...ON_COMMIT, 'pre-push', ...ON_SERVER]},
  'case-conflicts': {summary: 'refuses names that differ only in letter case', hooks: ON_COMMIT},
  'final-newline': {summary: 'refuses text files that do not end in a newline', hooks: ON_COMMIT},
  message: {
    summary: 'refuses a subject that is not a Conventional Commit',
    hooks: ['commit-msg', 'applypatch-msg', 'pre-push', ...ON_SERVER],
  },
  'issue-number': {summary: "adds the branch's issue to the message", hooks: ['prepare-commit-msg', 'commit-msg']},
  'no-wip': {summary: 'refuses WIP, fixup! and squash! commits', hooks: ['pre-push', 'pre-commit', ...ON_SERVER]},
  'protected-branch': {
    summary: 'refuses changes to main and master',
    hooks: ['pre-push', 'pre-commit', 'pre-merge-commit', ...ON_SERVER],
  },
  'published-rebase': {summary: 'refuses to rewrite commits that are on a remote', hooks: ['pre-rebase']},
  'fast-forward': {
    summary: 'refuses forced updates and deletions of branches',
    hooks: ['pre-receive', 'update', 'pre-push'],
  },
  permissions: {summary: "refuses refs and paths outside the pusher's access list", hooks: ['pre-receive', 'update']},
};

/** Each setting, and the checks that read it. */
export const CHECK_SETTINGS: Record<string, string[]> = {
  maxFileSize: ['large-files'],
  messagePattern: ['message'],
  issuePattern: ['issue-number'],
  branches: ['protected-branch', 'fast-forward'],
  accessList: ['permissions'],
};

export function builtInCheck(name: string): Check | undefined {
  return Object.hasOwn(CHECKS, name) ? CHECKS[name] : undefined;
}

export function assertCheckFits(name: string, hook: string): void {
  const hooks = builtInCheck(name)?.hooks;
  if (hooks && !hooks.includes(hook)) {
    throw new Problem(`the check "${name}" cannot work on ${hook}.`, `Put it on ${hooks.join(' or ')}.`);
  }
}

function bytesOf(size: unknown): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/i.exec(String(size).trim()) ?? [];
  if (amount === undefined)
    throw new Problem(
      `maxFileSize is "${String(size)}", which is not a size.`,
      "Give bytes, or text such as '500 kB' or '5 MB'.",
    );
  return Math.floor(Number(amount) * 1024 ** (unit ? 'kmg'.indexOf(unit.toLowerCase()) + 1 : 0));
}

function patternOf(option: string, value: unknown): Options | undefined {
  if (value === undefined) return undefined;
  return {
    source: extendedRegExp(option, value, option === 'issuePattern'),
    ignoreCase: value instanceof RegExp && value.ignoreCase,
  };
}

function branchNamesOf(value: unknown): string[] | undefined {
  if (value === undefined) return undefined;
  const names = typeof value === 'string' ? value.split(/[\s,]+/).filter(Boolean) : value;
  if (!isTextList(names) || names.length === 0) {
    throw new Problem('branches is not a list of names.', "Give one such as ['main', 'release/*'].");
  }
  return names.map((name) => name.replace(/^refs\/heads\//, ''));
}

/** The variable `settings` of a check's template. */
export function checkSettingsOf(options: Options): Options {
  const {maxFileSize = '5 MB', messagePattern, issuePattern, branches, accessList = 'githooks-permissions'} = options;
  return {
    maxFileSize: bytesOf(maxFileSize),
    messagePattern: patternOf('messagePattern', messagePattern),
    issuePattern: patternOf('issuePattern', issuePattern),
    branches: branchNamesOf(branches),
    accessList,
  };
}

/**
 * Git aborts a commit whose message is left empty, so `issue-number` writes nothing before an editor opens.
 * It finishes on commit-msg, where this adds it. It goes first, so that checks of the message see the issue.
 */
export function withFollowUpChecks<Bound extends {hook: string; checks: string[]}>(bindings: Bound[]): Bound[] {
  const find = (name: string): Bound | undefined =>
    bindings.find(({hook, checks}) => hook === name && checks.includes('issue-number'));
  const first = find('prepare-commit-msg');
  if (!first || find('commit-msg')) return bindings;
  const checkAlone = {
    hook: 'commit-msg',
    checks: ['issue-number'],
    tasks: [],
    words: [],
    templates: [],
    command: undefined,
    own: {},
  };
  return [{...first, ...checkAlone}, ...bindings];
}
