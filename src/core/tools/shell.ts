// Splits sh into statements and commands. It gives up on whatever has a grammar of its own, such as `if`.

export interface Command {
  text: string;
  /** Without their quotes. */
  words: string[];
  /** The same words as they are written. */
  written: string[];
  /** One program with its words, which may be globs: no variable, redirection, pipe or grouping. */
  isSimple: boolean;
  /** Only literal words: no expansion, redirection, pipe or grouping. */
  isLiteral: boolean;
  /** What joins it to the command before. */
  after?: '&&' | '||';
}

/** Commands joined by && and ||. */
export type Statement = Command[];

const QUOTED = /\\[^]|'[^']*'|"(?:\\[^]|\$\([^()]*\)|[^"\\])*"|`[^`]*`/.source;
const TOKEN = new RegExp(`${QUOTED}|\\$\\{[^}]*\\}|(?<=[^\\s;])#+|#.*|&&|\\|\\||<<|[<>]&|&>|[^]`, 'g');
const WORD = new RegExp(`(?:${QUOTED}|\\S)+`, 'g');
const COMPOUND = /^(if|for|while|until|case|select|function)\b(?![-:.])|^[\w-]+\s*\(\s*\)/;
/** A here-document, a background job, or a quote that is never closed. */
const UNSUPPORTED = new Set(['<<', '&', '"', "'", '`']);
const DEPTH: Record<string, number> = {'(': 1, '{': 1, ')': -1, '}': -1};

function unquote(word: string): string {
  return word.replace(new RegExp(QUOTED, 'g'), (part) => {
    if (part.startsWith('\\')) return part.slice(1);
    return part.startsWith('"') ? part.slice(1, -1).replace(/\\([\\"$`])/g, '$1') : part.slice(1, -1);
  });
}

export function commandOf(text: string, after?: Command['after']): Command {
  const written = text.match(WORD) ?? [];
  const unprotected = text.replace(new RegExp(QUOTED, 'g'), (part) => (/^`|^".*(`|\$[^"/])/s.test(part) ? '$' : '_'));
  const isSimple = !/[$|&<>();\n]|^\{/.test(unprotected);
  return {
    text,
    words: written.map(unquote),
    written,
    isSimple,
    isLiteral: isSimple && !/[{}*?~]/.test(unprotected),
    after,
  };
}

/** The text between the separators that are outside all quotes and brackets, and those separators in turn. */
function cutAtSeparators(script: string): string[] | undefined {
  const parts = [''];
  let depth = 0;
  for (const token of script.match(TOKEN) ?? []) {
    depth += DEPTH[token] ?? 0;
    if (UNSUPPORTED.has(token) || depth < 0) return undefined;
    const isComment = token.startsWith('#') && /(^|\s)$/.test(parts.at(-1)!);
    if (token === '\\\n' || isComment) continue;
    const continuesPipe = token === '\n' && /\|\s*$/.test(parts.at(-1)!);
    if (depth === 0 && /^(&&|\|\||[;\n])$/.test(token) && !continuesPipe) parts.push(token, '');
    else parts[parts.length - 1] += token;
  }
  return depth === 0 ? parts : undefined;
}

export function parseShell(script: string): Statement[] | undefined {
  const parts = cutAtSeparators(script);
  if (!parts) return undefined;
  const statements: Statement[] = [];
  let after: Command['after'];
  for (const part of parts) {
    const text = part.trim();
    if (text === '&&' || text === '||') after = text;
    else if (COMPOUND.test(text) || (after && statements.length === 0)) return undefined;
    else if (text !== '' && text !== ';') {
      if (!after) statements.push([]);
      statements.at(-1)!.push(commandOf(text, after));
      after = undefined;
    }
  }
  return after ? undefined : statements;
}

export function textOf(statement: Statement): string {
  return statement.map(({text, after}, position) => (position > 0 ? `${after} ${text}` : text)).join(' ');
}

export const hasAlternative = (statement: Statement): boolean => statement.some(({after}) => after === '||');

export const withoutComments = (script: string): string => script.replace(/^\s*#.*$/gm, '');

/** The quote that is open at a position, if any. */
export function quoteAt(line: string, position: number): string | undefined {
  const around = [...line.matchAll(TOKEN)].find((token) => token.index + token[0].length > position);
  return around && around.index < position ? /^['"]/.exec(around[0])?.[0] : undefined;
}

/** The `NAME=value` words in front of a command, and the rest. */
export function splitEnvironment(words: string[]): {env: Record<string, string>; rest: string[]} {
  const all = words[0] === 'cross-env' || words[0] === 'env' ? words.slice(1) : words;
  const end = [...all, ''].findIndex((word) => !/^\w+=/.test(word));
  const pairs = all.slice(0, end).map((word) => [word.slice(0, word.indexOf('=')), word.slice(word.indexOf('=') + 1)]);
  return {env: Object.fromEntries(pairs) as Record<string, string>, rest: all.slice(end)};
}
