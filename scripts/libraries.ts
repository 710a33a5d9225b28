// Turns each npm package that the runtime imports into one module for Rollup, headed by its licence.
import fs from 'node:fs';
import path from 'node:path';
import {buildSync} from 'esbuild';
import type {Plugin} from 'rollup';

const PACKAGE = 'library:';
const REQUEST = 'imports:';
const ALIASES = {
  // Its main file would make `require` compile every .hbs file in the user's Gruntfile.
  handlebars: 'handlebars/lib/handlebars.js',
  // Handlebars works without it.
  'source-map': 'data:text/javascript,',
};

export const readSource = (file: string): string => fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n');

const packageOf = (request: string): string => /^(@[^/]+\/)?[^/]+/.exec(request)![0];
const identifier = (text: string): string => text.replace(/\.js$/, '').replace(/\W+/g, '_');

/** What the runtime takes from a package. Only this is bundled, since Rollup cannot shake what esbuild has wrapped. */
function importsFrom(library: string): {request: string; name: string; key: string}[] {
  const files = fs.readdirSync('runtime', {recursive: true, encoding: 'utf8'}).filter((name) => name.endsWith('.ts'));
  const pairs = files
    .flatMap((file) => [...readSource(`runtime/${file}`).matchAll(/^import (?!type )([^;]*) from '(.*)';/gm)])
    .filter(([, , request]) => packageOf(request!) === library)
    .flatMap(([, clause, request]) =>
      clause!
        .replace(/^\w+/, 'default')
        .split(/[{},]/)
        .map((name) => `${request} ${name.trim().split(' ')[0]}`),
    );
  return [...new Set(pairs)]
    .sort()
    .map((pair) => pair.split(' ') as [string, string])
    .filter(([, name]) => name !== '' && name !== 'type')
    .map(([request, name], position) => ({request, name, key: `${name}${position}`}));
}

function licenceOf(folder: string): string {
  const {name, version} = JSON.parse(readSource(`${folder}/package.json`));
  const file = fs.readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  return `/*! ${name} ${version}\n\n${readSource(`${folder}/${file}`).trim()}\n*/\n`;
}

/** Exports a function that starts the package. */
function packageModule(library: string): string {
  const lines = importsFrom(library).map(({request, name, key}) => `export {${name} as ${key}} from '${request}';`);
  const {outputFiles, metafile} = buildSync({
    stdin: {contents: lines.join('\n'), resolveDir: path.resolve()},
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
  const id = identifier(library);
  const start = `export function start_${id}() {\n${code}return exported;\n}\n`;
  return `${licences}// prettier-ignore\n${start}export const started_${id} = {};\n`;
}

/** Rollup reads an import where it is used, so these getters start a package only when it is first needed. */
function requestModule(request: string): string {
  const library = packageOf(request);
  const [start, started] = ['start', 'started'].map((word) => `${word}_${identifier(library)}`);
  const getters = importsFrom(library)
    .filter((one) => one.request === request)
    .map(({name, key}) => `  get ${name}() { return (${started}.exports ??= ${start}()).${key}; },\n`);
  const variable = `library_${identifier(request)}`;
  return `import {${start}, ${started}} from '${PACKAGE}${library}';
const ${variable} = {\n${getters.join('')}};
export {${variable} as everything};\n`;
}

/** The heading of one of these modules in the bundle. */
export const libraryHeadingOf = (id: string): string | undefined =>
  id.startsWith('\0') ? id.slice(1).replace(':', ' ') : undefined;

export const libraries: Plugin = {
  name: 'libraries',
  resolveId(request, importer) {
    if (!importer || request.startsWith('.')) return null;
    return request.startsWith(PACKAGE) ? `\0${request}` : `\0${REQUEST}${request}`;
  },
  load(id) {
    if (id.startsWith(`\0${PACKAGE}`)) return packageModule(id.slice(1 + PACKAGE.length));
    if (!id.startsWith(`\0${REQUEST}`)) return null;
    return {code: requestModule(id.slice(1 + REQUEST.length)), syntheticNamedExports: 'everything'};
  },
};
