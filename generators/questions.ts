// The questions. Each has a flag that answers it, and a default that --yes takes.
import {builtInCheck} from '../runtime/model/checks.js';
import {describeHook, HOOKS} from '../runtime/model/git-hooks.js';
import type {Watch} from '../runtime/model/watch-list.js';
import {languageName, taskNames, watchOf} from '../src/core/answers.js';
import type {Flags} from '../src/core/flags.js';
import type {Present} from '../src/core/present.js';
import {explain} from '../src/core/problem.js';
import {mainSlot, PULL_HOOKS, tasksOf} from '../src/core/section.js';
import type {HookWish, Snapshot, Wishes} from '../src/core/snapshot.js';
import {isFormatter, offered, suggested, type Catalogue} from '../src/core/tasks.js';

export interface Question<Answer> {
  type: 'checkbox' | 'select' | 'confirm' | 'input';
  name: string;
  message: string;
  default: Answer;
  choices?: {name: string; value: string; short?: string}[];
  validate?(answer: string): true | string;
}

export interface Interview {
  snapshot: Snapshot;
  present: Present;
  catalogue: Catalogue;
  flags: Flags;
  ask<Answer>(question: Question<Answer>): Promise<Answer>;
}

const MORE = '(more)';

function validator(parse: (answer: string) => unknown): (answer: string) => true | string {
  return (answer) => {
    try {
      if (answer.trim() !== '') parse(answer);
      return true;
    } catch (error) {
      return explain(error);
    }
  };
}

/** Ticked ones keep their order: it is the order in which they run. */
async function tick(
  {ask}: Interview,
  name: string,
  message: string,
  ticked: string[],
  choices: NonNullable<Question<string>['choices']>,
): Promise<string[]> {
  if (choices.length === 0) return ticked;
  const answer = await ask({type: 'checkbox', name, message, choices, default: ticked});
  return [...ticked.filter((value) => answer.includes(value)), ...answer.filter((value) => !ticked.includes(value))];
}

export function hookChoice(hook: string): {name: string; value: string; short: string} {
  const extra = PULL_HOOKS.includes(hook) ? ': keeps dependencies up to date' : '';
  return {name: `${hook.padEnd(22)} ${describeHook(hook).when}${extra}`, value: hook, short: hook};
}

export async function askHooks(interview: Interview, ticked: string[]): Promise<string[]> {
  const all = [...new Set([...Object.keys(HOOKS), ...ticked])];
  const first = all.filter((hook) => describeHook(hook).common || ticked.includes(hook));
  const more = {name: 'More: rebase, patch, Perforce and server hooks', value: MORE, short: 'more'};
  const hooks = await tick(interview, 'hooks', 'Which Git hooks?', ticked, [...first.map(hookChoice), more]);
  if (!hooks.includes(MORE)) return hooks;
  const rare = await tick(
    interview,
    'moreHooks',
    'Which other hooks?',
    [],
    all.filter((hook) => !first.includes(hook)).map(hookChoice),
  );
  return [...hooks.filter((hook) => hook !== MORE), ...rare];
}

/** `needsTasks` is false where the hook has checks to run. */
export async function askTasks(interview: Interview, hook: string, needsTasks: boolean): Promise<HookWish> {
  const {present, catalogue, ask} = interview;
  const slot = mainSlot(present.section ?? {}, hook);
  const usual = hook === 'pre-commit' || needsTasks ? suggested(catalogue, hook) : [];
  const ticked = slot ? tasksOf(slot) : usual;
  const names = [...new Set([...ticked, ...offered(catalogue, hook)])];
  const hint = (name: string): string =>
    name.startsWith('staged:')
      ? ' (only the changed files)'
      : name === 'commit' && !offered(catalogue, hook).includes(name)
        ? ' (a new alias, for you to fill in)'
        : '';
  const choices = [
    ...names.map((name) => ({name: name + hint(name), value: name, short: name})),
    {name: 'Others, to type in', value: MORE, short: 'others'},
  ];

  const message = `Which tasks for ${hook}?${PULL_HOOKS.includes(hook) ? ' (Updating dependencies takes none.)' : ''}`;
  const picked = await tick(interview, `tasks:${hook}`, message, ticked, choices);
  const typed = picked.includes(MORE)
    ? await ask({
        type: 'input',
        name: `otherTasks:${hook}`,
        message: 'Task names, separated by spaces:',
        default: '',
        validate: validator(taskNames),
      })
    : '';
  const tasks = [...picked.filter((name) => name !== MORE), ...taskNames(typed)];
  if (slot && tasks.join(' ') === ticked.join(' ')) return {};

  const formatter = hook === 'pre-commit' && interview.flags.fix === undefined && tasks.find(isFormatter);
  const fix = formatter
    ? await ask({
        type: 'confirm',
        name: 'fix',
        message: `Stage what ${formatter} rewrites, so that it is committed?`,
        default: true,
      })
    : undefined;
  return {tasks, fix};
}

export function askChecks(
  interview: Interview,
  names: string[],
  ticked: string[],
  where: (name: string) => string,
): Promise<string[]> {
  const choices = names.map((name) => ({
    name: `${name.padEnd(17)} ${builtInCheck(name)!.summary}${where(name)}`,
    value: name,
    short: name,
  }));
  return tick(interview, 'checks', 'Which ready-made checks?', ticked, choices);
}

export async function askLanguage(
  {flags, present, ask}: Interview,
  isAsked: boolean,
): Promise<Pick<Wishes, 'language' | 'convert'>> {
  const choices = [
    {name: 'Node', value: 'node'},
    {name: 'sh (POSIX)', value: 'sh'},
  ];
  const question: Question<string> = {
    type: 'select',
    name: 'language',
    message: 'Which language for the hook templates?',
    choices,
    default: present.language,
  };
  const language = languageName(flags.language ?? (isAsked ? await ask(question) : present.language));
  return {language, convert: flags.language !== undefined || language !== present.language};
}

export async function askWatches(interview: Interview): Promise<Pick<Wishes, 'watch' | 'unwatch'>> {
  const {flags, present, snapshot, ask} = interview;
  if (flags.watch) return {watch: flags.watch.map(watchOf), unwatch: []};

  const listed = present.watches ?? [];
  const found = snapshot.manifests.filter(({files}) => !listed.some((watch) => watch.files.includes(files[0]!)));
  const all = [...listed, ...found];
  const valueOf = ({files, command}: Watch): string => `${files.join()}=${command}`;
  const choices = all.map((watch) => ({
    name: `${watch.files.join(', ').padEnd(22)} ${watch.command}`,
    value: valueOf(watch),
    short: watch.files.join(', '),
  }));
  const picked = await tick(
    interview,
    'watch',
    'Which files to watch, and what to run when a pull changes them?',
    (present.watches ?? found).map(valueOf),
    choices,
  );

  const watch = found.filter((entry) => picked.includes(valueOf(entry)));
  for (let number = 1; ; number++) {
    const typed = await ask({
      type: 'input',
      name: `otherWatch:${number}`,
      message: 'Another file, or another command? Type FILE=COMMAND, or Enter for none:',
      default: '',
      validate: validator(watchOf),
    });
    if (typed.trim() === '') break;
    const entry = watchOf(typed);
    const same = watch.findIndex(({files}) => files[0] === entry.files[0]);
    watch.splice(same === -1 ? watch.length : same, 1, {...watch[same], ...entry, cwd: watch[same]?.cwd ?? '.'});
  }
  return {watch, unwatch: all.filter((entry) => !picked.includes(valueOf(entry)))};
}

export function askClassic({present, ask}: Interview): Promise<boolean> {
  if (present.classicTemplates.length === 0) return Promise.resolve(false);
  const message = `${present.classicTemplates.join(' and ')}: execSync no longer builds. Use our templates instead?`;
  return ask({type: 'confirm', name: 'replaceClassic', message, default: true});
}
