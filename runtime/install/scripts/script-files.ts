// Turns rendered scripts into files of a set, and says what a running hook needs to know of each.
import path from 'node:path';
import type {Binding} from '../../model/config/bindings.js';
import {isCacheable, type HookConfig, type Script, type Template} from '../../model/config/hook-config.js';
import {describeHook, judgesIndex} from '../../model/git-hooks.js';
import {quoteForPeople, quoteSh} from '../../model/quote.js';
import type {RenderedScript} from './fill-template.js';
import {BUILT_IN_SOURCE, preventsExit, renderChecks, renderTemplates} from './render.js';

export interface RenderedTarget {
  config: HookConfig;
  /** The name and text of each of its scripts. */
  files: [string, string][];
}

/** The code of our own templates, without their comments. */
const UNEDITED = ['githooks run', 'const githooks = require(process.env.GITHOOKS_RUNTIME);\nawait githooks.run();'];

function isEdited({text, interpreter}: RenderedScript): boolean {
  const code = text.split('\n').filter((line) => !/^\s*(#|\/\/|$)/.test(line));
  return interpreter.length > 1 || !UNEDITED.includes(code.map((line) => line.trim()).join('\n'));
}

/** Does it hand its tasks to our runtime? A template of the user's own may start Grunt itself. */
function callsTaskRunner({text, language}: RenderedScript): boolean {
  if (language === 'sh') return /^[^#\n]*\bgithooks +run\b/m.test(text);
  return /githooks/i.test(text) && /\brunTasks\b|\bgithooks\.run\(|GITHOOKS_RUNTIME\)\.run\(/.test(text);
}

/** The line of sh that starts a script with the hook's arguments. `check` is empty for a template. */
function startLine({language, interpreter}: RenderedScript, file: string, hook: string, check: string): string {
  const [program = '', ...flags] = interpreter;
  if (language === 'other') return `exec ${quoteSh(interpreter)} "$GITHOOKS_SET/${file}" "$@"`;
  if (language === 'node') {
    // A `#!` line may name a Node that only its author has.
    const node = program === 'node' ? program : `"$(command -v ${quoteSh(program)} || echo node)"`;
    return `exec ${node} ${quoteSh(flags)} "$GITHOOKS_RUNTIME" node-template "$@"`;
  }
  const commands = [
    '. "$GITHOOKS_SET/lib/script.sh"',
    `githooks_begin ${quoteForPeople(check)} "$@"`,
    ...(describeHook(hook).stdin ? ['githooks_keep_input'] : []),
    `. "$GITHOOKS_SET/${file}"`,
  ];
  // A shell of its own, since `set -e` has no effect in a subshell whose status is tested.
  return `exec ${[...interpreter, '-c', commands.join('; ')].map(quoteForPeople).join(' ')} "$0" "$@"`;
}

function templateFacts(hook: string, script: RenderedScript): Omit<Template, keyof Script> {
  const skipsWhen = (condition: RenderedScript['skipWhen'][number]): boolean => script.skipWhen.includes(condition);
  const updates = skipsWhen('up-to-date');
  const runsTasks = !updates && callsTaskRunner(script);
  const isBuiltIn = script.source === BUILT_IN_SOURCE;
  return {
    updates,
    runsTasks,
    isEdited: isEdited(script),
    onlyRunsTasks: runsTasks && (isBuiltIn || skipsWhen('no-tasks')),
    needsStaged: judgesIndex(hook) && skipsWhen('nothing-staged'),
    skipsRebase: skipsWhen('rebasing') || (isBuiltIn && judgesIndex(hook)),
  };
}

function configOf(binding: Binding, checks: Script[], templates: Template[]): HookConfig {
  const {target, hook, words, defaults, files, link, generated, parallel, command, args} = binding;
  const asksForRebase = ({only}: Binding['tasks'][number]): boolean => only.includes('rebase');
  // Where one task asks for rebases, the template starts, and the others must stay out by themselves.
  const keepsOthersOut = binding.tasks.some(asksForRebase) && templates.some(({skipsRebase}) => skipsRebase);
  const tasks = binding.tasks.map((task) =>
    keepsOthersOut && !asksForRebase(task) ? {...task, skip: [...task.skip, 'rebase']} : task,
  );
  const settings = tasks.length > 0 ? tasks : [defaults];
  return {
    ...{target, hook, tasks, words, defaults, files, link, generated, parallel, command, args, checks, templates},
    fix: defaults.fix,
    isolate: settings.some(({isolate}) => isolate),
    deletions: settings.some(({deletions}) => deletions),
    needsChanges: judgesIndex(hook) && templates.every(({needsStaged}) => needsStaged),
    runsAhead: tasks.some(isCacheable) && templates.some(({runsTasks}) => runsTasks),
    preventExit: preventsExit(binding),
  };
}

/** `position` tells its files from those of other targets. A `foreign` repository has no dependencies to update. */
export function renderTarget(binding: Binding, position: number, dir: string, foreign: boolean): RenderedTarget {
  const files: RenderedTarget['files'] = [];
  const add = (script: RenderedScript, check = ''): Script => {
    const {source, language, interpreter, text, pinned} = script;
    const base = path.posix.basename(source).replace(/\..*/, '').replace(/\W/g, '-');
    const file = `${binding.hook}.${position}.${files.length}.${base}${{node: '.cjs', sh: '.sh', other: ''}[language]}`;
    files.push([file, language === 'sh' ? `#!/bin/${path.basename(interpreter[0]!)}\n${text}` : text]);
    const line = startLine(script, file, binding.hook, check);
    return {name: check, source, file, line, language, pinnedTo: pinned && !foreign ? dir : undefined};
  };
  const checks = renderChecks(binding, dir).map((script, at) => add(script, binding.checks[at]));
  const templates = renderTemplates(binding, dir)
    .filter(({skipWhen}) => !(foreign && skipWhen.includes('up-to-date')))
    .map((script) => ({...add(script), ...templateFacts(binding.hook, script)}));
  return {config: configOf(binding, checks, templates), files};
}
