// Keeps the runner small during a very large commit, or a flood of output. V8 would rather grow than collect garbage.
import {loadModule} from './modules.js';

const COLLECT_AFTER_BYTES = 2 * 1024 * 1024;

let uncollectedBytes = 0;
let collect: ((options: {type: 'minor'}) => void) | undefined;

/** On Node's command line, a flag of V8 would slow every start. */
function setFlags(flags: string): void {
  (loadModule('node:v8') as typeof import('node:v8')).setFlagsFromString(flags);
}

export function keepHeapSmall(): void {
  setFlags('--semi-space-growth-factor=1 --heap-growing-percent=20');
}

/** For a buffer that is needed only briefly. Now and then, it frees the earlier ones. */
export function shortLived(bytes: Buffer): Buffer {
  uncollectedBytes += bytes.length;
  if (uncollectedBytes < COLLECT_AFTER_BYTES) return bytes;
  uncollectedBytes = 0;
  if (!collect) setFlags('--expose-gc');
  collect ??= (loadModule('node:vm') as typeof import('node:vm')).runInNewContext('globalThis.gc') as typeof collect;
  collect?.({type: 'minor'});
  return bytes;
}
