// Which tasks a hook runs.
import {taskNames} from '../src/core/plan/answers.js';
import {entriesOf, mainSlot, PULL_HOOKS} from '../src/core/setup/section.js';
import type {HookWish} from '../src/core/setup/snapshot.js';
import {labelOf, type TaskEntry} from '../src/core/setup/task-entries.js';
import {isFormatter, offered, withoutFix} from '../src/core/tools/choices.js';
import {suggested} from '../src/core/tools/defaults.js';
import type {Choice} from './prompting.js';
import {MORE, tick, validator, type Interview} from './questions.js';

const REASONS: Record<string, string> = {
  'pre-commit': 'Every commit waits for these, so keep to quick ones that look only at the staged files.',
  'pre-push': 'A push is rarer than a commit, which makes it the place for types and tests.',
  'commit-msg': 'If one of these fails, the message is refused.',
};

function reasonFor(hook: string): string {
  if (PULL_HOOKS.includes(hook)) return 'These run after Git has moved your files. Updating dependencies takes none.';
  return REASONS[hook] ?? `These run, in this order, each time that Git calls ${hook}.`;
}

function choiceOf(name: string, {advice}: Interview): Choice {
  let hint = '';
  if (name.startsWith('staged:')) hint = ' (only the changed files)';
  if (name === 'commit' && !advice.steps.has(name)) hint = ' (a new alias, for you to fill in)';
  return {name: name + hint, value: name, short: name.replace(/ -.*\{files\}$/, '')};
}

export interface TaskContext {
  /** The hook has checks to run, so it needs no tasks. */
  hasChecks?: boolean;
  /** The tasks of pre-commit. */
  earlier?: TaskEntry[];
  /** The hook gets its tasks from elsewhere: from the manager that is imported, or from checks. */
  suggestsNothing?: boolean;
}

function suggestionFor({advice}: Interview, hook: string, context: TaskContext): TaskEntry[] {
  if (context.suggestsNothing || (context.hasChecks && hook !== 'pre-commit')) return [];
  // The hook was chosen, so it gets tasks even if it has to repeat pre-commit's, or borrow pre-push's.
  const candidates = [
    suggested(advice, hook, context.earlier),
    suggested(advice, hook === 'pre-commit' ? 'pre-push' : hook),
  ];
  const entries = candidates.find((steps) => steps.length > 0)?.map(({entry}) => entry);
  return entries ?? (hook === 'pre-commit' ? ['commit'] : []);
}

async function pickTasks(
  interview: Interview,
  hook: string,
  ticked: TaskEntry[],
  known: TaskEntry[],
): Promise<TaskEntry[]> {
  const {catalogue, advice, ask} = interview;
  const labels = ticked.map(labelOf);
  const names = [...new Set([...labels, ...known.map(labelOf), ...offered(catalogue, advice.steps, hook)])];
  const choices = [
    ...names.map((name) => choiceOf(name, interview)),
    {name: 'Others, to type in', value: MORE, short: 'others'},
  ];
  const question = {name: `tasks:${hook}`, message: `Which tasks for ${hook}?`, why: reasonFor(hook)};
  const picked = await tick(interview, question, labels, choices);
  const typed = picked.includes(MORE)
    ? await ask({
        type: 'input',
        name: `otherTasks:${hook}`,
        message: 'Task names, separated by spaces:',
        why: 'These are Grunt tasks or npm:SCRIPT. A command is added later, with `yo githooks:hook NAME --run`.',
        default: '',
        validate: validator(taskNames),
      })
    : '';
  const added = picked.filter((name) => name !== MORE && !labels.includes(name));
  return [
    ...ticked.filter((entry) => picked.includes(labelOf(entry))),
    ...added.map((name) => known.find((entry) => labelOf(entry) === name) ?? name),
    ...taskNames(typed),
  ];
}

/** `fresh` are the tasks that the hook did not have before. */
async function askFix({flags, ask}: Interview, tasks: TaskEntry[], fresh: TaskEntry[]): Promise<HookWish> {
  const formatter = fresh.find(isFormatter);
  if (formatter === undefined || flags.fix !== undefined) return {tasks};
  const fix = await ask({
    type: 'confirm',
    name: 'fix',
    message: `Stage what ${labelOf(formatter).split(' ')[0]} rewrites, so that it is committed?`,
    why: 'With yes, formatting mends itself. With no, you mend and stage it yourself.',
    default: true,
  });
  if (!fix) return {tasks: tasks.map((entry) => (fresh.includes(entry) ? withoutFix(entry) : entry)), fix};
  // A task that is only a name takes `fix` from its hook.
  return fresh.some((entry) => typeof entry === 'string' && isFormatter(entry)) ? {tasks, fix} : {tasks};
}

export async function askTasks(interview: Interview, hook: string, context: TaskContext): Promise<HookWish> {
  const slot = mainSlot(interview.present.section ?? {}, hook);
  const before = entriesOf(slot);
  const usual = suggestionFor(interview, hook, context);
  const tasks = await pickTasks(
    interview,
    hook,
    slot ? before : usual,
    usual.filter((entry) => !slot || entry !== 'commit'),
  );
  const fresh = tasks.filter((entry) => !before.includes(entry));
  if (slot && fresh.length === 0 && tasks.length === before.length) return {};
  if (hook !== 'pre-commit') return {tasks};

  // Tasks that we did not suggest may depend on their order.
  const isLinter = (entry: TaskEntry): boolean =>
    entry !== 'commit' && interview.advice.style.some((step) => step.entry === entry);
  const isAsSuggested = !slot && tasks.length > 0 && tasks.every(isLinter);
  return {...(await askFix(interview, tasks, fresh)), ...(isAsSuggested && {parallel: true, quiet: true})};
}
