// The project's tasks: which there are, which to offer for a hook, and which to tick.
import path from 'node:path';
import type {Node} from '@babel/types';
import {packagesOf, textOf, type PackageJson} from './present.js';
import type {Snapshot, Task} from './snapshot.js';
import {jsonTree, yamlTree} from './syntax/data.js';
import {callsTo, dottedName, enclosing, parseScript, resolve, stringOf, treeOf, type Script} from './syntax/script.js';
import {isContainer, valueOf, type Tree} from './syntax/tree.js';

const LINTERS =
  /^(jshint|eslint|jscs|jslint|tslint|coffeelint|stylelint|csslint|sasslint|scsslint|lesslint|htmlhint|htmllint|jsonlint|yamllint|markdownlint|standard|xo|phpcs|phplint|shellcheck)$/;
const FORMATTERS = /^(prettier|jsbeautifier|csscomb|esformatter|fixmyjs)$/;
const TEST_RUNNERS =
  /^(mochaTest|mochacli|simplemocha|mocha|nodeunit|jasmine|jasmine_node|jasmine_nodejs|qunit|jest|ava|tape|vows|phpunit)$/;
const NEVER_ENDING =
  /(^|:)(watch|connect|serve|server|start|dev|nodemon|browserSync|livereload|express|keepalive|webpack-dev-server)(:|$)/i;
const NOT_FOR_HOOKS =
  /^(githooks|staged$|npm:((pre|post)?(install|publish|pack|version)|prepare|prepublishOnly|(pre|post)test)$)/;

export interface Catalogue {
  tasks: Task[];
  /** Names that may be tasks, though we cannot tell. They get no warning. */
  possible: string[];
}

const namesIn = (value: unknown): string[] | undefined =>
  Array.isArray(value) || typeof value === 'string' ? [value].flat().map(String) : undefined;
const keysOf = (tree: Tree | undefined): string[] =>
  isContainer(tree) ? tree.entries.flatMap(({key}) => key ?? []) : [];

/** The text that an expression has: in a loop over a written list, each of its items. */
function stringsOf(script: Script, node: Node): string[] {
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

/** What the source says, for a Gruntfile that cannot be loaded and for plugins loaded on demand. */
function readSource(name: string, text: string): {tasks: Task[]; keys: string[]} {
  const base = path.posix.basename(name).replace(/\.\w+$/, '');
  const script = /\.(json|ya?ml)$/.test(name) ? undefined : parseScript(name, text);
  if (base === 'aliases') {
    const literal = script?.nodes.find(({type}) => type === 'ObjectExpression');
    const tree = script ? literal && treeOf(script, literal) : name.endsWith('.json') ? jsonTree(text) : yamlTree(text);
    const aliases = Object.entries((tree?.kind === 'object' ? valueOf(tree) : {}) as object);
    return {tasks: aliases.map(([alias, members]) => ({name: alias, members: namesIn(members)})), keys: []};
  }
  if (!script) return {tasks: [], keys: [base]};

  const tasks = callsTo(script, /\.register(Multi)?Task$/).flatMap(({arguments: args}) => {
    const last = treeOf(script, args.at(-1) ?? script.program);
    const members = last.kind === 'computed' ? undefined : namesIn(valueOf(last));
    return (args[0] ? stringsOf(script, args[0]) : []).map((task) => ({name: task, members}));
  });
  const keys = callsTo(script, /\.(initConfig|config(\.(init|merge|set))?)$/).flatMap(({arguments: [first]}) =>
    first ? (stringOf(first)?.split('.')[0] ?? keysOf(treeOf(script, resolve(script, first)))) : [],
  );
  const assigned = script.nodes.flatMap(
    (node) => (node.type === 'AssignmentExpression' && /^\w*config\.(\w+)$/i.exec(dottedName(node.left))?.[1]) || [],
  );
  return {tasks, keys: [...keys, ...assigned, base]};
}

export function catalogueOf(snapshot: Snapshot, packageJson: PackageJson): Catalogue {
  const {gruntfile, configFiles, loaded} = snapshot;
  const sources = [gruntfile ?? [], configFiles].flat().flatMap((name) => {
    try {
      return readSource(name, textOf(snapshot, name)!);
    } catch {
      return [];
    }
  });
  const keys = loaded?.configKeys ?? sources.flatMap((source) => source.keys);
  const plugins = [...packagesOf(packageJson), textOf(snapshot, gruntfile ?? '') ?? ''].join(' ');
  const pluginNames = new Set(plugins.match(/grunt-[\w-]+/g)?.map((name) => name.replace(/^grunt-(contrib-)?|-/g, '')));
  // A config key is a task only if a plugin goes with it: `pkg` is none.
  const configured = keys.filter((key) => pluginNames.has(key.toLowerCase().replace(/[-_]/g, '')));
  const scripts = Object.entries(packageJson.scripts ?? {}).filter(
    ([, line]) => !/no test specified/.test(String(line)),
  );

  const all: Task[] = [
    ...(loaded?.tasks ?? sources.flatMap((source) => source.tasks)),
    ...configured.map((name) => ({name, hasFiles: true})),
    ...scripts.map(([name, line]) => ({
      name: `npm:${name}`,
      members: /--watch\b/.test(String(line)) ? ['watch'] : /^grunt ([\w: -]+)$/.exec(String(line))?.[1]?.split(' '),
    })),
  ];
  return {
    tasks: all.filter((task, at) => all.findIndex(({name}) => name === task.name) === at),
    possible: loaded && !/jit-?grunt/i.test(textOf(snapshot, gruntfile!)!) ? [] : keys,
  };
}

const baseOf = (name: string): string => name.replace(/^staged:/, '').split(':')[0]!;

/** The task, and all that it runs. */
function reach(catalogue: Catalogue, name: string, seen = new Set<string>()): Set<string> {
  if (seen.has(name)) return seen;
  seen.add(name).add(name.startsWith('npm:') ? name : baseOf(name));
  for (const member of catalogue.tasks.find((task) => task.name === name)?.members ?? [])
    reach(catalogue, member, seen);
  return seen;
}

const ends = (catalogue: Catalogue, name: string): boolean =>
  ![...reach(catalogue, name)].some((task) => NEVER_ENDING.test(task));
const narrowed = ({name, hasFiles}: Task): string =>
  hasFiles && (LINTERS.test(name) || FORMATTERS.test(name)) ? `staged:${name}` : name;

export const isFormatter = (name: string): boolean =>
  FORMATTERS.test(baseOf(name)) || /^(npm:)?(format|fmt|prettier)$|(^|:)fix$/.test(name);

export function exists({tasks, possible}: Catalogue, name: string): boolean {
  const wanted = `${name.replace(/^staged:/, '')}:`;
  const isMatch = (known: string): boolean =>
    known.startsWith('npm:') ? wanted === `${known}:` : wanted.startsWith(`${known}:`);
  return name.startsWith('-') || [...tasks.map((task) => task.name), ...possible].some(isMatch);
}

export function offered(catalogue: Catalogue, hook: string): string[] {
  const usable = catalogue.tasks.filter(({name}) => !NOT_FOR_HOOKS.test(name) && ends(catalogue, name));
  return [
    ...new Set(
      usable.flatMap((task) =>
        /^pre-(commit|push|merge-commit)$/.test(hook) ? [narrowed(task), task.name] : [task.name],
      ),
    ),
  ];
}

/** The tasks that Enter accepts. On pre-commit, `commit` may be one that does not exist yet. */
export function suggested(catalogue: Catalogue, hook: string): string[] {
  const usable = catalogue.tasks.filter(({name}) => ends(catalogue, name));
  const named = (wanted: string): string[] | undefined =>
    usable.some(({name}) => name === wanted) ? [wanted] : undefined;
  const matching = (pattern: RegExp): string[] | undefined => {
    const found = usable.filter(({name}) => pattern.test(name));
    return found.length > 0 ? found.map(narrowed) : undefined;
  };
  const tests = named('test') ?? matching(TEST_RUNNERS) ?? named('npm:test') ?? [];
  if (hook === 'pre-push') return tests;
  if (!/^pre-(commit|merge-commit|applypatch)$/.test(hook)) return [];
  if (named('commit')) return ['commit'];

  // A `test` alias often lints too.
  const covered = new Set(tests.flatMap((name) => [...reach(catalogue, name)]));
  const linters = (named('lint') ?? matching(LINTERS) ?? named('npm:lint') ?? []).filter(
    (name) => !covered.has(name.replace(/^staged:/, '')),
  );
  const found = [...linters, ...tests];
  return found.length === 0 && hook === 'pre-commit' ? ['commit'] : found;
}
