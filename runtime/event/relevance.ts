// The part of "is there anything to do?" that takes more than one Git call.
import {describeHook} from '../model/git-hooks.js';
import {ownCommand} from '../model/wording.js';
import {say} from '../system/console.js';
import {changedFilesOf} from './changes.js';
import type {RunningHook} from './running-hook.js';
import {selectionsOf} from './selection.js';
import {trustObjection} from './trust.js';

export async function isRelevant(hook: RunningHook): Promise<boolean> {
  const {subject, guarded} = describeHook(hook.name);
  const {files, target, words} = hook.config;
  if (subject === 'push' || files.length > 0) {
    const found = await Promise.all(selectionsOf(hook).map((selection) => changedFilesOf(hook, selection)));
    if (!found.some(({applies}) => applies)) return false;
  }

  // `grunt githooks-run` has loaded this Gruntfile already, at the user's own wish.
  const objection = guarded && !hook.foreign && !hook.byHand && trustObjection(hook.repository);
  if (!objection) return true;
  say(
    `${hook.name} did not run ${words.length > 0 ? `"${words.join(' ')}"` : `target "${target}"`}: ${objection}.`,
    `If you trust it, run: ${ownCommand('run', hook.name)}`,
  );
  return false;
}
