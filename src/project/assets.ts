// The files that this package ships for projects.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {RUNTIME_PACKAGE} from '../../runtime/model/shape.js';
import {readText} from '../../runtime/system/files.js';
import {ESLINT_CONFIG} from '../core/templates/runtime-files.js';
import type {Assets} from '../core/setup/snapshot.js';

const PACKAGE = fileURLToPath(new URL('../../..', import.meta.url));

// A comment cannot switch off a parser that is set to ES5, or to typed files only.
const ESLINT_IGNORE = `/* eslint-disable */
// Written by generator-githooks. ESLint 10 looks here, and leaves these files alone.
module.exports = [{ignores: ['*.cjs']}];
`;

function readFolder(folder: string, destination: string): [string, string][] {
  const names = fs
    .readdirSync(path.join(PACKAGE, folder), {recursive: true, encoding: 'utf8'})
    .filter((name) => name.includes('.'))
    .sort();
  return names.map((name) => [
    path.posix.join(destination, ...name.split(path.sep)),
    readText(path.join(PACKAGE, folder, name)),
  ]);
}

export function readAssets(): Assets {
  return {
    runtime: new Map([...readFolder('dist/lib', 'hooks/lib'), [ESLINT_CONFIG, ESLINT_IGNORE]]),
    templates: new Map(readFolder('templates', 'hooks')),
    tarball: () => fs.readFileSync(path.join(PACKAGE, 'dist', `${RUNTIME_PACKAGE}.tgz`)),
  };
}
