// Reads Git's diff between the base and the judged tree.

/**
 * Run at the top of the work tree, with the base and the judged tree after them. Added and deleted files have problems
 * on one side only, so they are left out. With -w, a line that was only indented anew is the same line.
 */
export const DIFF_ARGUMENTS = [
  ...['diff-tree', '-r', '-p', '-U0', '-w', '-M', '-l0', '--patience', '--diff-filter=MRT', '--ignore-submodules'],
  ...['--no-color', '--no-ext-diff', '--no-textconv', '--src-prefix=a/', '--dst-prefix=b/'],
];

/** One side of a hunk. Without lines, `start` is the line that follows the place. */
export interface HunkSide {
  start: number;
  lines: string[];
}

export interface DiffHunk {
  before: HunkSide;
  after: HunkSide;
}

export interface FileDiff {
  oldName: string;
  /** Missing where Git shows no lines, as for a file that it takes for binary. */
  hunks?: DiffHunk[];
}

/** By each file's name in the judged tree. */
export type TreeChanges = Map<string, FileDiff>;

const C_ESCAPES: Record<string, string> = {a: '\x07', b: '\b', t: '\t', n: '\n', v: '\v', f: '\f', r: '\r'};

function unquoteDiffName(name: string): string {
  if (!name.startsWith('"')) return name;
  const bytes = Buffer.from(name.slice(1, -1)).toString('latin1');
  const unescape = (_: string, octal?: string, letter = ''): string =>
    octal ? String.fromCharCode(parseInt(octal, 8)) : (C_ESCAPES[letter] ?? letter);
  return Buffer.from(bytes.replace(/\\(?:([0-7]{3})|(.))/g, unescape), 'latin1').toString();
}

/** Lines of context are read too, since GIT_DIFF_OPTS outranks -U0. */
export function hunksIn(lines: string[]): DiffHunk[] {
  const hunks: DiffHunk[] = [];
  let [oldLine, newLine] = [0, 0];
  let open: DiffHunk | undefined;
  for (const line of lines) {
    const header = line[0] === '@' && /^@@ -(\d+)(,0)?\S* \+(\d+)(,0)?/.exec(line);
    if (header) {
      [oldLine, newLine] = [Number(header[1]) + (header[2] ? 1 : 0), Number(header[3]) + (header[4] ? 1 : 0)];
      open = undefined;
    } else if (line[0] === '-' || line[0] === '+') {
      if (!open) hunks.push((open = {before: {start: oldLine, lines: []}, after: {start: newLine, lines: []}}));
      open[line[0] === '-' ? 'before' : 'after'].lines.push(line.slice(1));
      [oldLine, newLine] = [open.before.start + open.before.lines.length, open.after.start + open.after.lines.length];
    } else if (line[0] !== '\\') [oldLine, newLine, open] = [oldLine + 1, newLine + 1, undefined];
  }
  return hunks;
}

export function parseTreeDiff(diff: string): TreeChanges {
  const changes: TreeChanges = new Map();
  for (const section of `\n${diff}`.split('\ndiff --git ').slice(1)) {
    const [names = '', ...lines] = section.split('\n');
    const firstHunk = lines.findIndex((line) => line.startsWith('@@ '));
    const headers = firstHunk < 0 ? lines : lines.slice(0, firstHunk);
    const renamed = (start: string): string | undefined => {
      const header = headers.find((line) => line.startsWith(start));
      return header && unquoteDiffName(header.slice(start.length));
    };
    // Unless it is renamed, both halves of the first line are the same name, whatever that holds.
    const name = renamed('rename to ') ?? unquoteDiffName(names.slice((names.length + 1) / 2)).slice('b/'.length);
    const isOpaque = headers.some((line) => /^(Binary files|(new|deleted) file mode) /.test(line));
    const hunks = isOpaque ? undefined : hunksIn(lines.slice(headers.length));
    changes.set(name, {oldName: renamed('rename from ') ?? name, hunks});
  }
  return changes;
}

/** The position of the last hunk that starts at or before the line, or -1. */
export function hunkAtLine(hunks: DiffHunk[], side: keyof DiffHunk, line: number): number {
  let [low, high] = [0, hunks.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (hunks[middle]![side].start <= line) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

export interface Position {
  line: number;
  /** 0 if it is not known. */
  column: number;
}

/** Where a place of the later text is in the earlier one. Formatters keep words, so within a hunk it follows its word. */
export function placeBefore(hunks: DiffHunk[], {line, column}: Position): Position {
  const hunk = hunks[hunkAtLine(hunks, 'after', line)];
  if (!hunk) return {line, column};
  const {before, after} = hunk;
  const beyond = line - after.start - after.lines.length;
  if (beyond >= 0) return {line: before.start + before.lines.length + beyond, column};

  const wordsOf = ({start, lines}: HunkSide): (Position & {text: string})[] =>
    lines.flatMap((text, at) =>
      [...text.matchAll(/[\w$\x80-\uffff]+/g)].map((word) => ({
        text: word[0],
        line: start + at,
        column: word.index + 1,
      })),
    );
  const words = wordsOf(after);
  const isAtOrAfter = (word: (typeof words)[number]): boolean =>
    word.line > line || (word.line === line && word.column + word.text.length > column);
  const word = words.find(isAtOrAfter) ?? words.at(-1);
  const isLike = ({text}: {text: string}): boolean => text === word?.text;
  const found = word && wordsOf(before).filter(isLike)[words.filter(isLike).indexOf(word)];
  return found ? {line: found.line, column: column && found.column} : {line: before.start, column: 0};
}
