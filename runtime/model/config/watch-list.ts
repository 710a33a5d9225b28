// Reads hooks/data/update.json.
import path from 'node:path';
import {parseTree, printParseErrorCode, type Node, type ParseError} from 'jsonc-parser';
import {globsOf} from '../globs/globs.js';
import {configName} from '../wording.js';
import {explain, Problem, suggest} from '../problem.js';

export interface Watch {
  files: string[];
  command: string;
  cwd: string;
}

export const WATCH_FILE = 'hooks/data/update.json';
const KEYS = ['file', 'command', 'cwd'];
const EXAMPLE = '{"file": "package.json", "command": "npm install"}';

/** A part of the file. */
interface Place {
  text: string;
  node: Node;
}

/** What is missing at the end is put on the last line that has any text. */
const lineAt = (text: string, offset: number): string =>
  `${WATCH_FILE}, line ${text.trimEnd().slice(0, offset).split('\n').length}`;

function failAt({text, node}: Place, cause: string, fix: string): never {
  throw new Problem(`${lineAt(text, node.offset)}: ${cause}.`, fix);
}

const partsOf = ({text, node}: Place): Place[] => node.children!.map((child) => ({text, node: child}));

function syntaxProblem(text: string, {error, offset}: ParseError): Problem {
  const cause = printParseErrorCode(error).replace(/(?<=.)[A-Z]/g, ' $&');
  const isQuote = /['\u2018\u2019\u201c\u201d]/.test(text.charAt(offset));
  const fix = isQuote ? 'Use straight double quotes.' : 'Mend the JSON there.';
  return new Problem(
    `${lineAt(text, offset)}: not valid JSON (${cause.toLowerCase()}).`,
    /^<{7}/m.test(text) ? 'Resolve the merge conflict.' : fix,
  );
}

function rootOf(text: string): Place {
  const errors: ParseError[] = [];
  let node: Node | undefined;
  try {
    node = parseTree(text, errors, {allowTrailingComma: true});
  } catch {
    throw new Problem(`${WATCH_FILE} is nested too deeply.`, `It looks like [${EXAMPLE}]`);
  }
  // Strings are read again from the text, where a tab or a path's lone backslash is no fault.
  const fault = errors.find(
    ({error}) => !/^Invalid(Character|EscapeCharacter|Unicode)$/.test(printParseErrorCode(error)),
  );
  if (fault) throw syntaxProblem(text, fault);
  return {text, node: node!};
}

function textAt(place: Place, key: string, unescape = (raw: string): string => raw): string {
  const {type, offset, length} = place.node;
  if (type !== 'string') failAt(place, `"${key}" must be text in double quotes`, `An entry looks like ${EXAMPLE}`);
  let text: string;
  try {
    text = JSON.parse(unescape(place.text.slice(offset, offset + length)).replaceAll('\t', '\\t')) as string;
  } catch {
    return failAt(place, `"${key}" has a backslash that JSON does not allow`, 'Write each backslash twice.');
  }
  if (text.includes('\uFFFD')) failAt(place, `"${key}" is not in UTF-8`, 'Save the file as UTF-8.');
  return text.trim() || failAt(place, `"${key}" is empty`, 'Fill it in, or remove it.');
}

export function cleanPath(text: string): string {
  const negation = text.startsWith('!') ? '!' : '';
  return negation + path.posix.normalize(text.slice(negation.length).replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
}

/** In a path, a lone backslash is a separator: "client\bower.json" holds no backspace. */
function pathAt(place: Place, key: string): string {
  const name = cleanPath(textAt(place, key, (raw) => raw.replace(/\\(\\|(?!["/]|u[0-9a-f]{4}))/gi, '/')));
  return /^!?(\/|[a-z]:\/)/i.test(name)
    ? failAt(place, `"${name}" is an absolute path`, `Give it relative to ${configName()}.`)
    : name;
}

function watchAt(entry: Place): Watch {
  if (entry.node.type !== 'object') failAt(entry, 'an entry must be an object', `It looks like ${EXAMPLE}`);
  const values = new Map<string, Place>();
  for (const member of partsOf(entry)) {
    const [name, value] = partsOf(member) as [Place, Place];
    const key = name.node.value as string;
    if (!KEYS.includes(key)) failAt(name, `unknown key "${key}"`, suggest(key, KEYS));
    if (values.has(key)) failAt(name, `"${key}" appears twice in one entry`, 'Remove one, or start a new entry.');
    values.set(key, value);
  }
  const required = (key: string): Place =>
    values.get(key) ?? failAt(entry, `the entry has no "${key}"`, `It should look like ${EXAMPLE}`);
  const file = required('file');
  const names = file.node.type === 'array' && file.node.children!.length > 0 ? partsOf(file) : [file];
  const cwd = values.get('cwd');
  return {
    files: names.map((name) => pathAt(name, 'file')),
    command: textAt(required('command'), 'command'),
    cwd: cwd ? pathAt(cwd, 'cwd') : '.',
  };
}

/** `prefix` is the project's folder within its repository. */
export function parseWatches(text: string, prefix: string): Watch[] {
  const root = rootOf(text);
  if (root.node.type !== 'array') failAt(root, 'expected a list of entries', `It looks like [${EXAMPLE}]`);
  return partsOf(root).map((item) => {
    const entry = watchAt(item);
    const outside = entry.files.find((name) => /^\.\.(\/|$)/.test(path.posix.join(prefix, name.replace(/^!/, ''))));
    if (outside) failAt(item, `"${outside}" is outside the repository`, `Give it relative to ${configName()}.`);
    try {
      globsOf(entry.files, prefix);
    } catch (error) {
      throw new Problem(`${lineAt(text, item.node.offset)}: ${explain(error)}`);
    }
    return entry;
  });
}
