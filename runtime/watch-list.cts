// Reads hooks/data/update.json.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import jsonc = require('./jsonc.cjs');
import messages = require('./messages.cjs');
import type {JsonNode, Watch} from './types.cjs';

const FILE = 'hooks/data/update.json';
const KEYS = ['file', 'command', 'cwd'];
const EXAMPLE = '{"file": "package.json", "command": "npm install"}';

function fault(line: number, cause: string, fix: string): never {
  throw new messages.Problem(`${FILE}, line ${line}: ${cause}.`, fix);
}

function textOf(node: JsonNode, key: string, unescape = (raw: string): string => raw): string {
  if (node.type !== 'string')
    return fault(node.line, `"${key}" must be text in double quotes`, `An entry looks like ${EXAMPLE}`);
  let text: string;
  try {
    text = JSON.parse(`"${unescape(node.raw).replaceAll('\t', '\\t')}"`) as string;
  } catch {
    return fault(node.line, `"${key}" has a backslash that JSON does not allow`, 'Write each backslash twice.');
  }
  return text.trim() || fault(node.line, `"${key}" is empty`, 'Fill it in, or remove it.');
}

function cleanPath(text: string): string {
  const negation = text.startsWith('!') ? '!' : '';
  return negation + path.posix.normalize(text.slice(negation.length).replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
}

/** In a path, a lone backslash is a separator: "client\bower.json" holds no backspace. */
function pathOf(node: JsonNode, key: string): string {
  const name = cleanPath(textOf(node, key, (raw) => raw.replace(/\\(\\|(?!["/]|u[0-9a-f]{4}))/gi, '/')));
  return /^!?(\/|[a-z]:\/)/i.test(name)
    ? fault(node.line, `"${name}" is an absolute path`, 'Give it relative to the Gruntfile.')
    : name;
}

function entryOf(node: JsonNode): Watch {
  if (node.type !== 'object') return fault(node.line, 'an entry must be an object', `It looks like ${EXAMPLE}`);
  const values = new Map<string, JsonNode>();
  for (const {key, line, value} of node.members) {
    if (!KEYS.includes(key)) fault(line, `unknown key "${key}"`, messages.suggest(key, KEYS));
    if (values.has(key)) fault(line, `"${key}" appears twice in one entry`, 'Remove one, or start a new entry.');
    values.set(key, value);
  }
  const required = (key: string): JsonNode =>
    values.get(key) ?? fault(node.line, `the entry has no "${key}"`, `It should look like ${EXAMPLE}`);
  const file = required('file');
  const names = file.type === 'array' && file.items.length > 0 ? file.items : [file];
  const cwd = values.get('cwd');
  return {
    files: names.map((name) => pathOf(name, 'file')),
    command: textOf(required('command'), 'command'),
    cwd: cwd ? pathOf(cwd, 'cwd') : '.',
  };
}

/** `prefix` is the project's folder within its repository. */
function parse(text: string, prefix: string): Watch[] {
  const root = jsonc.parse(text, FILE);
  if (root.type !== 'array') return fault(root.line, 'expected a list of entries', `It looks like [${EXAMPLE}]`);
  return root.items.map((item) => {
    const entry = entryOf(item);
    const outside = entry.files.find((name) => /^\.\.(\/|$)/.test(path.posix.join(prefix, name.replace(/^!/, ''))));
    return outside
      ? fault(item.line, `"${outside}" is outside the repository`, 'Give it relative to the Gruntfile.')
      : entry;
  });
}

function read(dir: string, prefix: string): Watch[] {
  const file = path.join(dir, FILE);
  if (!fs.existsSync(file))
    throw new messages.Problem(`${FILE} is missing.`, 'Restore it, or run `yo githooks` again.');
  return parse(files.readText(file, FILE), prefix);
}

export = {FILE, cleanPath, parse, read};
