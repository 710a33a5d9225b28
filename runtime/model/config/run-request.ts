// The command line of `grunt githooks-run:HOOK`.
import {ownCommand, configName} from '../wording.js';
import type {Binding} from './bindings.js';
import {describeHook, isKnownHook} from '../git-hooks.js';
import {Problem, suggest} from '../problem.js';
import {skipFor} from '../tasks/skip.js';
import {namesIn} from '../variables.js';

export interface RunRequest {
  hook: string;
  bindings: Binding[];
  /** The hook's arguments, if any were given after colons. */
  args: string[];
  all: boolean;
  changed: boolean;
  from?: string;
  to?: string;
  only: string[];
  plan: boolean;
  report?: string;
}

/** Our flags, each with the form of its value if it takes one. */
export const RUN_FLAGS: Record<string, string> = {
  all: '',
  changed: '',
  from: 'REF',
  to: 'REF',
  only: 'a,b',
  plan: '',
  report: 'FILE',
};
const GRUNT_FLAGS =
  /^(--(no-)?(base|color|colors|debug|force|gruntfile|stack|tasks|npm|write|verbose|preload|require)|-[bdfv]+)$/;

export const isMessageHook = (hook: string): boolean => describeHook(hook).args[0] === 'message file';

/** Grunt accepts any flag, so a wrong guess would otherwise check nothing and pass. */
function flagsIn(words: string[]): Map<string, string> {
  const flags = new Map<string, string>();
  for (const word of words.filter((each) => each.startsWith('-'))) {
    const [, flag = '', value] = /^([^=]*)(?:=(.*))?$/s.exec(word)!;
    if (GRUNT_FLAGS.test(flag)) continue;
    const name = Object.keys(RUN_FLAGS).find((known) => flag === `--${known}`);
    if (!name)
      throw new Problem(
        `run has no flag ${flag}.`,
        suggest(
          flag,
          Object.keys(RUN_FLAGS).map((known) => `--${known}`),
        ),
      );
    const form = RUN_FLAGS[name];
    if (form && !value) throw new Problem(`${flag} needs a value.`, `Write it with "=", as in ${flag}=${form}`);
    if (!form && value !== undefined && value !== 'true')
      throw new Problem(`${flag} takes no value.`, 'Give it alone, or leave it out.');
    flags.set(name, name === 'only' && flags.has(name) ? `${flags.get(name)},${value}` : (value ?? ''));
  }
  return flags;
}

function bindingsFor(hook: string | undefined, all: Binding[]): Binding[] {
  const bindings = all.filter((binding) => binding.hook === hook);
  if (bindings.length > 0) return bindings;
  const cause =
    hook === undefined
      ? `name a hook, as in ${ownCommand('run', 'pre-commit')}`
      : `${configName()} has no ${hook} hook.`;
  throw new Problem(cause, suggest(hook ?? '', [...new Set(all.map((binding) => binding.hook))]));
}

function assertArgumentsFit({hook, args, from}: RunRequest): void {
  const known = describeHook(hook).args;
  const takesAny = !isKnownHook(hook) || hook === 'post-update';
  if (args.length > known.length && !takesAny) {
    const takes = known.length > 0 ? `takes only these: ${known.join(', ')}` : 'takes none';
    throw new Problem(
      `"${args[known.length]}" is one argument too many: ${hook} ${takes}.`,
      'To choose what is checked, use --all, --changed, --from=REF or --only=a,b',
    );
  }
  if (args.length > 0 && from !== undefined)
    throw new Problem("--from makes up the hook's arguments itself.", 'Give one or the other.');
}

function assertFlagsFit({hook, all, changed, from, to, plan, report}: RunRequest): void {
  if (to !== undefined && from === undefined)
    throw new Problem('--to needs --from.', 'Name where the changes start, as in --from=origin/main');
  const scopes = [all && '--all', changed && '--changed', from !== undefined && '--from'].filter(Boolean);
  if (scopes.length > 1) throw new Problem(`${scopes.join(' and ')} each say what to check.`, 'Give one or the other.');
  if (changed && (describeHook(hook).subject === 'none' || isMessageHook(hook)))
    throw new Problem(`${hook} is not about files, so --changed means nothing to it.`, 'Leave it out.');
  if (plan && report !== undefined)
    throw new Problem('--plan runs nothing, so there is nothing to report.', 'Give one or the other.');
  if (from !== undefined && describeHook(hook).subject === 'none' && !isMessageHook(hook)) {
    throw new Problem(`${hook} is about neither files nor messages, so --from means nothing to it.`, 'Leave it out.');
  }
}

function assertNamesExist({hook, bindings, only}: RunRequest): void {
  const names = bindings.flatMap(({tasks, checks}) => [...checks, ...tasks.map(({name}) => name)]);
  const unknown = only.find((name) => !names.some((known) => skipFor(known, [{name}])));
  if (unknown !== undefined)
    throw new Problem(`--only: ${hook} has no task or check "${unknown}".`, suggest(unknown, names));
}

/** Takes the hook with its arguments, and the `words` of the command line that may be flags. */
export function runRequestOf([hook, ...args]: string[], words: string[], configured: Binding[]): RunRequest {
  const flags = flagsIn(words);
  const request: RunRequest = {
    bindings: bindingsFor(hook, configured),
    hook: hook!,
    args,
    all: flags.has('all'),
    changed: flags.has('changed'),
    from: flags.get('from'),
    to: flags.get('to'),
    only: namesIn(flags.get('only')),
    plan: flags.has('plan'),
    report: flags.get('report'),
  };
  assertArgumentsFit(request);
  assertFlagsFit(request);
  assertNamesExist(request);
  return request;
}
