// Parses JavaScript, TypeScript and CoffeeScript, whose syntax trees have the same shape.
import {createRequire} from 'node:module';
import {parse} from '@babel/parser';
import type {CallExpression, Node, Program} from '@babel/types';
import {explain, Problem} from '../problem.js';
import {indentOf, type Entry, type Span, type Style, type Tree} from './tree.js';

export interface Script {
  name: string;
  text: string;
  program: Program;
  /** Every node, in the order of the text. */
  nodes: Node[];
  parents: Map<Node, Node>;
}

interface SyntaxFault {
  loc?: {line: number};
  location?: {first_line: number};
}

export const isCoffee = (name: string): boolean => name.toLowerCase().endsWith('.coffee');

function parseProgram(name: string, text: string): Program {
  if (!isCoffee(name)) {
    const plugins = name.toLowerCase().endsWith('.ts') ? (['typescript'] as const) : [];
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

export function parseScript(name: string, text: string): Script {
  let program: Program;
  try {
    program = parseProgram(name, text);
  } catch (error) {
    const {loc, location} = error as SyntaxFault;
    const line = loc?.line ?? (location?.first_line ?? 0) + 1;
    throw new Problem(
      `${name}, line ${line}: syntax error: ${explain(error).replace(/\.? ?\(\d+:\d+\)$/, '')}.`,
      'Mend it, and run this again. Nothing was written.',
    );
  }
  const nodes: Node[] = [];
  const parents = new Map<Node, Node>();
  for (const pending: Node[] = [program]; pending.length > 0;) {
    const node = pending.pop()!;
    nodes.push(node);
    const children = Object.entries(node).flatMap(([key, value]: [string, unknown]) =>
      /comments$/i.test(key) ? [] : value,
    );
    for (const child of children
      .filter((value): value is Node => typeof (value as Node | null)?.type === 'string')
      .reverse()) {
      parents.set(child, node);
      pending.push(child);
    }
  }
  return {name, text, program, nodes, parents};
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
  const values = script.nodes.flatMap((other): Node[] => {
    if (other.type === 'VariableDeclarator' && other.init && dottedName(other.id) === node.name) return [other.init];
    if (other.type === 'AssignmentExpression' && dottedName(other.left) === node.name) return [other.right];
    return other.type === 'FunctionDeclaration' && other.id?.name === node.name ? [other] : [];
  });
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
  if (node.type === 'ArrayExpression')
    return {...span, kind: 'array', entries: node.elements.flatMap((item) => (item ? entry(item) : []))};
  if (node.type === 'BooleanLiteral' || node.type === 'NumericLiteral')
    return {...span, kind: 'value', value: node.value};
  const value = node.type === 'NullLiteral' ? null : stringOf(node);
  return value === undefined ? {...span, kind: 'computed'} : {...span, kind: 'value', value};
}

export interface ScriptStyle extends Style {
  semicolon: string;
}

export function styleOf(script: Script): ScriptStyle {
  const {text, nodes, name} = script;
  const mostly = (
    type: string,
    test: (source: string, node: Node) => boolean | undefined,
    otherwise: boolean,
  ): boolean => {
    const votes = nodes
      .filter((node) => node.type === type)
      .map((node) => test(text.slice(node.start!, node.end!), node));
    const margin = votes.filter((vote) => vote === true).length - votes.filter((vote) => vote === false).length;
    return margin === 0 ? otherwise : margin > 0;
  };
  return {
    dialect: isCoffee(name) ? 'coffee' : 'js',
    indent: indentOf(text),
    quote: mostly('StringLiteral', (source) => source.startsWith('"'), false) ? '"' : "'",
    quoteKeys: mostly(
      'ObjectProperty',
      (source, node) => (/^\w+$/.test(keyOf(node) ?? '') ? /^['"]/.test(source) : undefined),
      false,
    ),
    trailingCommas:
      !isCoffee(name) &&
      mostly(
        'ObjectExpression',
        (source) => (source.includes('\n') ? /,\s*\}$/.test(source.slice(-200)) : undefined),
        false,
      ),
    padded: mostly(
      'CallExpression',
      (source) => (/(\(|\n\s*[}\]] ?)\)$/.test(source.slice(-200)) ? undefined : source.endsWith(' )')),
      false,
    ),
    semicolon: !isCoffee(name) && mostly('ExpressionStatement', (source) => source.endsWith(';'), true) ? ';' : '',
  };
}
