// The part of "is there anything to do?" that takes more than one Git call.
import changes = require('./changes.cjs');
import git = require('./git.cjs');
import gitHooks = require('./git-hooks.cjs');
import messages = require('./messages.cjs');
import runningHook = require('./running-hook.cjs');
import trust = require('./trust.cjs');
import type {RunningHook} from './types.cjs';

async function applies(hook: RunningHook): Promise<boolean> {
  const {subject, guarded} = gitHooks.describe(hook.name);
  const {pathspecs, target, tasks} = hook.step;
  if (subject === 'push' && runningHook.inputLines(hook).every((fields) => git.isZero(fields.at(-3)!))) return false;
  if (pathspecs.length > 0 && subject !== 'none' && (await changes.of(hook, pathspecs)).length === 0) return false;

  // `grunt githooks-run` has loaded this Gruntfile already, at the user's own wish.
  const objection = guarded && !hook.foreign && !process.env.GITHOOKS_BY_HAND && trust.objection(hook.repository);
  if (!objection) return true;
  messages.say(
    `${hook.name} did not run ${tasks.length > 0 ? `"${tasks.join(' ')}"` : `target "${target}"`}: ${objection}.`,
    `If you trust it, run: npx grunt githooks-run:${hook.name}`,
  );
  return false;
}

export = {applies};
