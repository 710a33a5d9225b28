// Writes our own messages.

export function say(first: string, ...more: string[]): void {
  process.stderr.write(`githooks: ${[first, ...more].join('\n  ')}\n`);
}
