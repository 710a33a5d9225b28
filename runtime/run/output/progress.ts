// On a terminal, shows a live line for each running task whose output is held back.
import fs from 'node:fs';
import {writeFully} from './relay.js';

const REDRAW_MS = 100;
const SPINNER = '|/-\\';

const liveTasks = new Set<{label: string; start: number}>();
let linesDrawn = 0;
let redrawTimer: NodeJS.Timeout | undefined;

export function isTerminal(descriptor: 1 | 2): boolean {
  // Asking the stream would set it up, which takes a few milliseconds.
  if (process.env.TERM === 'dumb' || !fs.fstatSync(descriptor).isCharacterDevice()) return false;
  return (descriptor === 1 ? process.stdout : process.stderr).isTTY === true;
}

const erasing = (): string => (linesDrawn > 0 ? `\x1b[${linesDrawn}A\r\x1b[J` : '');

/** Call it before printing anything else. */
export function clearProgress(): void {
  writeFully(2, Buffer.from(erasing()));
  linesDrawn = 0;
}

function redrawProgress(): void {
  const now = Date.now();
  const symbol = SPINNER[Math.floor(now / REDRAW_MS) % SPINNER.length];
  // A line that wraps could not be erased.
  const width = (process.stderr.columns || 80) - 1;
  const lines = [...liveTasks].map(({label, start}) =>
    `${symbol} ${label} ${((now - start) / 1000).toFixed(1)} s`.replace(/\s/g, ' ').slice(0, width),
  );
  writeFully(2, Buffer.from(erasing() + lines.map((line) => `${line}\n`).join('')));
  linesDrawn = lines.length;
}

/** Returns the function that takes the line away. */
export function showProgress(label: string): () => void {
  if (!isTerminal(2)) return () => {};
  const task = {label, start: Date.now()};
  liveTasks.add(task);
  redrawTimer ??= setInterval(redrawProgress, REDRAW_MS).unref();
  return () => {
    liveTasks.delete(task);
    clearProgress();
    if (liveTasks.size > 0) return;
    clearInterval(redrawTimer);
    redrawTimer = undefined;
  };
}
