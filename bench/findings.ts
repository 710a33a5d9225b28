// How long onlyNew takes to read and to compare large reports.
import {parseTreeDiff} from '../runtime/findings/changes.js';
import {compareReports} from '../runtime/findings/compare.js';
import {readReport} from '../runtime/findings/read.js';
import type {ToolReport} from '../runtime/findings/report.js';
import {format, interleave} from './timing.js';

/** ESLint's output for the base and for the commit, and the diff between them. */
type Case = [base: string, now: string, diff: string];

const repeat = (count: number, text: (at: number) => string): string =>
  Array.from({length: count}, (_, at) => text(at)).join('');
const row = (line: number, name: string): string => `  ${line}:5  error  '${name}' is never used  no-unused-vars\n`;
const tally = (count: number): string => `\n✖ ${count} problems (${count} errors, 0 warnings)\n`;
const header = (file: string): string => `diff --git a/${file} b/${file}\n--- a/${file}\n+++ b/${file}\n`;

function inManyFiles(count: number): Case {
  const output = (first: number): string =>
    repeat(count / 50, (file) => `\n/top/${file}.js\n${repeat(50, (at) => row(first + at, `v${file}_${at}`))}`) +
    tally(count);
  return [output(1), output(2), repeat(count / 50, (file) => `${header(`${file}.js`)}@@ -0,0 +1 @@\n+first\n`)];
}

function inOneFile(count: number, hunks: string): Case {
  const output = `/top/a.js\n${repeat(count, (at) => row(2 * at + 1, 'a'))}${tally(count)}`;
  return [output, output, header('a.js') + hunks];
}

const CASES: Record<string, (count: number) => Case> = {
  'all different, 50 to a file': inManyFiles,
  'all alike, each in a hunk of its own': (count) =>
    inOneFile(
      count,
      repeat(count, (at) => `@@ -${2 * at + 1} +${2 * at + 1} @@\n-old${at}\n+new${at}\n`),
    ),
  'all alike, in one hunk': (count) =>
    inOneFile(
      count,
      `@@ -1,${2 * count} +1,${2 * count} @@\n${repeat(2 * count, (at) => `-old${at}\n`)}${repeat(2 * count, (at) => `+new${at}\n`)}`,
    ),
};

const read = (output: string): ToolReport => readReport(output, 1, {tops: ['/top'], folder: '', exists: () => true});

const timed = (work: () => unknown) => (): number => {
  const start = performance.now();
  work();
  return performance.now() - start;
};

function comparing([base, now, diff]: Case): () => void {
  const [before, after] = [read(base), read(now)];
  return () => {
    const {verdict} = compareReports(after, [{report: before, changes: parseTreeDiff(diff)}]);
    if (verdict !== 'only-old') throw new Error(`The benchmark's reports were judged "${verdict}".`);
  };
}

export function runFindings(rounds: number): string[][] {
  const [output] = inManyFiles(50_000);
  const [reading] = interleave([['read', timed(() => read(output))]], rounds).values();
  const rows = Object.entries(CASES).map(([title, build]) => {
    const sizes = [50_000, 100_000].map((count): [string, () => number] => [
      `${count}`,
      timed(comparing(build(count))),
    ]);
    const [single, double] = interleave(sizes, rounds).values();
    return [
      `Comparing two reports of 50,000 problems, ${title}`,
      `${format(single)} ms, and ${format(double)} for twice as many`,
    ];
  });
  return [['Reading a report of 50,000 problems', `${format(reading)} ms`], ...rows];
}
