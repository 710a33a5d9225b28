// The formats that start each problem with its place and message on one line.
import {groupsIn, skipLines, type ReportFormat} from './format.js';

const onOneLine =
  (pattern: RegExp): ReportFormat['read'] =>
  (lines, at) => {
    const problem = groupsIn(lines[at], pattern);
    return problem && {problems: [problem], end: at + 1};
  };

const TSC_LINE =
  /^(?<file>\S.*?)[(:](?<line>\d+)[,:](?<column>\d+)(?:\):| -) (?<severity>error|warning) (?<rule>TS\d+): (?<message>.*)/s;
/** After an error of syntax, options or missing globals, tsc checks no types in any file. */
const TSC_STOPS = /^TS([1568]\d{3}|1[78]\d{3}|2(318|427|45[78]|468|657|688|754|8[01]9))$/;
/** The common codes within those ranges that come from checking types. */
const TSC_GOES_ON =
  /^TS(1(016|064|117|192|20[2358]|219|23[89]|24[01]|259|2[789]\d|32[03]|34[35]|36[12]|37[158]|47[09]|48[45]|54[1-4])|5097|6(13[38]|142|19[2689]|205|234)|1700[49]|1804[6-9]|18050)$/;

export const TSC_FORMAT: ReportFormat = {
  programs: ['tsc', 'vue-tsc', 'tsgo'],
  read(lines, at) {
    const problem = groupsIn(lines[at], TSC_LINE);
    if (!problem) return undefined;
    const messageEnd = skipLines(lines, at + 1, (line) => line.startsWith('  '));
    const message = [problem.message, ...lines.slice(at + 1, messageEnd)].join(' ');
    const isFrame = (line: string, index: number): boolean =>
      /^( *~*$|\.\.\.| {4}| {2}\S.*:\d+:\d+( - |$))/.test(line) ||
      (/^\d+ /.test(line) && /^ +~*$/.test(lines[index + 1] ?? ''));
    const isPretty = lines[at]![problem.file!.length] === ':';
    return {problems: [{...problem, message}], end: isPretty ? skipLines(lines, messageEnd, isFrame) : messageEnd};
  },
  isFatal: ({rule}) => TSC_STOPS.test(rule) && !TSC_GOES_ON.test(rule),
};

export const JSHINT_FORMAT: ReportFormat = {
  programs: ['jshint'],
  hasTally: true,
  read: onOneLine(/^(?<file>\S.*?): line (?<line>\d+), col (?<column>\d+), (?<message>.*)/s),
  isFatal: ({message}) =>
    /% scanned\)|^(Too many errors|Unrecoverable|Unmatched|Unclosed|Bad option)/.test(message) ||
    /^Expected an (identifier|operator) and instead saw (?!.*reserved word)/.test(message),
};

export const MARKDOWNLINT_FORMAT: ReportFormat = {
  programs: ['markdownlint', 'markdownlint-cli2'],
  read: onOneLine(
    /^(?<file>\S.*?):(?<line>\d+)(?::(?<column>\d+))? (?:(?<severity>error|warning) )?(?<rule>MD\d+)\/(?<message>.*)/s,
  ),
};

export const PRETTIER_FORMAT: ReportFormat = {
  programs: ['prettier'],
  hasTally: true,
  read(lines, at) {
    const problem = groupsIn(lines[at], /^\[warn\] (?!Code style issues|Ignored unknown|\S+ is deprecated)(?<file>.+)/);
    return problem && {problems: [{...problem, rule: 'prettier', message: 'The file is not formatted.'}], end: at + 1};
  },
};

/** svelte-check turns to this by itself under some coding agents. It does not say which errors are the compiler's. */
export const SVELTE_MACHINE_FORMAT: ReportFormat = {
  programs: ['svelte-check'],
  hasTally: true,
  read: onOneLine(/^\d+ (?<severity>ERROR|WARNING) "(?<file>[^"]+)" (?<line>\d+):(?<column>\d+) "(?<message>.*)"$/s),
  isFatal: ({severity, message}) => severity === 'ERROR' && message.includes('svelte.dev/e/'),
};

const UNPARSED_WORDS =
  /\b(pars(e|ing) error|syntax[ -]?error|invalid.syntax|unexpected token|(to|not) parse|too many errors|fatal( error)?:)|\[Error\]$/i;

export const PLAIN_FORMAT: ReportFormat = {
  programs: [],
  read: onOneLine(/^ {0,4}(?<file>\S.*?):(?<line>\d+)(?::(?<column>\d+):?|:) (?<message>.+)/s),
  // oxlint names a rule after the word "error", unless its parser failed.
  isFatal: ({message}, program) => UNPARSED_WORDS.test(message) || (program === 'oxlint' && /^error:/.test(message)),
};
