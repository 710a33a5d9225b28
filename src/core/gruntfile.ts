// Adds our lines to a Gruntfile, in the place where they are sure to take effect.
import type {BlockStatement, Node} from '@babel/types';
import {NotEditable} from './problem.js';
import {addEntry, lineAfter} from './syntax/edit.js';
import {printString, printValue} from './syntax/print.js';
import {
  callsTo,
  dottedName,
  enclosing,
  isCoffee,
  isFunction,
  parseScript,
  resolve,
  spanOf,
  stringOf,
  styleOf,
  treeOf,
  type Script,
  type ScriptStyle,
} from './syntax/script.js';
import type {Container} from './syntax/tree.js';
import {indentAt, indented, insertLines, lineStart, nextLine, splice, startsLine} from './text-file.js';

const TASK_MODULE = './hooks/lib/githooks.cjs';
export const WRAPPED = 'configureGrunt';
export const NEW_GRUNTFILE = `'use strict';

module.exports = function (grunt) {
  grunt.initConfig({});
};
`;

/** What to add. The line that loads our task is added wherever it is missing. */
export interface Additions {
  section?: object;
  commitAlias?: boolean;
}

/** The statements that run, to the last one, whenever Grunt loads the file. */
interface Body {
  grunt: string;
  statements: Node[];
  block?: BlockStatement;
}

export function loadCalls(script: Script): Node[] {
  return callsTo(script, /(^|\.)require$/).filter((call) =>
    stringOf(call.arguments[0])?.endsWith(TASK_MODULE.slice(1)),
  );
}

function exportsOf(script: Script): Node[] {
  return script.nodes.filter(
    (node) =>
      node.type === 'TSExportAssignment' ||
      (node.type === 'AssignmentExpression' && dottedName(node.left) === 'module.exports'),
  );
}

function findBody(script: Script): Body | undefined {
  const exported = exportsOf(script).at(-1);
  if (!exported) {
    // Some Gruntfiles require Grunt themselves, and export nothing.
    const usesGrunt = callsTo(script, /^require$/).some((call) => stringOf(call.arguments[0]) === 'grunt');
    return usesGrunt && callsTo(script, /^grunt\./).length > 0
      ? {grunt: 'grunt', statements: script.program.body}
      : undefined;
  }
  if (enclosing(script, exported, (node) => node.type === 'IfStatement' || node.type === 'TryStatement'))
    return undefined;

  let value = exported.type === 'AssignmentExpression' ? exported.right : (exported as {expression: Node}).expression;
  while (value.type === 'AssignmentExpression') value = value.right;
  const main = resolve(script, value);
  if (!isFunction(main) || !('params' in main) || !('body' in main)) return undefined;
  const [parameter] = main.params as Node[];
  const block = main.body as Node;
  const leavesEarly = script.nodes.some(
    (node) =>
      /^(ReturnStatement|AwaitExpression|YieldExpression)$/.test(node.type) &&
      enclosing(script, node, isFunction) === main,
  );
  if (parameter?.type !== 'Identifier' || block.type !== 'BlockStatement' || leavesEarly) return undefined;
  if (isCoffee(script.name) && !(block.body[0] && startsLine(script.text, block.body[0].start!))) return undefined;
  return {grunt: parameter.name, statements: block.body, block};
}

/** The `initConfig({...})` literal, if nothing after it can replace or enumerate the config. */
function findConfigLiteral(script: Script, {grunt, statements}: Body): Container | undefined {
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

function call(callee: string, args: string, {padded}: ScriptStyle): string {
  return padded ? `${callee}( ${args} )` : `${callee}(${args})`;
}

function statementsFor(
  script: Script,
  grunt: string,
  {section, commitAlias}: Additions,
  style = styleOf(script),
): string[] {
  // A linter that is told of `module` alone would reject `require`.
  const knowsOnlyModule = /globals?\b[^/]*?\bmodule\b/.test(script.text) && !/\brequire\b/.test(script.text);
  const load = call(
    call(knowsOnlyModule ? 'module.require' : 'require', printString(TASK_MODULE, style), style),
    grunt,
    style,
  );
  const merge = (): string =>
    style.dialect === 'coffee'
      ? `${grunt}.config.merge${printValue({githooks: section}, style, 'bare')}`
      : call(`${grunt}.config.merge`, printValue({githooks: section}, style, 'block'), style);
  return [
    section ? merge() : [],
    commitAlias ? call(`${grunt}.registerTask`, `${printString('commit', style)}, []`, style) : [],
    loadCalls(script).length === 0 ? load : [],
  ]
    .flat()
    .map((statement) => statement + style.semicolon);
}

function append(script: Script, {statements, block}: Body, lines: string): string {
  const {text} = script;
  // What is added on a later run goes above the line that loads our task.
  const load = statements.find((statement) =>
    loadCalls(script).some((node) => enclosing(script, node, (parent) => parent === statement)),
  );
  if (load && startsLine(text, load.start!))
    return insertLines(text, lineStart(text, load.start!), indented(lines, indentAt(text, load.start!)));
  if (!block) return insertLines(text, text.length, `\n${lines}`);

  const last = statements.at(-1);
  const closing = block.end! - 1;
  const first = statements.find((statement) => startsLine(text, statement.start!));
  const indent = first ? indentAt(text, first.start!) : indentAt(text, block.start!) + styleOf(script).indent;
  if (isCoffee(script.name))
    return insertLines(text, nextLine(text, spanOf(script, last!).end), `\n${indented(lines, indent)}`);
  if (!startsLine(text, closing)) {
    return splice(
      text,
      text.slice(0, closing).trimEnd().length,
      closing,
      `\n${indented(lines, indent)}\n${indentAt(text, block.start!)}`,
    );
  }
  // Blank lines before the closing brace stay there.
  const position = nextLine(text, text.slice(0, closing).trimEnd().length);
  return insertLines(text, position, `${last ? '\n' : ''}${indented(lines, indent)}`);
}

/** For a file that re-exports another, returns early or awaits. */
function wrap(script: Script, additions: Additions): string {
  const {text, name, nodes} = script;
  const exported = exportsOf(script);
  if (exported.length === 0 || exported.some((node) => node.type === 'TSExportAssignment') || text.includes(WRAPPED))
    throw new NotEditable();
  if (nodes.some((node) => node.type === 'ReturnStatement' && !enclosing(script, node, isFunction)))
    throw new NotEditable();

  const style = styleOf(script);
  const end = style.semicolon;
  const isStrictInside = script.program.directives.length === 0 && nodes.some((node) => node.type === 'Directive');
  const body = [
    ...(isStrictInside ? [printString('use strict', style) + end] : []),
    call(`${WRAPPED}.call`, 'grunt, grunt', style) + end,
    ...statementsFor(script, 'grunt', additions, style),
  ];
  const inside = indented(body.join('\n'), style.indent);
  if (isCoffee(name))
    return insertLines(text, text.length, `\n${WRAPPED} = module.exports\nmodule.exports = (grunt) ->\n${inside}`);

  const isModern = nodes.some(
    (node) => node.type === 'ArrowFunctionExpression' || (node.type === 'VariableDeclaration' && node.kind !== 'var'),
  );
  const head = call(
    /function\(/.test(text) ? 'function' : 'function ',
    name.endsWith('.ts') ? 'grunt: any' : 'grunt',
    style,
  );
  return insertLines(
    text,
    text.length,
    `\n${isModern ? 'const' : 'var'} ${WRAPPED} = module.exports${end}\nmodule.exports = ${head} {\n${inside}\n}${end}`,
  );
}

/** Throws NotEditable where no place is safe. */
export function addToGruntfile(name: string, text: string, additions: Additions): string {
  const script = parseScript(name, text);
  if (statementsFor(script, 'grunt', additions).length === 0) return text;
  const body = findBody(script);
  if (!body) return wrap(script, additions);

  const literal = additions.section && !isCoffee(name) && findConfigLiteral(script, body);
  if (!literal) return append(script, body, statementsFor(script, body.grunt, additions).join('\n'));

  // Ours goes last only where that takes no new comma on a line of the user's.
  const last = literal.entries.at(-1);
  const position = last && text[last.end] === ',' && lineAfter(text, last.end + 1) ? literal.entries.length : 0;
  const withSection = addEntry(text, literal, position, 'githooks', additions.section, styleOf(script));
  return addToGruntfile(name, withSection, {...additions, section: undefined});
}

/** The same lines, for the user to paste. */
export function linesToPaste(name: string, additions: Additions): string {
  return statementsFor(parseScript(name, ''), 'grunt', additions).join('\n');
}
