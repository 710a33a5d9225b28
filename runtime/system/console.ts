// Writes our own messages.

export function say(first: string, ...more: string[]): void {
  process.stderr.write(`githooks: ${[first, ...more].join('\n  ')}\n`);
}

export const isDebugging = (): boolean => process.env.GITHOOKS_DEBUG === '1';

export function debug(first: string, ...more: string[]): void {
  if (isDebugging()) say(`debug: ${first}`, ...more);
}
