// A build's outputs count only while their content is what the build left. A cached result holds the digest of that.
import path from 'node:path';
import {digestOf, removePath} from '../system/files.js';
import {removeSecretAfterRun} from './checkout/clean-up.js';
import type {Copy} from './checkout/location.js';
import {describeOutput} from './effects/untracked.js';
import {bringOutputBack, keepOutputs} from './ignored/outputs.js';
import {SECRET_NAME} from './ignored/writer.js';

const CODE = /\.([cm]?[jt]sx?|map)$/;

/** Gives the digest, or undefined if they are too large. An output that holds a secret loses it, and so is built again. */
export function keepBuilt(copy: Copy, names: string[]): string | undefined {
  const outputs = names.map((name) => describeOutput(copy.top, name));
  if (!outputs.every((output) => output !== undefined)) return undefined;
  for (const name of outputs.flatMap(({texts}) => [...texts.keys()]))
    if (SECRET_NAME.test(path.posix.basename(name)) && !CODE.test(name))
      removeSecretAfterRun(copy, path.join(copy.top, name));
  keepOutputs(copy, outputs);
  return digestOf(outputs.map(({digest}) => digest).join());
}

/** Tells whether the kept outputs are those with this digest. They are then in the copy. */
export function restoreBuilt(copy: Copy, names: string[], digest = ''): boolean {
  for (const name of names) bringOutputBack(copy, name);
  if (keepBuilt(copy, names) === digest) return true;
  for (const name of names) removePath(path.join(copy.top, name));
  return false;
}
