// Reads a task's output into a report, and says where that may not explain its failure.
import path from 'node:path';
import {BIOME_FORMAT, GRUNT_JSHINT_FORMAT, OXLINT_FORMAT, STYLISH_FORMAT, SVELTE_FORMAT} from './block-formats.js';
import {ONE_TASK_EACH, shapeOfCommand, type CheckedCommand, type CommandShape} from './command.js';
import {fileNamer, type FileNamer, type ReportPlace} from './file-names.js';
import type {PrintedProblem, ReportFormat} from './format.js';
import {
  JSHINT_FORMAT,
  MARKDOWNLINT_FORMAT,
  PLAIN_FORMAT,
  PRETTIER_FORMAT,
  SVELTE_MACHINE_FORMAT,
  TSC_FORMAT,
} from './line-formats.js';
import {countInTally, isBannerLine, quoteLine, TOO_MANY_WARNINGS, troubleIn, withoutTimes} from './other-text.js';
import {packFindings, type Finding, type ToolReport} from './report.js';

/** In the order in which they are tried. */
const REPORT_FORMATS = [
  ...[STYLISH_FORMAT, BIOME_FORMAT, OXLINT_FORMAT, SVELTE_FORMAT, GRUNT_JSHINT_FORMAT],
  ...[TSC_FORMAT, JSHINT_FORMAT, MARKDOWNLINT_FORMAT, PRETTIER_FORMAT, SVELTE_MACHINE_FORMAT, PLAIN_FORMAT],
];
// eslint-disable-next-line no-control-regex
const COLOUR_OR_LINK = /\x1b\[[\d;?]*[A-Za-z]|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)/g;
const WARNING_FLAG = /^--(max-warnings|deny-warnings|(error|fail)-on-warnings|mw)\b/;
const HIDING_FLAG = /^(--quiet|-q|--threshold|--diagnostic-level)\b/;
const FORMAT_FLAG = /^(-f|--format|--reporter|--custom-formatter)/;
/** With these, svelte-check runs tsc, which checks no types after a syntax error. It does not print the errors' codes. */
const SVELTE_TSC_FLAG = /^--(incremental|tsgo)\b/;
const TYPE_ERROR =
  /not assignable|does not exist (on|in) type|is missing (in|the)|Cannot find (name|module)|implicitly has|is possibly|is of type|arguments, but got|has no exported member|No overload|is declared but|have no overlap/;
const MOST_OTHER_LINES = 1000;
/** From here on, a status is the shell's word for a missing program or a signal. */
const FIRST_SHELL_STATUS = 126;

interface Reading {
  findings: Finding[];
  formats: Set<ReportFormat>;
  otherText: string[];
  /** The sum of the tool's own counts, if it gave any. */
  tally?: number;
  doubt?: string;
}

function readLines(lines: string[], names: FileNamer, program?: string): Reading {
  const reading: Reading = {findings: [], formats: new Set(), otherText: []};
  let beforeGruntTask = 0;

  const addProblem = (printed: PrintedProblem, format: ReportFormat): void => {
    const {file: name = '', line = '0', column = '0', severity = '', rule = ''} = printed;
    const file = names.fileOf(name);
    const message = names.withoutTops(printed.message!).replace(/\s+/g, ' ').trim();
    if (file === null) reading.doubt ??= `it names ${quoteLine(name)}, which is not a file of the project`;
    else if (format.isFatal?.({file, line, column, severity, rule, message}, program)) {
      reading.doubt ??= `the tool could not check all of ${file}: ${quoteLine(message)}`;
    }
    const isWarning = /^(warn|hint|[⚠‼!iℹ])/i.test(severity);
    const [lineNumber, columnNumber] = [Number(line.slice(0, 15)), Number(column.slice(0, 15))];
    reading.findings.push({file: file ?? name, line: lineNumber, column: columnNumber, rule, message, isWarning});
    reading.formats.add(format);
  };

  const addOtherLine = (line: string): void => {
    const count = countInTally(line);
    if (count !== undefined) reading.tally = (reading.tally ?? 0) + count;
    else if (/^Running "[^"]*" (\(.*\) )?task$/.test(line)) beforeGruntTask = reading.findings.length;
    else if (/^Warning: Task "[^"]*" failed\./.test(line) && reading.findings.length > beforeGruntTask) return;
    else if (!isBannerLine(line)) reading.otherText.push(withoutTimes(names.withoutTops(line)));
  };

  const readAt = (at: number): number => {
    if (lines[at]!.trim() === '') return at + 1;
    for (const format of REPORT_FORMATS) {
      const found = format.read(lines, at);
      if (!found || (format === PLAIN_FORMAT && !names.fileOf(found.problems[0]!.file!))) continue;
      for (const problem of found.problems) addProblem(problem, format);
      return found.end;
    }
    addOtherLine(lines[at]!.trimEnd());
    return at + 1;
  };

  for (let at = 0; at < lines.length;) at = readAt(at);
  return reading;
}

/** With several commands, the problems explain the failure only if the last one, and no other, can have printed them. */
function doubtOfCommands({checks}: CommandShape, formats: Set<ReportFormat>): string | undefined {
  const last = checks.at(-1)?.[0] ?? '';
  const cannotPrint = (format: ReportFormat, [program = '', ...args]: string[]): boolean =>
    REPORT_FORMATS.some((each) => each.programs.includes(program)) &&
    !format.programs.includes(program) &&
    !args.some((word) => FORMAT_FLAG.test(word));
  const isLastOnly = (format: ReportFormat): boolean =>
    format.programs.includes(last) && checks.slice(0, -1).every((words) => cannotPrint(format, words));
  if (checks.length < 2 || [...formats].some(isLastOnly)) return undefined;
  return `it has several commands, and "${last}" may not have run, or may have failed for another reason. ${ONE_TASK_EACH}`;
}

function doubtOfReading({findings, formats, otherText, tally}: Reading, failsOnWarnings: boolean): string | undefined {
  if (findings.length === 0) return 'no problem could be read from its output';
  if ((tally ?? 0) > findings.length)
    return `it counted ${tally} problems, and only ${findings.length} could be read. A flag such as --quiet may hide some`;
  if (tally === undefined && [...formats].some(({hasTally}) => hasTally)) return 'its report ends before its count';
  if (!failsOnWarnings && findings.every(({isWarning}) => isWarning)) return 'it failed, but reported only warnings';
  return otherText.length > MOST_OTHER_LINES ? 'it printed too much other text' : undefined;
}

/** `output` is stdout and stderr through one pipe. `status` is null after a signal. A Grunt task has no `command`. */
export function readReport(
  output: string,
  status: number | null,
  place: ReportPlace,
  command?: CheckedCommand,
): ToolReport {
  const shape = shapeOfCommand(command ?? {line: '', scripts: {}});
  const [program, ...args] = shape.checks.at(-1) ?? [];
  const lines = output.replace(COLOUR_OR_LINK, '').split(/\r?\n/);
  const reading = readLines(lines, fileNamer(place, shape.folder), program);
  const failsOnWarnings =
    args.some((word) => WARNING_FLAG.test(word)) || lines.some((line) => TOO_MANY_WARNINGS.test(line));
  const hiding = args.find((word) => HIDING_FLAG.test(word));

  const doubts = [
    (status === null || status >= FIRST_SHELL_STATUS) && 'it was stopped, or could not start',
    shape.obstacle,
    failsOnWarnings && hiding && `it fails on warnings, which ${hiding} may hide`,
    reading.doubt,
    program === 'svelte-check' &&
      args.some((word) => SVELTE_TSC_FLAG.test(word)) &&
      !reading.findings.some(({message}) => TYPE_ERROR.test(message)) &&
      'it shows no type error, and with --incremental or --tsgo one syntax error keeps it from checking any types',
    troubleIn(reading.otherText),
    doubtOfReading(reading, failsOnWarnings),
    doubtOfCommands(shape, reading.formats),
  ];
  // Only these have no setting for it beside their flags. A variable could hold such a flag.
  const hasOnlyFlags =
    /^(eslint|biome|svelte-check)$/.test(program ?? '') && !args.some((word) => word.startsWith('$'));
  return {
    // tsc ends with 1 or 2 for the same errors, by whether it wrote a file such as its cache.
    status: status === 2 && TSC_FORMAT.programs.includes(program ?? '') ? 1 : status,
    ...packFindings(reading.findings),
    otherText: reading.otherText.slice(0, MOST_OTHER_LINES),
    doubt: doubts.find(Boolean) || undefined,
    allowsWarnings: hasOnlyFlags && !failsOnWarnings,
    hasSuppressions:
      args.some((word) => word.startsWith('--suppressions-location')) ||
      (program === 'eslint' && place.exists(path.posix.join(place.folder, shape.folder, 'eslint-suppressions.json'))),
  };
}
