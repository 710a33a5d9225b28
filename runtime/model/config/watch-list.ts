// Reads hooks/data/update.json.
import path from 'node:path';
import {globsOf} from '../globs/globs.js';
import {configName} from '../wording.js';
import {parseJsonc, type JsonNode} from './jsonc.js';
import {explain, Problem, suggest} from '../problem.js';

export interface Watch {
  files: string[];
  command: string;
  cwd: string;
}

export const WATCH_FILE = 'hooks/data/update.json';
const KEYS = ['file', 'command', 'cwd'];
const EXAMPLE = '{"file": "package.json", "command": "npm install"}';

function failAt(line: number, cause: string, fix: string): never {
  throw new Problem(`${WATCH_FILE}, line ${line}: ${cause}.`, fix);
}

function textOfNode(node: JsonNode, key: string, unescape = (raw: string): string => raw): string {
  if (node.type !== 'string')
    return failAt(node.line, `"${key}" must be text in double quotes`, `An entry looks like ${EXAMPLE}`);
  let text: string;
  try {
    text = JSON.parse(`"${unescape(node.raw).replaceAll('\t', '\\t')}"`) as string;
  } catch {
    return failAt(node.line, `"${key}" has a backslash that JSON does not allow`, 'Write each backslash twice.');
  }
  return text.trim() || failAt(node.line, `"${key}" is empty`, 'Fill it in, or remove it.');
}

export function cleanPath(text: string): string {
  const negation = text.startsWith('!') ? '!' : '';
  return negation + path.posix.normalize(text.slice(negation.length).replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
}

/** In a path, a lone backslash is a separator: "client\bower.json" holds no backspace. */
function pathOfNode(node: JsonNode, key: string): string {
  const name = cleanPath(textOfNode(node, key, (raw) => raw.replace(/\\(\\|(?!["/]|u[0-9a-f]{4}))/gi, '/')));
  return /^!?(\/|[a-z]:\/)/i.test(name)
    ? failAt(node.line, `"${name}" is an absolute path`, `Give it relative to ${configName()}.`)
    : name;
}

function watchOfNode(node: JsonNode): Watch {
  if (node.type !== 'object') return failAt(node.line, 'an entry must be an object', `It looks like ${EXAMPLE}`);
  const values = new Map<string, JsonNode>();
  for (const {key, line, value} of node.members) {
    if (!KEYS.includes(key)) failAt(line, `unknown key "${key}"`, suggest(key, KEYS));
    if (values.has(key)) failAt(line, `"${key}" appears twice in one entry`, 'Remove one, or start a new entry.');
    values.set(key, value);
  }
  const required = (key: string): JsonNode =>
    values.get(key) ?? failAt(node.line, `the entry has no "${key}"`, `It should look like ${EXAMPLE}`);
  const file = required('file');
  const names = file.type === 'array' && file.items.length > 0 ? file.items : [file];
  const cwd = values.get('cwd');
  return {
    files: names.map((name) => pathOfNode(name, 'file')),
    command: textOfNode(required('command'), 'command'),
    cwd: cwd ? pathOfNode(cwd, 'cwd') : '.',
  };
}

function assertGlobsFit(patterns: string[], prefix: string, line: number): void {
  try {
    globsOf(patterns, prefix);
  } catch (error) {
    throw new Problem(`${WATCH_FILE}, line ${line}: ${explain(error)}`);
  }
}

/** `prefix` is the project's folder within its repository. */
export function parseWatches(text: string, prefix: string): Watch[] {
  const root = parseJsonc(text, WATCH_FILE);
  if (root.type !== 'array') return failAt(root.line, 'expected a list of entries', `It looks like [${EXAMPLE}]`);
  return root.items.map((item) => {
    const entry = watchOfNode(item);
    const outside = entry.files.find((name) => /^\.\.(\/|$)/.test(path.posix.join(prefix, name.replace(/^!/, ''))));
    if (outside) failAt(item.line, `"${outside}" is outside the repository`, `Give it relative to ${configName()}.`);
    assertGlobsFit(entry.files, prefix, item.line);
    return entry;
  });
}
