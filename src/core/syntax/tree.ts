// One view of the data in JavaScript, CoffeeScript, JSON and YAML, with its place in the text.
import {Problem} from '../problem.js';

export interface Span {
  start: number;
  end: number;
}

/** An object's property, or an array's item. A spread or a computed name has no key. */
export interface Entry extends Span {
  key?: string;
  value: Tree;
}

export interface Container extends Span {
  kind: 'object' | 'array';
  entries: Entry[];
}

export type Tree = Container | (Span & ({kind: 'value'; value: unknown} | {kind: 'computed'}));

export type Dialect = 'js' | 'coffee' | 'json' | 'yaml';

/** How a file writes things. */
export interface Style {
  dialect: Dialect;
  indent: string;
  quote: string;
  quoteKeys?: boolean;
  trailingCommas?: boolean;
  /** As in jQuery: `call( [ "a" ] )`. */
  padded?: boolean;
}

/** Stands for a value that only running the file would tell. */
export const COMPUTED = '\0computed';

/** How deep objects and lists may nest in a file that we read. */
export const DEEPEST = 100;

export const tooDeep = (name: string): Problem =>
  new Problem(
    `${name} is nested too deeply: the limit is ${DEEPEST} levels.`,
    'Check that it is the right file, or move its data elsewhere. Nothing was written.',
  );

export function isContainer(tree: Tree | undefined): tree is Container {
  return tree !== undefined && (tree.kind === 'object' || tree.kind === 'array');
}

export function entryOf(tree: Tree | undefined, key: string | number): Entry | undefined {
  if (!isContainer(tree)) return undefined;
  return typeof key === 'number' ? tree.entries[key] : tree.entries.findLast((entry) => entry.key === key);
}

/** The data that a tree holds. `loaded`, the result of running the file, fills the gaps. */
export function valueOf(tree: Tree, loaded?: unknown): unknown {
  const part = (key: string | number): unknown => (Object(loaded) as Record<string, unknown>)[key];
  if (!isContainer(tree)) return tree.kind === 'value' ? tree.value : (loaded ?? COMPUTED);
  if (tree.kind === 'array') return tree.entries.map(({value}, position) => valueOf(value, part(position)));
  const written = tree.entries.flatMap(({key, value}) =>
    key === undefined ? [] : [[key, valueOf(value, part(key))] as const],
  );
  return {...(written.length < tree.entries.length && (loaded as object)), ...Object.fromEntries(written)};
}

/** The step by which the file's lines are most often indented. */
export function indentOf(text: string): string {
  const counts = new Map<string, number>();
  let previous = '';
  for (const [, indent] of text.matchAll(/^([ \t]*)[^\s*]/gm)) {
    const step = indent!.startsWith(previous) ? indent!.slice(previous.length) : '';
    if (step !== '') counts.set(step, (counts.get(step) ?? 0) + 1);
    previous = indent!;
  }
  return [...counts].sort((one, other) => other[1] - one[1])[0]?.[0] ?? '  ';
}
