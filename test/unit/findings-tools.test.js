// What real tools print in special modes. The samples are their output, with shorter paths.
import assert from 'node:assert/strict';
import {compareReports} from '../../dist/runtime/findings/compare.js';
import {EMPTY_REPORT, findingsOf} from '../../dist/runtime/findings/report.js';
import {PLACE, reportOf} from '../support/findings.js';

const judge = (report, base = report) => compareReports(report, [{report: base, changes: new Map()}]);

describe('svelte-check --incremental', () => {
  const output = (message) =>
    `/top/c.ts:1:7\nError: ${message} (ts)\nlet = = ;\n\n${'='.repeat(36)}\nsvelte-check found 1 error and 0 warnings in 1 file\n`;

  it('is not excused for a syntax error, after which it checks no types', () => {
    for (const line of ['svelte-check --incremental', 'svelte-kit sync && svelte-check --tsgo']) {
      assert.match(judge(reportOf(output('Expression expected.'), {line})).reason, /one syntax error/);
      assert.equal(judge(reportOf(output("Cannot find name 'a'."), {line})).verdict, 'only-old');
    }
    assert.equal(judge(reportOf(output('Expression expected.'), {line: 'svelte-check'})).verdict, 'only-old');
  });
});

describe("a union in tsc's message", () => {
  const report = (type, member = 'A') =>
    reportOf(
      `a.ts(1,5): error TS2322: Type '${type}' is not assignable to type 'C'.\n  Type '${member}' is not assignable to type 'C'.\n`,
    );

  for (const [before, after, verdict] of [
    ['A | B', 'B | A', 'only-old'],
    ['{ a: "x" | "y"; b: (A | B)[]; }', '{ a: "y" | "x"; b: (B | A)[]; }', 'only-old'],
    ['"a" | "b" | ... 9 more ... | "z"', '"c" | "a" | ... 9 more ... | "y"', 'only-old'],
    ['A | B', 'A | B | D', 'new'],
    ['A | B', 'A | D', 'new'],
    ['A', 'B', 'new'],
  ]) {
    it(`${before}, then ${after}: ${verdict}`, () =>
      assert.equal(judge(report(after, 'B'), report(before)).verdict, verdict));
  }
});

describe('under GitHub Actions', () => {
  const oxlint = (title, message) =>
    reportOf(
      `::error file=a%2Cb.js,line=1,endLine=1,col=1,endColumn=10,title=${title}::a,b.js:1:1: ${message}\n\nFound 0 warnings and 1 error.\n`,
      {line: 'oxlint'},
    );

  it('oxlint reports the same as elsewhere', () => {
    const plain =
      '\n  x eslint(no-debugger): Not allowed\n   ,-[a,b.js:1:1]\n 1 | debugger;\n   `----\n\nFound 0 warnings and 1 error.\n';
    assert.deepEqual(oxlint('eslint(no-debugger)', 'Not allowed'), reportOf(plain, {line: 'oxlint'}));
    assert.match(oxlint('oxlint', 'Unexpected token').doubt, /could not check all of a,b\.js/);
  });

  it('biome ci reports each problem once', () => {
    const plain = 'a.js:1:1 lint/suspicious/noDebugger  FIXABLE  ━━━━\n\n  × Unexpected.\n  \n\nFound 1 error.\n';
    const annotation =
      '::error title=lint/suspicious/noDebugger,file=/top/a.js,line=1,endLine=1,col=1,endColumn=10::Unexpected.\n';
    const report = reportOf(annotation + plain, {line: 'biome ci'});
    assert.deepEqual(report, reportOf(plain, {line: 'biome ci'}));
    assert.deepEqual([findingsOf(report).length, judge(report).verdict], [1, 'only-old']);
  });
});

it("with ESLint's bulk suppressions, several problems of one rule are not all called new", () => {
  const rows = (count) =>
    `\n/top/a.js\n${'  1:1  error  Unexpected  no-debugger\n'.repeat(count)}\n✖ ${count} problems (${count} errors, 0 warnings)\n`;
  const verdictOf = (count, exists) => judge(reportOf(rows(count), {line: 'eslint .', exists}), EMPTY_REPORT);
  assert.match(verdictOf(3, PLACE.exists).reason, /suppressions.*no-debugger in a\.js/);
  assert.equal(verdictOf(1, PLACE.exists).verdict, 'new');
  assert.equal(verdictOf(3, (file) => file === 'a.js').verdict, 'new');
});
