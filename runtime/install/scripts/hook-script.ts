// Writes HOOK.sh, the script that a hook's launcher sources.
import path from 'node:path';
import {describeHook} from '../../model/git-hooks.js';
import type {Retired} from '../../model/hook-managers.js';
import {quoteForPeople, quoteSh} from '../../model/quote.js';
import {ownCommand} from '../../model/wording.js';
import type {Project} from '../../system/git/git.js';
import {scaffoldFileOf} from '../../system/grunt-project.js';
import {loadModule} from '../../system/modules.js';
import type {Script} from './fill-template.js';
import {gatesOf, sharedQuestion} from './gates.js';
import {isUpdateScript, type Rendered} from './render.js';
import {callsTaskRunner, scriptCall, scriptFiles} from './script-files.js';

export interface SetPlan {
  project: Project;
  foreign: boolean;
  followsIndex: boolean;
  hooks: string[];
  targets: Rendered[];
  /** The targets whose cached tasks start in the background. */
  ahead: Rendered[];
  /** The managers that branches from before the import use. */
  retired: Retired[];
  /** The files that every hook needs. */
  shared: [string, string][];
}

/** The hooks that one Git command fires. The first that is installed speaks for the others. */
const FIRED_TOGETHER = [
  ['pre-commit', 'prepare-commit-msg', 'commit-msg', 'post-commit'],
  ['applypatch-msg', 'pre-applypatch'],
  ['pre-merge-commit', 'post-merge'],
  ['pre-push'],
  ['pre-rebase'],
  ['post-checkout'],
];

const CHECKED_AHEAD_BY: Record<string, string> = {'post-index-change': 'pre-commit', 'post-commit': 'pre-push'};

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);
const flag = (isSet: unknown): string => (isSet ? '1' : "''");
const stepLine = ({position, binding}: Rendered): string =>
  `githooks_step=${position} githooks_target=${quoteSh(binding.target)}`;

function guardedBy(gates: string[], command: string): string[] {
  return gates.length > 0 ? [`if ${gates.join(' && ')}; then`, `  ${command}`, 'fi'] : [command];
}

function checkLines(target: Rendered): string[] {
  const {binding, checks} = target;
  if (checks.length === 0) return [];
  const {isolated, subject} = describeHook(binding.hook);
  const unlessRebasing = isolated && subject === 'index' ? 'githooks_rebasing || ' : '';
  return [
    "githooks_refused=''",
    ...checks.map(
      (script, at) =>
        `${unlessRebasing}githooks_run_check ${quoteSh(binding.checks[at]!)} ${scriptCall(target, script)}`,
    ),
    '[ -z "$githooks_refused" ] || return 1',
  ];
}

function templateLines(target: Rendered, script: Script): string[] {
  return guardedBy(gatesOf(target, script), `githooks_run_template ${scriptCall(target, script)} || return`);
}

function targetFunction(target: Rendered): string[] {
  const body = [
    stepLine(target),
    'githooks_skipped "$githooks_target" && return 0',
    ...(target.templates.some(isUpdateScript) ? [] : ['[ -z "$githooks_handed_over" ] || return 0']),
    ...checkLines(target),
    ...target.templates.flatMap((script) => templateLines(target, script)),
    // A gate that could not decide is a failure, never a pass.
    '[ -z "$githooks_undecided" ]',
  ];
  return [`githooks_target_${target.position}() {`, ...indented(body), '}', ''];
}

function aheadOfCommitLines(targets: Rendered[]): string[] {
  const tests = targets.map((target) => gatesOf(target, target.templates.find(callsTaskRunner)!).join(' && ') || ':');
  return [
    `githooks_ahead_is_due() { ${tests.map((test) => `{ ${test}; }`).join(' || ')}; }`,
    `githooks_check_commit_ahead ${targets[0]!.position} "$@"`,
  ];
}

/** What `git hash-object` prints for these files when they are whole, in either kind of repository. */
function integrityLines(files: [string, string][]): string[] {
  const crypto = loadModule('node:crypto') as typeof import('node:crypto');
  const idOf = (algorithm: string, text: string): string =>
    crypto
      .createHash(algorithm)
      .update(`blob ${Buffer.byteLength(text)}\0${text}`)
      .digest('hex');
  const lists = ['sha1', 'sha256'].map((algorithm) => files.map(([, text]) => idOf(algorithm, text)).join('\n'));
  return [`githooks_files='${files.map(([name]) => name).join(' ')}'`, `githooks_ids='<${lists.join('><')}>'`];
}

function loadLines(library: string): string[] {
  return [
    `githooks_loaded='' githooks_file=$githooks_home/$githooks_set/lib/${library}`,
    '[ ! -f "$githooks_file" ] || command . "$githooks_file" 2>/dev/null',
    'if [ -z "$githooks_loaded" ]; then',
    `  printf 'githooks: %s is damaged.\\n' "$githooks_file" >&2`,
    "  githooks_whole=''",
    '  return 1',
    'fi',
  ];
}

function movedLines(first: Rendered, {dir}: Project): string[] {
  return [
    `if githooks_has_moved ${quoteSh(dir)}; then`,
    ...indented([stepLine(first), 'githooks_reinstall "$@"', 'return']),
    'fi',
  ];
}

function rebaseNotice(targets: Rendered[], {project: {prefix}}: SetPlan): string[] {
  const isSkipped = ({checks, templates}: Rendered): boolean =>
    checks.length > 0 || templates.some(({skipWhen}) => skipWhen.includes('rebasing'));
  if (!targets.some(isSkipped)) return [];
  const command = `${ownCommand('run', 'pre-commit')} --from=HEAD~1`;
  const line = prefix === '' ? command : `(cd ${quoteForPeople(`./${prefix}`)} && ${command})`;
  return [`githooks_mention_rebase ${quoteSh(line)}`];
}

function retiredLines(hook: string, retired: Retired[]): string[] {
  const {guarded, subject} = describeHook(hook);
  const isAskedFor = subject === 'index' ? 'githooks_typed_commit' : 'false';
  const calls = retired.map(
    ({manager, folder = ''}) =>
      `githooks_hand_over ${quoteSh([manager, folder])} ${guarded ? isAskedFor : 'true'} "$@" || githooks_failed || return`,
  );
  return ['if [ ! -f "$githooks_project/$githooks_scaffold" ]; then', ...indented(calls), 'fi'];
}

function settingsLines(hook: string, {project, foreign, hooks}: SetPlan): string[] {
  const {refuses, stdin} = describeHook(hook);
  const speaks = FIRED_TOGETHER.some((group) => group.find((name) => hooks.includes(name)) === hook);
  return [
    `githooks_project=${quoteSh(foreign ? project.dir.split(path.sep).join('/') : `./${project.prefix}`)}`,
    `githooks_scaffold=${scaffoldFileOf(project.dir)}`,
    `githooks_refuses=${flag(refuses)} githooks_has_stdin=${flag(stdin)} githooks_speaks=${flag(speaks)}`,
  ];
}

export function hookScript(hook: string, plan: SetPlan): string {
  const targets = plan.targets.filter(({binding}) => binding.hook === hook);
  const scripts = targets.flatMap(({checks, templates}) => [...checks, ...templates]);
  // A rebase fires post-commit for each commit that it picks.
  const isIdleInRebase = hook === 'post-commit' && scripts.every(isUpdateScript);
  const isPinned = !plan.foreign && scripts.some(({pinned}) => pinned);
  const followsSection = hook === 'pre-commit' && plan.followsIndex;
  const ahead = plan.ahead.filter(({binding}) => binding.hook === CHECKED_AHEAD_BY[hook]);
  const isAhead = ahead.length > 0;
  return [
    '#!/bin/sh',
    `# What ${hook} does in this project. Installing the hooks writes it, and the launcher sources it.`,
    '# Within the braces, it runs whole or not at all.',
    '# shellcheck disable=SC1090,SC1091,SC2016,SC2034,SC2119,SC2154',
    '{',
    'githooks_whole=1',
    ...(isIdleInRebase ? ['[ -d "$githooks_git_dir/rebase-merge" ] && return 0'] : []),
    ...settingsLines(hook, plan),
    ...integrityLines([...targets.flatMap(scriptFiles), ...plan.shared]),
    ...loadLines(isAhead || plan.retired.length > 0 ? 'hook.sh' : 'decide.sh'),
    ...(plan.retired.some(({manager}) => manager === 'lefthook') ? ['githooks_take_back_launchers'] : []),
    'githooks_begin || return 0',
    ...(isPinned ? movedLines(targets[0]!, plan.project) : []),
    ...(followsSection
      ? [`githooks_follow_section ${quoteSh(sharedQuestion(targets))} && return "$githooks_outcome"`]
      : []),
    ...(plan.retired.length > 0 ? retiredLines(hook, plan.retired) : []),
    ...(hook === 'pre-commit' ? rebaseNotice(targets, plan) : []),
    ...(isAhead && hook === 'post-index-change' ? aheadOfCommitLines(ahead) : []),
    '',
    ...targets.flatMap(targetFunction),
    ...targets.map(({position}) => `githooks_target_${position} "$@" || githooks_failed || return`),
    // After the targets, since one of them may install packages.
    ...(isAhead && hook === 'post-commit' ? [`githooks_check_push_ahead ${ahead[0]!.position}`] : []),
    'githooks_finish',
    '}',
    '',
  ].join('\n');
}
