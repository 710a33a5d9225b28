// Takes lines out of a Gruntfile: ours, or those that load grunt-githooks.
import type {Node} from '@babel/types';
import {loadCalls, WRAPPED} from './addition.js';
import {withoutLintComments} from './lint-comments.js';
import {NotEditable} from '../problem.js';
import {sectionNodes} from '../setup/section-source.js';
import {removeEntry} from '../syntax/edit.js';
import {printString} from '../syntax/print.js';
import {
  callsTo,
  dottedName,
  enclosing,
  isCoffee,
  parseScript,
  spanOf,
  stringOf,
  treeOf,
  type Script,
} from '../syntax/script.js';
import {styleOf} from '../syntax/style.js';
import type {Container} from '../syntax/tree.js';
import {cut, lineStart, splice} from '../text-file.js';

export const PLUGIN = 'grunt-githooks';

const statementOf = (script: Script, node: Node): Node | undefined =>
  enclosing(script, node, ({type}) => /Statement$|^VariableDeclaration$/.test(type));

function cutStatement(script: Script, statement: Node): string {
  const {start, end} = spanOf(script, statement);
  const parent = script.parents.get(statement)!;
  // Something has to remain as the body of an `if`.
  const isOnlyOne = parent.type === 'BlockStatement' && parent.body.length === 1;
  if (isCoffee(script.name) && isOnlyOne) return splice(script.text, start, end, 'undefined');
  if (!isCoffee(script.name) && !/^(BlockStatement|Program)$/.test(parent.type))
    return splice(script.text, start, end, '{}');
  return cut(script.text, start, end);
}

/** For the last statement of a block, also drops the blank line that we put above it. */
function cutParagraph(script: Script, statement: Node): string {
  const position = lineStart(script.text, statement.start!);
  const text = cutStatement(script, statement);
  const blankBefore =
    /\n(\r?\n)$/.exec(text.slice(0, position))?.[1]?.length ?? (position > text.length && text.endsWith('\n') ? 1 : 0);
  const siblings = (script.parents.get(statement) as {body?: Node[]}).body;
  const end = Math.min(position, text.length);
  return siblings?.at(-1) === statement ? splice(text, end - blankBefore, end) : text;
}

function cutEntry(script: Script, node: Node): string {
  const container = treeOf(script, script.parents.get(node)!) as Container;
  return removeEntry(
    script.text,
    container,
    container.entries.find(({start}) => start === node.start)!,
  );
}

function repeat(name: string, text: string, step: (script: Script) => string | undefined): string {
  const next = step(parseScript(name, text));
  return next === undefined ? text : repeat(name, next, step);
}

export function removePluginLoading(name: string, text: string): string {
  return repeat(name, text, (script) => {
    for (const node of script.nodes.filter((candidate) => stringOf(candidate) === PLUGIN)) {
      const parent = script.parents.get(node)!;
      if (parent.type === 'ArrayExpression') return cutEntry(script, node);
      const statement = script.parents.get(parent)!;
      const isLoading = parent.type === 'CallExpression' && /loadNpmTasks$/.test(dottedName(parent.callee));
      if (isLoading && statement.type === 'ExpressionStatement') return cutStatement(script, statement);
    }
    return undefined;
  });
}

function removeSection(script: Script): string | undefined {
  const holder = sectionNodes(script)?.holder;
  if (!holder) return undefined;
  if (holder.type !== 'ObjectProperty') {
    const statement = script.parents.get(holder)!;
    if (statement.type !== 'ExpressionStatement') throw new NotEditable();
    return cutParagraph(script, statement);
  }
  const object = script.parents.get(holder)!;
  const merge = callsTo(script, /\.config\.merge$/).find((node) => node.arguments[0] === object);
  const isAlone = object.type === 'ObjectExpression' && object.properties.length === 1;
  return merge && isAlone ? cutParagraph(script, statementOf(script, merge)!) : cutEntry(script, holder);
}

/** The wrapper goes once it does nothing but call what it wraps. */
function removeWrapper(script: Script): string | undefined {
  const [inner] = callsTo(script, new RegExp(`^${WRAPPED}\\.call$`));
  const block = inner && enclosing(script, inner, ({type}) => type === 'BlockStatement');
  if (block?.type !== 'BlockStatement' || block.body.length > 1) return undefined;
  const {body} = script.program;
  const position = body.findIndex((statement) => enclosing(script, block, (node) => node === statement));
  const withoutFunction = parseScript(script.name, cutStatement(script, body[position]!));
  return cutParagraph(withoutFunction, withoutFunction.program.body[position - 1]!);
}

function removeEmptyAlias(script: Script): string | undefined {
  const alias = callsTo(script, /\.registerTask$/).find(
    ({arguments: [task, members]}) =>
      stringOf(task) === 'commit' && members?.type === 'ArrayExpression' && members.elements.length === 0,
  );
  return alias && cutParagraph(script, statementOf(script, alias)!);
}

/** Takes the task `githooks` out of an alias. */
function removeCall(script: Script): string | undefined {
  for (const {arguments: args} of callsTo(script, /\.registerTask$/)) {
    const members = args.at(-1)!;
    const isOurs = (node: Node | null): boolean => /^githooks(:|$)/.test(stringOf(node) ?? '');
    if (args.length > 1 && isOurs(members)) return splice(script.text, members.start!, members.end!, '[]');
    const member = members?.type === 'ArrayExpression' && members.elements.find(isOurs);
    if (member) return cutEntry(script, member);
  }
  return undefined;
}

/** What goes, beside the line that loads our task. */
export interface Parts {
  section: boolean;
  emptyAlias: boolean;
  /** The aliases' calls of the task `githooks`. */
  calls: boolean;
}

export function removeFromGruntfile(name: string, text: string, parts: Parts): string {
  return repeat(name, withoutLintComments(text), (script) => {
    const [load] = loadCalls(script);
    if (load) return cutParagraph(script, statementOf(script, load)!);
    return (
      (parts.emptyAlias ? removeEmptyAlias(script) : undefined) ??
      (parts.section ? removeSection(script) : undefined) ??
      (parts.calls ? removeCall(script) : undefined) ??
      removeWrapper(script)
    );
  });
}

/** Turns the line that loads our task into one that loads grunt-githooks. */
export function loadPluginInstead(name: string, text: string): string {
  const script = parseScript(name, text);
  const call = script.parents.get(loadCalls(script)[0]!);
  if (call?.type !== 'CallExpression' || !call.arguments[0]) return text;
  const loading = `${dottedName(call.arguments[0])}.loadNpmTasks(${printString(PLUGIN, styleOf(script))})`;
  return splice(text, call.start!, call.end!, loading);
}
