// Tells a failed task's new problems from those that its bases had.
import type {ReportedProblem} from '../model/tasks/outcome.js';
import {ANCHOR_ORDER, anchorer, renameSpeller, type Anchored} from './anchors.js';
import type {TreeChanges} from './changes.js';
import {quoteLine} from './other-text.js';
import {findingsOf, type Finding, type ToolReport} from './report.js';

export interface ComparedBase {
  report: ToolReport;
  /** From the tree that this report is about to the judged one. */
  changes: TreeChanges;
}

export type JudgedFinding = Finding & ReportedProblem;

/** With `only-old` the task counts as passed. It may still have new warnings, if its command allows warnings. */
export type Comparison = {problems: JudgedFinding[]} & (
  {verdict: 'only-old' | 'new'; caveat?: string} | {verdict: 'unexplained'; reason: string}
);

type Candidate = Anchored & {problem: JudgedFinding};

/** Pairs problems that share an anchor, each at most once, and returns those of both sides that are left. */
function pairBy(method: keyof Anchored['anchors'], olds: Anchored[], present: Candidate[]): [Anchored[], Candidate[]] {
  const keyOf = ({kind, anchors}: Anchored): string => `${kind}:${anchors[method]}`;
  const applies = ({anchors}: Anchored): boolean => anchors[method] !== undefined;
  const waiting = new Map<string, Anchored[]>();
  for (const old of olds.filter(applies).sort((one, other) => one.excess - other.excess)) {
    const key = keyOf(old);
    (waiting.get(key) ?? waiting.set(key, []).get(key)!).push(old);
  }
  // What one parent of a merge has excused goes first, or a problem that both inherited would excuse two.
  const inTurn = (one: Candidate, other: Candidate): number =>
    other.excess - one.excess || Number(one.problem.isNew) - Number(other.problem.isNew);
  const paired = new Set<Anchored>();
  for (const candidate of present.filter(applies).sort(inTurn)) {
    const likes = waiting.get(keyOf(candidate)) ?? [];
    if (candidate.excess > (likes.at(-1)?.excess ?? -1)) continue;
    paired.add(likes.pop()!).add(candidate);
    candidate.problem.isNew = false;
  }
  return [olds.filter((each) => !paired.has(each)), present.filter((each) => !paired.has(each))];
}

function judgeFindings(report: ToolReport, bases: ComparedBase[]): JudgedFinding[] {
  const problems = findingsOf(report).map((problem) => Object.assign(problem, {isNew: true}));
  let unpaired = bases.map((base): [Anchored[], Candidate[]] => {
    const anchor = anchorer(base.changes);
    return [
      findingsOf(base.report).map((problem) => anchor(problem, 'before')),
      problems.map((problem) => Object.assign(anchor(problem, 'after'), {problem})),
    ];
  });
  for (const method of ANCHOR_ORDER) unpaired = unpaired.map(([olds, present]) => pairBy(method, olds, present));
  return problems;
}

function differenceFrom(report: ToolReport, base: ComparedBase): string | undefined {
  if (report.status !== base.report.status) {
    return `it ended with status ${report.status}, and on the base with ${base.report.status}`;
  }
  const respell = renameSpeller(base.changes);
  const surplus = new Map<string, number>();
  const count = (line: string, step: number): unknown => surplus.set(line, (surplus.get(line) ?? 0) + step);
  for (const line of report.otherText) count(respell(line), 1);
  for (const line of base.report.otherText) count(respell(line), -1);
  const [line, times = 0] = [...surplus].find((entry) => entry[1] !== 0) ?? [];
  if (line === undefined) return undefined;
  return `it printed ${quoteLine(line)} ${times > 0 ? 'here, and not on the base' : 'on the base, and not here'}`;
}

/** One problem too many makes ESLint report all those of that rule and file, while the base shows none of them. */
function doubtOfSuppressions(problems: JudgedFinding[]): string | undefined {
  const seen = new Set<string>();
  for (const {file, rule} of problems.filter(({isNew, isWarning}) => isNew && !isWarning)) {
    const key = `${rule} in ${file}`;
    if (seen.has(key)) return `ESLint's suppressions only count, so we cannot tell which problems of ${key} are old`;
    seen.add(key);
  }
  return undefined;
}

/** `report` is that of a task that failed. A merge has two bases, and with none every problem is new. */
export function compareReports(report: ToolReport, bases: ComparedBase[]): Comparison {
  const problems = judgeFindings(report, bases);
  const unexplained = (reason: string): Comparison => ({problems, verdict: 'unexplained', reason});
  if (report.doubt || problems.length === 0) return unexplained(report.doubt ?? 'it reported no problem');

  const failed = bases.filter((base) => base.report.status !== 0);
  const hasNew = problems.some(({isNew, isWarning}) => isNew && !(isWarning && report.allowsWarnings));
  // An incomplete report of the base excuses too little, but never too much.
  const baseDoubt = failed.find((base) => base.report.doubt)?.report.doubt;
  if (hasNew && baseDoubt) return unexplained(`on the base, ${baseDoubt}`);
  const differences = failed.map((base) => differenceFrom(report, base));
  if (differences[0] && differences.every(Boolean)) return unexplained(differences[0]);
  const suppressed = report.hasSuppressions && doubtOfSuppressions(problems);
  if (suppressed) return unexplained(suppressed);
  if (hasNew) return {problems, verdict: 'new', caveat: bases.find((base) => base.report.caveat)?.report.caveat};
  return failed.length > 0
    ? {problems, verdict: 'only-old'}
    : unexplained('it passes on the base, with the same problems');
}
