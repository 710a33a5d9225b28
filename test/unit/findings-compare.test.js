import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import {compareReports} from '../../dist/runtime/findings/compare.js';
import {EMPTY_REPORT} from '../../dist/runtime/findings/report.js';
import {describeComparison} from '../../dist/runtime/findings/wording.js';
import {changesBetween, placesOfNew, reportOf, writeTree} from '../support/findings.js';
import {sandbox} from '../support/repo.js';

/** A tool that reports what stands in each bad(…). */
const lint = (files) =>
  Object.entries(files)
    .flatMap(([name, lines]) =>
      lines.flatMap((line, at) =>
        [...line.matchAll(/bad\((.*?)\);/g)].map(([, text]) => `${name}:${at + 1}:2: ${text}\n`),
      ),
    )
    .join('');

describe('comparing reports', () => {
  let repo;
  before(() => {
    repo = sandbox().at('repo').write({a: ''});
    repo.sh('git init -q');
  });

  function treeOf(files) {
    for (const name of fs.readdirSync(repo.dir)) if (name !== '.git') fs.rmSync(repo.path(name), {recursive: true});
    return writeTree(
      repo.write(Object.fromEntries(Object.entries(files).map(([name, lines]) => [name, `${lines.join('\n')}\n`]))),
    );
  }

  function compare(files, ...bases) {
    const tree = treeOf(files);
    const baseOf = (base) => ({report: reportOf(lint(base)), changes: changesBetween(repo, treeOf(base), tree)});
    return compareReports(reportOf(lint(files)), bases.map(baseOf));
  }

  const linesOf = (text) => text.split(' | ');
  const newIn = (now, ...bases) =>
    placesOfNew(compare({'a.js': linesOf(now)}, ...bases.map((base) => ({'a.js': linesOf(base)})))).join();

  for (const [title, base, now, expected] of [
    ['a line that moved down', 'bad(x); | a', 'b | c | bad(x); | a', ''],
    ['a line that was split', 'a | if(b){bad(x);} | c', 'a | if (b) { |   bad(x); | } | c', ''],
    ['a block that moved', 'f { | bad(x); | } | a | b | c | d', 'a | b | c | d | f { |   bad(x); | }', ''],
    ['a block that was copied', 'f { | bad(x); | a | b', 'f { | bad(x); | a | b | f { | bad(x);', 'a.js:6'],
    ['a swap for a like one', 'bad(x); | a | b | c', 'a | b | c | bad(x);', 'a.js:4'],
    ['a swap in an indented block', 'a | bad(x); | b | c', '  a |   b |   c |   bad(x);', 'a.js:4'],
    ['a second one in the hunk', 'a | bad(x);', 'a | b bad(x); | c bad(x);', 'a.js:3'],
    ['another message on the line', 'bad(x);', 'bad(y);', 'a.js:1'],
    ['a line number in the message', 'a | bad(see line 1);', 'b | a | bad(see line 2);', ''],
    ['another number in the message', 'bad(no magic 1);', 'bad(no magic 2);', 'a.js:1'],
    ['a limit exceeded by less', 'bad(a complexity of 12);', 'bad(a complexity of 11);', ''],
    ['a limit exceeded by more', 'bad(a complexity of 12);', 'bad(a complexity of 13);', 'a.js:1'],
  ]) {
    it(`finds ${expected || 'nothing'} new after ${title}`, () => assert.equal(newIn(now, base), expected));
  }

  it('takes a problem of either parent for old, and one of both for one', () => {
    assert.equal(newIn('bad(x); | a | bad(y);', 'bad(x); | a', 'a | bad(y);'), '');
    assert.equal(newIn('a | c bad(x); | b bad(x);', 'a | b bad(x);', 'a | d bad(x);'), 'a.js:2');
  });

  it('follows a rename into messages', () => {
    const body = ['one', 'two', 'three', 'four'].map((word) => word.repeat(9));
    const named = (name) => ({
      [`src/${name}.js`]: [...body, `bad(${name}.js is odd.);`],
      'b.js': [`bad(in "/top/src/${name}");`],
    });
    assert.equal(compare(named('new'), named('old')).verdict, 'only-old');
  });

  it('keeps old what is reported at a fixed line, and finds a new one in an untouched file', () => {
    const changes = changesBetween(repo, treeOf({'a.js': ['a', 'b']}), treeOf({'a.js': ['c', 'a', 'b']}));
    const old = 'a.js\n  1:1  error  No header  header\n  2:1  error  Too long  max-lines\n';
    const base = {report: reportOf(`${old}2 problems`), changes};
    assert.deepEqual(placesOfNew(compareReports(reportOf(`${old}b.js:3:1: x\n3 problems`), [base])), ['b.js:3']);
  });

  it("reads odd names and lines, whatever the user's settings", () => {
    const names = ['a b/b/c.js', 'q"\\\t\n.js', 'é "€".js', 'ü.js'];
    const body = (name) => [JSON.stringify(name).repeat(9), '', 'a', '-- a/x', '', 'diff --git a/x b/x', '@@ -1 +1 @@'];
    const files = (prefix, edit) => Object.fromEntries(names.map((name) => [prefix + name, edit(body(name))]));
    const base = treeOf(files('', (lines) => lines));
    repo.sh('git config diff.noprefix true && git config color.ui always && git config diff.external false');
    repo.sh('git config diff.suppressBlankEmpty true && git config diff.renames false');
    for (const [prefix, env] of [[''], ['x ', {GIT_DIFF_OPTS: '-u3'}]]) {
      repo.sh(`git config core.quotePath ${prefix === ''}`);
      const tree = treeOf(files(prefix, (lines) => lines.with(3, '++ b/y')));
      const hunks = [{before: {start: 4, lines: ['-- a/x']}, after: {start: 4, lines: ['++ b/y']}}];
      assert.deepEqual(
        changesBetween(repo, base, tree, env),
        new Map(names.map((name) => [prefix + name, {oldName: name, hunks}])),
      );
    }
  });

  it('excuses no line of a file whose changes Git does not show', () => {
    assert.equal(newIn('\0b | bad(x);', '\0a | bad(x);'), 'a.js:2');
  });

  it('refuses where the runs differ in more than problems', () => {
    const old = 'a.js:1:1: x\n';
    const reason = (report, base) => compareReports(report, [{report: base, changes: new Map()}]).reason;
    assert.match(reason(reportOf(old, {status: 2}), reportOf(old)), /status 2, and on the base with 1/);
    assert.match(reason(reportOf(`${old}odd\nodd`), reportOf(`${old}odd`)), /"odd" here, and not on the base/);
    assert.match(reason(reportOf(old), reportOf(`${old}fine`)), /"fine" on the base, and not here/);
    assert.match(reason(reportOf(old), reportOf(old, {status: 0})), /passes on the base/);
    assert.match(reason(reportOf(old), reportOf('Killed')), /^on the base, /);
    for (const bases of [[], [{report: EMPTY_REPORT, changes: new Map()}]]) {
      assert.equal(compareReports(reportOf(old), bases).verdict, 'new');
    }
  });

  it('shows the new problems, and counts the old', () => {
    const base = {'app/a.js': ['bad(x);', 'bad(y);']};
    assert.deepEqual(describeComparison(compare({...base, 'app/b.js': ['bad(z);']}, base), 'app'), [
      'b.js:1:2: z',
      '1 new problem, and 2 old problems not shown.',
    ]);
    assert.deepEqual(describeComparison(compare(base, base)), ['2 old problems not shown.']);
    assert.deepEqual(describeComparison(compareReports(reportOf(''), [])), [
      'onlyNew cannot excuse this failure: no problem could be read from its output.',
    ]);
  });

  // Each statement has a line of its own after it that stays, so that the oracle does not depend on Git's hunks.
  it('agrees with an oracle on random files, problems and edits', () => {
    const problem = fc.constantFrom('', 'bad(x);', 'bad(y);');
    const edit = fc.constantFrom('keep', 'keep', 'keep', 'reformat', 'delete', 'replace', 'insert');
    const file = fc.record({
      statements: fc.array(fc.record({had: problem, edit, gets: problem}), {minLength: 8, maxLength: 16}),
      isRenamed: fc.boolean(),
      movesBlock: fc.boolean(),
    });
    const property = fc.property(fc.array(file, {minLength: 1, maxLength: 4}), (files) => {
      const [base, now, expected] = [{}, {}, []];
      for (const [number, {statements, isRenamed, movesBlock}] of files.entries()) {
        const [before, after] = [[], []];
        const name = `${isRenamed ? 'moved/' : ''}${number}.js`;
        const block = [`function block${number}() {`, '  bad(x);', '}'];
        before.push(...block);
        if (!movesBlock) after.push(...block);
        for (const [at, {had, edit, gets}] of statements.entries()) {
          const stays = `// A line that stays as it is, number ${at} of file ${number}`;
          const [old, added] = [`if(old${at}){${had}}`, `added${at}; ${gets}`];
          before.push(stays, old);
          after.push(stays);
          if (edit === 'keep' || edit === 'insert') after.push(old);
          if (edit === 'reformat') after.push(`if (old${at}) {`, `  ${had} }`);
          if (edit === 'insert' || edit === 'replace') after.push(added);
          if (gets && (edit === 'insert' || (edit === 'replace' && gets !== had)))
            expected.push(`${name}:${after.length}`);
        }
        base[`${number}.js`] = [...before, '// End'];
        now[name] = [...after, '// End', ...(movesBlock ? block : [])];
      }
      const comparison = compare(now, base);
      assert.deepEqual(placesOfNew(comparison), expected);
      assert.equal(comparison.verdict, expected.length > 0 ? 'new' : 'only-old');
    });
    fc.assert(property, {seed: 24, numRuns: 60});
  });
});
