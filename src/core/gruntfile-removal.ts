// Takes lines out of a Gruntfile: ours, or those that load grunt-githooks.
import type {Node} from '@babel/types';
import {loadCalls, WRAPPED} from './gruntfile.js';
import {NotEditable} from './problem.js';
import {sectionNodes} from './section-source.js';
import {removeEntry} from './syntax/edit.js';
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
} from './syntax/script.js';
import type {Container} from './syntax/tree.js';
import {cut, lineStart, splice} from './text-file.js';

export const PLUGIN = 'grunt-githooks';

const statementOf = (script: Script, node: Node): Node | undefined =>
  enclosing(script, node, ({type}) => /Statement$|^VariableDeclaration$/.test(type));

function cutStatement(script: Script, statement: Node): string {
  const {start, end} = spanOf(script, statement);
  const parent = script.parents.get(statement)!;
  // The body of an `if` cannot simply go.
  if (
    isCoffee(script.name)
      ? parent.type === 'BlockStatement' && parent.body.length === 1
      : !/^(BlockStatement|Program)$/.test(parent.type)
  ) {
    return splice(script.text, start, end, isCoffee(script.name) ? 'undefined' : '{}');
  }
  return cut(script.text, start, end);
}

/** Also drops the blank line that set the statement apart, once nothing of ours follows it. */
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

export function removeFromGruntfile(name: string, text: string, withEmptyAlias: boolean): string {
  return repeat(name, text, (script) => {
    const alias = callsTo(script, /\.registerTask$/).filter(
      ({arguments: [task, members]}) =>
        withEmptyAlias &&
        stringOf(task) === 'commit' &&
        members?.type === 'ArrayExpression' &&
        members.elements.length === 0,
    );
    const [ours] = [...loadCalls(script), ...alias];
    return ours ? cutParagraph(script, statementOf(script, ours)!) : (removeSection(script) ?? removeWrapper(script));
  });
}
