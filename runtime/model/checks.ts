// The built-in checks, and the settings that their templates read.
import {explain, Problem} from './problem.js';
import type {Options} from './values.js';

export interface Check {
  summary: string;
  /** The first is its natural hook. */
  hooks: [string, ...string[]];
}

const ON_SERVER = ['pre-receive', 'update'];

export const CHECKS: Record<string, Check> = {
  whitespace: {
    summary: 'refuses trailing spaces and other whitespace errors',
    hooks: ['pre-commit', 'pre-merge-commit', 'pre-applypatch'],
  },
  'ascii-names': {
    summary: 'refuses new file names that are not ASCII',
    hooks: ['pre-commit', 'pre-merge-commit', 'pre-applypatch'],
  },
  'conflict-markers': {
    summary: 'refuses leftover conflict markers',
    hooks: ['pre-commit', 'pre-merge-commit', 'pre-applypatch'],
  },
  'large-files': {
    summary: 'refuses new files over a size limit',
    hooks: ['pre-commit', 'pre-merge-commit', 'pre-applypatch', 'pre-push', ...ON_SERVER],
  },
  message: {
    summary: 'refuses a subject that is not a Conventional Commit',
    hooks: ['commit-msg', 'applypatch-msg', 'pre-push', ...ON_SERVER],
  },
  'issue-number': {summary: "adds the branch's issue to the message", hooks: ['prepare-commit-msg', 'commit-msg']},
  'no-wip': {summary: 'refuses WIP, fixup! and squash! commits', hooks: ['pre-push', ...ON_SERVER]},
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

export const CHECK_SETTINGS = ['maxFileSize', 'messagePattern', 'issuePattern', 'branches', 'accessList'];
const CLASSES: Record<string, string | undefined> = {d: '0-9', w: 'A-Za-z0-9_', s: '[:space:]'};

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

/** Checks match with `grep -E`, which lacks JavaScript's shorthands. */
function extendedRegExp(option: string, pattern: unknown): string {
  const source = pattern instanceof RegExp ? pattern.source : pattern;
  const refuse = (why: string): never => {
    throw new Problem(`${option} ${why}.`, 'Give a regular expression that `grep -E` understands.');
  };
  if (typeof source !== 'string' || source === '') return refuse('is not a pattern');
  try {
    new RegExp(source.replace(/\[:\w+:\]/g, 'a'));
  } catch (error) {
    refuse(`is not valid: ${explain(error)}`);
  }
  return source.replace(/\[\^?(?:\[:\w+:\]|\\.|[^\]\\])+\]|\\.|\(\?.?|[*+?}]\?/g, (token) => {
    if (token.startsWith('[')) return bracket(token);
    if (token.startsWith('(')) return token === '(?:' ? '(' : refuse('looks ahead or behind');
    if (!token.startsWith('\\')) return token[0]!;
    const members = CLASSES[token[1]!.toLowerCase()];
    if (members) return `[${/[A-Z]/.test(token) ? '^' : ''}${members}]`;
    return /[-/:#!@ ]/.test(token[1]!) ? token[1]! : token;
  });
}

/** In brackets, grep knows no escapes: "]" must come first, and "-" last. */
function bracket(token: string): string {
  const opening = token.startsWith('[^') ? '[^' : '[';
  const placed = {']': '', '-': ''};
  const members = token.slice(opening.length, -1).replace(/\\(.)|-$/g, (_, escaped: string = '-') => {
    if (escaped !== ']' && escaped !== '-') return CLASSES[escaped] ?? escaped;
    placed[escaped] = escaped;
    return '';
  });
  return `${opening}${placed[']']}${members}${placed['-']}]`;
}

/** The variable `settings` of a check's template. */
export function checkSettingsOf(options: Options): Options {
  const {maxFileSize = '5 MB', messagePattern, issuePattern, branches, accessList = 'githooks-permissions'} = options;
  const pattern = (option: string, value: unknown): Options | undefined =>
    value === undefined
      ? undefined
      : {source: extendedRegExp(option, value), ignoreCase: value instanceof RegExp && value.ignoreCase};
  const names = typeof branches === 'string' ? branches.split(/[\s,]+/).filter(Boolean) : branches;
  if (
    names !== undefined &&
    !(Array.isArray(names) && names.length > 0 && names.every((name) => typeof name === 'string'))
  ) {
    throw new Problem('branches is not a list of names.', "Give one such as ['main', 'release/*'].");
  }
  return {
    maxFileSize: bytesOf(maxFileSize),
    messagePattern: pattern('messagePattern', messagePattern),
    issuePattern: pattern('issuePattern', issuePattern),
    branches: names?.map((name: string) => name.replace(/^refs\/heads\//, '')),
    accessList,
  };
}
