// Every environment variable of ours, and the form of the internal ones.
//
// Public, and so a contract:
//   GITHOOKS=0         run and install nothing
//   GITHOOKS_SKIP      names of hooks, targets, tasks and checks to skip
//   GITHOOKS_CACHE=0   use no remembered pass
//   GITHOOKS_DEBUG=1   say where tasks run, and why
//   GITHOOKS_CONTEXT   for tasks: a JSON file with the hook's arguments, input and files
//   GITHOOKS_HOOK      for templates: the hook's name
//   GITHOOKS_RUNTIME   for Node templates: the module to require
// Internal:
//   GITHOOKS_EVENT     from sh to a script and to Node: the running hook, as sh assignments
//   GITHOOKS_WITHIN    a <mark> for each hook, run and update that this process descends from.
//                      Those after <by RUN> count only while that process lives.
//   GITHOOKS_FIRST     on Windows, a folder that a task's sh puts first on PATH
//   GITHOOKS_WORKER    from the runtime to the process that runs Grunt
import {quoteSh} from './quote.js';

type Environment = Record<string, string | undefined>;

/** The fields of an event. Those that sh left out or empty are missing. */
export type EventFields = Record<string, string | undefined>;

/** What `grunt githooks-run` asks of a hook. */
export interface ByHand {
  /** The commit or tree to compare with. Without it, the hook judges what it would for Git. */
  from?: string;
  /** The commit to judge. Without it, the index. */
  to?: string;
  /** The index is a draft that holds all the work in hand, and is thrown away afterwards. */
  changed: boolean;
  only: string[];
  /** A file to which a template's process adds each task's result. */
  results?: string;
}

const FIELD = /githooks_(\w+)='((?:[^']|'\\'')*)'/g;

/** A later field replaces an earlier one, as in sh. */
export function parseEvent(text: string): EventFields {
  return Object.fromEntries(
    [...text.matchAll(FIELD)].map(([, name, value]) => [name, value!.replaceAll("'\\''", "'") || undefined]),
  );
}

export function formatEvent(fields: EventFields): string {
  return Object.entries(fields)
    .map(([name, value]) => `githooks_${name}=${quoteSh(value ?? '')}`)
    .join(' ');
}

/** Commas and white space separate the names of a list. */
export function namesIn(list = ''): string[] {
  return list.split(/[, \t-\r]+/).filter(Boolean);
}

export function byHandFields({from, to, changed, only, results}: ByHand): EventFields {
  return {hand: changed ? 'changed' : '1', from, to, only: only.join(), results};
}

export function byHandOf({hand, from, to, only, results}: EventFields): ByHand | undefined {
  return hand ? {from, to, changed: hand === 'changed', only: namesIn(only), results} : undefined;
}

/** For tasks and update commands, which must not take the running hook for their own. */
export function withoutEvent(env: Environment): Environment {
  return Object.fromEntries(Object.entries(env).filter(([name]) => !/^GITHOOKS_(EVENT|HOOK|RUNTIME)$/.test(name)));
}

export function withMark(env: Environment, mark: string): Environment {
  return {...env, GITHOOKS_WITHIN: `${env.GITHOOKS_WITHIN ?? ''}<${mark}>`};
}

export function hasMark(env: Environment, mark: string): boolean {
  return env.GITHOOKS_WITHIN?.includes(`<${mark}>`) ?? false;
}
