// Reads the words of `npm run githooks -- COMMAND`, and the flags of `grunt githooks-run:HOOK`.
import {parseArgs} from 'node:util';
import {RUN_FLAGS, type GivenFlags} from '../../model/config/run-request.js';
import {Problem, suggest} from '../../model/problem.js';

interface CommandForm {
  help: string;
  /** The form of its arguments, and how many it takes. */
  args?: [form: string, most: number];
  /** Each with the form of its value, if it takes one. */
  flags: Record<string, string>;
}

const COMMAND_FORMS = {
  install: {help: 'Install the Git hooks, and remove stale ones', args: ['[TARGET]', 1], flags: {dest: 'PATH'}},
  uninstall: {help: 'Leave the hooks folder as it was before', flags: {dest: 'PATH'}},
  doctor: {help: 'Check the chain from Git to each task', flags: {}},
  restore: {help: 'Put back the files that a hook last replaced', args: ['[N]', 1], flags: {list: '', staged: ''}},
  run: {help: 'Run one hook now', args: ['HOOK [ARGUMENT...]', Infinity], flags: RUN_FLAGS},
  watch: {help: "Run pre-commit's cached tasks after each save", flags: {}},
  agent: {
    help: "Check the work in hand, and answer a coding agent's stop event",
    args: ['claude|codex|cursor|copilot', 1],
    flags: {timeout: 'SECONDS'},
  },
} satisfies Record<string, CommandForm>;

export interface CommandCall {
  name: keyof typeof COMMAND_FORMS;
  args: string[];
  flags: GivenFlags;
}

export function commandUsage(command: string): string {
  const rows = Object.entries<CommandForm>(COMMAND_FORMS).flatMap(([name, {help, args, flags}]) => {
    const forms = Object.entries(flags).map(([flag, value]) => `[--${flag}${value && `=${value}`}]`);
    return [`  ${[name, args?.[0] ?? [], forms].flat().join(' ')}`, `      ${help}`];
  });
  return [`Usage: ${command} COMMAND`, '', ...rows, '  --help, --version', '', 'Words after -- are never flags.'].join(
    '\n',
  );
}

function assertFlag(command: string, known: Record<string, string>, flag: string, value: string | undefined): void {
  const names = [...Object.keys(known), 'help', 'version'].map((name) => `--${name}`);
  if (!names.includes(flag)) throw new Problem(`${command} has no flag ${flag}.`, suggest(flag, names));
  const form = known[flag.slice(2)];
  if (form && (!value || value.startsWith('--'))) throw new Problem(`${flag} needs a value.`, `Write ${flag}=${form}`);
  if (!form && value !== undefined) throw new Problem(`${flag} takes no value.`, 'Give it alone, or leave it out.');
}

export function readCommandCall(given: string[]): CommandCall | 'help' | 'version' {
  // npm needs a "--" before the command, and pnpm passes that on.
  const words = given.slice(Number(given[0] === '--'));
  const early = words.slice(0, words.includes('--') ? words.indexOf('--') : undefined);
  if (words.length === 0 || early.includes('--help') || early.includes('-h')) return 'help';
  if (early.includes('--version')) return 'version';

  const [name = '', ...rest] = words;
  if (!Object.hasOwn(COMMAND_FORMS, name)) {
    throw new Problem(
      `there is no command "${name}".`,
      suggest(name, [...Object.keys(COMMAND_FORMS), '--help', '--version']),
    );
  }
  return readWordsOf(name as CommandCall['name'], rest);
}

/** Takes the words after the command's name. */
export function readWordsOf(name: CommandCall['name'], rest: string[]): CommandCall {
  const form: CommandForm = COMMAND_FORMS[name];
  const options = Object.fromEntries(
    Object.entries(form.flags).map(([flag, value]) => [flag, {type: value ? 'string' : 'boolean'} as const]),
  );
  const {tokens, positionals: args} = parseArgs({args: rest, options, strict: false, tokens: true});
  const flags: GivenFlags = {};
  for (const token of tokens.filter((each) => each.kind === 'option')) {
    assertFlag(name, form.flags, token.rawName, token.value);
    (flags[token.name] ??= []).push(token.value ?? '');
  }
  const extra = args[form.args?.[1] ?? 0];
  if (extra !== undefined) throw new Problem(`"${extra}" is one argument too many for ${name}.`, 'See --help.');
  return {name, args, flags};
}

const GRUNT_FLAG =
  /^(--(no-)?(base|color|colors|debug|force|gruntfile|stack|tasks|npm|write|verbose|preload|require)|-[bdfv]+)(=|$)/;

/** Grunt accepts any flag, so a wrong guess would otherwise check nothing and pass. Its other words are tasks. */
export function runFlagsAmong(gruntWords: string[]): GivenFlags {
  const words = gruntWords
    .filter((word) => word.startsWith('-') && !GRUNT_FLAG.test(word))
    .map((word) => word.replace(/^--(\w+)=true$/, (whole, name: string) => (RUN_FLAGS[name] ? whole : `--${name}`)));
  return readWordsOf('run', words).flags;
}
