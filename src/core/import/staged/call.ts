// A call of lint-staged or nano-staged, as the tasks that it would run.
import path from 'node:path';
import {parseArgs} from 'node:util';
import {isObject} from '../../../../runtime/model/values.js';
import type {Call} from '../calls.js';
import {configIn, objectIn} from '../config-file.js';
import type {Source} from '../found.js';
import {below, fromLintStaged, fromNanoStaged, literalGlob, slipsIn} from '../globs.js';
import {nameBehind} from '../plain-task.js';
import {lineOf, slipsInCommand} from './command.js';
import {configsInForce, type StagedConfig} from './configs.js';
import {ALL_FILES, EACH_FILE, Returned} from '../static-value.js';
import {oneOrList, Unconvertible, type StagedTool, type Step} from '../step.js';
import {validated} from '../validate.js';

const SWITCH = {type: 'boolean'} as const;
const VALUE = {type: 'string'} as const;
/** Any other flag changes which files are checked, and keeps the tool in place. */
const FLAGS = {
  config: {...VALUE, short: 'c'},
  concurrent: {...VALUE, short: 'p'},
  cwd: VALUE,
  'max-arg-length': VALUE,
  relative: {...SWITCH, short: 'r'},
  verbose: {...SWITCH, short: 'v'},
  quiet: {...SWITCH, short: 'q'},
  debug: {...SWITCH, short: 'd'},
  shell: {...SWITCH, short: 'x'},
  'allow-empty': SWITCH,
  'continue-on-error': SWITCH,
  'fail-on-changes': SWITCH,
  'hide-unstaged': SWITCH,
  'hide-all': SWITCH,
  'no-hide-partially-staged': SWITCH,
  'no-revert': SWITCH,
  'no-stash': SWITCH,
} as const;

type Flags = ReturnType<typeof parseArgs<{options: typeof FLAGS}>>['values'];

interface Run {
  source: Source;
  tool: StagedTool;
  flags: Flags;
  env: Record<string, string>;
}

function flagsOf({args, name}: Call, file: string): Flags {
  try {
    return parseArgs({args, options: FLAGS}).values;
  } catch {
    throw new Unconvertible(file, `no task has the meaning of "${[name, ...args].join(' ')}"`);
  }
}

/** Each glob with its commands, and the globs to ignore that versions before 9 had. */
function rulesOf({source, tool}: Run, file: string): {rules: [string, unknown][]; ignore: string[]} {
  const value = configIn(source, file, tool);
  if (value instanceof Returned) return {rules: [['*', value]], ignore: []};
  const config = objectIn(file, value, 'the config');
  if (!isObject(config.linters)) return {rules: Object.entries(config), ignore: []};
  return {rules: Object.entries(config.linters), ignore: [config.ignore ?? []].flat().map(String)};
}

function filesOf({tool}: Run, config: StagedConfig, glob: string, ignore: string[]): string[] {
  const {file, folder, within, except} = config;
  const own = tool === 'lint-staged' ? fromLintStaged(glob) : fromNanoStaged(glob);
  const isAnywhere = own.every((one) => /^!?\*\*(\/|$)/.test(one));
  const leavesFolder = glob.startsWith('..') && folder !== '.';
  if (leavesFolder || /\([^)]*\//.test(own.join(' ')))
    throw new Unconvertible(file, `no glob of ours has the meaning of "${glob}"`);
  return [
    ...below(isAnywhere ? within : folder, [...own, ...ignore.flatMap(fromLintStaged).map((one) => `!${one}`)]),
    ...except.map((inner) => `!${literalGlob(inner)}/**`),
  ];
}

function commandsOf(value: unknown, file: string, glob: string): {command: string; appends: boolean}[] {
  return [value].flat(Infinity).flatMap((item) => {
    const appends = !(item instanceof Returned);
    return (item instanceof Returned ? item.commands : [item]).map((command) => {
      if (typeof command !== 'string' || command.includes('{files}'))
        throw new Unconvertible(file, `what "${glob}" runs is not a plain command`);
      return {command: command.trim(), appends};
    });
  });
}

function ruleSteps(run: Run, config: StagedConfig, [glob, value]: [string, unknown], ignore: string[]): Step[] {
  const {source, tool, flags, env} = run;
  const {file, folder} = config;
  const files = filesOf(run, config, glob, ignore);
  const commands = commandsOf(value, file, glob);
  const isAlone = commands.filter(({command}) => command !== 'git add').length === 1;
  const staged = {tool, sideBySide: isAlone && !['false', '1'].includes(flags.concurrent ?? '')};

  return commands.map(({command, appends}): Step => {
    const was = `"${glob}": ${command.replaceAll(EACH_FILE, 'FILE').replace(/\0[\w-]+/g, 'FILES')}`;
    if (command === 'git add' || command === `git add ${ALL_FILES}`)
      return {file, was, staged, remarks: ['Needs no task: `fix` stages the rewrites.']};
    const style = {appends, inShell: flags.shell ?? false, relative: flags.relative ?? false, scripts: source.scripts};
    const line = lineOf(command, style);
    if (line === undefined) throw new Unconvertible(file, `"${glob}" puts its files inside another argument`);
    const takesAll = files.join() === '**' && line.includes('{files}');
    const task = {
      name: nameBehind(line, command),
      run: line,
      files: takesAll ? undefined : oneOrList(files),
      cwd: folder === '.' ? undefined : literalGlob(folder),
      env: Object.keys(env).length > 0 ? env : undefined,
      fix: flags['fail-on-changes'] ? undefined : true,
      quiet: flags.verbose ? undefined : true,
    };
    return {file, was, task, staged, remarks: [...slipsIn(glob), ...slipsInCommand(command, style)]};
  });
}

/** `file` holds the call, and `folder` is where it is made. */
export function stagedSteps(source: Source, call: Call, file: string, folder: string): Step[] {
  const tool = call.name as StagedTool;
  const run = {source, tool, flags: flagsOf(call, file), env: call.env};
  const start = path.posix.join(folder, run.flags.cwd ?? '.').replace(/(?<=.)\/$/, '');
  const configs = configsInForce(source, tool, start, run.flags.config);
  const runsElsewhere = tool === 'nano-staged' && (start !== '.' || source.prefix !== '');
  if (runsElsewhere || start.startsWith('..') || (run.flags.cwd !== undefined && configs.length > 1))
    throw new Unconvertible(file, `${tool} runs its commands in another folder than its config`);

  return configs.flatMap((config) => {
    const {rules, ignore} = rulesOf(run, config.file);
    return validated(
      rules.flatMap((rule) => ruleSteps(run, config, rule, ignore)),
      source.prefix,
    );
  });
}
