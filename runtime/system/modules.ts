// Loads CommonJS modules on demand, both from the bundle and from our ES module source.
import {createRequire} from 'node:module';

/** The folder of the running bundle: hooks/lib, or its copy in the Git directory. */
export const LIB_FOLDER = import.meta.dirname;

export const loadModule = createRequire(import.meta.filename);

/** True if Node was started with this file, and did not merely load it. */
export function isProgram(file: string): boolean {
  return loadModule.main?.filename === file;
}
