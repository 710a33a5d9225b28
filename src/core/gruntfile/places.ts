// Finds the places in a Gruntfile where our lines are sure to take effect.
import type {BlockStatement, Node} from '@babel/types';
import {
  callsTo,
  dottedName,
  enclosing,
  isCoffee,
  isFunction,
  resolve,
  stringOf,
  treeOf,
  type Script,
} from '../syntax/script.js';
import type {Container} from '../syntax/tree.js';
import {startsLine} from '../text-file.js';

/** The statements that run, to the last one, whenever Grunt loads the file. */
export interface Body {
  grunt: string;
  statements: Node[];
  block?: BlockStatement;
}

export function exportsOf(script: Script): Node[] {
  return script.nodes.filter(
    (node) =>
      node.type === 'TSExportAssignment' ||
      node.type === 'ExportDefaultDeclaration' ||
      (node.type === 'AssignmentExpression' && dottedName(node.left) === 'module.exports'),
  );
}

export function exportedValue(node: Node): Node {
  if (node.type === 'AssignmentExpression') return exportedValue(node.right);
  if (node.type === 'ExportDefaultDeclaration') return node.declaration;
  return node.type === 'TSExportAssignment' ? node.expression : node;
}

/** Some Gruntfiles require Grunt themselves, and export nothing. */
function topLevelBody(script: Script): Body | undefined {
  const requiresGrunt = callsTo(script, /^require$/).some((call) => stringOf(call.arguments[0]) === 'grunt');
  const isUsed = requiresGrunt && callsTo(script, /^grunt\./).length > 0;
  return isUsed ? {grunt: 'grunt', statements: script.program.body} : undefined;
}

function leavesEarly(script: Script, main: Node): boolean {
  return script.nodes.some(
    (node) =>
      /^(ReturnStatement|AwaitExpression|YieldExpression)$/.test(node.type) &&
      enclosing(script, node, isFunction) === main,
  );
}

export function findBody(script: Script): Body | undefined {
  const exported = exportsOf(script).at(-1);
  if (!exported) return topLevelBody(script);
  if (enclosing(script, exported, ({type}) => type === 'IfStatement' || type === 'TryStatement')) return undefined;

  const main = resolve(script, exportedValue(exported));
  if (!isFunction(main) || leavesEarly(script, main)) return undefined;
  const {
    params: [parameter],
    body: block,
  } = main as {params: Node[]; body: Node};
  if (parameter?.type !== 'Identifier' || block.type !== 'BlockStatement') return undefined;
  const isOnOneLine = !block.body[0] || !startsLine(script.text, block.body[0].start!);
  return isCoffee(script.name) && isOnOneLine ? undefined : {grunt: parameter.name, statements: block.body, block};
}

/** The `initConfig({...})` literal, if nothing after it can replace or enumerate the config. */
export function findConfigLiteral(script: Script, {grunt, statements}: Body): Container | undefined {
  const calls = callsTo(script, /\.(initConfig|config\.init)$/);
  const [call] = calls;
  const literal = call?.arguments[0];
  if (calls.length !== 1 || literal?.type !== 'ObjectExpression' || !statements.includes(script.parents.get(call!)!))
    return undefined;

  const mayReplace = script.nodes.some((node) => {
    if (node.type !== 'CallExpression' || node.start! < call!.end!) return false;
    const callee = script.text.slice(node.callee.start!, node.callee.end!);
    const handsOver = node.arguments.some((argument) => dottedName(argument) === grunt);
    return (
      /\.loadTasks$/.test(callee) || (handsOver && !/load-grunt-tasks|time-grunt|jit-grunt|githooks\.cjs/.test(callee))
    );
  });
  const tree = treeOf(script, literal) as Container;
  const isPlain = tree.entries.every(
    ({start}, at) => literal.properties[at]!.type !== 'SpreadElement' && startsLine(script.text, start),
  );
  return isPlain && !mayReplace && !/\.config(\.data|(\.get(Raw)?)?\(\s*\))/.test(script.text) ? tree : undefined;
}
