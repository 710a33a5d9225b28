// Runs a hook on a snapshot of the work that is not staged, so that its commit finds the results in the cache.
import fs from 'node:fs';
import type {HookEvent} from '../event/running-hook.js';
import type {Verdict} from '../model/tasks/verdict.js';
import {foregroundClaim} from '../run/background.js';
import {runHook} from './run-hook.js';

export async function runOnSnapshot(event: HookEvent): Promise<Verdict> {
  const verdict = await runHook(event);
  // A fixer's result is cached only for the text that it was given, and the commit will give it the fixed one.
  if (verdict.passed && verdict.outcomes.some((outcome) => 'rewrote' in outcome && outcome.rewrote.length > 0))
    await runHook({...event, ahead: {claim: foregroundClaim(event, [])}});
  return verdict;
}

/** `agent` has put its snapshot into the index that we are given. Its arguments are ours, and not the hook's. */
export async function checkForAgent({givenArgs: [verdictFile, since], ...fired}: HookEvent): Promise<void> {
  const byHand = {changed: true, since, fix: true, readsProblems: true, only: [], plan: false};
  fs.writeFileSync(verdictFile!, JSON.stringify(await runOnSnapshot({...fired, givenArgs: [], args: [], byHand})));
}
