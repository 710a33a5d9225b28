// The managers whose config is one line of sh for each hook: husky 4, yorkie and simple-git-hooks.
import {describeHook, HOOKS, isKnownHook, whyUnusable} from '../../../runtime/model/git-hooks.js';
import {HOOK_MANAGERS, type ManagerName} from '../../../runtime/model/hook-managers.js';
import {withScripts} from '../tools/calls.js';
import {configIn, objectIn} from './config-file.js';
import {topOf, type Source} from './found.js';
import {huskyMajor} from './husky.js';
import {stepsOf} from './sh/kept-script.js';
import {nameBehind} from './sh/plain-task.js';
import {Unconvertible, type ConvertedHook, type ImportedLine} from './step.js';

export interface HookLine {
  hook: string;
  file: string;
  line: string;
}

/** The manager's config files that exist, the one in force first. */
export function configFilesOf(source: Source, manager: ManagerName): string[] {
  const {key, configs} = HOOK_MANAGERS[manager];
  const inManifest = key !== undefined && key in source.manifest ? ['package.json'] : [];
  const files = configs.filter((file) => source.configs.includes(file));
  return manager === 'husky' ? [...inManifest, ...files] : [...files, ...inManifest];
}

function linesIn(file: string, hooks: Record<string, unknown>): HookLine[] {
  return Object.entries(hooks).map(([hook, line]) => {
    if (typeof line !== 'string') throw new Unconvertible(file, `"${hook}" is not a line of sh`);
    if (whyUnusable(hook)) throw new Unconvertible(file, `${hook} cannot run tasks`);
    return {hook, file, line};
  });
}

/** The oldest form, which husky ran up to version 4: a package script such as "precommit". */
export function hookScriptLines(source: Source): HookLine[] {
  if ((huskyMajor(source) ?? 9) > 4) return [];
  return Object.keys(HOOKS)
    .filter((hook) => describeHook(hook).side !== 'server' && Object.hasOwn(source.scripts, hook.replaceAll('-', '')))
    .map((hook) => ({hook, file: 'package.json', line: `npm run -s ${hook.replaceAll('-', '')}`}));
}

export function hookLinesOf(source: Source, manager: ManagerName): HookLine[] {
  const [file] = configFilesOf(source, manager);
  const config = file ? objectIn(file, configIn(source, file, HOOK_MANAGERS[manager].key!), 'the config') : {};
  if (manager !== 'husky') {
    return linesIn(file!, Object.fromEntries(Object.entries(config).filter(([key]) => key !== 'preserveUnused')));
  }
  const unknown = Object.keys(config).find((key) => !/^(hooks|skipCI|\$schema)$/.test(key));
  if (unknown) throw new Unconvertible(file!, `"${unknown}" is no setting that we know`);
  const lines = linesIn(file!, objectIn(file!, config.hooks, '"hooks"'));
  return [...lines, ...hookScriptLines(source).filter(({hook}) => !lines.some((line) => line.hook === hook))];
}

/** husky 4 and yorkie pass Git's arguments in a variable, which any program that they start may read. */
function withVariables(step: ImportedLine, hook: string, variable: string, source: Source): ImportedLine {
  const {task} = step;
  if (!task || step.staged) return step;
  const edits = new RegExp(`(commitlint.*) (?:-E|--env)[ =]${variable}\\b`);
  if (edits.test(task.run)) return {...step, task: {...task, run: task.run.replace(edits, '$1 --edit "$$1"')}};

  const {args, subject, stdin} = describeHook(hook);
  const elsewhere = source.mentions.filter(({file}) => !source.configs.includes(file)).map(({line}) => line);
  const code = [withScripts(task.run, source.scripts), step.script?.text, ...elsewhere];
  const isRead = (name: string): boolean => code.some((text) => text?.includes(name));
  // A message checker among the dependencies may read it where we cannot see.
  const assignments = [
    ...(args.length > 0 && (subject === 'index' || isRead(variable)) ? [`${variable}="$*"`] : []),
    ...(stdin && isRead('HUSKY_GIT_STDIN') ? ['HUSKY_GIT_STDIN="$(cat)"'] : []),
  ].join(' ');
  if (!assignments) return step;
  const run = /[$&|;(]/.test(task.run) ? `export ${assignments}; ${task.run}` : `${assignments} ${task.run}`;
  return {...step, task: {name: nameBehind(run, task.run), ...task, run}};
}

export function hooksFromLines(source: Source, manager: ManagerName, lines: HookLine[]): ConvertedHook[] {
  const isAtTop = manager === 'simple-git-hooks';
  const variable = manager === 'yorkie' || huskyMajor(source) === 0 ? 'GIT_PARAMS' : 'HUSKY_GIT_PARAMS';
  return lines.map(({hook, file, line}) => {
    if (!isKnownHook(hook))
      return {hook, steps: [{file, was: line, remarks: [`Left out: Git has no hook "${hook}", so this never ran.`]}]};
    const folder = isAtTop ? topOf(source) : '.';
    const steps = stepsOf({source, hook, file, text: line, folder, stopsAtFailure: false});
    return {hook, steps: isAtTop ? steps : steps.map((step) => withVariables(step, hook, variable, source))};
  });
}
