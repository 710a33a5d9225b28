// The gate of HOOK.sh: a test in sh that fails only if no template can have anything to do.
import type {HookConfig, Template} from '../../model/config/hook-config.js';
import {describeHook, judgesIndex} from '../../model/git-hooks.js';
import {pathspecsOf} from '../../model/globs/globs.js';
import {quoteSh} from '../../model/quote.js';
import {beginningsOf, followsGraph} from '../../model/tasks/inputs.js';
import type {Task} from '../../model/tasks/task.js';
import {MANIFEST, PNPM_WORKSPACE} from '../../model/tasks/workspace-manifests.js';

/** The sh test that a hook's change matches the pathspecs which follow it. */
const CHANGE_TESTS: Record<string, string | undefined> = {
  'pre-push': 'githooks_pushes "${1-}"',
  'post-checkout': 'githooks_moved_from "${1-}"',
  'post-merge': '[ "${1-}" = 1 ] || githooks_moved_from ORIG_HEAD',
  'post-commit': 'githooks_moved_from HEAD^',
  'post-applypatch': 'githooks_moved_from HEAD^',
};

const excludes = (list: string[]): boolean => list.some((pathspec) => pathspec.includes(',exclude)'));

function pathspecsOfTask({files, inputs, cwd}: Task, prefix: string): string[] {
  if (files.length > 0 || !inputs) return pathspecsOf(files.length > 0 || !cwd ? files : [`${cwd}/**`], prefix);
  // An input may lie within a submodule, whose own path is all that changes. A glob that ends in [b] matches no contents.
  const folders = beginningsOf(inputs, prefix).filter((glob) => /(\w|(?<!\*)\*)$/.test(glob));
  return [
    ...pathspecsOf(inputs, prefix),
    ...pathspecsOf(
      folders.map((glob) => glob.replace(/\w$/, '[$&]')),
      '',
    ),
  ];
}

/** In a workspace, a change outside a task's folder can make it due. If Git cannot say, this says yes. */
function mayBeWorkspaceTest(hook: string): string {
  const trees = describeHook(hook).subject === 'index' ? '--cached' : 'HEAD';
  const manifests = quoteSh(pathspecsOf([`**/${MANIFEST}`, `**/${PNPM_WORKSPACE}`], ''));
  const search = `git grep -qE -e '"workspaces"|^[^ ]*packages' ${hook === 'pre-push' ? '$githooks_tips' : trees}`;
  return `{ ${search} -- ${manifests} 2>/dev/null; [ $? -ne 1 ]; }`;
}

/** Lists of pathspecs, one of which matches if any task is due. Undefined if some task runs for any change. */
function pathspecsOfTasks({tasks}: HookConfig, prefix: string): string[][] | undefined {
  const lists = tasks.map((task) => pathspecsOfTask(task, prefix));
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
  const testsOf = (lists: string[][]): string[] => lists.map((list) => `${test} ${quoteSh(list)}`.trim());
  const reachesFurther = config.tasks.some((task) => followsGraph(task) && task.files.length === 0 && !task.inputs);
  const inWorkspace = reachesFurther ? [`{ ${test} && ${mayBeWorkspaceTest(hook)}; }`] : [];
  return [ofHook && testsOf(ofHook), ofTasks && [...testsOf(ofTasks), ...inWorkspace]]
    .filter((tests) => tests !== undefined)
    .map((tests) => `{ ${tests.join(' || ')}; }`);
}

export function mayBeDueTest(config: HookConfig, template: Template, prefix: string): string {
  if (template.updates) return 'githooks_may_be_stale';
  // A rebase may fire the other hooks for each commit that it picks. pre-commit must say that it stays out.
  const staysOut =
    template.skipsRebase && !judgesIndex(config.hook) && !config.tasks.some(({only}) => only.includes('rebase'));
  const tests = [...(staysOut ? ['! githooks_rebasing'] : []), ...changeTests(config, template, prefix)];
  return tests.length > 1 ? `{ ${tests.join(' && ')}; }` : (tests[0] ?? 'true');
}
