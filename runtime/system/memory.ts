// Keeps the runner small during a very large commit.
import {loadModule} from './modules.js';

/** V8 would rather grow its heap than collect garbage. Node's own flag for this would slow every start. */
export function keepHeapSmall(): void {
  const v8 = loadModule('node:v8') as typeof import('node:v8');
  v8.setFlagsFromString('--semi-space-growth-factor=1 --heap-growing-percent=20');
}
