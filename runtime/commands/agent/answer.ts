// Whether an agent is sent back, and with what words.
import {seenFrom} from '../../model/paths.js';
import {listSome} from '../../model/problem.js';
import {digestOf} from '../../system/files.js';
import type {Annotation} from '../formats/annotations.js';
import type {Answer} from './protocols.js';

/** What one check of the work has found. Paths are from the top of the work tree. */
export interface StopCheck {
  passed: boolean;
  annotations: Annotation[];
  rewrote: string[];
}

const MOST_PROBLEMS = 20;
/** Claude Code and Copilot give up by themselves at 8, and then nobody would say that problems remain. */
const MOST_ROUNDS = 7;

function problemLines(annotations: Annotation[], folder: string): string[] {
  const lines = annotations.map(({source, rule, message, file, line, column}) => {
    const place = file && [seenFrom(folder, file), ...(line ? [line, column].filter(Boolean) : [])].join(':');
    return place ? `${place}: ${message.slice(0, 500)} (${[source, rule].filter(Boolean).join(', ')})` : message;
  });
  const rest = lines.length - MOST_PROBLEMS;
  return [...lines.slice(0, MOST_PROBLEMS), ...(rest > 0 ? [`And ${rest} more.`] : [])];
}

/**
 * `sent` has a digest of each list of problems that the agent has been sent back with in this turn.
 * `folder` is where the agent is, from the top.
 */
export function answerTo(check: StopCheck, sent: string[], folder: string): Answer & {sent: string[]} {
  const rewrote = listSome(check.rewrote.map((name) => seenFrom(folder, name)));
  if (check.passed) return {sent: [], notice: rewrote && `pre-commit passed, and has fixed ${rewrote}.`};
  const problems = check.annotations.filter(({level}) => level !== 'old');
  problems.sort((one, other) => one.level.localeCompare(other.level));
  const lines = problemLines(problems, folder);

  // A problem that has only moved is the same one, and so is output that differs only in its times.
  const texts = problems.map(({source, file, message}) => [source, file, file ? message : message.replace(/\d+/g, '')]);
  const digest = digestOf(JSON.stringify(texts.sort()));
  if (sent.includes(digest) || sent.length >= MOST_ROUNDS)
    return {sent, notice: ['the agent has stopped, but problems remain that pre-commit refuses:', ...lines].join('\n')};
  const reason = [
    "The project's pre-commit hook refuses the uncommitted changes:",
    ...lines,
    ...(rewrote ? [`Its tasks have rewritten ${rewrote}. Read a file again before you edit it.`] : []),
    'Fix the causes of these problems. The hook checks again when you stop.',
  ];
  return {sent: [...sent, digest], reason: reason.join('\n')};
}
