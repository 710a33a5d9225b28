// One hook, from flags and questions.
import {assertCheckFits, builtInCheck, CHECKS} from '../../runtime/model/checks.js';
import {HOOKS, UPDATE_HOOKS} from '../../runtime/model/git-hooks.js';
import {checkName, filePatterns, hookName, listOf, taskNames, watchOf} from '../../src/core/answers.js';
import {Problem, suggest} from '../../src/core/problem.js';
import {checksOf, chosenHooks, isUpdate, mainSlot, PULL_HOOKS, slotsOf} from '../../src/core/section.js';
import type {Section, Wishes} from '../../src/core/snapshot.js';
import {askChecks, askLanguage, askTasks, askWatches, hookChoice, type Interview} from '../questions.js';

async function askName({flags, ask}: Interview, section: Section): Promise<string> {
  const present = chosenHooks(section);
  if (flags.name !== undefined) return hookName(flags.name, present);
  const names = flags.remove ? present : Object.keys(HOOKS);
  if (flags.yes || names.length === 0)
    throw new Problem('no hook was named.', 'Name one, as in: yo githooks:hook post-merge');
  return ask({
    type: 'select',
    name: 'hook',
    message: 'Which Git hook?',
    choices: names.map(hookChoice),
    default: names[0]!,
  });
}

function assertRemovable(hook: string, section: Section): void {
  if (chosenHooks(section).includes(hook)) return;
  if (slotsOf(section).some((slot) => slot.hook === hook)) {
    throw new Problem(
      `${hook} is here only to keep dependencies up to date, since a pull can end in it.`,
      'To turn that off, remove post-merge and post-checkout.',
    );
  }
  throw new Problem(
    `this project has no ${hook} hook to remove.`,
    chosenHooks(section).length > 0 ? suggest(hook, chosenHooks(section)) : 'It has no hooks at all.',
  );
}

export async function interview(context: Interview): Promise<Wishes> {
  const {flags, present, snapshot} = context;
  const section = present.section ?? {};
  const hook = await askName(context, section);
  const unchanged = {
    hooks: new Map(),
    removeHooks: [],
    update: false,
    watch: [],
    unwatch: [],
    replaceClassic: false,
    force: flags.force ?? false,
  };
  const givenLanguage = await askLanguage(context, false);
  if (flags.remove) {
    assertRemovable(hook, section);
    return {...unchanged, ...givenLanguage, removeHooks: [hook]};
  }

  const givenChecks =
    flags.checks === undefined ? undefined : listOf(flags.checks).map((name) => checkName(name, snapshot));
  for (const check of givenChecks ?? []) assertCheckFits(check, hook);
  const files = flags.files && filePatterns(flags.files, snapshot);
  flags.watch?.forEach(watchOf);

  const slot = mainSlot(section, hook);
  const wish = flags.tasks
    ? {tasks: taskNames(flags.tasks.join(' '))}
    : await askTasks(context, hook, !givenChecks?.length);
  const fitting = Object.keys(CHECKS).filter((check) => builtInCheck(check)!.hooks.includes(hook));
  const picked = givenChecks ?? (await askChecks(context, fitting, checksOf(slot).filter(builtInCheck), () => ''));
  const kept = checksOf(slot).filter((check) => picked.includes(check) || !builtInCheck(check));

  const hasOptions = Boolean(files ?? flags.fix ?? flags.parallel);
  const isForUpdate = PULL_HOOKS.includes(hook) && !wish.tasks?.length && !(slot && hasOptions);
  if (isForUpdate && hasOptions)
    throw new Problem(
      `--files, --fix and --parallel are about tasks, and ${hook} has none.`,
      'Add --tasks, or use --watch FILE=COMMAND to update dependencies.',
    );
  const update = isForUpdate || flags.watch !== undefined;
  const isOn = slotsOf(section).some((other) => isUpdate(other) && (other.hook === hook || !isForUpdate));
  const onlyWatches = !slot && !wish.tasks?.length && picked.length === 0 && flags.watch && UPDATE_HOOKS.includes(hook);

  return {
    ...unchanged,
    hooks: new Map(
      onlyWatches
        ? []
        : [
            [
              hook,
              {
                ...wish,
                checks: [...new Set([...kept, ...picked])],
                files,
                fix: flags.fix ?? wish.fix,
                parallel: flags.parallel,
              },
            ],
          ],
    ),
    update: update && !isOn,
    ...(await askLanguage(context, present.settings.formatVersion === undefined)),
    ...(update && (await askWatches(context))),
  };
}
