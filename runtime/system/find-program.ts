// Looks for programs as sh would for a task.
import childProcess from 'node:child_process';
import fs from 'node:fs';
import {searchPath} from './grunt-project.js';
import {posixShell, spawnArguments} from './platform.js';

/** Those of `programs` that a command started in `folder` would not find. */
export function missingPrograms(programs: string[], folder: string, env: NodeJS.ProcessEnv = {}): string[] {
  if (programs.length === 0 || !fs.existsSync(folder)) return [];
  // For a name with a slash, some shells' `command -v` does not ask whether it is executable.
  const script =
    'for name do case $name in */*) [ -x "$name" ] ;; *) command -v "$name" >/dev/null ;; esac; echo $?; done';
  const options = {cwd: folder, env: {...process.env, PATH: searchPath(folder), ...env}};
  const {stdout} = childProcess.spawnSync(...spawnArguments(posixShell(), ['-c', script, 'sh', ...programs], options));
  const statuses = String(stdout ?? '').split('\n');
  return programs.filter((_, at) => Number(statuses[at]) > 0);
}
