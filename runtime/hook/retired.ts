// For a clone that has left another hook manager, which its branches from before the import still use.
import fs from 'node:fs';
import path from 'node:path';
import type {HookEvent} from '../event/running-hook.js';
import {describeHook, isFirstOfCommand} from '../model/git-hooks.js';
import type {Retired} from '../model/hook-managers.js';
import {quoteSh} from '../model/quote.js';
import {NOTHING_RAN, type Verdict} from '../model/tasks/verdict.js';
import {packageInstall} from '../model/wording.js';
import {say} from '../system/console.js';
import {isExecutable, shellPath} from '../system/platform.js';
import {hooksOfManifest, LAUNCHER_START, storeRoot, type Manifest} from '../system/store.js';
import {unaskedRunObjection} from './due.js';
import {runAsHook} from './scripts.js';

const canRun = (file: string): boolean => fs.existsSync(file) && isExecutable(fs.statSync(file));

/** The hook that the manager has installed. */
function findRetiredHook(
  {name, repository: {top, commonDir}}: HookEvent,
  {manager, folder}: Retired,
): string | undefined {
  const inHusky = (file: string): string => path.join(top, folder!, file);
  // husky 9 has a stub for every hook, and husky 8 runs the tracked file itself.
  if (folder && fs.existsSync(inHusky('_/h')))
    return fs.existsSync(inHusky(name)) ? [inHusky(`_/${name}`)].find(canRun) : undefined;
  if (folder && fs.existsSync(inHusky('_/husky.sh'))) return [inHusky(name)].find(canRun);

  const inGit = path.join(commonDir, 'hooks', name);
  const isTheirs =
    manager === 'simple-git-hooks' && canRun(inGit) && !fs.readFileSync(inGit, 'latin1').startsWith(LAUNCHER_START);
  return isTheirs ? inGit : [path.join(storeRoot(commonDir), 'retired', name)].find(canRun);
}

function mentionNotInstalled({name, repository: {top}}: HookEvent, {manager, folder}: Retired): void {
  // A branch that does not have this hook of husky's misses nothing.
  if (folder && fs.existsSync(path.join(top, folder)) && !fs.existsSync(path.join(top, folder, name))) return;
  const staysAway = !folder && (manager === 'husky' || manager === 'yorkie');
  say(
    `this branch is from before the import, and ${manager}'s ${name} is not installed, so it does not run.`,
    staysAway
      ? 'It does not install its hooks beside ours.'
      : `If the branch has one, run \`${packageInstall()}\` to get it.`,
  );
}

/** Undefined unless this is such a branch, and the manager has this hook. */
export function runRetiredHook(event: HookEvent, manifest: Manifest): Verdict | undefined {
  const {name, dir} = event;
  if (fs.existsSync(path.join(dir, manifest.scaffold))) return undefined;
  const file = manifest.retired.map((retired) => findRetiredHook(event, retired)).find(Boolean);
  if (!file) {
    if (describeHook(name).refuses && isFirstOfCommand(name, hooksOfManifest(manifest)))
      for (const retired of manifest.retired) mentionNotInstalled(event, retired);
    return undefined;
  }
  const objection = unaskedRunObjection(event);
  if (objection) say(`this branch's own ${name} did not run: ${objection}.`);
  const passed = Boolean(objection) || runAsHook(event, `exec ${quoteSh(shellPath(file))} "$@"`, process.env) === 0;
  return {...NOTHING_RAN, passed};
}
