// JSON and YAML files as trees.
import jsonc from 'jsonc-parser';
import YAML from 'yaml';
import {isObject} from '../../../runtime/model/values.js';
import {Problem} from '../problem.js';
import {applyEdits, type Edit} from './edit.js';
import {DEEPEST, indentOf, tooDeep, valueOf, type Style, type Tree} from './tree.js';

/** The parsers recurse, so this comes first. It also serves for YAML, whose brackets nest in the same way. */
export function assertShallow(text: string, name: string): void {
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:[^"\\\n]+|\\.)*"?|[[\]{}]/g)) {
    if (token === '[' || token === '{') depth++;
    if (token === ']' || token === '}') depth--;
    if (depth > DEEPEST) throw tooDeep(name);
  }
}

function fromJson(node: jsonc.Node): Tree {
  const span = {start: node.offset, end: node.offset + node.length};
  if (node.type !== 'object' && node.type !== 'array') return {...span, kind: 'value', value: node.value};
  const entries = node.children!.map((child) => {
    const [key, value] = child.type === 'property' ? child.children! : [undefined, child];
    return {
      start: child.offset,
      end: child.offset + child.length,
      key: key?.value as string | undefined,
      value: fromJson(value!),
    };
  });
  return {...span, kind: node.type, entries};
}

/** For text that is known to be valid. */
export function jsonTree(text: string): Tree | undefined {
  const root = jsonc.parseTree(text, [], {allowTrailingComma: true});
  return root && fromJson(root);
}

/** Reads a file that other tools read as strict JSON. */
export function parseJsonObject(text: string, name: string): Record<string, unknown> {
  assertShallow(text, name);
  const errors: jsonc.ParseError[] = [];
  const root = jsonc.parseTree(text, errors, {disallowComments: true});
  if (errors[0]) {
    const line = text.slice(0, errors[0].offset).split('\n').length;
    const cause = jsonc
      .printParseErrorCode(errors[0].error)
      .replace(/(?<=.)[A-Z]/g, ' $&')
      .toLowerCase();
    throw new Problem(
      `${name}, line ${line}: not valid JSON (${cause}).`,
      'Mend it, and run this again. Nothing was written.',
    );
  }
  const value = valueOf(fromJson(root!));
  if (!isObject(value))
    throw new Problem(`${name}, line 1: expected an object.`, 'Mend it, and run this again. Nothing was written.');
  return value;
}

export function jsonStyle(text: string): Style {
  return {dialect: 'json', indent: indentOf(text), quote: '"', quoteKeys: true};
}

export function editJson(text: string, edits: Edit[], style = jsonStyle(text)): string {
  return applyEdits(text, jsonTree, edits, style);
}

export function yamlTree(text: string): Tree | undefined {
  const convert = (node: unknown): Tree => {
    const [start = 0, rawEnd = 0] = (YAML.isNode(node) && node.range) || [];
    const span = {start, end: Math.max(start, text.slice(0, rawEnd).trimEnd().length)};
    if (YAML.isScalar(node)) return {...span, kind: 'value', value: node.value};
    if (YAML.isSeq(node))
      return {...span, kind: 'array', entries: node.items.map(convert).map((value) => ({...value, value}))};
    if (!YAML.isMap(node)) return {...span, kind: 'computed'};
    const entries = node.items.map((pair) => {
      const value = convert(pair.value);
      return {start: convert(pair.key).start, end: value.end, key: String(pair.key), value};
    });
    return {start, end: node.flow ? span.end : entries.at(-1)!.end, kind: 'object', entries};
  };
  const document = YAML.parseDocument(text);
  return document.errors.length === 0 && document.contents ? convert(document.contents) : undefined;
}

export const isData = (name: string): boolean => /\.(json|ya?ml)$/.test(name);

export function dataTree(name: string, text: string): Tree | undefined {
  assertShallow(text, name);
  return name.endsWith('.json') ? jsonTree(text) : yamlTree(text);
}
