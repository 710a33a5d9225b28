// Writes HOOK.sh, the script that a hook's launcher sources.
import path from 'node:path';
import {describeHook} from '../model/git-hooks.js';
import {quoteSh} from '../model/quote.js';
import type {Project} from '../system/git.js';
import {gatesOf} from './gates.js';
import {isUpdateScript, type Rendered, type Script} from './render.js';

/** Adds a script to the set, and returns the sh command that runs it. */
function addScript(set: Map<string, string>, {binding, position}: Rendered, script: Script): string {
  const base = path.posix.basename(script.source).replace(/\..*/, '').replace(/\W/g, '-');
  // A script that calls on nothing but the runtime cannot open a connection.
  const isOffline = !/\b(require|import|fetch|WebSocket|getBuiltinModule)\b/.test(
    script.text.replace('require(process.env.GITHOOKS_RUNTIME)', ''),
  );
  const name = `${binding.hook}.${position}.${set.size}.${base}${{node: isOffline ? '.offline.cjs' : '.cjs', sh: '.sh', other: ''}[script.language]}`;
  const firstLine = script.language === 'sh' ? `#!/bin/${path.basename(script.interpreter[0]!)}\n` : '';
  set.set(name, firstLine + script.text);
  return `githooks_${script.language} ${quoteSh([name, script.interpreter.join(' ')])} "$@"`;
}

function targetFunction(set: Map<string, string>, target: Rendered): string[] {
  const {binding, position, checks, templates} = target;
  const {isolated, subject} = describeHook(binding.hook);
  const lines = [`githooks_step=${position}`, `githooks_skipped ${quoteSh(binding.target)} && return 0`];
  if (checks.length > 0) {
    lines.push(
      'githooks_refused=',
      ...checks.map((script, at) => {
        const inRebase = isolated && subject === 'index' ? 'githooks_rebasing || ' : '';
        const name = quoteSh(binding.checks[at]!);
        return `${inRebase}githooks_skipped ${name} || GITHOOKS_CHECK=${name} ${addScript(set, target, script)} || githooks_refused=1`;
      }),
      '[ -z "$githooks_refused" ] || return 1',
    );
  }
  for (const script of templates) {
    const gates = gatesOf(target, script);
    const command = `${addScript(set, target, script)} || return`;
    lines.push(...(gates.length > 0 ? [`if ${gates.join(' && ')}; then`, `  ${command}`, 'fi'] : [command]));
  }
  // A gate that could not decide is a failure, never a pass.
  lines.push('[ -z "$githooks_undecided" ]');
  return [`githooks_target_${position}() {`, ...lines.map((line) => `  ${line}`), '}'];
}

/** The script that a hook's launcher sources. */
export function hookScript(set: Map<string, string>, targets: Rendered[], project: Project, foreign: boolean): string {
  const hook = targets[0]!.binding.hook;
  const {refuses, stdin} = describeHook(hook);
  const scripts = targets.flatMap(({checks, templates}) => [...checks, ...templates]);
  const isPerPick = hook === 'post-commit' && scripts.every(isUpdateScript);
  const isPinned = !foreign && scripts.some(({pinned}) => pinned);
  return [
    '#!/bin/sh',
    `# What ${hook} does in this project. \`grunt githooks\` writes it, and the launcher sources it.`,
    '# shellcheck disable=SC1090,SC1091,SC2016,SC2034,SC2119,SC2154',
    ...(isPerPick ? ['[ -d "$githooks_git_dir/rebase-merge" ] && return 0'] : []),
    `githooks_project=${quoteSh(foreign ? project.dir.split(path.sep).join('/') : `./${project.prefix}`)}`,
    `githooks_refuses=${refuses ? 1 : "''"} githooks_has_stdin=${stdin ? 1 : "''"}`,
    '. "$githooks_home/$githooks_set/lib/hook.sh"',
    'githooks_begin',
    'githooks_is_wanted || return 0',
    ...(isPinned
      ? [
          `if githooks_has_moved ${quoteSh(project.dir)}; then`,
          `  githooks_step=${targets[0]!.position}`,
          '  githooks_reinstall "$@"',
          '  return',
          'fi',
        ]
      : []),
    '',
    ...targets.flatMap((target) => [...targetFunction(set, target), '']),
    ...targets.map(({position}) => `githooks_target_${position} "$@" || githooks_failed || return`),
    'githooks_finish',
    '',
  ].join('\n');
}
