// Builds dist/: the generator file by file, both forms of a project's hooks/lib, and the runtime's package.
import fs from 'node:fs';
import path from 'node:path';
import {buildSync} from 'esbuild';
import {libFolder} from './lib-folder.js';
import {buildRuntimePackage} from './runtime-package.js';

const sources = ['generators', 'src', 'runtime']
  .flatMap((folder) => fs.readdirSync(folder, {recursive: true, encoding: 'utf8'}).map((name) => `${folder}/${name}`))
  .filter((file) => !/\.d\.c?ts$/.test(file));
const endingIn = (extension: string): string[] => sources.filter((file) => file.endsWith(extension));

fs.rmSync('dist', {recursive: true, force: true});
const output = {outbase: '.', outdir: 'dist', platform: 'node', target: 'node20', charset: 'utf8'} as const;
buildSync({...output, entryPoints: endingIn('.ts')});
buildSync({...output, entryPoints: endingIn('.cts'), format: 'cjs', outExtension: {'.js': '.cjs'}});
fs.chmodSync('dist/src/cli.js', 0o755);

const packed = await libFolder('packed');
const vendored = await libFolder('vendored');
for (const [folder, files] of Object.entries({'dist/lib': packed, 'dist/lib-vendored': vendored})) {
  fs.mkdirSync(folder);
  for (const [name, text] of files) fs.writeFileSync(path.join(folder, name), text);
}
buildRuntimePackage(vendored);
