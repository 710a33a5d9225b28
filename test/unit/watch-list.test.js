import assert from 'node:assert/strict';
import fs from 'node:fs';
import Ajv from 'ajv';
import {WATCH_FILE} from '../../dist/runtime/model/config/watch-list.js';
import {readWatches} from '../../dist/runtime/sync/watch-file.js';
import {ROOT, sandbox} from '../support/repo.js';

const CLEAN = '[\n  {"file": "client/bower.json", "command": "echo é // x", "cwd": "client"}\n]\n';
const read = (content) => readWatches(sandbox().write({[WATCH_FILE]: content}).dir, '');

describe('update.json reads the same with', () => {
  const variants = {
    'nothing odd': CLEAN,
    'a BOM': `\uFEFF${CLEAN}`,
    'UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le'),
    'big-endian UTF-16': Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16(),
    'CRLF and tabs': CLEAN.replaceAll('\n', '\r\n').replaceAll('  ', '\t'),
    comments: `// top\n${CLEAN.replace('{', '/* a\n b */ {')}`,
    'trailing commas': CLEAN.replace('}', ',},'),
    './ and a closing slash': CLEAN.replace('"client/', '"./client/').replace('"client"', '"./client/"'),
    backslashes: CLEAN.replace('"client/', '".\\\\client\\\\'),
    'a lone backslash': CLEAN.replace('client/', 'client\\'),
  };
  for (const [name, content] of Object.entries(variants)) {
    it(name, () =>
      assert.deepEqual(read(content), [{files: ['client/bower.json'], command: 'echo é // x', cwd: 'client'}]),
    );
  }
});

describe('a fault in update.json', () => {
  const validate = new Ajv({strict: false}).compile(
    JSON.parse(fs.readFileSync(`${ROOT}/runtime/model/config/update.schema.json`)),
  );
  const againstSchema = {
    '{}': /line 1: expected a list/,
    '[\n"a"]': /line 2: an entry must be an object/,
    '[\n{"file": "a"}]': /line 2: the entry has no "command"/,
    '[{"file": "a",\n"comand": "b"}]': /line 2: unknown key "comand"\.\n {2}Did you mean "command"/,
    '[{"file": [], "command": "b"}]': /"file" must be text/,
    '[{"file": "a", "command": ""}]': /"command" is empty/,
  };
  const others = {
    '': /line 1: not valid JSON \(value expected\)/,
    '[\n{"file": "a" "command": "b"}]': /line 2: not valid JSON \(comma expected\)/,
    "[{'file': 1}]": /straight double quotes/,
    '[\n<<<<<<< HEAD\n]': /line 2.*Resolve the merge conflict/s,
    '[{"file": "a", "file": "b"}]': /appears twice/,
    '[{"file": "C:\\\\a", "command": "b"}]': /absolute path/,
    '[{"file": "../a", "command": "b"}]': /outside the repository/,
    [`[\n{"file": "${'{a,b}'.repeat(25)}", "command": "b"}]`]: /update\.json, line 2: the glob .* limit of 1000/,
    ['/* '.repeat(300_000)]: /unexpected end of comment/,
    [`["${'\\"'.repeat(400_000)}`]: /unexpected end of string/,
    ['['.repeat(100_000)]: /nested too deeply/,
  };
  for (const [text, message] of Object.entries({...againstSchema, ...others})) {
    it(`is named: ${message.source}`, () => assert.throws(() => read(text), message));
  }

  it('is named if a command is in Latin-1, which would run another', () =>
    assert.throws(() => read(Buffer.from(CLEAN, 'latin1')), /line 2: "command" is not in UTF-8/));

  it('is one for the schema too', () => {
    assert.ok(validate(JSON.parse(CLEAN)) && validate([{file: ['a', 'b/*'], command: 'c'}]));
    for (const text of Object.keys(againstSchema)) assert.ok(!validate(JSON.parse(text)), text);
  });
});
