// What sh tests before it starts a template, and what the template is then told.
import type {Step} from '../model/config.js';
import {describeHook} from '../model/git-hooks.js';
import {quoteSh} from '../model/quote.js';
import {isUpdateScript, preventsExit, type Rendered, type Script} from './render.js';

/** The sh conditions under which a template runs. Those on the index start no Node. */
export function gatesOf({binding: {hook}, pathspecs}: Rendered, script: Script): string[] {
  const {subject, guarded, isolated} = describeHook(hook);
  if (isUpdateScript(script)) return ['! githooks_up_to_date'];
  const gates: string[] = [];
  const checksIndex = isolated && subject === 'index';
  if (script.skipWhen.includes('rebasing') && (checksIndex || script.source !== 'built-in.sh'))
    gates.push('! githooks_rebasing');
  if (subject === 'index' && (pathspecs.length > 0 || (checksIndex && script.skipWhen.includes('nothing-staged')))) {
    gates.push(`githooks_staged ${quoteSh(pathspecs)}`.trim());
  }
  if (guarded && subject === 'index' && !isolated) gates.push('{ githooks_typed_commit || githooks_applies "$@"; }');
  else if (guarded || subject === 'push' || (pathspecs.length > 0 && (subject === 'receive' || subject === 'move')))
    gates.push('githooks_applies "$@"');
  return gates;
}

export function stepOf({binding}: Rendered): Step {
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
    files: binding.files,
    deletions: false,
    startsGrunt,
    preventExit: preventsExit(binding),
  };
}
