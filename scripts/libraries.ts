// Turns each npm package that the runtime imports into one module for Rollup, headed by its licence.
import fs from 'node:fs';
import path from 'node:path';
import {buildSync} from 'esbuild';
import type {Plugin} from 'rollup';

const PREFIX = '\0library:';
const ALIASES = {
  // Its main file would make `require` compile every .hbs file in the user's Gruntfile.
  handlebars: 'handlebars/lib/handlebars.js',
  // Handlebars works without it.
  'source-map': 'data:text/javascript,',
};

export const readSource = (file: string): string => fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

/** Only these are bundled, since Rollup cannot shake a library that esbuild has wrapped. */
function namesImportedFrom(library: string): string[] {
  const files = fs.readdirSync('runtime', {recursive: true, encoding: 'utf8'}).filter((name) => name.endsWith('.ts'));
  const names = files
    .flatMap((name) => [...readSource(`runtime/${name}`).matchAll(/^import (?!type )([^;]*) from '(.*)';/gm)])
    .filter(([, , request]) => request === library)
    .flatMap(([, clause]) => clause!.replace(/^\w+/, 'default').split(/[{},]/))
    .map((name) => name.trim().split(' ')[0]!);
  return [...new Set(names)].filter((name) => name !== '' && name !== 'type').sort();
}

function licenceOf(folder: string): string {
  const {name, version} = JSON.parse(readSource(`${folder}/package.json`));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  return `/*! ${name} ${version}\n\n${readSource(`${folder}/${file}`).trim()}\n*/\n`;
}

function moduleOf(library: string): string {
  const variable = `library_${library.replace(/\.js$/, '').replace(/\W+/g, '_')}`;
  const names = namesImportedFrom(library);
  const {outputFiles, metafile} = buildSync({
    stdin: {contents: `export {${names.join()}} from '${library}';`, resolveDir: path.resolve()},
    alias: ALIASES,
    bundle: true,
    format: 'iife',
    globalName: 'exported',
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    legalComments: 'none',
    // The output names its sources, and must be the same wherever node_modules really is.
    preserveSymlinks: true,
    metafile: true,
    write: false,
  });
  const folders = Object.keys(metafile.inputs).flatMap((file) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []);
  const licences = [...new Set(folders)].sort().map(licenceOf).join('');
  const code = outputFiles[0]!.text.replace(/^"use strict";\n/, '');
  // Rollup reads an import where it is used, so these getters start the library only when it is first needed.
  const getters = names.map((name) => `  get ${name}() { return (this.started ??= this.start()).${name}; },\n`);
  const start = `  start() {\n${code}return exported;\n  },\n`;
  return `${licences}// prettier-ignore\nconst ${variable} = {\n${getters.join('')}${start}};\nexport {${variable} as everything};\n`;
}

export const libraryNameOf = (id: string): string | undefined =>
  id.startsWith(PREFIX) ? id.slice(PREFIX.length) : undefined;

export const libraries: Plugin = {
  name: 'libraries',
  resolveId: (request, importer) => (importer && !request.startsWith('.') ? PREFIX + request : null),
  load(id) {
    const library = libraryNameOf(id);
    return library === undefined ? null : {code: moduleOf(library), syntheticNamedExports: 'everything'};
  },
};
