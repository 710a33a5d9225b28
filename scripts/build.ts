// Builds dist/: the generator as it is written, in dist/lib what becomes a project's hooks/lib, and the runtime's package.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import {libraryFiles} from './bundle.js';
import {buildRuntimePackage} from './runtime-package.js';

fs.rmSync('dist', {recursive: true, force: true});
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--project', 'tsconfig.build.json'], {stdio: 'inherit'});
fs.chmodSync('dist/src/cli.js', 0o755);

fs.mkdirSync('dist/lib');
const library = await libraryFiles();
for (const [name, text] of library) fs.writeFileSync(path.join('dist/lib', name), text);
buildRuntimePackage(library);
