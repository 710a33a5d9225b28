// What the generator says of its trial.
import {howToAdd} from '../tools/choices.js';
import {COMMIT_SECONDS, type Candidate, type Result, type Verdict} from '../tools/trial.js';

const MOST_OUTPUT_LINES = 12;

export const trialLabel = ({hook, task}: Candidate): string =>
  `  ${hook.padEnd(11)}${task.name}${task.cwd ? ` in ${task.cwd}` : ''}: `;

const counted = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`;

function finding({kind}: Verdict, {status, seconds, files, rewrites, oldProblems, failedIn}: Result): string[] {
  const time = `${seconds.toFixed(1)} s`;
  if (status === 'unstarted') return ['kept untried, since it did not start'];
  if (kind === 'skipped') return ['skipped, and kept untried'];
  if (kind === 'other-style')
    return [`it would rewrite ${rewrites} of ${files.length} files, so that is not the project's style`];
  if (kind === 'failed') return [`it fails on the project as it is${failedIn ? `, in ${failedIn}` : ''}`];
  if (kind === 'unreadable') return [`ran in ${time}`, 'It refuses a commit of these files until they are mended:'];
  if (kind === 'slow')
    return [
      status === 'stopped'
        ? `too slow, and stopped after ${time}`
        : `too slow: it took ${time}, and the limit is ${COMMIT_SECONDS} s`,
    ];
  return [
    `passed in ${time}`,
    ...(oldProblems > 0
      ? [`It reports ${counted(oldProblems, 'old problem')}. With onlyNew, only new ones are refused.`]
      : []),
    ...(rewrites > 0
      ? [`It would rewrite ${rewrites} of ${counted(files.length, 'file')}, each when it is next committed.`]
      : []),
  ];
}

function consequence({hook, entry, isProposed}: Candidate, {kind, next, isRetried}: Verdict, result: Result): string[] {
  if (/^(passed|skipped|unreadable)$/.test(kind)) return [];
  if (!isProposed) {
    const harm = kind === 'failed' ? `${hook} may refuse sound work` : 'you may want to change it';
    return [`Warning: it stays, since you chose it, but ${harm}.`];
  }
  if (isRetried) return [result.failedIn ? 'Trying it without that package.' : 'Trying it with onlyNew.'];
  return [next ? `Moved to ${next.hook}.` : `Left out. ${howToAdd(hook, entry)}`];
}

/** What follows a task's label. */
export function verdictText(candidate: Candidate, verdict: Verdict, result: Result): string {
  const isFault = /^(failed|unreadable)$/.test(verdict.kind) || result.status === 'unstarted';
  const showsOutput = isFault && (!verdict.isRetried || result.failedIn);
  // Our own advice is about a commit, and nobody is making one. It is all there is if the task did not start.
  const own = result.ownOutput.trim() || (result.cause === 'status' ? '' : result.output.trim());
  const output = showsOutput && own ? own.split('\n').slice(-MOST_OUTPUT_LINES) : [];
  return [
    ...finding(verdict, result),
    ...output.map((line) => `| ${line}`.trimEnd()),
    ...consequence(candidate, verdict, result),
  ].join('\n    ');
}
