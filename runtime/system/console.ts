// Writes our own messages.

let isMutedNow = false;

export const isMuted = (): boolean => isMutedNow;

/** Drops our messages and the tasks' output. */
export function whileMuted<Result>(work: () => Promise<Result>): Promise<Result> {
  isMutedNow = true;
  return work().finally(() => (isMutedNow = false));
}

export function say(first: string, ...more: string[]): void {
  if (!isMutedNow) process.stderr.write(`githooks: ${[first, ...more].join('\n  ')}\n`);
}

export const isDebugging = (): boolean => process.env.GITHOOKS_DEBUG === '1';

export function debug(first: string, ...more: string[]): void {
  if (isDebugging()) say(`debug: ${first}`, ...more);
}
