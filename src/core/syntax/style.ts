// Learns how a script writes things, by what most of it does.
import type {Node} from '@babel/types';
import {isCoffee, keyOf, type Script} from './script.js';
import {indentOf, type Style} from './tree.js';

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
