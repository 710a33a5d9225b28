// GITHOOKS_SKIP and githooks.skip, for hooks, targets and checks. Tasks are skipped when their list is planned.
import path from 'node:path';
import {gitFolder, type HookEvent, type RunningHook} from '../event/running-hook.js';
import {isFirstOfCommand} from '../model/git-hooks.js';
import {skipNotice, skipReason, skipsOf, type Skip} from '../model/tasks/skip.js';
import {namesIn} from '../model/variables.js';
import {say} from '../system/console.js';
import {listFolder} from '../system/files.js';
import {askGit} from '../system/git/git.js';
import {hooksOfManifest, readSkipNames, slotsOf, storeRoot, type Manifest} from '../system/store.js';

/** Points out each name that no hook of any project here can skip. */
function mentionUnknown(event: HookEvent, skips: Skip[]): void {
  const {commonDir} = event.repository;
  const slots = [path.dirname(event.home), ...slotsOf(commonDir).map((slot) => path.join(storeRoot(commonDir), slot))];
  const homes = slots.flatMap((slot) => listFolder(slot).map((project) => path.join(slot, project)));
  const known = new Set(homes.flatMap((home) => readSkipNames(home)?.known ?? []));
  const offered = readSkipNames(event.home)?.offered;
  const unknown = offered ? skips.filter(({name}) => !known.has(name)) : [];
  if (unknown.length === 0) return;

  // A name in the global config may be meant for another repository.
  const local = namesIn(askGit(['config', '--local', '--includes', '--get-all', 'githooks.skip'], gitFolder(event)));
  for (const {name, source} of unknown.filter((skip) => skip.source === 'GITHOOKS_SKIP' || local.includes(skip.name))) {
    say(`"${name}" in ${source} matches no hook, target, task or check.`, `Choose from: ${offered}.`);
  }
}

export function readSkips(event: HookEvent, manifest: Manifest): Skip[] {
  const skips = skipsOf(process.env.GITHOOKS_SKIP, askGit(['config', '--get-all', 'githooks.skip'], gitFolder(event)));
  if (skips.length > 0 && !event.ahead && isFirstOfCommand(event.name, hooksOfManifest(manifest)))
    mentionUnknown(event, skips);
  return skips;
}

/** It says so, unless nobody is waiting for this run. */
export function isSkippedByName({skips, ahead}: Pick<RunningHook, 'skips' | 'ahead'>, name: string): boolean {
  const skip = skips.find((each) => each.name === name);
  if (skip && !ahead) say(skipNotice(name, skipReason(skip)));
  return skip !== undefined;
}
