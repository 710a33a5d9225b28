// Parses JavaScript, TypeScript and CoffeeScript, whose syntax trees have the same shape.
import {createRequire} from 'node:module';
import {parse} from '@babel/parser';
import type {CallExpression, Node, Program} from '@babel/types';
import {explain, Problem} from '../problem.js';
import {DEEPEST, tooDeep, type Entry, type Span, type Tree} from './tree.js';

export interface Script {
  name: string;
  text: string;
  program: Program;
  /** Every node, in the order of the text. */
  nodes: Node[];
  parents: Map<Node, Node>;
  /** The first and the last value that each name is given. */
  values: Map<string, Node[]>;
}

interface SyntaxFault {
  loc?: {line: number};
  location?: {first_line: number};
}

export const isCoffee = (name: string): boolean => /\.(lit)?coffee$/i.test(name);

function parseProgram(name: string, text: string): Program {
  if (!isCoffee(name)) {
    const plugins = /\.[cm]?ts$/i.test(name) ? (['typescript'] as const) : [];
    return parse(text, {
      sourceType: 'unambiguous',
      allowReturnOutsideFunction: true,
      attachComment: false,
      plugins: [...plugins],
    }).program;
  }
  // Slow to load, and seldom needed.
  const coffee = createRequire(import.meta.url)('coffeescript') as {
    compile(text: string, options: object): {program: Program};
  };
  return coffee.compile(text, {ast: true}).program;
}

function syntaxProblem(name: string, error: unknown): Problem {
  if (error instanceof RangeError) return tooDeep(name);
  const {loc, location} = error as SyntaxFault;
  const line = loc?.line ?? (location?.first_line ?? 0) + 1;
  return new Problem(
    `${name}, line ${line}: syntax error: ${explain(error).replace(/\.? ?\(\d+:\d+\)$/, '')}.`,
    'Mend it, and run this again. Nothing was written.',
  );
}

const isNode = (value: unknown): value is Node => typeof (value as Node | null)?.type === 'string';

/** Plain loops, since a Gruntfile may hold half a million nodes. */
function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key in node) {
    const value: unknown = node[key as keyof Node];
    if (typeof value !== 'object' || key.endsWith('omments')) continue;
    if (isNode(value)) children.push(value);
    else if (Array.isArray(value)) for (const item of value) if (isNode(item)) children.push(item);
  }
  return children;
}

/** The name that a node gives a value to, and that value. */
function assignmentIn(node: Node): [string, Node] | undefined {
  if (node.type === 'VariableDeclarator' && node.init) return [dottedName(node.id), node.init];
  if (node.type === 'AssignmentExpression') return [dottedName(node.left), node.right];
  return node.type === 'FunctionDeclaration' && node.id ? [node.id.name, node] : undefined;
}

function indexScript(name: string, text: string, program: Program): Script {
  const script: Script = {name, text, program, nodes: [], parents: new Map(), values: new Map()};
  const depths = [0];
  for (const pending: Node[] = [program]; pending.length > 0;) {
    const node = pending.pop()!;
    const depth = depths.pop()! + Number(node.type === 'ArrayExpression' || node.type === 'ObjectExpression');
    if (depth > DEEPEST) throw tooDeep(name);
    script.nodes.push(node);
    const [variable, value] = assignmentIn(node) ?? [];
    if (variable) script.values.set(variable, [...(script.values.get(variable)?.slice(0, 1) ?? []), value!]);
    for (const child of childrenOf(node).reverse()) {
      script.parents.set(child, node);
      pending.push(child);
      depths.push(depth);
    }
  }
  return script;
}

/** Several steps of one run read the same text. */
let latest: Script | undefined;

export function parseScript(name: string, text: string): Script {
  if (latest?.name === name && latest.text === text) return latest;
  let program: Program;
  try {
    program = parseProgram(name, text);
  } catch (error) {
    throw syntaxProblem(name, error);
  }
  return (latest = indexScript(name, text, program));
}

/** CoffeeScript's blocks run on to the next token. */
export function spanOf({text}: Script, node: Node): Span {
  let end = node.end!;
  while (end > node.start! && /\s/.test(text[end - 1] ?? ' ')) end--;
  return {start: node.start!, end};
}

export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  return node?.type === 'TemplateLiteral' && node.quasis.length === 1
    ? (node.quasis[0]!.value.cooked ?? node.quasis[0]!.value.raw)
    : undefined;
}

/** "grunt.config.merge" for that expression. A part that is no name becomes "?". */
export function dottedName(node: Node): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'ThisExpression') return 'this';
  if (node.type !== 'MemberExpression') return '?';
  return `${dottedName(node.object)}.${node.computed ? (stringOf(node.property) ?? '?') : dottedName(node.property)}`;
}

export function callsTo(script: Script, name: RegExp): CallExpression[] {
  return script.nodes.filter(
    (node): node is CallExpression => node.type === 'CallExpression' && name.test(dottedName(node.callee)),
  );
}

export function isFunction(node: Node): boolean {
  return /^(Function(Expression|Declaration)|ArrowFunctionExpression|(Object|Class)Method)$/.test(node.type);
}

export function enclosing(script: Script, node: Node, test: (node: Node) => boolean): Node | undefined {
  let parent = script.parents.get(node);
  while (parent && !test(parent)) parent = script.parents.get(parent);
  return parent;
}

/** Looks through casts, and through a name that is given its value exactly once. */
export function resolve(script: Script, node: Node, depth = 0): Node {
  if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression')
    return resolve(script, node.expression, depth);
  if (node.type !== 'Identifier' || depth > 3) return node;
  const values = script.values.get(node.name) ?? [];
  return values.length === 1 ? resolve(script, values[0]!, depth + 1) : node;
}

export function keyOf(node: Node): string | undefined {
  if (node.type !== 'ObjectProperty' || node.computed) return undefined;
  return node.key.type === 'Identifier' ? node.key.name : stringOf(node.key);
}

export function treeOf(script: Script, node: Node): Tree {
  const span = spanOf(script, node);
  const entry = (child: Node): Entry => {
    const isPair = child.type === 'ObjectProperty' && !child.shorthand;
    const value = treeOf(script, isPair ? child.value : child);
    const isBare = isPair && value.kind === 'object' && script.text[value.start] !== '{';
    return {...spanOf(script, child), ...(isBare && {end: value.end}), key: isPair ? keyOf(child) : undefined, value};
  };
  if (node.type === 'ObjectExpression') {
    const entries = node.properties.map(entry);
    return {...span, ...(script.text[span.start] !== '{' && {end: entries.at(-1)!.end}), kind: 'object', entries};
  }
  if (node.type === 'ArrayExpression') {
    // Most lists are never looked into, and some are very long.
    let entries: Entry[] | undefined;
    return {
      ...span,
      kind: 'array',
      get entries() {
        return (entries ??= node.elements.filter((item) => item !== null).map(entry));
      },
    };
  }
  if (node.type === 'BooleanLiteral' || node.type === 'NumericLiteral')
    return {...span, kind: 'value', value: node.value};
  const value = node.type === 'NullLiteral' ? null : stringOf(node);
  return value === undefined ? {...span, kind: 'computed'} : {...span, kind: 'value', value};
}
