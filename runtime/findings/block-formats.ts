// The formats that spread a problem over several lines.
import {groupsIn, skipLines, type PrintedProblem, type ReportFormat} from './format.js';
import {JSHINT_FORMAT} from './line-formats.js';

const STYLISH_ROW = /^ +(?<line>\d+):(?<column>\d+) +(?<severity>error|warning|[✖×⚠‼ℹ]) (?<message>.*)/s;
const ruleAtEnd = (text: string): string | undefined => / {2}([\w@][\w@/()-]*)$/.exec(text)?.[1];

export const STYLISH_FORMAT: ReportFormat = {
  programs: ['eslint', 'stylelint'],
  hasTally: true,
  read(lines, at) {
    if (!/^\S/.test(lines[at]!)) return undefined;
    const problems: PrintedProblem[] = [];
    let end = at + 1;
    for (let row; (row = groupsIn(lines[end], STYLISH_ROW)); end++) {
      const text = row.message!.trim();
      let rule = ruleAtEnd(text);
      const message = rule ? text.slice(0, -rule.length) : text;
      if (!rule) {
        // A message of several lines has its rule after the last. Some messages have no rule at all.
        const next = skipLines(lines, end + 1, (line) => !STYLISH_ROW.test(line) && !line.startsWith('✖'));
        const last = lines.slice(end + 1, next).findLastIndex(ruleAtEnd);
        end += last + 1;
        rule = ruleAtEnd(lines[end]!);
      }
      problems.push({...row, file: lines[at], rule, message});
    }
    return problems.length > 0 ? {problems, end} : undefined;
  },
  isFatal: ({rule, severity, message}) =>
    /SyntaxError$|^parseError$/.test(rule) ||
    message.startsWith('Parsing error') ||
    (rule === '' && severity === 'error' && !message.startsWith('Unused ')),
};

const BIOME_HEADER = /^(?<file>\S.*?)(?::(?<line>\d+):(?<column>\d+))? (?<rule>[a-z][\w/]*) (?: FIXABLE {2})?━/s;

export const BIOME_FORMAT: ReportFormat = {
  programs: ['biome'],
  hasTally: true,
  read(lines, at) {
    const header = groupsIn(lines[at], BIOME_HEADER);
    const text = header && groupsIn(lines[at + 2], /^ {2}(?<severity>[×✖!⚠iℹ]) (?<message>.*)/s);
    return text && {problems: [{...header, ...text}], end: skipLines(lines, at + 2, (line) => line.startsWith('  '))};
  },
  isFatal: ({rule, severity, message}) =>
    /^(internalError|parse)/.test(rule) ||
    message.includes('aborted due to') ||
    (/[×✖]/.test(severity) && !/^(lint|assist|format|organizeImports|suppressions|plugin)\b/.test(rule)),
};

const OXLINT_HEADER = /^ {2}(?<severity>[x×!⚠]) (?:(?<rule>[\w@/-]+\([\w/-]+\)): )?(?<message>.*)/s;

/** It turns to this by itself under GitHub Actions. A problem that has no rule has the title "oxlint". */
const OXLINT_ANNOTATION =
  /^::(?<severity>error|warning) file=[^:]*,title=(?:oxlint|(?<rule>[^:]+))::(?<file>.+?):(?<line>\d+):(?<column>\d+): (?<message>.*)/s;

export const OXLINT_FORMAT: ReportFormat = {
  programs: ['oxlint'],
  hasTally: true,
  read(lines, at) {
    const annotation = groupsIn(lines[at], OXLINT_ANNOTATION);
    if (annotation) return {problems: [annotation], end: at + 1};
    const header = groupsIn(lines[at], OXLINT_HEADER);
    if (!header) return undefined;
    const frame = skipLines(lines, at + 1, (line) => /^ {2}[|│]/.test(line));
    const place = groupsIn(lines[frame], /^ +(?:,-|╭─)\[(?<file>.+?):(?<line>\d+):(?<column>\d+)\]$/s);
    const isDetail = (line: string): boolean => line.startsWith(' ') && !OXLINT_HEADER.test(line);
    return place && {problems: [{...header, ...place}], end: skipLines(lines, frame, isDetail)};
  },
  isFatal: ({rule, severity, message}) =>
    /^(x|×|error)/.test(severity) && /^(TS\(|$)/.test(rule) && !/^Unused /.test(message),
};

const SVELTE_PLACE = /^(?<file>\S.*?):(?<line>\d+):(?<column>\d+)$/s;

export const SVELTE_FORMAT: ReportFormat = {
  programs: ['svelte-check'],
  hasTally: true,
  read(lines, at) {
    const startAt = (index: number): PrintedProblem | undefined => {
      const label = groupsIn(lines[index + 1], /^(?<severity>Error|Warn|Hint): /);
      const place = label && groupsIn(lines[index], SVELTE_PLACE);
      return place && {...place, ...label};
    };
    const problem = startAt(at);
    if (!problem) return undefined;
    const end = skipLines(
      lines,
      at + 2,
      (line, index) => !/^(={36}$|svelte-check found)/.test(line) && !startAt(index),
    );
    if (end === lines.length) return undefined;
    // Bare lines of source follow the message, which ends in a space and, for a component, who found it.
    const body = `${lines.slice(at + 1, end).join('\n')}\n`.slice(problem.severity!.length + 2);
    const last = / (?:\((\w+)\))?\n/.exec(body);
    return {problems: [{...problem, rule: last?.[1], message: body.slice(0, last?.index)}], end};
  },
  isFatal: ({rule, severity}) => severity === 'Error' && rule === 'svelte',
};

export const GRUNT_JSHINT_FORMAT: ReportFormat = {
  ...JSHINT_FORMAT,
  read(lines, at) {
    if (!/^ {3}\S/.test(lines[at]!)) return undefined;
    const problems: PrintedProblem[] = [];
    for (let end = at + 1; ; end += 2) {
      const source = groupsIn(lines[end], /^ *(?<line>\d+) \|/);
      const caret = source && /^ {8}( +)\^ (.*)/s.exec(lines[end + 1] ?? '');
      if (!caret) return problems.length > 0 ? {problems, end} : undefined;
      problems.push({...source, file: lines[at]!.slice(3), column: String(caret[1]!.length), message: caret[2]});
    }
  },
};
