import assert from 'node:assert/strict';
import vm from 'node:vm';
import coffee from 'coffeescript';
import fc from 'fast-check';
import YAML from 'yaml';
import {parseWatches} from '../../dist/runtime/model/config/watch-list.js';
import {addToGruntfile} from '../../dist/src/core/gruntfile/addition.js';
import {removeFromGruntfile} from '../../dist/src/core/gruntfile/removal.js';
import {editSection} from '../../dist/src/core/setup/section-source.js';
import {editJson} from '../../dist/src/core/syntax/data.js';
import {editsBetween} from '../../dist/src/core/syntax/difference.js';
import {COMPUTED} from '../../dist/src/core/syntax/tree.js';
import {mergeText} from '../../dist/src/core/templates/templates.js';
import {toBytes, toText} from '../../dist/src/core/text-file.js';
import {editWatches} from '../../dist/src/core/templates/watch-file.js';

const holds = (...args) => fc.assert(fc.property(...args), {seed: 1, numRuns: 200});
const plain = (value) => JSON.parse(JSON.stringify(value));

const oddText = fc.string({unit: fc.constantFrom(...'ab "\'`\\$&{}#/*,\né\u2028'), minLength: 1, maxLength: 8});
const indent = fc.constantFrom('  ', '    ', '\t');
const comment = fc.constantFrom('', ' // a, }', ' /* githooks: { */');
const tasks = fc.array(
  fc.oneof(fc.constantFrom('a', 'b'), fc.record({run: fc.constantFrom('x', 'y'), name: oddText})),
  {maxLength: 3},
);
const section = fc.dictionary(
  fc.constantFrom('all', 'run', 'a-b'),
  fc.dictionary(
    fc.constantFrom('pre-commit', 'pre-push', 'update'),
    fc.oneof(
      oddText,
      fc.boolean(),
      tasks,
      fc.record({tasks}),
      fc.record({files: fc.array(oddText, {maxLength: 2}), fix: fc.boolean()}),
    ),
    {minKeys: 1},
  ),
  {minKeys: 1},
);

const gruntfile = fc
  .record({
    step: indent,
    note: comment,
    entries: fc.subarray(['a: 1', "'b-c': [1, {d: '}'}]", 'e: /[{]/.source']),
    trailing: fc.constantFrom('', ','),
    shape: fc.constantFrom('literal', 'inline', 'variable', 'return'),
    head: fc.constantFrom('function (grunt) {', 'function(grunt){', '(grunt) => {'),
    semicolon: fc.constantFrom(';', ''),
    end: fc.constantFrom('\n', '', '\n\n// end\n'),
  })
  .map(({step, note, entries, trailing, shape, head, semicolon, end}) => {
    const lines = entries.map(
      (entry, at) => `${step}${step}${entry}${at < entries.length - 1 ? ',' : trailing}${note}\n`,
    );
    const literal =
      shape === 'inline' || lines.length === 0 ? `{${entries.join(', ')}}` : `{${note}\n${lines.join('')}${step}}`;
    const body = {
      variable: [`var config = ${literal}`, 'grunt.initConfig(config)'],
      return: [`return grunt.initConfig(${literal})`],
    }[shape] ?? [`grunt.initConfig(${literal})`];
    return `module.exports = ${head}\n${body.map((line) => `${step}${line}${semicolon}${note}\n`).join('')}}${semicolon}${end}`;
  });

/** Runs a Gruntfile's text, and gives its config and how often it loads our task. */
function evaluate(text) {
  const result = {config: {}, loads: 0};
  const module = {};
  vm.runInNewContext(text, {module, require: () => () => result.loads++});
  module.exports({
    initConfig: (config) => (result.config = config),
    config: {merge: (more) => Object.assign(result.config, more)},
  });
  return plain(result);
}

function isSubsequence(part, whole) {
  let at = 0;
  for (const character of whole.split('')) if (character === part[at]) at++;
  return at === part.length;
}

describe('editing a Gruntfile', () => {
  it('only adds text, adds it once, gives the section, and can be undone', () => {
    holds(gruntfile, section, (text, githooks) => {
      const edited = addToGruntfile('Gruntfile.js', text, {section: githooks});
      assert.deepEqual(evaluate(edited), {config: {...evaluate(text).config, githooks: plain(githooks)}, loads: 1});
      assert.ok(isSubsequence(text, edited));
      assert.equal(addToGruntfile('Gruntfile.js', edited, {}), edited);
      assert.equal(removeFromGruntfile('Gruntfile.js', edited, {section: true, emptyAlias: false}), text);
    });
  });

  it('turns any section into any other, and changes nothing outside it', () => {
    holds(gruntfile, section, section, (text, first, second) => {
      const before = addToGruntfile('Gruntfile.js', text, {section: first});
      const after = editSection('Gruntfile.js', before, editsBetween(plain(first), plain(second)));
      assert.deepEqual(evaluate(after).config.githooks, plain(second));
      assert.equal(removeFromGruntfile('Gruntfile.js', after, {section: true, emptyAlias: false}), text);
    });
  });
});

describe('editing a list of tasks', () => {
  const edit = (name, text, before, after) =>
    editSection(name, text, editsBetween({all: {'pre-push': before}}, {all: {'pre-push': after}}));
  const inModule = (value) => `module.exports = {\n  all: {\n    'pre-push': ${value}\n  }\n};\n`;

  it('keeps its comments and code, also when the hook gains options', () => {
    const before = inModule("[\n      // Why.\n      {run: LINE},\n      'a'\n    ]");
    const first = {run: COMPUTED};
    assert.equal(
      edit('githooks.js', before, [first, 'a'], {tasks: [first, {run: 'b'}], quiet: true}),
      inModule(
        "{\n      tasks: [\n        // Why.\n        {run: LINE},\n        {run: 'b'}\n      ],\n      quiet: true\n    }",
      ),
    );
  });

  it('gives each task a line once one is an object', () => {
    assert.equal(
      edit('githooks.js', inModule("['a']"), ['a'], ['a', {run: 'b'}]),
      inModule("[\n      'a',\n      {run: 'b'}\n    ]"),
    );
  });

  it('works in YAML and CoffeeScript', () => {
    const readers = {
      'githooks.yaml': ['all:\n  pre-push: a\n', YAML.parse],
      'githooks.coffee': [
        "module.exports =\n  all:\n    'pre-push': 'a'\n",
        (text) => coffee.eval(text.replace(/.*/, 'x =')),
      ],
    };
    const value = fc.oneof(tasks, fc.record({tasks, quiet: fc.boolean()}));
    holds(fc.constantFrom(...Object.keys(readers)), value, value, (name, first, second) => {
      const [text, read] = readers[name];
      const edited = edit(name, edit(name, text, 'a', plain(first)), plain(first), plain(second));
      assert.deepEqual(plain(read(edited)), {all: {'pre-push': plain(second)}});
    });
  });
});

describe('editing JSON', () => {
  it('sets a value once, and removing it gives the text back', () => {
    const object = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.oneof(oddText, fc.array(fc.nat(), {maxLength: 2})));
    holds(object, fc.oneof(indent, fc.constant('')), oddText, (data, step, value) => {
      const text = JSON.stringify(data, null, step);
      const edited = editJson(text, [{path: ['new'], value}]);
      assert.deepEqual(JSON.parse(edited), {...data, new: value});
      assert.equal(editJson(edited, [{path: ['new'], value}]), edited);
      assert.equal(editJson(edited, [{path: ['new']}]), text);
    });
  });

  it('adds watches to update.json once, and keeps its entries and comments', () => {
    const watch = (files) =>
      fc.record({
        files: fc.constantFrom(...files).map((file) => [file]),
        command: oddText.map((text) => `a${text}z`),
        cwd: fc.constant('.'),
      });
    const added = fc.uniqueArray(watch(['c', 'd/*.json']), {selector: ({files}) => files[0]});
    holds(
      fc.array(watch(['a', 'b']), {maxLength: 3}),
      added,
      comment,
      fc.constantFrom('', ','),
      (present, more, note, trailing) => {
        const lines = present.map(
          ({files, command}, at) =>
            `  ${JSON.stringify({file: files[0], command})}${at < present.length - 1 ? ',' : trailing}${note}\n`,
        );
        const text = `[${note}\n${lines.join('')}]\n`;
        const edited = editWatches(text, '', more, []);
        assert.deepEqual(parseWatches(edited, ''), plain([...present, ...more]));
        assert.ok(isSubsequence(text, edited));
        assert.equal(editWatches(edited, '', more, []), edited);
      },
    );
  });
});

describe('a text file', () => {
  it('keeps its bytes when its text is unchanged', () => {
    const encoding = fc.constantFrom('utf8', 'utf16le', 'latin1');
    const lines = fc.array(fc.constantFrom('a', 'é', '\n', '\r\n', '\r'));
    holds(lines, encoding, fc.boolean(), (parts, name, bom) => {
      const bytes = Buffer.from(`${bom && name !== 'latin1' ? '\uFEFF' : ''}{${parts.join('')}}`, name);
      assert.deepEqual(toBytes(toText(bytes), bytes), bytes);
    });
  });
});

describe('merging a template', () => {
  it('takes a merge that is no longer valid Handlebars for a conflict', () => {
    const base = '{{#if a}}\n1\n2\n3\n{{/if}}';
    const [edited, next] = [base.replace('2', '{{else}}'), '1\n2\n3'];
    assert.equal(mergeText(edited, base, next, false).clean, false);
    assert.deepEqual(mergeText(edited, base, next, true), {text: next, clean: true});
  });

  it('keeps an edit and a new line that are apart, and a second merge changes nothing', () => {
    const base = Array.from({length: 12}, (_, line) => `line ${line}`);
    holds(fc.nat(4), fc.integer({min: 7, max: 11}), (mine, theirs) => {
      const [edited, next] = [base.with(mine, 'mine'), base.toSpliced(theirs, 0, 'new')].map((lines) =>
        lines.join('\n'),
      );
      const merged = mergeText(edited, base.join('\n'), next, false);
      assert.deepEqual(merged, {clean: true, text: base.with(mine, 'mine').toSpliced(theirs, 0, 'new').join('\n')});
      assert.deepEqual(mergeText(merged.text, next, next, false), merged);
    });
  });
});
