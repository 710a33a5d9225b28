// The line of a `run` task: where its {files} stand, and what to call it.
import path from 'node:path';
import {quoteSh} from '../quote.js';

export const FILES_PLACEHOLDER = '{files}';

export interface Placeholder {
  start: number;
  end: number;
  /** In quotes, backticks or a here-document, a file's name could not be kept from becoming code. */
  isEnclosed: boolean;
}

const SHELL_TOKEN = /\\[^]|\$\{[^}]*\}|"\{files\}"|'\{files\}'|\{files\}|\$\(|<<|(?<![^\s;&|(])#|[^]/y;
const CLOSERS: Record<string, string | undefined> = {"'": "'", '"': '"', '`': '`', '$(': ')', '(': ')', '#': '\n'};

/** Programs that only start another, with their own flags. */
const RUNNER =
  /^(?:(?:npx|bunx|pnpx|exec|env|cross-env|command|time)|(?:npm|pnpm|yarn|bun)(?: +(?:exec|dlx|x|run|run-script))?)(?: +-\S*)* +(?=[^-\s])/;
const PREAMBLE = /^(?:\w+=(?:"[^"]*"|'[^']*'|\S*)|cd +\S+ *(?:&&|;)|[!({])\s+/;

/** Which constructs may start within the one that `closer` ends. */
function opensWithin(closer: string | undefined, token: string): boolean {
  if (closer === undefined || closer === ')') return CLOSERS[token] !== undefined;
  return closer === '"' && (token === '$(' || token === '`');
}

export function placeholdersIn(line: string): Placeholder[] {
  const found: Placeholder[] = [];
  const closers: string[] = [];
  let hasHereDocument = false;
  for (let start = 0; start < line.length;) {
    const closer = closers.at(-1);
    const isCode = closer === undefined || closer === ')';
    SHELL_TOKEN.lastIndex = start;
    let token = SHELL_TOKEN.exec(line)![0];
    const isLiteral = closer === "'" || closer === '\n';
    if ((isLiteral && token !== FILES_PLACEHOLDER) || (!isCode && /^["']/.test(token))) token = token[0]!;

    if (/^["']?\{files\}/.test(token)) {
      const isEnclosed = !isCode || hasHereDocument || closers.includes('`');
      if (closer !== '\n') found.push({start, end: start + token.length, isEnclosed});
    } else if (token === closer) closers.pop();
    else if (opensWithin(closer, token)) closers.push(CLOSERS[token]!);
    hasHereDocument ||= isCode && token === '<<';
    start += token.length;
  }
  return found;
}

const COMMAND_TOKEN =
  /\d?[<>]+&?[ \t]*[^\s;&|()]+|&&|\|\||[;&|()`\n]|#.*|(?:'[^']*'|"(?:\\.|[^"\\])*"|\$\([^()]*\)|\\.|[^\s;&|()`<>])+/g;

/**
 * The words of each simple command, with their quotes, and without redirections and comments.
 * In a sequence they are joined only by && and ;, with no pipe, subshell or unquoted substitution.
 */
export function splitCommands(line: string): {commands: string[][]; isSequence: boolean} {
  const commands: string[][] = [[]];
  let isSequence = true;
  for (const [token] of line.replaceAll('\\\n', ' ').matchAll(COMMAND_TOKEN)) {
    if (/^[;&|()`\n]/.test(token)) commands.push([]);
    else if (!/^(#|\d?[<>])/.test(token)) commands.at(-1)!.push(token);
    isSequence &&= !/^(&$|[|()`]|[^'"#]*\$\()/.test(token);
  }
  return {commands, isSequence};
}

/** A name that no program takes for a flag, an exclusion or a file of arguments. */
export function asArgument(name: string): string {
  return /^[-!@]/.test(name) ? `./${name}` : name;
}

/** The line once for each batch of files that fits in `limit` bytes. */
export function linesWithFiles(line: string, names: string[], limit: number): string[] {
  const placeholders = placeholdersIn(line);
  if (placeholders.length === 0) return [line];

  const room = (limit - Buffer.byteLength(line)) / placeholders.length;
  const batches: string[][] = [];
  let used = Infinity;
  for (const word of names.map((name) => quoteSh(asArgument(name)))) {
    const size = Buffer.byteLength(word) + 1;
    if (used + size > room) {
      batches.push([]);
      used = 0;
    }
    batches.at(-1)!.push(word);
    used += size;
  }
  return batches.map((words) =>
    placeholders.reduceRight((text, {start, end}) => text.slice(0, start) + words.join(' ') + text.slice(end), line),
  );
}

/** "eslint" for "CI=1 npx --no eslint {files}". */
export function defaultNameOf(line: string): string {
  const trimmed = line.trim();
  const rest = trimmed.replace(PREAMBLE, '').replace(RUNNER, '');
  if (rest !== trimmed) return defaultNameOf(rest);
  const [, quoted, plain] = /^(?:["']([^"']+)|([^\s;&|<>()]+))/.exec(trimmed) ?? [];
  return (
    path.posix
      .basename(quoted ?? plain ?? '')
      .replace(/(?<=.)@.*/, '')
      .replace(/[\s,]+/g, '-') || 'command'
  );
}

export function mentionsArguments(line: string): boolean {
  return /\$\{?[1-9@*#]/.test(line);
}
