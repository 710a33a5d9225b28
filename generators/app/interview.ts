// The whole set-up, from flags and questions.
import {builtInCheck, CHECKS} from '../../runtime/model/checks.js';
import {checkName, hookName, listOf, scriptName, tasksByHook, watchOf} from '../../src/core/answers.js';
import {Problem} from '../../src/core/problem.js';
import {checksOf, chosenHooks, mainSlot, PULL_HOOKS, slotsOf, isUpdate} from '../../src/core/section.js';
import type {HookWish, Wishes} from '../../src/core/snapshot.js';
import {askChecks, askClassic, askHooks, askLanguage, askTasks, askWatches, type Interview} from '../questions.js';

const USUAL_HOOKS = ['pre-commit', ...PULL_HOOKS];

const naturalHook = (check: string): string => builtInCheck(check)?.hooks[0] ?? 'pre-commit';

async function confirmRemoval({ask}: Interview): Promise<undefined> {
  if (await ask({type: 'confirm', name: 'remove', message: 'Remove the hooks and their scaffold?', default: true}))
    return undefined;
  throw new Problem('cancelled. Nothing was written.');
}

export async function interview(context: Interview): Promise<Wishes | undefined> {
  const {flags, present, snapshot} = context;
  if (flags.remove) return confirmRemoval(context);
  const section = present.section ?? {};
  const before = chosenHooks(section);

  // Every flag is checked before the first question.
  const givenHooks = flags.hooks === undefined ? undefined : listOf(flags.hooks).map((name) => hookName(name, before));
  const givenTasks = tasksByHook(flags.tasks ?? [], before);
  const givenChecks =
    flags.checks === undefined ? undefined : listOf(flags.checks).map((name) => checkName(name, snapshot));
  const script = flags.script === undefined ? undefined : scriptName(flags.script);
  flags.watch?.forEach(watchOf);
  await askLanguage(context, false);

  const replaceClassic = await askClassic(context);
  const chosen = givenHooks ?? (await askHooks(context, present.section ? before : USUAL_HOOKS));
  const hooks = [...new Set([...chosen, ...givenTasks.keys(), ...(givenChecks ?? []).map(naturalHook)])];

  const wishes = new Map<string, HookWish>();
  for (const hook of hooks) {
    const isForChecks = givenChecks?.some((check) => naturalHook(check) === hook) ?? false;
    const isUpdateOnly = PULL_HOOKS.includes(hook) && !mainSlot(section, hook);
    const tasks = givenTasks.get(hook);
    wishes.set(
      hook,
      tasks ? {tasks} : isUpdateOnly || !chosen.includes(hook) ? {} : await askTasks(context, hook, !isForChecks),
    );
  }

  const offeredChecks = Object.keys(CHECKS).filter((check) => hooks.includes(naturalHook(check)));
  const inPlace = offeredChecks.filter((check) => checksOf(mainSlot(section, naturalHook(check))).includes(check));
  const picked =
    givenChecks ?? (await askChecks(context, offeredChecks, inPlace, (check) => ` (${naturalHook(check)})`));
  for (const [hook, wish] of wishes) {
    // The user's own checks, and ours on other than their natural hook, are not in the question.
    const kept = checksOf(mainSlot(section, hook)).filter(
      (check) => picked.includes(check) || !builtInCheck(check) || naturalHook(check) !== hook,
    );
    wish.checks = [...new Set([...kept, ...picked.filter((check) => naturalHook(check) === hook)])];
  }

  const language = await askLanguage(context, true);
  const removeHooks = before.filter(
    (hook) => !hooks.includes(hook) && !(flags.watch && PULL_HOOKS.includes(hook) && !mainSlot(section, hook)),
  );
  const pullHooks = hooks.filter((hook) => PULL_HOOKS.includes(hook));
  const updateHooks = slotsOf(section)
    .filter(isUpdate)
    .map(({hook}) => hook);
  const wantsUpdate = (hook: string): boolean => {
    const tasks = wishes.get(hook)!.tasks;
    return !updateHooks.includes(hook) && (tasks ? tasks.length === 0 : !mainSlot(section, hook));
  };
  const update =
    pullHooks.some(wantsUpdate) ||
    (flags.watch !== undefined && (updateHooks.length === 0 || removeHooks.some((hook) => PULL_HOOKS.includes(hook))));
  const staysOn = pullHooks.some((hook) => updateHooks.includes(hook));
  const watches = update || staysOn || flags.watch ? await askWatches(context) : {watch: [], unwatch: []};

  return {
    hooks: wishes,
    // Naming one pull hook keeps the whole set, as it turned the whole set on.
    removeHooks: removeHooks.filter((hook) => !(staysOn && PULL_HOOKS.includes(hook) && !mainSlot(section, hook))),
    update,
    ...language,
    ...watches,
    script,
    replaceClassic,
    force: flags.force ?? false,
  };
}
