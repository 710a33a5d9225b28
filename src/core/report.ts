// What the generator prints about a plan.
import path from 'node:path';
import {createTwoFilesPatch} from 'diff';
import {describeHook} from '../../runtime/model/git-hooks.js';
import {quoteForPeople} from '../../runtime/model/quote.js';
import {parseWatches, WATCH_FILE} from '../../runtime/model/watch-list.js';
import type {FileChange} from './draft.js';
import type {Plan} from './plan.js';
import {some} from './problem.js';
import {checksOf, isUpdate, slotsOf, tasksOf} from './section.js';
import {COMPUTED} from './syntax/tree.js';
import {toText} from './text-file.js';

export function diffOf(changes: FileChange[]): string {
  return changes
    .map(({name, before, after}) => {
      const [from, to] = [before, after].map((bytes) => (bytes ? toText(bytes) : '')) as [string, string];
      return createTwoFilesPatch(
        before ? `a/${name}` : '/dev/null',
        after ? `b/${name}` : '/dev/null',
        from,
        to,
        undefined,
        undefined,
        {context: 3},
      ).replace(/^=+\n/, '');
    })
    .join('');
}

/** A line for each file. Those that are ours alone get one for their folder. */
export function changeLines(changes: FileChange[]): string[] {
  const lines = changes.map(({name, before, after}) => {
    const verb = !before ? 'create' : after ? 'update' : 'remove';
    return `${verb.padStart(9)} ${name.replace(/^(hooks\/(lib|\.base)\/).*/, '$1')}`;
  });
  return [...new Set(lines)];
}

/** What will now happen, and when. */
export function behaviourLines({section, draft}: Plan, prefix: string): string[] {
  const slots = slotsOf(section);
  const lines = slots
    .filter((slot) => !isUpdate(slot))
    .map((slot) => {
      const {when} = describeHook(slot.hook);
      const steps = [
        ...checksOf(slot).map((check) => `the ${check} check`),
        ...tasksOf(slot).map((task) => task.replace(COMPUTED, 'its tasks')),
      ];
      const what =
        steps.join(', ') ||
        (slot.own.taskNames ? 'nothing yet; list its tasks in the Gruntfile' : `target "${slot.target}"`);
      return `${slot.hook} (${when}): ${what}${slot.hook === 'pre-commit' && slot.options.isolate !== false ? ', on what is staged' : ''}`;
    });
  const watches = slots.some(isUpdate) ? parseWatches(draft.read(WATCH_FILE)!, prefix) : [];
  for (const command of new Set(watches.map((watch) => watch.command))) {
    const names = watches.filter((watch) => watch.command === command).flatMap(({files}) => files);
    lines.push(`when a pull, rebase or switch changes ${some(names)}: ${command}`);
  }
  if (slots.some(({hook}) => describeHook(hook).side === 'server')) {
    lines.push('to install the server hooks: npx grunt githooks --dest=PATH/TO/repo.git/hooks');
  }
  return lines;
}

/** `root` is the way to the project from where the user is. */
export function commitLine(names: string[], root: string): string {
  return `git add ${[...new Set(names.map((name) => path.posix.join(root, name.replace(/^hooks\/.*/, 'hooks'))))].sort().map(quoteForPeople).join(' ')}`;
}
