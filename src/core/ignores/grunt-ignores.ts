// Takes our files out of the patterns of Grunt's lint tasks. Those name each file, which defeats an ignore list.
import type {Node} from '@babel/types';
import {matcherOf} from '../../../runtime/model/globs/match.js';
import {addEntry, removeEntry} from '../syntax/edit.js';
import {enclosing, keyOf, parseScript, stringOf, treeOf, type Script} from '../syntax/script.js';
import {styleOf} from '../syntax/style.js';
import type {Container} from '../syntax/tree.js';
import {toolOfTask} from '../tools/table.js';

/** Each pattern, with a file that it stands for. */
const EXCLUSIONS = new Map([
  ['!hooks/lib/*.cjs', 'hooks/lib/runtime.cjs'],
  ['!hooks/lib/*.d.cts', 'hooks/lib/githooks.d.cts'],
  ['!hooks/lib/update.schema.json', 'hooks/lib/update.schema.json'],
  ['!hooks/data/update.json', 'hooks/data/update.json'],
]);

function patternLists(script: Script): {list: Container; patterns: string[]}[] {
  const isLinter = (node: Node): boolean => /^(lint|format)$/.test(toolOfTask(keyOf(node) ?? '')?.role ?? '');
  const isOptions = (node: Node): boolean => keyOf(node) === 'options';
  return script.nodes.flatMap((node) => {
    if (node.type !== 'ArrayExpression' || !enclosing(script, node, isLinter) || enclosing(script, node, isOptions))
      return [];
    return {list: treeOf(script, node) as Container, patterns: node.elements.map((item) => stringOf(item) ?? '')};
  });
}

export function addExclusions(name: string, text: string): string {
  const script = parseScript(name, text);
  for (const {list, patterns} of patternLists(script)) {
    const broad = patterns.filter((pattern) => pattern.startsWith('**/'));
    if (broad.length === 0) continue;
    const matches = matcherOf([...broad, ...patterns.filter((pattern) => /^!.*hooks/.test(pattern))], '');
    const [missing] = [...EXCLUSIONS].find(([pattern, file]) => matches(file) && !patterns.includes(pattern)) ?? [];
    const end = list.entries.length;
    if (missing) return addExclusions(name, addEntry(text, list, end, end, missing, styleOf(script)));
  }
  return text;
}

export function removeExclusions(name: string, text: string): string {
  for (const {list, patterns} of patternLists(parseScript(name, text))) {
    const position = patterns.findLastIndex((pattern) => EXCLUSIONS.has(pattern));
    if (position !== -1) return removeExclusions(name, removeEntry(text, list, list.entries[position]!));
  }
  return text;
}
