// Loads CommonJS modules on demand, both from the bundle and from our ES module source.
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import {useBundleReader} from '../model/problem.js';
import {RUNTIME_PROGRAM} from '../model/shape.js';

/** The folder of the running bundle: hooks/lib, lib/ of our package, or a copy of either in the Git directory. */
export const LIB_FOLDER = import.meta.dirname;

export const loadModule = createRequire(import.meta.filename);

useBundleReader((file) => (fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : ''));

/** True if Node was started with this file, and did not merely load it. */
export function isProgram(file: string): boolean {
  return loadModule.main?.filename === file;
}

/** The project whose hooks/lib is running. Undefined for our package, which may be installed anywhere. */
export function vendoringProject(): string | undefined {
  const isPackage = fs.existsSync(path.join(LIB_FOLDER, '..', RUNTIME_PROGRAM));
  return isPackage ? undefined : path.resolve(LIB_FOLDER, '..', '..');
}
