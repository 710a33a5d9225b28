// What a tool reported, as plain data that can be remembered as JSON.
import {textNumberer} from './memo.js';

export interface Finding {
  /** From the top of the work tree. */
  file: string;
  /** 0 where the tool gives none, as is the column. */
  line: number;
  column: number;
  rule: string;
  message: string;
  isWarning: boolean;
}

/** The file, rule and message are positions in `texts`. */
type PackedFinding = [file: number, line: number, column: number, rule: number, message: number, isWarning: number];

export interface ToolReport {
  status: number | null;
  texts: string[];
  problems: PackedFinding[];
  /** The lines that are neither a problem, its detail, a tally nor a banner. */
  otherText: string[];
  /** Why the problems may not be the whole cause of the failure. */
  doubt?: string;
  /** Of a base: why it may lack some of the problems that the base had. */
  caveat?: string;
  /** The command is known to pass whatever it warns of. */
  allowsWarnings?: boolean;
  /** ESLint's bulk suppressions are in use. */
  hasSuppressions?: boolean;
}

/** For a base on which the task passed, or had no files. */
export const EMPTY_REPORT: ToolReport = {status: 0, texts: [], problems: [], otherText: []};

export function packFindings(findings: Finding[]): Pick<ToolReport, 'texts' | 'problems'> {
  const texts: string[] = [];
  const at = textNumberer(texts);
  const problems = findings.map(({file, line, column, rule, message, isWarning}): PackedFinding => {
    return [at(file), line, column, at(rule), at(message), Number(isWarning)];
  });
  return {texts, problems};
}

export function findingsOf({texts, problems}: ToolReport): Finding[] {
  return problems.map(([file, line, column, rule, message, isWarning]) => {
    return {file: texts[file]!, line, column, rule: texts[rule]!, message: texts[message]!, isWarning: isWarning === 1};
  });
}

/** One report for a task that ran in batches. Each is read alone, so that one's problems cannot explain another's failure. */
export function joinReports(batches: ToolReport[]): ToolReport {
  const failed = batches.filter(({status}) => status !== 0);
  const hasOneStatus = failed.every(({status}) => status === failed[0]!.status);
  return {
    ...(failed[0] ?? EMPTY_REPORT),
    ...packFindings(batches.flatMap(findingsOf)),
    otherText: failed.flatMap(({otherText}) => otherText),
    doubt: hasOneStatus ? failed.find(({doubt}) => doubt)?.doubt : 'its batches of files ended with different statuses',
  };
}
