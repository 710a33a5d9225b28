// What tools and package managers print around the problems.

/** A line that counts problems. All that it counts must have been read. */
const TALLY_LINES = [
  /^(?:[✖×⚠‼] )?(\d+) problems?(?: \([\w, ]+\))?\.?$/,
  /^(?:>> |Found |Summary: |svelte-check found )?(\d+) (?:error|warning|info|issue|problem)(?:s|\(s\))?(?:(?:,| and) (\d+) (?:error|warning)s?)?(?: in (?:\d+ files?|.+:\d+|the same file, starting at: .+))?(?: found)?\.?$/,
  /^\d+ COMPLETED \d+ FILES (\d+) ERRORS (\d+) WARNINGS \d+ FILES_WITH_PROBLEMS$/,
  /^\[warn\] Code style issues found in (?:(\d+) files|the above file)/,
];

/** The tool says that warnings made it fail. */
export const TOO_MANY_WARNINGS =
  /^(Warning: )?(ESLint found too many warnings|Max warnings exceeded|Exceeded maximum number of warnings| {2}[×✖] Some warnings were emitted)/;

/** These differ between two runs, with the files or the time, and say nothing of why a task failed. */
const BANNER_LINES = [
  TOO_MANY_WARNINGS,
  // npm, pnpm, Yarn and Bun
  /^([>$] |yarn run v|info Visit https:|npm notice|Done in \d)/,
  /^npm (error|ERR!) +(Lifecycle script|code \d|path |workspace |location |command |in workspace|at location|Error: command failed|A complete log)/,
  /^(\s?\[?ELIFECYCLE\]?\s+Command failed|error Command failed with exit code|error: script "[^"]*" exited with code)/,
  // Node's own warnings
  /^\((node:\d+\) (?!Unhandled)|Use `node --trace-)/,
  // Grunt
  /^(No staged files for "|>> \d+ files? lint free|Done, but with warnings\.$|[⚠‼] \d+ warnings?$|>> Linted \d+ files? without)/,
  // ESLint and Stylelint
  /^ {2}\d+ (error|warning)s? (and \d+ warnings? )?potentially fixable/,
  // tsc
  /^(Errors {2}Files$| +\d+ {2}\S.*:\d+$)/,
  // Biome and oxlint
  /^(Checked \d+ files? in |Skipped \d+ suggested fixes|If you wish to apply the suggested|Finished in \d)/,
  /^((check|lint|ci|format) ━+$| {2}[×✖] Some errors were emitted while)/,
  // Under GitHub Actions, `biome ci` prints each problem a second time.
  /^::(error|warning|notice) title=(lint|assist|format|organizeImports|suppressions|plugin)[\w/]*,file=/,
  // svelte-check, markdownlint-cli2 and Prettier
  /^(={36}$|\d+ START "|Finding: |Linting: \d+ file|Checking formatting\.\.\.$|All matched files use Prettier)/,
];

/** Lines that are no better for being on the base too, each with what the user is told. */
const TROUBLE_LINES: [RegExp, string][] = [
  [/^(The number of diagnostics exceeds|Diagnostics not shown)/, 'Biome left problems out. Add --max-diagnostics=none'],
  [
    /File is too long to fit on the screen/,
    'oxlint left out the problems of a file with long lines. Add --format unix',
  ],
  [/^Aborted due to warnings/, 'Grunt stopped at the first failure, so later tasks or targets may not have run'],
  [/^ +at \S.*:\d+\)?$|^Oops! Something went wrong/, 'the tool crashed'],
];
/** Not as part of a path, such as src/error.js. */
const TROUBLE_WORDS =
  /(?<![\w/\\.-])([a-z]{0,20}(errors?|exception)|err|fatal|fail(s|ed|ing|ures?)?|panic(ked)?|abort(ed|ing)|killed|crashed|invalid|cannot|could not|unable to|not found|not ok|too many|truncated|omitted|not shown|\d{1,9} more|timed out|out of memory|segmentation fault|used --force)(?![\w/\\-]|\.\w)/i;

export function countInTally(line: string): number | undefined {
  const match = TALLY_LINES.map((pattern) => pattern.exec(line)).find(Boolean);
  return match ? Number(match[1] ?? 1) + Number(match[2] ?? 0) : undefined;
}

export const isBannerLine = (line: string): boolean => BANNER_LINES.some((pattern) => pattern.test(line));

export const quoteLine = (line: string): string => `"${line.trim().slice(0, 200)}"`;

export function troubleIn(lines: string[]): string | undefined {
  const known = TROUBLE_LINES.find(([pattern]) => lines.some((line) => pattern.test(line)));
  const line = lines.find((each) => TROUBLE_WORDS.test(each));
  return known?.[1] ?? (line && `it printed a failure that is not a problem in a file: ${quoteLine(line)}`);
}

export function withoutTimes(line: string): string {
  return line.replace(/\b\d[\d.]{0,12} ?(ms|s|seconds?)\b|\b\d\d?:\d\d:\d\d\b/g, '#');
}
