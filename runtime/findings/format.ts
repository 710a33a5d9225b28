// What a reader of one format is. Its patterns must take linear time, since they meet any text.

/** A problem as it is printed, in the names of a pattern's groups. */
export interface PrintedProblem {
  file?: string;
  line?: string;
  column?: string;
  severity?: string;
  rule?: string;
  message?: string;
}

export interface ReportFormat {
  /** The programs that print it. A format that has none counts only where it names a file that exists. */
  programs: string[];
  /** The tool ends with a count of its problems, so a report without one was cut short. */
  hasTally?: boolean;
  /** Reads the problems that start at this line, if any. `end` is the first line after their detail. */
  read(lines: string[], at: number): {problems: PrintedProblem[]; end: number} | undefined;
  /** After this problem the tool checks less, so new ones could hide behind it. */
  isFatal?(problem: Required<PrintedProblem>, program?: string): boolean;
}

/** The first line from `start` on that fails the test. */
export function skipLines(lines: string[], start: number, test: (line: string, at: number) => boolean): number {
  let at = start;
  while (at < lines.length && test(lines[at]!, at)) at++;
  return at;
}

export function groupsIn(line: string | undefined, pattern: RegExp): PrintedProblem | undefined {
  const groups = pattern.exec(line ?? '')?.groups;
  return groups && {...groups};
}
