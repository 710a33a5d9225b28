import assert from 'node:assert/strict';
import fc from 'fast-check';
import {compareReports} from '../../dist/runtime/findings/compare.js';
import {findingsOf, joinReports} from '../../dist/runtime/findings/report.js';
import {reportOf} from '../support/findings.js';

const SAMPLES = {
  eslint: "\n/top/a.js\n  1:5  error  'a' is unused  no-unused-vars\n\n✖ 1 problem (1 error, 0 warnings)\n",
  stylelint: '\na.css\n  1:5  ✖  Unexpected unit  length-zero-no-unit\n\n✖ 1 problem (1 error, 0 warnings)\n',
  tsc: "a.ts(1,5): error TS2322: Type 'A' is not assignable.\n  Property 'b' is missing.\n",
  'vue-tsc': 'a.vue:1:5 - error TS2304: No such name.\n\n1 let a = b;\n      ~\n\n\nFound 1 error in a.vue:1\n',
  'svelte-check': `/top/a.svelte:1:5\nError: No such name. (ts)\n{b}\n\n${'='.repeat(36)}\nsvelte-check found 1 error and 0 warnings in 1 file\n`,
  biome: 'a.js:1:5 lint/style/noVar  FIXABLE  ━━━━\n\n  × Use let.\n  \n  > 1 │ var a\n  \n\nFound 1 error.\n',
  oxlint: '\n  x eslint(no-var): Use let.\n   ,-[a.js:1:5]\n 1 | var a\n   `----\n\nFound 0 warnings and 1 error.\n',
  jshint: 'a.js: line 1, col 5, Missing semicolon.\n\n1 error\n',
  grunt: '\n   a.js\n      1 |var a\n             ^ Missing semicolon.\n\n>> 1 error in 1 file\n',
  markdownlint: 'a.md:1:5 error MD034/no-bare-urls Bare URL used\n',
  prettier: '[warn] a.js\n[warn] Code style issues found in the above file. Run Prettier with --write to fix.\n',
  plain: 'a.py:1:5: E225 missing whitespace\n',
};
const judge = (report, base = report) => compareReports(report, [{report: base, changes: new Map()}]);
const reasonOf = (output, options) => judge(reportOf(output, options)).reason ?? 'excused';

describe('reading a report', () => {
  it('gives the same problem for each format with CRLF', () => {
    for (const [tool, output] of Object.entries(SAMPLES)) {
      const report = reportOf(output);
      const [{file, line, column}, ...others] = findingsOf(report);
      assert.match(`${file} ${line}:${column}`, tool === 'prettier' ? /^a\.js 0:0$/ : /^a\.\w+ 1:5$/, tool);
      assert.deepEqual([others, report.otherText, report.doubt], [[], [], undefined], tool);
      assert.deepEqual(reportOf(output.replaceAll('\n', '\r\n')), report, tool);
    }
  });

  it('gives paths from the top of the work tree', () => {
    const exists = (file) => ['app/src/a.js', 'app/sub/b.js', 'c.js'].includes(file);
    const windows = {tops: ['C:\\Work\\copy']};
    for (const [printed, file, options] of [
      ['./src/a.js', 'app/src/a.js'],
      ['../c.js', 'c.js'],
      ['app/src/a.js', 'app/src/a.js'],
      ['file:///top/c.js', 'c.js'],
      ['/private/top/c.js', 'c.js', {tops: ['/top', '/private/top']}],
      ['../../home/c.js', 'c.js', {tops: ['/top', '/home']}],
      ['b.js', 'app/sub/b.js', {line: 'npm run -- lint', scripts: {lint: 'cd sub && lint'}}],
      ['src\\a.js', 'app/src/a.js', windows],
      ['c:\\work\\copy\\app\\src\\a.js', 'app/src/a.js', windows],
      ['C:/Work/copy/c.js', 'c.js', windows],
      ['/topmost/c.js', undefined],
      ['gone.js', undefined],
    ]) {
      const report = reportOf(`${printed}:1:2: bad`, {folder: 'app', exists, ...options});
      assert.equal(findingsOf(report)[0]?.file, file, printed);
    }
  });

  it('passes over what differs between any two runs', () => {
    const around = (top, files, time) =>
      reportOf(
        `$ lint ${files}\n(node:${time}) Note: see ${top}/x.js\nTook ${time} ms\n${top}/a.js:1:1: ${top}/b.js is odd\n` +
          'error: script "lint" exited with code 1\n',
        {tops: [top]},
      );
    assert.equal(judge(around('/one', 'a.js b.js', 12), around('/other', 'a.js', 345)).verdict, 'only-old');
  });

  it('explains no failure by a report that may be incomplete, even if the base has the same', () => {
    for (const [output, reason, options] of [
      ['', /no problem could be read/],
      [SAMPLES.plain, /stopped/, {status: null}],
      [SAMPLES.plain, /stopped/, {status: 137}],
      [SAMPLES.eslint.replace(/✖.*/, ''), /ends before its count/],
      [SAMPLES.eslint.replace('1 problem', '2 problems'), /counted 2 problems, and only 1/],
      [SAMPLES.eslint, /--quiet may hide/, {line: 'eslint --quiet --max-warnings=0'}],
      [SAMPLES.eslint.replace('/top', '/elsewhere'), /not a file of the project/],
      [SAMPLES.eslint.replace('error ', 'warning '), /only warnings/],
      [SAMPLES.tsc.replace('TS2322', 'TS1005'), /could not check all of a\.ts/],
      [`${SAMPLES.tsc}error TS5023: Unknown compiler option.`, /TS5023/],
      [`${SAMPLES.plain}b.py:1:1: E999 SyntaxError: bad`, /could not check all of b\.py/],
      [`${SAMPLES.plain}... and 12 more`, /12 more/],
      [`${SAMPLES.plain}TypeError: x is undefined`, /TypeError/],
      [`${SAMPLES.plain}1 test failed`, /1 test failed/],
      [SAMPLES.plain + 'text\n'.repeat(1001), /too much other text/],
    ]) {
      assert.match(reasonOf(output, options), reason);
    }
    assert.equal(reasonOf(`${SAMPLES.plain}Reading src/error.js`), 'excused');
    assert.equal(reasonOf(SAMPLES.tsc.replace('TS2322', 'TS6133')), 'excused');
  });

  it('lets no batch of files explain the failure of another', () => {
    const [failed, passed, silent] = [reportOf(SAMPLES.plain), reportOf('', {status: 0}), reportOf('')];
    assert.equal(judge(joinReports([passed, failed]), failed).verdict, 'only-old');
    assert.equal(judge(joinReports([failed, reportOf(SAMPLES.tsc)]), failed).verdict, 'new');
    assert.match(judge(joinReports([failed, silent]), failed).reason, /no problem could be read/);
  });
});

describe("a task's line", () => {
  const scripts = {
    lint: 'eslint .',
    both: 'npm run lint && tsc',
    checked: 'eslint .',
    postchecked: 'node more.js',
    loop: 'npm run loop',
  };

  it('is judged if the problems can only be from its last command', () => {
    for (const line of [
      "CI=1 npx --no eslint 'a && b.js' 2>&1",
      'cd . && svelte-kit sync && ./node_modules/.bin/eslint . && echo done',
      'tsc --noEmit && eslint .',
      'pnpm run lint',
      'yarn eslint .',
      `sh -c 'eslint "$@"' sh {files}`,
      'node lint.js # one; command',
    ]) {
      assert.equal(reasonOf(SAMPLES.eslint, {line, scripts}), 'excused', line);
    }
  });

  it('is refused if a command may not have run, or may have failed in silence', () => {
    for (const line of [
      'eslint . && tsc',
      'eslint a && eslint b',
      'xo && eslint .',
      'oxlint -f stylish && eslint .',
      'eslint .; test -f needed',
      'eslint . && prisma generate',
      'eslint . || exit 1',
      'eslint . | sort',
      'eslint a & eslint b',
      'for f in a b; do eslint $f; done',
      "sh -ec 'eslint . && tsc'",
      'npm run both',
      'npm run -- checked',
      'npm run loop',
      'run-s lint types',
      'npx turbo run lint',
    ]) {
      assert.match(reasonOf(SAMPLES.eslint, {line, scripts}), /Give each command a task of its own/, line);
    }
    for (const line of ['pnpm -r lint', 'npm run lint --workspaces', 'yarn workspace a lint', 'cd a && npm run lint']) {
      assert.match(reasonOf(SAMPLES.eslint, {line, scripts}), /Give the task a cwd/, line);
    }
  });

  it('may be tsc --build only where that goes on after errors', () => {
    assert.match(reasonOf(SAMPLES.tsc, {line: 'tsc -b', typescript: '5.5.4'}), /skips the projects/);
    assert.match(reasonOf(SAMPLES.tsc, {line: 'tsc -b'}), /skips the projects/);
    assert.equal(reasonOf(SAMPLES.tsc, {line: 'tsc -b', typescript: '6.0.2'}), 'excused');
  });
});

describe('fuzzed output', () => {
  const samples = Object.values(SAMPLES);
  const pieces = [...new Set(samples.flatMap((sample) => [...sample.split(/(?<=\n)/), ...sample.split(/\b/)]))];
  const garbage = fc
    .array(fc.oneof(fc.constantFrom(...pieces, '\n', '\x1b[', '\x1b]8;;', '\r'), fc.string({unit: 'binary'})), {
      size: 'medium',
    })
    .map((parts) => parts.join(''));
  const settings = {seed: 24, numRuns: 1500};

  it('never passes on a base that has no such problem', () => {
    const base = reportOf('other.c:77:1: something else\n');
    const property = fc.property(garbage, (output) => judge(reportOf(output), base).verdict !== 'only-old');
    fc.assert(property, settings);
  });

  it('never hides a new problem or a crash that follows it', () => {
    const additions = [...samples.map((sample) => sample.replaceAll(/\ba\./g, 'new.')), 'TypeError: broken\n'];
    const property = fc.property(
      fc.constantFrom(...samples),
      garbage,
      fc.constantFrom(...additions),
      (old, noise, added) => {
        return judge(reportOf(`${old}${noise}\n\n${added}`), reportOf(`${old}${noise}\n`)).verdict !== 'only-old';
      },
    );
    fc.assert(property, settings);
  });

  it('never passes when it is cut before its count', () => {
    for (const sample of samples.filter((each) => /1 (problem|error)|above file/.test(each) && !each.includes(' TS'))) {
      for (let end = 0; end <= sample.trimEnd().lastIndexOf('\n'); end++) {
        assert.notEqual(
          judge(reportOf(sample.slice(0, end)), reportOf(sample)).verdict,
          'only-old',
          sample.slice(0, end),
        );
      }
    }
  });

  // A pattern that backtracks would run into the time limit of tests. The benchmark has the figures.
  it('ends on long runs of any piece, in any place', () => {
    const runs = [' ', '1', 'a', '.', ':1', '1.', ' a', '(1,', '\x1b[1', '\x1b]', '\n', '\n  ', '  1:1  error  a\n'];
    const base = {report: reportOf(SAMPLES.plain), changes: new Map([['b.js', {oldName: 'a.js', hunks: []}]])};
    const cuts = fc.sample(fc.tuple(fc.constantFrom(...samples), fc.nat(70), fc.constantFrom(...runs)), {
      seed: 24,
      numRuns: 60,
    });
    for (const [sample, at, run] of cuts) {
      const output = sample.slice(0, at) + run.repeat(run.includes('\n') ? 20_000 : 500_000) + sample.slice(at);
      assert.notEqual(compareReports(reportOf(output.replace('a.py', 'c.py')), [base]).verdict, 'only-old');
    }
  });
});
