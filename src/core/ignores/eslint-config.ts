// Adds our files to the ignores of a flat ESLint config, which reads no ignore file.
import type {Node} from '@babel/types';
import {WATCH_FILE} from '../../../runtime/model/config/watch-list.js';
import {exportedValue, exportsOf} from '../gruntfile/places.js';
import {NotEditable} from '../problem.js';
import {addEntry, removeEntry} from '../syntax/edit.js';
import {printValue, Source} from '../syntax/print.js';
import {dottedName, parseScript, resolve, spanOf, treeOf, type Script} from '../syntax/script.js';
import {styleOf} from '../syntax/style.js';
import {entryOf, valueOf, type Container} from '../syntax/tree.js';
import {withoutLintComments} from '../gruntfile/lint-comments.js';

/** Functions that take any number of configs. */
const JOINS_CONFIGS = /(^|\.)(config|defineConfig\w*|antfu|withNuxt)$/;

function listIn(script: Script, value: Node): Container {
  const node = resolve(script, value);
  if (node.type === 'ArrayExpression') return treeOf(script, node) as Container;
  if (node.type !== 'CallExpression' || !JOINS_CONFIGS.test(dottedName(node.callee))) throw new NotEditable();
  const [first] = node.arguments;
  if (node.arguments.length === 1 && first!.type === 'ArrayExpression') return listIn(script, first!);
  const entries = node.arguments.map((argument) => ({...spanOf(script, argument), value: treeOf(script, argument)}));
  return {kind: 'array', start: script.text.indexOf('(', node.callee.end!), end: node.end!, entries};
}

function configsOf(script: Script): Container {
  const [exported, ...others] = exportsOf(script);
  if (!exported || others.length > 0) throw new NotEditable();
  return listIn(script, exportedValue(exported));
}

/** Ours goes last, since some of those functions take options first. */
export function addIgnores(name: string, text: string, patterns: string[]): string {
  const script = parseScript(name, text);
  const configs = configsOf(script);
  const style = styleOf(script);
  const entry = new Source(printValue({ignores: patterns}, style, 'inline'));
  return addEntry(text, configs, configs.entries.length, configs.entries.length, entry, style);
}

/** The entry stays if the user has added patterns to it. */
export function removeIgnores(name: string, original: string, patterns: string[]): string {
  const text = withoutLintComments(original);
  const configs = configsOf(parseScript(name, text));
  const ours = configs.entries.find(({value}) => {
    const ignores = entryOf(value, 'ignores')?.value;
    const listed = ignores?.kind === 'array' ? (valueOf(ignores) as string[]) : [];
    return listed.includes(WATCH_FILE) && listed.every((pattern) => patterns.includes(pattern));
  });
  return ours ? removeEntry(text, configs, ours) : original;
}
