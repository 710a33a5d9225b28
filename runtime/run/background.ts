// Who gets the private copy while a run that nobody waits for has it.
import type {HookEvent} from '../event/running-hook.js';
import {stdinOfPlainPush} from '../event/task-input.js';
import type {Skip} from '../model/tasks/skip.js';
import {temporaryFolder} from '../system/files.js';
import {snapshotIndex} from '../system/git/user-index.js';
import type {BackgroundNote, Claim} from '../system/processes/lock.js';

/** Two runs with the same subject leave the same passes. A push's input names its commits. */
export const subjectFor = (hook: HookEvent, tree: string): string =>
  JSON.stringify([hook.name, hook.args, hook.name === 'pre-push' ? stdinOfPlainPush(hook) : tree]);

export async function subjectOf(hook: HookEvent): Promise<string> {
  return subjectFor(hook, (await snapshotIndex(hook.repository, temporaryFolder())).tree);
}

/** A hook waits for a background run whose passes it can take, and ends any other. */
export function foregroundClaim(hook: HookEvent, skips: Skip[]): Claim {
  // A task that is skipped this once may be the very one that the run is waiting for.
  const skipsOnce = skips.some(({source}) => source === 'GITHOOKS_SKIP');
  const mayJoin = process.env.GITHOOKS_CACHE !== '0' && !skipsOnce && !hook.byHand?.from;
  return {meet: async ({subject}) => (mayJoin && subject === (await subjectOf(hook)) ? 'join' : 'cancel')};
}

const isOfPush = (subject: string): boolean => subject.startsWith('["pre-push"');

/**
 * An urgent run ends the first one that it meets on other content. After that it waits, so two never take turns at it.
 * The check of a push stays of use while the user edits on, and nothing would start it again.
 */
export function backgroundClaim(note: BackgroundNote, isUrgent: boolean): Claim {
  let mayCancel = isUrgent;
  return {
    note,
    async meet({subject}) {
      const cancels = mayCancel && subject !== note.subject && (isOfPush(note.subject) || !isOfPush(subject));
      mayCancel = false;
      return cancels ? 'cancel' : 'wait';
    },
  };
}
