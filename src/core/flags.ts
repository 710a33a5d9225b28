// The command line. It loads nothing heavy, so that --help is quick.
import {parseArgs} from 'node:util';
import {Problem, suggest} from './problem.js';

export type Command = 'app' | 'hook';

export interface Flags {
  /** The hook's name, for the hook command. */
  name?: string;
  hooks?: string;
  tasks?: string[];
  language?: string;
  watch?: string[];
  checks?: string;
  files?: string[];
  fix?: boolean;
  parallel?: boolean;
  script?: string;
  remove?: boolean;
  yes?: boolean;
  'skip-install'?: boolean;
  'dry-run'?: boolean;
  force?: boolean;
  help?: boolean;
  version?: boolean;
}

interface Flag {
  name: keyof Flags;
  help: string;
  value?: string;
  multiple?: boolean;
  short?: string;
  only?: Command;
}

const FLAGS: Flag[] = [
  {name: 'yes', short: 'y', help: 'Ask nothing. The defaults are the present set-up, if there is one'},
  {name: 'hooks', only: 'app', value: 'a,b', help: 'The whole set (default: pre-commit,post-merge,post-checkout)'},
  {
    name: 'tasks',
    only: 'app',
    value: '[HOOK=]TASKS',
    multiple: true,
    help: 'Space-separated tasks, for pre-commit unless HOOK is given',
  },
  {name: 'tasks', only: 'hook', value: 'TASKS', multiple: true, help: 'Space-separated tasks for the hook'},
  {name: 'language', value: 'node|sh', help: 'The language of the templates (default: node)'},
  {name: 'watch', value: 'FILE=COMMAND', multiple: true, help: 'Run COMMAND when a pull or switch changes FILE'},
  {name: 'checks', value: 'a,b', help: 'Ready-made checks, such as whitespace,message'},
  {name: 'files', only: 'hook', value: 'GLOB', multiple: true, help: 'Run the tasks only if a changed file matches'},
  {name: 'fix', only: 'hook', help: 'Stage what the tasks rewrite'},
  {name: 'parallel', only: 'hook', help: 'Run the tasks side by side'},
  {
    name: 'script',
    only: 'app',
    value: 'postinstall|prepare',
    help: 'The npm script that installs the hooks (default: postinstall)',
  },
  {name: 'remove', only: 'app', help: 'Take the whole scaffold out. Edited files are kept'},
  {name: 'remove', only: 'hook', help: 'Take the hook out'},
  {name: 'skip-install', help: 'Write the files, and install nothing'},
  {name: 'dry-run', help: 'Print the diff, and write nothing'},
  {name: 'force', help: 'Take our side of a conflict in a template'},
  {name: 'help', short: 'h', help: 'Print this'},
  {name: 'version', help: 'Print the version'},
];

/** What `yo` itself takes. */
const YO_FLAGS = [
  'local-only',
  'no-color',
  'color',
  'no-insight',
  'no-update-notifier',
  'skip-cache',
  'force-install',
  'debug',
];

const flagsOf = (command: Command): Flag[] => FLAGS.filter(({only}) => only === undefined || only === command);

export function usage(command: Command): string {
  const rows = flagsOf(command).map(
    ({name, value, multiple, help}) =>
      `  ${`--${name} ${value ?? ''}`.padEnd(30)}${help}${multiple ? '. Repeatable' : ''}`,
  );
  const heading =
    command === 'app'
      ? [
          'Usage: yo githooks [options]',
          '       generator-githooks [options]',
          '',
          'Sets up Git hooks in a Grunt project, or updates them and keeps your edits.',
          'For one hook: yo githooks:hook NAME, or generator-githooks hook NAME',
        ]
      : [
          'Usage: yo githooks:hook [NAME] [options]',
          '       generator-githooks hook [NAME] [options]',
          '',
          'Adds, changes or removes one Git hook, and leaves the rest alone.',
        ];
  return [...heading, '', 'Options:', ...rows].join('\n');
}

export function parseFlags(command: Command, args: string[]): Flags {
  const known = flagsOf(command);
  const options = Object.fromEntries(
    known.map(({name, value, short}) => [
      name,
      {type: value ? ('string' as const) : ('boolean' as const), ...(short && {short})},
    ]),
  );
  const flags: Record<string, unknown> = {};
  for (const token of parseArgs({args, options, strict: false, tokens: true}).tokens) {
    if (token.kind === 'positional') {
      if (command === 'hook' && flags.name === undefined) flags.name = token.value;
      else
        throw new Problem(
          `unexpected argument "${token.value}".`,
          'Put quotes around a value with spaces, as in --tasks "lint test". See --help.',
        );
    }
    if (token.kind !== 'option' || YO_FLAGS.includes(token.name)) continue;

    const flag = known.find(({name}) => name === token.name);
    if (!flag) {
      const other = FLAGS.find(({name}) => name === token.name)?.only;
      const fix = other
        ? `It belongs to \`yo githooks${other === 'hook' ? ':hook NAME' : ''}\`.`
        : suggest(
            token.rawName,
            known.map(({name}) => `--${name}`),
          );
      throw new Problem(`unknown flag ${token.rawName}.`, fix);
    }
    const lacksValue = token.value === undefined || (!token.inlineValue && token.value.startsWith('--'));
    if (flag.value && lacksValue)
      throw new Problem(`--${flag.name} needs a value.`, `Write --${flag.name} ${flag.value}`);
    if (!flag.value && token.value !== undefined)
      throw new Problem(`--${flag.name} takes no value.`, 'Give it alone, or leave it out.');

    const earlier = flags[flag.name];
    if (flag.multiple) flags[flag.name] = [...((earlier as string[] | undefined) ?? []), token.value];
    else
      flags[flag.name] =
        flag.value === 'a,b' && earlier ? `${earlier as string},${token.value}` : (token.value ?? true);
  }
  return flags;
}

/** For another generator that composes with ours: the same flags, as Yeoman options. */
export function flagsFromOptions(command: Command, args: string[], options: Record<string, unknown>): Flags {
  const words = flagsOf(command).flatMap(({name, value}) => {
    const given = options[name] ?? options[name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase())];
    if (given === undefined || given === false) return [];
    return value ? [given].flat().map((item) => `--${name}=${String(item)}`) : `--${name}`;
  });
  return parseFlags(command, [...args, ...words]);
}
