// Builds, in memory, all that one installation puts into the Git directory.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import gitHooks = require('./git-hooks.cjs');
import quote = require('./quote.cjs');
import render = require('./render.cjs');
import store = require('./store.cjs');
import type {Binding, Destination, HookSet, Manifest, Project, Script, Step} from './types.cjs';

interface Rendered {
  binding: Binding;
  position: number;
  pathspecs: string[];
  checks: Script[];
  templates: Script[];
}

/** The folder may hold files of the project's own too. */
const isRuntime = (text: string): boolean => text.slice(0, 200).includes('Written by generator-githooks');

const updates = (script: Script): boolean => script.skipWhen.includes('up-to-date');

function runtimeFiles(): [string, string][] {
  return fs
    .readdirSync(__dirname)
    .sort()
    .filter((name) => /\.(cjs|sh)$/.test(name))
    .map((name): [string, string] => [`lib/${name}`, files.readText(path.join(__dirname, name))])
    .filter(([, text]) => isRuntime(text));
}

/** The sh conditions under which a template runs. Those on the index start no Node. */
function gatesOf({binding: {hook}, pathspecs}: Rendered, script: Script): string[] {
  const {subject, guarded, isolated} = gitHooks.describe(hook);
  if (updates(script)) return ['! githooks_up_to_date'];
  const gates: string[] = [];
  const checksIndex = isolated && subject === 'index';
  if (script.skipWhen.includes('rebasing') && (checksIndex || script.source !== 'built-in.sh'))
    gates.push('! githooks_rebasing');
  if (subject === 'index' && (pathspecs.length > 0 || (checksIndex && script.skipWhen.includes('nothing-staged')))) {
    gates.push(`githooks_staged ${quote.sh(pathspecs)}`.trim());
  }
  if (guarded && subject === 'index' && !isolated) gates.push('{ githooks_typed_commit || githooks_applies "$@"; }');
  else if (guarded || subject === 'push' || (pathspecs.length > 0 && (subject === 'receive' || subject === 'move')))
    gates.push('githooks_applies "$@"');
  return gates;
}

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
  return `githooks_${script.language} ${quote.sh([name, script.interpreter.join(' ')])} "$@"`;
}

function targetFunction(set: Map<string, string>, target: Rendered): string[] {
  const {binding, position, checks, templates} = target;
  const {isolated, subject} = gitHooks.describe(binding.hook);
  const lines = [`githooks_step=${position}`, `githooks_skipped ${quote.sh(binding.target)} && return 0`];
  if (checks.length > 0) {
    lines.push(
      'githooks_refused=',
      ...checks.map((script, at) => {
        const inRebase = isolated && subject === 'index' ? 'githooks_rebasing || ' : '';
        const name = quote.sh(binding.checks[at]!);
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
function hookScript(set: Map<string, string>, targets: Rendered[], project: Project, foreign: boolean): string {
  const hook = targets[0]!.binding.hook;
  const {refuses, stdin} = gitHooks.describe(hook);
  const scripts = targets.flatMap(({checks, templates}) => [...checks, ...templates]);
  const isPerPick = hook === 'post-commit' && scripts.every(updates);
  const isPinned = !foreign && scripts.some(({pinned}) => pinned);
  return [
    '#!/bin/sh',
    `# What ${hook} does in this project. \`grunt githooks\` writes it, and the launcher sources it.`,
    '# shellcheck disable=SC1090,SC1091,SC2016,SC2034,SC2119,SC2154',
    ...(isPerPick ? ['[ -d "$githooks_git_dir/rebase-merge" ] && return 0'] : []),
    `githooks_project=${quote.sh(foreign ? project.dir.split(path.sep).join('/') : `./${project.prefix}`)}`,
    `githooks_refuses=${refuses ? 1 : "''"} githooks_has_stdin=${stdin ? 1 : "''"}`,
    '. "$githooks_home/$githooks_set/lib/hook.sh"',
    'githooks_is_wanted || return 0',
    ...(isPinned
      ? [
          `if githooks_has_moved ${quote.sh(project.dir)}; then`,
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

function stepOf({binding, pathspecs}: Rendered): Step {
  const {target, hook, tasks, link, fix, parallel, isolate, command, args} = binding;
  const startsGrunt =
    command === undefined && !(parallel && tasks.length > 1) && !tasks.every((task) => task.startsWith('npm:'));
  return {
    target,
    hook,
    tasks,
    link,
    fix,
    parallel,
    isolate,
    command,
    args,
    pathspecs,
    startsGrunt,
    preventExit: render.preventsExit(binding),
  };
}

function build(project: Project, destination: Destination, bindings: Binding[]): HookSet {
  const rendered = bindings.map((binding, position): Rendered => ({
    binding,
    position,
    pathspecs: quote.pathspecs(binding.files, project.prefix),
    checks: render.checksOf(binding, project.dir),
    templates: render.templatesOf(binding, project.dir).filter((script) => !(destination.foreign && updates(script))),
  }));
  const manifest: Manifest = {
    format: store.FORMAT,
    prefix: project.prefix,
    foreign: destination.foreign,
    dest: destination.slot === store.DEFAULT_SLOT ? undefined : files.relative(project.dir, destination.folder),
    destFromFlag: destination.fromFlag,
    steps: rendered.map(stepOf),
  };

  const set = new Map<string, string>();
  for (const hook of new Set(bindings.map((binding) => binding.hook))) {
    set.set(
      `${hook}.sh`,
      hookScript(
        set,
        rendered.filter(({binding}) => binding.hook === hook),
        project,
        destination.foreign,
      ),
    );
  }
  set.set('manifest.json', `${JSON.stringify(manifest, null, 2)}\n`);
  for (const [name, text] of runtimeFiles()) set.set(name, text);
  return {
    name: files.digest(JSON.stringify([...set])).slice(0, 12),
    files: set,
    manifest,
    updates: rendered.some(({templates}) => templates.some(updates)),
    sources: rendered.flatMap(({templates}) => templates.map(({source}) => source)),
  };
}

export = {isRuntime, build};
