// Adds our lines to a Gruntfile, or makes a new one.
import type {Node} from '@babel/types';
import {exportsOf, findBody, findConfigLiteral, type Body} from './places.js';
import {NotEditable} from '../problem.js';
import {addEntry, lineAfter} from '../syntax/edit.js';
import {printString, printValue} from '../syntax/print.js';
import {
  callsTo,
  enclosing,
  isCoffee,
  isFunction,
  parseScript,
  spanOf,
  stringOf,
  type Script,
} from '../syntax/script.js';
import {styleOf, type ScriptStyle} from '../syntax/style.js';
import {indentAt, indented, insertLines, lineStart, nextLine, splice, startsLine} from '../text-file.js';

const TASK_MODULE = './hooks/lib/githooks.cjs';
export const WRAPPED = 'configureGrunt';
export const COMMIT_ALIAS = 'commit alias';
const NEW_GRUNTFILE = `'use strict';

module.exports = function (grunt) {
  grunt.initConfig({});
};
`;

/** The comment that each kind of checker needs, by the packages that provide it. */
const HEADERS: [RegExp, string][] = [
  [/^(eslint|oxlint|xo|standard|neostandard)$/, '/* eslint-disable */'],
  [/^jshint$/, '// jshint ignore: start'],
  [/^typescript$/, '// @ts-nocheck'],
];

/** It is CommonJS, which the rules of a modern project forbid. */
export function newGruntfile(packages: string[]): string {
  const comments = HEADERS.filter(([checker]) => packages.some((name) => checker.test(name)));
  return comments.map(([, comment]) => `${comment}\n`).join('') + NEW_GRUNTFILE;
}

/** True if it holds no more than `newGruntfile` gave, however a formatter has laid that out. */
export function isUntouchedGruntfile(text: string): boolean {
  const essence = (source: string): string =>
    HEADERS.reduce((rest, [, comment]) => rest.replace(comment, ''), source).replace(/[\s'";]/g, '');
  return essence(text) === essence(NEW_GRUNTFILE);
}

/** What to add. The line that loads our task is added wherever it is missing. */
export interface Additions {
  section?: object;
  commitAlias?: boolean;
}

export function loadCalls(script: Script): Node[] {
  return callsTo(script, /(^|\.)require$/).filter((call) =>
    stringOf(call.arguments[0])?.endsWith(TASK_MODULE.slice(1)),
  );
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
  // Under `/* global module */`, a linter would reject a bare `require`.
  const knowsOnlyModule = /\/[/*]\s*globals?\b[^/]*?\bmodule\b/.test(script.text) && !/\brequire\b/.test(script.text);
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
  const [loading] = loadCalls(script);
  const load = loading && statements.find(({start, end}) => start! <= loading.start! && loading.end! <= end!);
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
  if (exported.length === 0 || exported.some((node) => node.type !== 'AssignmentExpression') || text.includes(WRAPPED))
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

  // Go last if the last property has a comma already. Otherwise go first, so that no line of the user's changes.
  const last = literal.entries.at(-1);
  const position = last && text[last.end] === ',' && lineAfter(text, last.end + 1) ? literal.entries.length : 0;
  const withSection = addEntry(text, literal, position, 'githooks', additions.section, styleOf(script));
  return addToGruntfile(name, withSection, {...additions, section: undefined});
}

/** The same lines, for the user to paste. */
export function linesToPaste(name: string, additions: Additions): string {
  return statementsFor(parseScript(name, ''), 'grunt', additions).join('\n');
}
