// The gate of HOOK.sh: a test in sh that fails only if no template can have anything to do.
import type {HookConfig, Template} from '../../model/config/hook-config.js';
import {describeHook, judgesIndex} from '../../model/git-hooks.js';
import {pathspecsOf} from '../../model/globs/globs.js';
import {quoteSh} from '../../model/quote.js';

/** The sh test that a hook's change matches the pathspecs which follow it. */
const CHANGE_TESTS: Record<string, string | undefined> = {
  'pre-push': 'githooks_pushes "${1-}"',
  'post-checkout': 'githooks_moved_from "${1-}"',
  'post-merge': '[ "${1-}" = 1 ] || githooks_moved_from ORIG_HEAD',
  'post-commit': 'githooks_moved_from HEAD^',
  'post-applypatch': 'githooks_moved_from HEAD^',
};

const excludes = (list: string[]): boolean => list.some((pathspec) => pathspec.includes(',exclude)'));

/** Lists of pathspecs, one of which matches if any task is due. Undefined if some task runs for any change. */
function pathspecsOfTasks({tasks}: HookConfig, prefix: string): string[][] | undefined {
  const lists = tasks.map(({files, cwd}) => pathspecsOf(files.length > 0 || !cwd ? files : [`${cwd}/**`], prefix));
  if (lists.length === 0 || lists.some((list) => list.length === 0)) return undefined;
  // An exclusion would apply to the other tasks' files too, so a list that has one costs a call of its own.
  const shared = [...new Set(lists.filter((list) => !excludes(list)).flat())];
  return [shared, ...lists.filter(excludes)].filter((list) => list.length > 0);
}

function changeTests(config: HookConfig, template: Template, prefix: string): string[] {
  const {hook, files, deletions} = config;
  const test = describeHook(hook).subject === 'index' ? 'githooks_staged' : CHANGE_TESTS[hook];
  if (!test || (hook === 'pre-push' && deletions)) return [];
  const ofTasks = template.onlyRunsTasks ? pathspecsOfTasks(config, prefix) : undefined;
  const needsAnyChange = !ofTasks && (hook === 'pre-push' || template.needsStaged);
  const ofHook = files.length > 0 || needsAnyChange ? [pathspecsOf(files, prefix)] : undefined;
  return [ofHook, ofTasks]
    .filter((lists) => lists !== undefined)
    .map((lists) => `{ ${lists.map((list) => `${test} ${quoteSh(list)}`.trim()).join(' || ')}; }`);
}

export function mayBeDueTest(config: HookConfig, template: Template, prefix: string): string {
  if (template.updates) return 'githooks_may_be_stale';
  // A rebase may fire the other hooks for each commit that it picks. pre-commit must say that it stays out.
  const staysOut =
    template.skipsRebase && !judgesIndex(config.hook) && !config.tasks.some(({only}) => only.includes('rebase'));
  const tests = [...(staysOut ? ['! githooks_rebasing'] : []), ...changeTests(config, template, prefix)];
  return tests.length > 1 ? `{ ${tests.join(' && ')}; }` : (tests[0] ?? 'true');
}
