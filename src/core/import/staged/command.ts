// One command of lint-staged or nano-staged as a line of sh. Those tools start it without a shell.
import {quoteForPeople} from '../../../../runtime/model/quote.js';
import {withScripts, type Scripts} from '../../tools/calls.js';
import {ALL_FILES, EACH_FILE, FLAGGED_FILES} from '../static-value.js';

export interface CommandStyle {
  /** The tool adds the files after the last word. It does not for what a function returns. */
  appends: boolean;
  /** It was started with --shell. */
  inShell: boolean;
  /** It was started with --relative. */
  relative: boolean;
  scripts: Scripts;
}

/** Quotes group words, but those that start inside a word stay a part of it. */
const WORD = /[^\s'"](?:[^\s'"]*(?:'[^']*'|"[^"]*"))+[^\s'"]*|[^\s'"]+|'[^']*'|"[^"]*"/g;
/** The command moves to another folder, where only absolute paths still name the files. */
const MOVES = /\bcd |\s(--(prefix|cwd|dir|filter|workspace)[= ]|-[CFw] )|\b(yarn workspace|lerna|turbo|nx) /;
const FLAGGED = new RegExp(`(?<= )(\\S+) ${FLAGGED_FILES}\\1(?= |$)`);

export const argumentsOf = (command: string): string[] =>
  (command.match(WORD) ?? []).map((word) => (/^['"]/.test(word) ? word.slice(1, -1) : word));

function quoteAround(word: string): string {
  return word
    .split(new RegExp(`(${ALL_FILES}|${EACH_FILE})`))
    .map((part, position) => (position % 2 === 1 || (part === '' && word !== '') ? part : quoteForPeople(part)))
    .join('');
}

function movesAway(command: string, {relative, scripts}: CommandStyle): boolean {
  const lines = withScripts(command, scripts).split('\n');
  // "-w" is --write to Prettier, so flags count only in front of a package manager's command.
  return !relative && lines.some((line) => MOVES.test(line) && /\b(cd|npm|pnpm|yarn|bun|lerna|turbo|nx) /.test(line));
}

/** Puts our placeholder where the files go, by way of a loop if each one needs something done to it. */
function withFiles(line: string, isAbsolute: boolean, flag?: string): string | undefined {
  const file = isAbsolute ? '"$PWD/$file"' : '"$file"';
  if (line.includes(EACH_FILE)) {
    const each = line.replaceAll(EACH_FILE, () => file);
    return line.includes(ALL_FILES) ? undefined : `for file in {files}; do ${each} || exit; done`;
  }
  if (!line.includes(ALL_FILES) || !(isAbsolute || flag)) return line.replaceAll(ALL_FILES, '{files}');
  const words = flag ? `${flag} ${file}` : file;
  return `set --; for file in {files}; do set -- "$@" ${words}; done; ${line.replaceAll(ALL_FILES, () => '"$@"')}`;
}

/** Undefined where the files are put inside a longer argument, as in `sh -c "eslint a.js b.js"`. */
export function lineOf(given: string, style: CommandStyle): string | undefined {
  const flag = given.includes(ALL_FILES) ? undefined : FLAGGED.exec(given)?.[1];
  const command = flag ? given.replace(FLAGGED, ALL_FILES) : given;
  const words = argumentsOf(command);
  const isEnclosed = !style.inShell && words.some((word) => word.includes(ALL_FILES) && word !== ALL_FILES);
  if (isEnclosed || command.includes(FLAGGED_FILES)) return undefined;
  const written = style.inShell
    ? command.replace(new RegExp(`(['"])(${ALL_FILES}|${EACH_FILE})\\1`, 'g'), '$2')
    : words.map(quoteAround).join(' ');
  return withFiles(style.appends ? `${written} ${ALL_FILES}` : written, movesAway(command, style), flag);
}

/** What the author of a command is unlikely to have meant. It is copied all the same. */
export function slipsInCommand(command: string, {inShell}: CommandStyle): string[] {
  const operator = inShell ? undefined : argumentsOf(command).find((word) => /^(&&|\|\|?|;|>>?)$/.test(word));
  return operator ? [`It ran without a shell, so "${operator}" was a plain argument. It still is.`] : [];
}
