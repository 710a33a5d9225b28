// How we speak to the user: the cause first, then the fix.
import {VERSION} from './formats.js';

/** A fault that the user can mend. It is shown without a stack trace. */
export class Problem extends Error {
  constructor(cause: string, ...fix: string[]) {
    super([cause, ...fix].join('\n  '));
  }
}

let readBundle: ((file: string) => string) | undefined;

/** Lets errors name their source file. Called by the layer that may read files. */
export function useBundleReader(reader: typeof readBundle): void {
  readBundle = reader;
}

/** The bundle's heading above a call of the stack, if the call is in the bundle. */
function sourceOf(call: string): string | undefined {
  const [, file, line] =
    /(?:\(|at (?:async )?)((?:\/|\w:).*lib[\\/](?:runtime|installer|githooks|postinstall)\.cjs):(\d+)/.exec(call) ?? [];
  const above =
    file &&
    readBundle?.(file)
      .split('\n', Number(line) - 1)
      .join('\n');
  const heading = [...(above ?? '').matchAll(/\/\/(?:!| ====) (?:runtime\/)?(\S+\.ts|library \S+)/g)].at(-1)?.[1];
  return heading && `${heading} (${call.split(/[\\/]/).at(-1)!.replace(')', '')})`;
}

/** Where a fault of our own happened. Node's errors about the system have a code. */
function placeOfBug(error: Error): string {
  const isBug = (error instanceof TypeError || error instanceof ReferenceError) && !('code' in error);
  const sources = ((isBug && error.stack?.match(/^ +at .*/gm)) || []).slice(0, 3).map(sourceOf);
  if (!sources[0]) return '';
  return `\n  This is an internal error of generator-githooks ${VERSION}, in ${sources.filter(Boolean).join(',\n  from ')}.`;
}

export function explain(error: unknown): string {
  return error instanceof Error ? error.message + placeOfBug(error) : String(error);
}

/** Lists a few names, so that a message stays short with thousands of files. */
export function listSome(names: string[], most = 3): string {
  const rest = names.length - most;
  return names.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

function editDistance(from: string, to: string): number {
  let row = Array.from({length: to.length + 1}, (_, column) => column);
  for (const [line, letter] of from.split('').entries()) {
    const next = [line + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = row[column]! + (letter === to[column] ? 0 : 1);
      next.push(Math.min(replace, row[column + 1]! + 1, next[column]! + 1));
    }
    row = next;
  }
  return row[to.length]!;
}

export function nearest(name: string, names: string[], limit = Math.max(2, name.length / 3)): string | undefined {
  return names
    .map((candidate) => ({candidate, distance: editDistance(name.toLowerCase(), candidate.toLowerCase())}))
    .filter(({distance}) => distance <= limit)
    .sort((one, other) => one.distance - other.distance)[0]?.candidate;
}

/** The fix for a wrong name: the nearest right one, or else the choices. */
export function suggest(name: string, names: string[]): string {
  const near = nearest(name, names) ?? names.find((known) => name !== '' && name.startsWith(known));
  if (near !== undefined) return `Did you mean "${near}"?`;
  return names.length > 0 ? `Choose from: ${listSome(names, 25)}.` : 'Add it, or correct the name.';
}

/** Whether Node, Git or a task says so. */
export function isDiskFull(error: unknown): boolean {
  return /\b(ENOSPC(?!: System limit)|EDQUOT)\b|no space left on device|disk quota exceeded|out of diskspace/i.test(
    explain(error),
  );
}
