// Finds the githooks section in a file, wherever the project keeps it.
import path from 'node:path';
import type {Node} from '@babel/types';
import {dataTree, isData, jsonStyle} from '../syntax/data.js';
import {applyEdits, type Edit} from '../syntax/edit.js';
import {
  callsTo,
  dottedName,
  isFunction,
  keyOf,
  parseScript,
  resolve,
  stringOf,
  treeOf,
  type Script,
} from '../syntax/script.js';
import {styleOf} from '../syntax/style.js';
import {entryOf, indentOf, isContainer, type Style, type Tree} from '../syntax/tree.js';

const isOwnFile = (name: string): boolean => /^githooks\./.test(path.posix.basename(name));

/** Tells the section from, say, a target of `copy` that is also called githooks. */
function looksLikeSection(tree: Tree | undefined): tree is Tree {
  if (tree?.kind !== 'object') return false;
  const targets = tree.entries.filter(({key}) => key !== 'options').map(({value}) => value);
  const isHook = (key = ''): boolean => /^(pre|post|p4)-|-(msg|validate|transaction)$|^(update|options)$/.test(key);
  return (
    targets.every((target) => target.kind === 'computed' || target.kind === 'object') &&
    (targets.length === 0 ||
      targets.some(
        (target) =>
          !isContainer(target) ||
          target.entries.every(({key}) => key === undefined) ||
          target.entries.some(({key}) => isHook(key)),
      ))
  );
}

/** What a config module exports, or what its exported function returns. */
function exportedConfig(script: Script): Node[] {
  return script.nodes.flatMap((node): Node[] => {
    if (node.type === 'ExportDefaultDeclaration') return [node.declaration];
    if (node.type !== 'AssignmentExpression' || dottedName(node.left) !== 'module.exports') return [];
    const value = resolve(script, node.right);
    if (!isFunction(value) || !('body' in value)) return [value];
    const body = value.body as Node;
    const last = body.type === 'BlockStatement' ? body.body.at(-1) : body;
    if (last?.type === 'ReturnStatement') return last.argument ? [last.argument] : [];
    return last ? [last.type === 'ExpressionStatement' ? last.expression : last] : [];
  });
}

/** The node that holds the section, and the property, call or assignment that names it. */
export function sectionNodes(script: Script): {holder?: Node; value: Node} | undefined {
  const candidates: {holder?: Node; value: Node}[] = [
    ...script.nodes.flatMap((holder) => {
      if (holder.type === 'ObjectProperty' && keyOf(holder) === 'githooks')
        return {holder: holder as Node, value: holder.value as Node};
      return holder.type === 'AssignmentExpression' && dottedName(holder.left).endsWith('.githooks')
        ? {holder, value: holder.right}
        : [];
    }),
    ...callsTo(script, /\.config(\.set)?$/).flatMap((holder) => {
      const [name, value] = holder.arguments;
      return stringOf(name) === 'githooks' && value ? {holder, value} : [];
    }),
    ...(isOwnFile(script.name) ? exportedConfig(script).map((value) => ({value})) : []),
  ];
  return candidates
    .map((found) => ({...found, value: resolve(script, found.value)}))
    .find(({value}) => looksLikeSection(treeOf(script, value)));
}

export function findSection(name: string, text: string): Tree | undefined {
  if (!isData(name)) {
    const script = parseScript(name, text);
    const found = sectionNodes(script);
    return found && treeOf(script, found.value);
  }
  const root = dataTree(name, text);
  return [entryOf(root, 'githooks')?.value, isOwnFile(name) ? root : undefined].find(looksLikeSection);
}

function styleOfFile(name: string, text: string): Style {
  if (!isData(name)) return styleOf(parseScript(name, text));
  return name.endsWith('.json') ? jsonStyle(text) : {dialect: 'yaml', indent: indentOf(text), quote: '"'};
}

export function editSection(name: string, text: string, edits: Edit[]): string {
  return applyEdits(text, (current) => findSection(name, current), edits, styleOfFile(name, text));
}
