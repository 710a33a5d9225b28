// The rest of a job of lefthook's: its placeholders, conditions, variables and time limit.
import {isObject, type Options} from '../../../../runtime/model/values.js';
import type {Job} from './jobs.js';
import {quoteAt} from '../../tools/shell.js';
import {oneOrList} from '../../tools/narrow.js';
import {Unconvertible, type ImportedTask} from '../step.js';

const SECONDS: Record<string, number> = {ms: 0.001, s: 1, m: 60, h: 3600};

/** Fills in the config's templates and the job's name, and turns {1} into "$1". */
export function withArguments(line: string, job: Job, templates: Options): string {
  const known: Options = {...templates, lefthook_job_name: job.name ?? ''};
  const filled = line.replace(/\{([\w-]+)\}/g, (text, name: string) =>
    Object.hasOwn(known, name) ? String(known[name] ?? '') : text,
  );
  return filled.replace(/(?<!\$|@)\{(\d)\}/g, (_, number: string, position: number) => {
    const quote = quoteAt(filled, position);
    if (quote === undefined) return number === '0' ? '"$@"' : `"$${number}"`;
    const name = number === '0' ? '*' : number;
    return quote === '"' ? `\${${name}}` : `'"$${name}"'`;
  });
}

/** What the author of a job is unlikely to have meant. `line` is its command as written. */
export function slipsInJob(line: string, templates: Options): string[] {
  const known = ['staged_files', 'push_files', 'all_files', 'files', 'lefthook_job_name', ...Object.keys(templates)];
  const unknown = [...line.matchAll(/(?<![$@^])\{([a-z_]+)\}/g)].filter(([, name]) => !known.includes(name!));
  const dollar = [...line.matchAll(/\$[1-9@]/g)].find(({index}) => quoteAt(line, index) !== "'");
  return [
    ...unknown.map(([text]) => `lefthook does not know ${text}, and passed it on as text. So does this task.`),
    ...(dollar ? [`${dollar[0]} was empty under lefthook. Here it is the hook's argument.`] : []),
  ];
}

function conditionOf(file: string, condition: unknown): string {
  if (condition === 'merge' || condition === 'rebase') return condition;
  if (isObject(condition) && typeof condition.ref === 'string' && !/[?[{]/.test(condition.ref))
    return `branch:${condition.ref}`;
  throw new Unconvertible(file, `no task has the condition ${JSON.stringify(condition)}`);
}

export const isSwitchedOff = ({skip, only}: Job): boolean => skip.includes(true) || only.includes(false);

const commandIn = (condition: unknown): string[] =>
  isObject(condition) && typeof condition.run === 'string' ? [condition.run.trim()] : [];

/** A condition that is a command becomes a `guard`, which goes in front of the task's line. */
export function conditionsOf(file: string, job: Job): Pick<ImportedTask, 'only' | 'skip'> & {guard: string} {
  const levels = job.only.filter((level) => level !== true);
  const only = levels.flat();
  const skip = job.skip.filter((level) => level !== false).flat();
  const commands = {only: only.flatMap(commandIn), skip: skip.flatMap(commandIn)};
  const states = (list: unknown[]): string[] =>
    list.filter((one) => commandIn(one).length === 0).map((one) => conditionOf(file, one));
  const hasCommands = commands.only.length + commands.skip.length > 0;
  if (levels.length > 1 || (commands.only.length > 0 && only.length > 1) || (hasCommands && job.root))
    throw new Unconvertible(file, `no task combines conditions as "${job.name ?? 'a job'}" does`);
  const guard = [
    ...commands.skip.map((command) => `(${command}) >/dev/null && exit 0; `),
    ...commands.only.map((command) => `(${command}) >/dev/null || exit 0; `),
  ].join('');
  return {only: oneOrList(states(only)), skip: oneOrList(states(skip)), guard};
}

/** lefthook expands $NAME in a value, so the shell has to set those. */
export function variablesOf({env}: Job): {env?: Record<string, string>; exports: string} {
  const entries = Object.entries(env).map(([name, value]) => [name, String(value)] as const);
  const plain = entries.filter(([, value]) => !value.includes('$'));
  const exports = entries
    .filter(([, value]) => value.includes('$'))
    .map(([name, value]) => `export ${name}="${value.replace(/["`\\]|\$(?=\()/g, '\\$&')}"; `);
  return {env: plain.length > 0 ? Object.fromEntries(plain) : undefined, exports: exports.join('')};
}

/** In seconds, from a duration such as "1m30s". */
export function timeoutOf({own}: Job): number | undefined {
  const parts = [...String(own.timeout).matchAll(/([\d.]+)(ms|s|m|h)/g)];
  return parts.reduce((sum, [, count, unit]) => sum + Number(count) * SECONDS[unit!]!, 0) || undefined;
}
