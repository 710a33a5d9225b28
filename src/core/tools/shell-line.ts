// Reads the simple lines of sh that package scripts are made of. It runs and expands nothing.

const TOKEN = /(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^\s'"\\&|;()`])+|&&|\|\||\S/gs;
const OPERATOR = /^(&&|\|\||[&|;()`'"\\])$/;
/** These change the shell itself, so the commands after them cannot run alone. */
const CHANGES_SHELL = /^(cd|pushd|export|set|unset|source|\.|exit|exec|if|for|while|case)(\s|$)|^\w+=\S*$/;

const tokensIn = (line: string): string[] => line.match(TOKEN) ?? [];

function splitAt(line: string, isBreak: (token: string) => boolean): string[] {
  const commands: string[][] = [[]];
  for (const token of tokensIn(line)) {
    if (isBreak(token)) commands.push([]);
    else commands.at(-1)!.push(token);
  }
  return commands.map((tokens) => tokens.join(' ')).filter(Boolean);
}

/** Every command of a line, whatever joins them. */
export const allCommandsIn = (line: string): string[] => splitAt(line, (token) => OPERATOR.test(token));

/** The commands of `a && b`, each of which can run alone. Undefined for a line with any other logic. */
export function commandsIn(line: string): string[] | undefined {
  if (tokensIn(line).some((token) => token !== '&&' && OPERATOR.test(token))) return undefined;
  const commands = allCommandsIn(line);
  return commands.some((command) => CHANGES_SHELL.test(command)) ? undefined : commands;
}

/** A command's words, without their quotes. */
export function wordsIn(command: string): string[] {
  return tokensIn(command).map((token) => token.replace(/'([^']*)'|"((?:[^"\\]|\\.)*)"|\\(.)/gs, '$1$2$3'));
}
