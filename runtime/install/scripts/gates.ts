// What sh tests before it starts a template, and what the template is then told.
import type {Binding} from '../../model/config/bindings.js';
import {leavesPass, type HookConfig} from '../../model/config/hook-config.js';
import {describeHook} from '../../model/git-hooks.js';
import {pathspecsOf} from '../../model/globs/globs.js';
import {quoteSh} from '../../model/quote.js';
import type {Script} from './fill-template.js';
import {isUpdateScript, preventsExit, type Rendered} from './render.js';
import {callsTaskRunner} from './script-files.js';

/** The sh test that a hook's change matches the pathspecs which follow it. */
const CHANGE_TESTS: Record<string, string | undefined> = {
  'pre-push': 'githooks_remote=${1-} githooks_pushes',
  'post-checkout': 'githooks_moved_from "${1-}"',
  'post-merge': '[ "${1-}" = 1 ] || githooks_moved_from ORIG_HEAD',
  'post-commit': 'githooks_moved_from HEAD^',
  'post-applypatch': 'githooks_moved_from HEAD^',
};

export const judgesIndex = (hook: string): boolean =>
  describeHook(hook).isolated === true && describeHook(hook).subject === 'index';
const runsInRebase = ({tasks}: Binding): boolean => tasks.some(({only}) => only.includes('rebase'));

function skipsRebase({hook}: Binding, {skipWhen, source}: Script): boolean {
  return skipWhen.includes('rebasing') && (judgesIndex(hook) || source !== 'built-in.sh');
}

/** Its only job is to run the hook's tasks, so with none due it need not start. */
export function onlyRunsTasks(script: Script): boolean {
  return callsTaskRunner(script) && (script.skipWhen.includes('no-tasks') || script.source === 'built-in.sh');
}

const excludes = (list: string[]): boolean => list.some((pathspec) => pathspec.includes(',exclude)'));

/** Lists of pathspecs, one of which matches if any task is due. Undefined if some task runs for any change. */
function pathspecsOfTasks({tasks}: Binding, prefix: string): string[][] | undefined {
  const lists = tasks.map(({files, cwd}) => pathspecsOf(files.length > 0 || !cwd ? files : [`${cwd}/**`], prefix));
  if (lists.length === 0 || lists.some((list) => list.length === 0)) return undefined;
  // An exclusion would apply to the other tasks' files too, so a list that has one costs a call of its own.
  const shared = [...new Set(lists.filter((list) => !excludes(list)).flat())];
  return [shared, ...lists.filter(excludes)].filter((list) => list.length > 0);
}

/** For each gate, the lists of pathspecs of which one must match. */
function gatePathspecs({binding, pathspecs, prefix}: Rendered, script: Script): string[][][] {
  const {hook} = binding;
  const ofTasks = onlyRunsTasks(script) ? pathspecsOfTasks(binding, prefix) : undefined;
  const needsAnyChange = hook === 'pre-push' || (judgesIndex(hook) && script.skipWhen.includes('nothing-staged'));
  const ofHook = pathspecs.length > 0 || (needsAnyChange && !ofTasks) ? [pathspecs] : undefined;
  return [ofHook, ofTasks].filter((lists) => lists !== undefined);
}

function changeGates(target: Rendered, script: Script): string[] {
  const {hook} = target.binding;
  const test = describeHook(hook).subject === 'index' ? 'githooks_staged' : CHANGE_TESTS[hook];
  if (!test || (hook === 'pre-push' && stepDeletes(target.binding))) return [];
  return gatePathspecs(target, script).map(
    (lists) => `{ ${lists.map((list) => `${test} ${quoteSh(list)}`.trim()).join(' || ')}; }`,
  );
}

/** The first question about the index that can share a Git call with other pathspecs. */
export function sharedQuestion(targets: Rendered[]): string[] {
  const lists = targets.flatMap((target) => target.templates.flatMap((script) => gatePathspecs(target, script).flat()));
  const first = lists.find((list) => !excludes(list));
  return first?.length === 0 ? [':/'] : (first ?? []);
}

/** For the trust rule, and for an exact answer where the template does not work one out itself. */
function nodeGates({binding: {hook}, pathspecs}: Rendered, script: Script): string[] {
  const {subject, guarded, isolated} = describeHook(hook);
  if (guarded && subject === 'index' && !isolated) return ['{ githooks_typed_commit || githooks_applies "$@"; }'];
  const isAboutCommits = subject === 'push' ? !onlyRunsTasks(script) : subject !== 'index' && subject !== 'none';
  return guarded || (isAboutCommits && pathspecs.length > 0) ? ['githooks_applies "$@"'] : [];
}

/** The sh conditions under which a template runs, the cheapest first. */
export function gatesOf(target: Rendered, script: Script): string[] {
  if (isUpdateScript(script)) return ['! githooks_up_to_date'];
  const staysOut = skipsRebase(target.binding, script) && !runsInRebase(target.binding);
  return [...(staysOut ? ['! githooks_rebasing'] : []), ...changeGates(target, script), ...nodeGates(target, script)];
}

function stepDeletes({tasks, defaults}: Binding): boolean {
  return tasks.length > 0 ? tasks.some(({deletions}) => deletions) : defaults.deletions;
}

export function configOf({binding, templates}: Rendered): HookConfig {
  const {target, hook, words, defaults, files, link, generated, parallel, command, args} = binding;
  // Where one task asks for rebases, sh lets the template start, and the others must stay out by themselves.
  const keepsOthersOut = runsInRebase(binding) && templates.some((script) => skipsRebase(binding, script));
  const tasks = binding.tasks.map((task) =>
    keepsOthersOut && !task.only.includes('rebase') ? {...task, skip: [...task.skip, 'rebase']} : task,
  );
  return {
    ...{target, hook, tasks, words, defaults, files, link, generated, parallel, command, args},
    fix: defaults.fix,
    isolate: tasks.length > 0 ? tasks.some(({isolate}) => isolate) : defaults.isolate,
    deletions: stepDeletes(binding),
    needsChanges: judgesIndex(hook) && templates.every(({skipWhen}) => skipWhen.includes('nothing-staged')),
    runsAhead: tasks.some(leavesPass) && templates.some(callsTaskRunner),
    preventExit: preventsExit(binding),
  };
}
