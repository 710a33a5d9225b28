// The project's Grunt tasks and package scripts.
import path from 'node:path';
import type {CallExpression, Node} from '@babel/types';
import {isCommandLine} from '../../../runtime/model/shape.js';
import {packagesOf, textOf, type PackageJson} from './present.js';
import type {Snapshot, Task} from './snapshot.js';
import {dataTree, isData} from '../syntax/data.js';
import {callsTo, dottedName, enclosing, parseScript, resolve, stringOf, treeOf, type Script} from '../syntax/script.js';
import {isContainer, valueOf, type Tree} from '../syntax/tree.js';

export interface Catalogue {
  tasks: Task[];
  /** Names that may be tasks, though we cannot tell. They get no warning. */
  possible: string[];
  /** The Gruntfile sets `force`, so that no Grunt task can fail. */
  isForced: boolean;
}

/** What one file says. `keys` are those of Grunt's config. */
interface Findings {
  tasks: Task[];
  keys: string[];
}

const namesIn = (value: unknown): string[] | undefined =>
  Array.isArray(value) || typeof value === 'string' ? [value].flat().map(String) : undefined;
const keysOf = (tree: Tree | undefined): string[] =>
  isContainer(tree) ? tree.entries.flatMap(({key}) => key ?? []) : [];

/** The text that an expression has: in a loop over a written list, each of its items. */
function possibleTexts(script: Script, node: Node): string[] {
  const text = stringOf(resolve(script, node));
  if (text !== undefined) return [text];
  const listOf = (loop: Node): Node | undefined => {
    if (loop.type === 'ForOfStatement' && loop.left.type === 'VariableDeclaration') {
      return dottedName(loop.left.declarations[0]!.id) === dottedName(node) ? loop.right : undefined;
    }
    if (loop.type !== 'CallExpression' || loop.callee.type !== 'MemberExpression') return undefined;
    const [item] = (loop.arguments[0] as {params?: Node[]} | undefined)?.params ?? [];
    return item && dottedName(item) === dottedName(node) ? loop.callee.object : undefined;
  };
  const loop = node.type === 'Identifier' && enclosing(script, node, (above) => listOf(above) !== undefined);
  const list = loop && resolve(script, listOf(loop)!);
  return list && list.type === 'ArrayExpression' ? list.elements.flatMap((item) => stringOf(item) ?? []) : [];
}

/** load-grunt-config keeps aliases in a file of their own. */
function readAliases(name: string, text: string): Task[] {
  const script = isData(name) ? undefined : parseScript(name, text);
  const literal = script?.nodes.find(({type}) => type === 'ObjectExpression');
  const tree = script ? literal && treeOf(script, literal) : dataTree(name, text);
  const aliases = Object.entries((tree?.kind === 'object' ? valueOf(tree) : {}) as object);
  return aliases.map(([alias, members]) => ({name: alias, members: namesIn(members)}));
}

function writtenNames(script: Script, node: Node): string[] | undefined {
  const tree = treeOf(script, resolve(script, node));
  return tree.kind === 'computed' ? undefined : namesIn(valueOf(tree));
}

function registeredTasks(script: Script): Task[] {
  const registrations = new Map<Node, string[]>(callsTo(script, /\.register(Multi)?Task$/).map((call) => [call, []]));
  for (const run of callsTo(script, /\.task\.run$/)) {
    const calls = registrations.get(enclosing(script, run, (node) => registrations.has(node))!);
    for (const argument of run.arguments) calls?.push(...(writtenNames(script, argument) ?? []).slice(0, 100));
  }
  return [...registrations].flatMap(([call, calls]) => {
    const args = (call as CallExpression).arguments;
    const members = args.length > 1 ? writtenNames(script, args.at(-1)!) : undefined;
    return (args[0] ? possibleTexts(script, args[0]) : []).map((name) => ({name, members, calls}));
  });
}

function configKeys(script: Script): string[] {
  const keys = callsTo(script, /\.(initConfig|config(\.(init|merge|set))?)$/).flatMap(({arguments: [first]}) =>
    first ? (stringOf(first)?.split('.')[0] ?? keysOf(treeOf(script, resolve(script, first)))) : [],
  );
  const assigned = [...script.values.keys()].flatMap((name) => /^\w*config\.(\w+)$/i.exec(name)?.[1] ?? []);
  return [...keys, ...assigned];
}

/** What the source says, for a Gruntfile that cannot be loaded and for plugins loaded on demand. */
function readSource(name: string, text: string): Findings {
  const base = path.posix.basename(name).replace(/\.\w+$/, '');
  try {
    if (base === 'aliases') return {tasks: readAliases(name, text), keys: []};
    if (isData(name)) return {tasks: [], keys: [base]};
    const script = parseScript(name, text);
    return {tasks: registeredTasks(script), keys: [...configKeys(script), base]};
  } catch {
    return {tasks: [], keys: []};
  }
}

/** A config key is a task only if a plugin goes with it: `pkg` is none. */
function pluginTasks(keys: string[], packages: string[], gruntfileText: string): Task[] {
  const plugins = [...packages, gruntfileText].join(' ').match(/grunt-[\w-]+/g) ?? [];
  const names = new Set(plugins.map((name) => name.replace(/^grunt-(contrib-)?|-checker$|-/g, '')));
  return keys
    .filter((key) => names.has(key.toLowerCase().replace(/[-_]/g, '')))
    .map((name) => ({name, hasFiles: true}));
}

export function scriptTasksOf(scripts: Record<string, unknown> = {}): Task[] {
  return Object.entries(scripts).flatMap(([name, line]) =>
    typeof line === 'string' && !/no test specified/.test(line) && !isCommandLine(line)
      ? [{name: `npm:${name}`, line}]
      : [],
  );
}

export function catalogueOf(snapshot: Snapshot, packageJson: PackageJson): Catalogue {
  const {gruntfile, configFiles, loaded} = snapshot;
  const gruntfileText = textOf(snapshot, gruntfile ?? '') ?? '';
  const sources = (gruntfile ? [gruntfile, ...configFiles] : []).map((name) =>
    readSource(name, textOf(snapshot, name)!),
  );
  const written = new Map(sources.flatMap(({tasks}) => tasks).map((task) => [task.name, task]));
  const keys = loaded?.configKeys ?? sources.flatMap((source) => source.keys);

  const tasks = new Map<string, Task>();
  const all = [
    ...(loaded?.tasks.map((task) => ({...task, calls: written.get(task.name)?.calls})) ?? written.values()),
    ...pluginTasks(keys, packagesOf(packageJson), gruntfileText),
    ...scriptTasksOf(packageJson.scripts),
  ];
  for (const task of all) if (!tasks.has(task.name)) tasks.set(task.name, task);
  return {
    tasks: [...tasks.values()],
    possible: loaded && !/jit-?grunt/i.test(gruntfileText) ? [] : keys,
    isForced: loaded?.isForced ?? /^\s{0,4}grunt\.option\W+force\W+true/m.test(gruntfileText),
  };
}

export function exists({tasks, possible}: Catalogue, name: string): boolean {
  const wanted = `${name.replace(/^staged:/, '')}:`;
  const isMatch = (known: string): boolean =>
    known.startsWith('npm:') ? wanted === `${known}:` : wanted.startsWith(`${known}:`);
  return name.startsWith('-') || [...tasks.map((task) => task.name), ...possible].some(isMatch);
}
