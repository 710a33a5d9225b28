// Writes our own messages.
import {reword, type Wording} from '../model/shape.js';

let wordingInUse: Wording | undefined;

/** Sets how messages name our commands from now on. Without a wording, they name Grunt's tasks. */
export function useWording(wording: Wording | undefined): void {
  wordingInUse = wording;
}

/** Few people have a global Grunt, so its commands go through npx. */
export const worded = (text: string): string =>
  reword(text.replace(/(?<!npx |\/)\bgrunt githooks/g, 'npx $&'), wordingInUse);

export function say(first: string, ...more: string[]): void {
  process.stderr.write(`githooks: ${worded([first, ...more].join('\n  '))}\n`);
}

export const isDebugging = (): boolean => process.env.GITHOOKS_DEBUG === '1';

export function debug(first: string, ...more: string[]): void {
  if (isDebugging()) say(`debug: ${first}`, ...more);
}
