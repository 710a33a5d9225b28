// Picks, from a package's aliases and scripts, the parts that are fit for a hook.
import {labelOf, withFields} from '../setup/task-entries.js';
import {isUnfit} from './roles.js';
import {actionsOf, leavesOf, piecesOf, type Step, type Steps} from './steps.js';
import type {Tool} from './table.js';

const TYPE_SCRIPTS = [
  'typecheck',
  'type-check',
  'check-types',
  'check:types',
  'test:types',
  'lint:types',
  'ts-check',
  'types',
];
/** These prepare for other steps, and check nothing themselves. */
const CHORE = /^(clean|copy|echo|rimraf|rm|mkdir|exit|true|force|continue|notify|env|newer)\b/;

const stepsNamed = (steps: Steps, names: string[]): Step[] =>
  names.filter((name) => steps.has(name)).map((name) => steps.of(name));

/** A pass can be remembered only where we know that nothing but the files matters. */
function withCache(step: Step): Step {
  const isKnown = leavesOf(step).every(
    ({tool, words}) => tool !== undefined && words?.[0] !== 'node' && /^(format|lint|types)$/.test(tool.role),
  );
  return isKnown ? {...step, entry: withFields(step.entry, {cache: true})} : step;
}

/** The wanted pieces of an alias. Those after a build or a server depend on it, so they are left out too. */
function fitPieces(step: Step, isWanted: (action: Step) => boolean): Step[] {
  const actions = actionsOf(step);
  const end = actions.findIndex(({role}) => role === 'build' || role === 'endless');
  const usable = new Set(end === -1 ? actions : actions.slice(0, end));
  const pieces = piecesOf(step, (action) => usable.has(action) && !isUnfit(action.role) && isWanted(action));
  const isUseful = pieces[0] === step || pieces.flatMap(leavesOf).some(({entry}) => !CHORE.test(labelOf(entry)));
  return isUseful ? [...new Set(pieces)] : [];
}

/** What the project lints with, apart from the tools in `done`. */
export function lintSteps(steps: Steps, done: Set<Tool>): Step[] {
  const isNew = ({tool}: Step): boolean => tool === undefined || !done.has(tool);
  const [alias] = stepsNamed(steps, ['lint', 'npm:lint']);
  if (alias)
    return fitPieces(alias, (action) => isNew(action) && !/^(test|types|message)$/.test(action.role)).map(withCache);
  const inOthers = stepsNamed(steps, ['test', 'default', 'npm:test']).flatMap((step) =>
    fitPieces(step, (action) => isNew(action) && action.role === 'lint'),
  );
  // One linter may be in several of those aliases.
  const isFirst = (step: Step, at: number): boolean =>
    !inOthers.slice(0, at).some((earlier) => leavesOf(earlier).some((leaf) => leavesOf(step).includes(leaf)));
  return inOthers.filter(isFirst).map(withCache);
}

export function typeSteps(steps: Steps): Step[] {
  const names = [...TYPE_SCRIPTS.map((name) => `npm:${name}`), 'npm:lint', 'npm:test'];
  const found = stepsNamed(steps, names).map((step) => fitPieces(step, ({role}) => role === 'types'));
  return (found.find((pieces) => pieces.length > 0) ?? []).map(withCache);
}

/** The tests in an alias, without what the tools in `done` have checked at the commit. */
export function testSteps(alias: Step, done: Set<Tool>): Step[] {
  const pieces = fitPieces(alias, ({role, tool}) => (role === 'test' || role === 'unknown') && !done.has(tool!));
  // Beside a build or a browser, a step that we do not know is more likely to prepare for it than to test.
  const isDoubtful = actionsOf(alias).some(({role}) => isUnfit(role));
  return isDoubtful && !pieces.flatMap(leavesOf).some(({role}) => role === 'test') ? [] : pieces;
}
