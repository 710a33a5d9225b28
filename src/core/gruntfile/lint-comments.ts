// Switches off, for the lines that we add to a user's script, the ESLint rules that they cannot meet.
import {diffLines} from 'diff';
import {indentAt} from '../text-file.js';

export interface Finding {
  line: number;
  ruleId: string | null;
}

const MARK = '/* githooks */';

/** The numbers, from 1, of the lines of `after` that are not in `before`. */
function addedLines(before: string, after: string): Set<number> {
  const lines = diffLines(before, after)
    .filter(({removed}) => !removed)
    .flatMap(({added, count}) => Array<boolean>(count).fill(added));
  return new Set(lines.flatMap((isAdded, at) => (isAdded ? [at + 1] : [])));
}

export function withLintComments(before: string, after: string, findings: Finding[]): string {
  const ours = addedLines(before, after);
  const lines = after.split('\n').map((line, at) => {
    const rules = new Set(findings.flatMap((finding) => (finding.line === at + 1 && finding.ruleId) || []));
    if (rules.size === 0 || !ours.has(at + 1)) return line;
    return `${indentAt(line, line.search(/\S/))}${MARK} // eslint-disable-next-line ${[...rules].join(', ')}\n${line}`;
  });
  return lines.join('\n');
}

export const withoutLintComments = (text: string): string =>
  text.replace(/^[ \t]*\/\* githooks \*\/ \/\/ eslint-disable-next-line .*\n/gm, '');
