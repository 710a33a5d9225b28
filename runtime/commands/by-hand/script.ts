// Starts a check, or a template of the user's own, in a run by hand. Unlike tasks, those need sh and rendered files.
import childProcess from 'node:child_process';
import path from 'node:path';
import type {RunningHook} from '../../event/running-hook.js';
import {resolveDestination} from '../../install/launchers/destination.js';
import type {Script} from '../../install/scripts/fill-template.js';
import {buildHookSet} from '../../install/scripts/hook-set.js';
import type {Rendered} from '../../install/scripts/render.js';
import {scriptCall} from '../../install/scripts/script-files.js';
import type {Binding} from '../../model/config/bindings.js';
import {describeHook} from '../../model/git-hooks.js';
import {byHandFields, formatEvent, type EventFields} from '../../model/variables.js';
import {readResults, type TaskResult} from '../../run/report/results.js';
import {removePath, temporaryFolder} from '../../system/files.js';
import type {Project} from '../../system/git/git.js';
import {posixShell, spawnArguments} from '../../system/platform.js';
import {activateSet, projectKey} from '../../system/store.js';

/** Tells whether it passed, and how the tasks that it ran have ended. */
export type ScriptStarter = (
  hook: RunningHook,
  target: Rendered,
  script: Script,
  check?: string,
) => {passed: boolean; results: TaskResult[]};

function renderIntoTemporaryFolder(project: Project, bindings: Binding[]): string {
  const home = path.join(temporaryFolder(), projectKey(project.prefix));
  activateSet(home, buildHookSet(project, resolveDestination(project, true, undefined, false), bindings));
  return home;
}

/** The sh that stands in for a launcher and the start of HOOK.sh. `fields` must name a home, a hook and a step. */
export function shellPrelude({prefix, repository: {gitDir, commonDir}}: Project, fields: EventFields): string[] {
  return [
    formatEvent({project: `./${prefix}`, git_dir: gitDir, common: commonDir, repository: commonDir, ...fields}),
    '. "$githooks_home/current" && . "$githooks_home/$githooks_set/lib/hook.sh" && githooks_locate',
  ];
}

export function scriptStarter(project: Project, bindings: Binding[]): ScriptStarter {
  const {top, commonDir} = project.repository;
  let home: string | undefined;

  return (hook, target, script, check) => {
    home ??= renderIntoTemporaryFolder(project, bindings);
    const results = `${home}.results`;
    removePath(results);
    const variables = {
      ...{home, check, hook: hook.name, step: String(target.position)},
      stdin: hook.stdin,
      has_stdin: describeHook(hook.name).stdin,
      skips: hook.skips.flatMap(({name, source}) => (source === 'githooks.skip' ? name : [])).join(),
      by_hand: formatEvent(byHandFields({...hook.byHand!, results})),
    };
    const lines = [...shellPrelude(project, variables), 'trap githooks_finish EXIT', scriptCall(target, script)];
    const args = ['-c', lines.join('\n'), path.join(commonDir, 'hooks', hook.name), ...hook.args];
    const stdio: childProcess.StdioOptions = ['ignore', 'inherit', 'inherit'];
    const {status} = childProcess.spawnSync(...spawnArguments(posixShell(), args, {cwd: top, stdio}));
    return {passed: status === 0, results: readResults(results)};
  };
}
