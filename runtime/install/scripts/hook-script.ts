// Writes HOOK.sh, the script that a hook's launcher sources: the gate, and then either Node or the checks alone.
import crypto from 'node:crypto';
import type {HookConfig} from '../../model/config/hook-config.js';
import {describeHook, isFirstOfCommand} from '../../model/git-hooks.js';
import {quoteSh} from '../../model/quote.js';
import {ownCommand} from '../../model/wording.js';
import {hooksOfManifest, STAGED_CONFIG_TEST, type Manifest} from '../../system/store.js';
import {mayBeDueTest} from './gates.js';

const flag = (isSet: unknown): string => (isSet ? '1' : "''");

/** What `git hash-object` prints for these files when they are whole, in either kind of repository. */
function integrityLines(files: [string, string][]): string[] {
  const idOf = (algorithm: string, text: string): string =>
    crypto
      .createHash(algorithm)
      .update(`blob ${Buffer.byteLength(text)}\0${text}`)
      .digest('hex');
  const lists = ['sha1', 'sha256'].map((algorithm) => files.map(([, text]) => idOf(algorithm, text)).join('\n'));
  return [`githooks_files='${files.map(([name]) => name).join(' ')}'`, `githooks_ids='<${lists.join('><')}>'`];
}

const LOAD_LIBRARY = [
  "githooks_loaded='' githooks_file=$githooks_home/$githooks_set/lib/hook.sh",
  '[ ! -f "$githooks_file" ] || command . "$githooks_file" 2>/dev/null',
  'if [ -z "$githooks_loaded" ]; then',
  `  printf 'githooks: %s is damaged.\\n' "$githooks_file" >&2`,
  "  githooks_whole=''",
  '  return 1',
  'fi',
];

/** The sh tests of which any one starts Node, the cheapest first. */
function reasonsForNode(hook: string, configs: HookConfig[], manifest: Manifest): string[] {
  const checks = configs.flatMap((config) => config.checks);
  // Only Node can start a check that is written for it, or notice that a check is for another folder.
  if (checks.some(({language, pinnedTo}) => language === 'node' || pinnedTo)) return ['true'];
  const mayBeTheirs = manifest.retired.length > 0 && (hook !== 'post-index-change' || configs.length > 0);
  return [
    ...(hook === 'pre-commit' && manifest.followsIndex ? ['[ "$githooks_command" != hook ]'] : []),
    ...(mayBeTheirs ? [`[ ! -f ${scaffoldOf(manifest)} ]`] : []),
    ...(isFirstOfCommand(hook, hooksOfManifest(manifest)) ? ['githooks_may_skip_nothing'] : []),
    ...configs.flatMap((config) => config.templates.map((template) => mayBeDueTest(config, template, manifest.prefix))),
    ...(checks.length > 0 ? ['githooks_may_stay_out'] : []),
  ];
}

const scaffoldOf = ({prefix, scaffold}: Manifest): string => quoteSh(`./${prefix}${scaffold}`);

function checkLines(configs: HookConfig[]): string[] {
  const lines = configs.flatMap(({target, checks}) => [
    ...checks.map(({name, line}) => `githooks_run_check ${quoteSh([target, name, line])} "$@"`),
    ...(checks.length > 0 ? ['[ -z "$githooks_refused" ] || return 1'] : []),
  ]);
  return lines.length > 0 ? ['else', ...['githooks_begin_checks', ...lines].map((line) => `  ${line}`)] : [];
}

/** After the hook's own work, which may install packages. */
function aheadLines(hook: string, {ahead, aheadOfPush}: Manifest): string[] {
  if (hook === 'post-index-change' && ahead)
    return ['! githooks_may_have_staged "$@" || githooks_run_ahead pre-commit'];
  return hook === 'post-commit' && aheadOfPush ? ['githooks_rebasing || githooks_run_ahead pre-push'] : [];
}

/** `files` are those that this hook may start or load. */
export function hookScript(hook: string, manifest: Manifest, files: [string, string][]): string {
  const {refuses, stdin} = describeHook(hook);
  const configs = manifest.steps.filter((config) => config.hook === hook);
  // A rebase fires post-commit for each commit that it picks.
  const isIdleInRebase =
    hook === 'post-commit' &&
    configs.every(({checks, templates}) => !checks[0] && templates.every(({updates}) => updates));
  const followsIndex = hook === 'pre-commit' && manifest.followsIndex;
  const mayLoseLaunchers = manifest.retired.some(({manager}) => manager === 'lefthook');
  return [
    '#!/bin/sh',
    `# What ${hook} does in this project. Installing the hooks writes it, and the launcher sources it.`,
    '# Within the braces, it runs whole or not at all.',
    '# shellcheck disable=SC1090,SC1091,SC2016,SC2034,SC2119,SC2154',
    '{',
    'githooks_whole=1',
    ...(isIdleInRebase ? ['[ -d "$githooks_git_dir/rebase-merge" ] && return 0'] : []),
    `githooks_refuses=${flag(refuses)} githooks_has_stdin=${flag(stdin)} githooks_command=hook`,
    `githooks_install=${quoteSh(ownCommand('install'))}`,
    ...integrityLines(files),
    ...LOAD_LIBRARY,
    '# Editors such as Magit set these, which would turn our globs into plain names.',
    'unset GIT_LITERAL_PATHSPECS GIT_GLOB_PATHSPECS GIT_NOGLOB_PATHSPECS GIT_ICASE_PATHSPECS',
    ...(mayLoseLaunchers ? [`githooks_take_back_launchers ${scaffoldOf(manifest)}`] : []),
    'githooks_check_launchers',
    ...(followsIndex
      ? [
          `[ -n "\${githooks_reinstalled-}" ] || githooks_holds "$githooks_home/${STAGED_CONFIG_TEST}" ||`,
          // A commit from before the set-up holds no config.
          `  [ -z "$(git --literal-pathspecs ls-files -- ${scaffoldOf(manifest)} || echo failed)" ] ||`,
          '  githooks_command=hook-with-new-config',
        ]
      : []),
    `if ${reasonsForNode(hook, configs, manifest).join(' ||\n  ') || 'false'}; then`,
    '  githooks_run_hook "$@" || return',
    ...checkLines(configs),
    'fi',
    ...aheadLines(hook, manifest),
    '}',
    '',
  ].join('\n');
}
