// The questions. Each has a flag that answers it, and a default that --yes takes.
import {builtInCheck} from '../runtime/model/config/checks.js';
import {describeHook, HOOKS} from '../runtime/model/git-hooks.js';
import type {Watch} from '../runtime/model/config/watch-list.js';
import {languageName, watchOf} from '../src/core/plan/answers.js';
import type {Flags} from '../src/core/flags.js';
import {managersIn} from '../src/core/import/index.js';
import type {Facts, Plan} from '../src/core/plan/plan.js';
import {proposalTable} from '../src/core/plan/report.js';
import {explain} from '../src/core/problem.js';
import {PULL_HOOKS} from '../src/core/setup/section.js';
import {flaggedShape, presentShape, type Shape} from '../src/core/setup/shape.js';
import type {Wishes} from '../src/core/setup/snapshot.js';
import type {Ask, Choice, Question} from './prompting.js';

export interface Interview extends Facts {
  flags: Flags;
  ask: Ask;
  /** The plan that some answers would give. */
  preview: (wishes: Wishes) => Plan;
}

export const MORE = '(more)';

export function validator(parse: (answer: string) => unknown): (answer: string) => true | string {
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
export async function tick(
  {ask}: Interview,
  question: Pick<Question<string[]>, 'name' | 'message' | 'why'>,
  ticked: string[],
  choices: Choice[],
): Promise<string[]> {
  if (choices.length === 0) return ticked;
  const answer = await ask({type: 'checkbox', ...question, choices, default: ticked});
  return [...ticked.filter((value) => answer.includes(value)), ...answer.filter((value) => !ticked.includes(value))];
}

export function hookChoice(hook: string): Choice {
  const extra = PULL_HOOKS.includes(hook) ? ': updates packages' : '';
  return {name: `${hook.padEnd(22)} ${describeHook(hook).when}${extra}`, value: hook, short: hook};
}

export async function askHooks(interview: Interview, ticked: string[], imports: boolean): Promise<string[]> {
  const all = [...new Set([...Object.keys(HOOKS), ...ticked])];
  const first = all.filter((hook) => describeHook(hook).common || ticked.includes(hook));
  const more = {name: 'More: rebase, patch, Perforce and server hooks', value: MORE, short: 'more'};
  const hooks = await tick(
    interview,
    {
      name: 'hooks',
      message: 'When should Git run your checks?',
      why: imports
        ? 'The imported hooks come by themselves. Tick only what you want besides.'
        : 'Each of these moments is called a hook. The whole team gets the same ones.',
    },
    ticked,
    [...first.map(hookChoice), more],
  );
  if (!hooks.includes(MORE)) return hooks;
  const rare = await tick(
    interview,
    {
      name: 'moreHooks',
      message: 'At which other moments?',
      why: 'Few projects need these. A server hook goes where you push to.',
    },
    [],
    all.filter((hook) => !first.includes(hook)).map(hookChoice),
  );
  return [...hooks.filter((hook) => hook !== MORE), ...rare];
}

export function askChecks(interview: Interview, names: string[], ticked: string[]): Promise<string[]> {
  const choices = names.map((name) => ({
    name: `${name.padEnd(17)} ${builtInCheck(name)!.summary}`,
    value: name,
    short: name,
  }));
  return tick(
    interview,
    {
      name: 'checks',
      message: 'Add any ready-made checks?',
      why: 'These need no other tool, and catch slips that linters miss.',
    },
    ticked,
    choices,
  );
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
    message: 'Which language should the hook scripts be written in?',
    why: 'Both behave the same. It matters only if you edit the files in hooks/.',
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
  const all: (Watch & {isInstalled?: boolean})[] = [...listed, ...found];
  const valueOf = ({files, command}: Watch): string => `${files.join()}=${command}`;
  const choices = all.map((watch) => ({
    name: `${watch.files.join(', ').padEnd(22)} ${watch.command}${watch.isInstalled === false ? ' (not installed here)' : ''}`,
    value: valueOf(watch),
    short: watch.files.join(', '),
  }));
  const question = {
    name: 'watch',
    message: 'Which files should be watched, to keep installed packages up to date?',
    why: 'When a pull or a change of branch changes one, its command runs.',
  };
  const ticked = present.watches ?? found.filter(({isInstalled}) => isInstalled);
  const picked = await tick(interview, question, ticked.map(valueOf), choices);

  const watch: Watch[] = found.filter((entry) => picked.includes(valueOf(entry)));
  for (let number = 1; ; number++) {
    const typed = await ask({
      type: 'input',
      name: `otherWatch:${number}`,
      message: 'Watch another file?',
      why: 'Type FILE=COMMAND, as in schema.sql=make db, or press Enter for none.',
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
  const message = 'Replace your old hook templates with ours?';
  const why = `${present.classicTemplates.join(' and ')}: execSync no longer builds.\nUntil they are replaced, those hooks fail. The old files are kept.`;
  return ask({type: 'confirm', name: 'replaceClassic', message, why, default: true});
}

/** A flag wins over what the project has. Only a new set-up without a Gruntfile is asked. */
export async function askShape({
  flags,
  snapshot,
  present,
  ask,
}: Pick<Interview, 'flags' | 'snapshot' | 'present' | 'ask'>): Promise<Shape> {
  const [given, before] = [flaggedShape(flags), presentShape(snapshot, present.packageJson)];
  const isOpen = !snapshot.gruntfile && !before.standalone && !flags.remove;
  const question: Question<boolean> = {
    type: 'confirm',
    name: 'standalone',
    message: 'Set the hooks up without Grunt?',
    why: 'Yes: one small config file, and no package. Tasks are commands and scripts.\nNo: the project gets Grunt and a Gruntfile.',
    default: false,
  };
  const standalone = given.standalone ?? (isOpen ? await ask(question) : before.standalone!);
  return {standalone, runtime: given.runtime ?? before.runtime ?? 'packed'};
}

/** `--yes` alone never takes another tool out. */
export async function askImport({flags, snapshot, ask}: Interview): Promise<boolean> {
  const managers = managersIn(snapshot);
  if (managers.length === 0 || flags.import || flags.yes) return managers.length > 0 && flags.import === true;
  return ask({
    type: 'confirm',
    name: 'import',
    message: `Take over the checks of ${managers.join(' and ')}?`,
    why: 'Yes: the same checks run here, and the old tool is removed.\nNo: it keeps running, beside the new hooks.',
    default: true,
  });
}

/** A program that answers by name, and does not know this question, is asked all the others. */
export async function acceptsProposal({ask, preview, snapshot}: Interview, wishes: Wishes): Promise<boolean> {
  const answer = await ask<string | undefined>({
    type: 'select',
    name: 'proposal',
    message: 'Set up these Git hooks?',
    why: `\n${proposalTable(preview(wishes), snapshot.prefix ?? '').join('\n')}\n`,
    choices: [
      {name: 'Yes', value: 'accept'},
      {name: 'No, let me choose the hooks, tasks, language and watched files', value: 'change', short: 'No'},
    ],
    default: undefined,
  });
  return answer === 'accept';
}
