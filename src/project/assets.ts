// The files that this package ships for projects.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {readText} from '../../runtime/system/files.js';
import {RUNTIME_FOLDER} from '../core/setup/shape.js';
import type {Assets} from '../core/setup/snapshot.js';

const PACKAGE = fileURLToPath(new URL('../../..', import.meta.url));

function readFolder(folder: string, destination: string): [string, string][] {
  const names = fs
    .readdirSync(path.join(PACKAGE, folder), {recursive: true, encoding: 'utf8'})
    .filter((name) => fs.statSync(path.join(PACKAGE, folder, name)).isFile())
    .sort();
  return names.map((name) => [
    path.posix.join(destination, ...name.split(path.sep)),
    readText(path.join(PACKAGE, folder, name)),
  ]);
}

export function readAssets(): Assets {
  return {
    runtime: new Map(readFolder('dist/lib', RUNTIME_FOLDER)),
    vendoredRuntime: new Map(readFolder('dist/lib-vendored', RUNTIME_FOLDER)),
    templates: new Map(readFolder('templates', 'hooks')),
  };
}
