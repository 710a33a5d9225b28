// What the generator says of its trial run.

/** The result of running a hook once. `tasks` are those of `githooks-run --report`. */
export interface Trial {
  hook: string;
  passed: boolean;
  tasks: {name: string; status: string; seconds: number}[];
  output: string;
  /** The seconds after which it was stopped, if it was. */
  stoppedAfter?: number;
}

const SLOW_SECONDS = 5;
const MOST_OUTPUT_LINES = 30;

export function trialLines({hook, passed, tasks, output, stoppedAfter}: Trial): string[] {
  const advice = 'If later commits are no quicker, narrow it to the staged files, or move it to pre-push.';
  if (stoppedAfter) return [`Warning: ${hook} is slow: it was stopped after ${stoppedAfter} s. ${advice}`];
  const slow = tasks
    .filter(({seconds}) => seconds > SLOW_SECONDS)
    .map(({name, seconds}) => `Warning: "${name}" is slow: it took ${seconds.toFixed(0)} s. ${advice}`);
  if (passed) return [`${hook} passed.`, ...slow];
  const failed = tasks.filter(({status}) => status === 'failed').map(({name}) => `"${name}"`);
  // A commit takes a formatter's rewrite, where a run by hand counts it as a failure.
  const rewritten = [...output.matchAll(/: it would rewrite (.*?)\.?$/gm)].map(([, names]) => names);
  if (failed.length > 0 && rewritten.length === failed.length)
    return [`Your first commit will reformat ${rewritten.join(', ')}.`, ...slow];
  return [
    ...output
      .trim()
      .split('\n')
      .slice(-MOST_OUTPUT_LINES)
      .map((line) => `  ${line}`),
    `Warning: ${failed.join(', ') || hook} failed, so your first commit would be refused. Mend the above, or change the tasks in the Gruntfile.`,
    ...slow,
  ];
}
