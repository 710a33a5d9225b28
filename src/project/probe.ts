// Asks the project's own Grunt what the Gruntfile defines.
import {fork} from 'node:child_process';
import path from 'node:path';
import {findPackage, needsGruntCli} from '../../runtime/system/grunt-project.js';
import type {Loaded} from '../core/setup/snapshot.js';

const TIME_LIMIT_MS = 20_000;

/** Undefined where Grunt is not installed, or the Gruntfile throws, exits or hangs. */
export function loadGruntfile(root: string, gruntfile: string): Promise<Loaded | undefined> {
  const grunt = findPackage(root, 'grunt');
  if (!grunt) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    const child = fork(
      new URL('probe-child.cjs', import.meta.url),
      [grunt, path.join(root, gruntfile), String(needsGruntCli(gruntfile))],
      {
        cwd: root,
        execArgv: [],
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        timeout: TIME_LIMIT_MS,
        killSignal: 'SIGKILL',
      },
    );
    child.on('message', (message: Partial<Loaded>) => resolve(message.tasks ? (message as Loaded) : undefined));
    child.on('error', () => resolve(undefined)).on('close', () => resolve(undefined));
  });
}
