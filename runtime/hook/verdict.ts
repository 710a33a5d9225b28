// The last thing that a hook prints. It is worded only once nothing can change the exit status.
import type {HookEvent} from '../event/running-hook.js';
import {canRefuse} from '../model/git-hooks.js';
import {isWorthSummingUp, passedTasksLine} from '../model/tasks/summary.js';
import type {Verdict} from '../model/tasks/verdict.js';
import {say} from '../system/console.js';

export function printVerdict({name, args}: HookEvent, {passed, outcomes, failures}: Verdict): void {
  for (const {cause, advice, refuses} of failures) {
    say(`${name}${refuses && canRefuse(name, args) ? ' refused' : ''}: ${cause}`, ...advice);
  }
  if (passed && failures.length === 0 && isWorthSummingUp(outcomes))
    say(`${name} passed: ${passedTasksLine(outcomes)}`);
}
