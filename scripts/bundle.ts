// Bundles runtime/ into the few files that projects commit. People review them, so they keep
// their comments, their blank lines and the name of each source file.
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import prettier from 'prettier';
import {rollup, type GetModuleInfo, type OutputOptions, type Plugin} from 'rollup';
import type TypeScript from 'typescript';
import {VERSION} from '../runtime/model/formats.js';
import {cached} from './build-cache.js';

const NOTICE = `Written by generator-githooks ${VERSION}, which replaces this file on every run.`;
const SOURCE = "Its source is the folder runtime/ of that package's repository.";
// The inline rule always fires, so ESLint never reports the directive as unused.
const LINT_OFF = '/* eslint-disable */ /* eslint strict: [2, "never"] */\n// jshint ignore: start\n// @ts-nocheck';
// TypeScript drops blank lines, but keeps comments.
const BLANK_LINE = '//(blank line)';
// Leaves out Prettier, which changes only the layout.
const IS_QUICK = process.argv.includes('--quick');

const ENTRY_FOLDERS: Record<string, string> = {
  runtime: 'template-api',
  installer: 'cli',
  postinstall: 'cli',
  githooks: 'grunt',
};

const entry = (name: string): string => path.resolve(`runtime/adapters/${ENTRY_FOLDERS[name]}/${name}.ts`);
const headerOf = (file: string): string => /^(\/\/.*\n)*/.exec(fs.readFileSync(file, 'utf8'))![0];

function transpile(source: string): string {
  // Loaded here, since most builds find every file in the cache.
  const ts = createRequire(import.meta.url)('typescript') as typeof TypeScript;
  const {outputText} = ts.transpileModule(source.replace(/\n\n/g, `\n${BLANK_LINE}\n`), {
    compilerOptions: {target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ES2022},
  });
  return outputText.replaceAll(BLANK_LINE, '');
}

const typescript: Plugin = {
  name: 'typescript',
  resolveId: (request, importer) =>
    importer && request.startsWith('.') ? path.resolve(importer, '..', request.replace(/\.js$/, '.ts')) : null,
  load(file) {
    const source = fs.readFileSync(file, 'utf8').slice(headerOf(file).length);
    return cached(path.relative('.', file), source, async () => transpile(source));
  },
  resolveImportMeta: (property) => `__${property}`,
  /** Puts each module's path and opening comment above its code. */
  renderChunk(code, {modules}) {
    let position = 0;
    for (const [file, {code: part}] of Object.entries(modules)) {
      const start = part ? code.indexOf(part, position) : -1;
      if (start === -1) continue;
      const heading = `\n// ==== ${path.relative('.', file).replaceAll(path.sep, '/')} ====\n${headerOf(file)}\n`;
      code = code.slice(0, start) + heading + code.slice(start);
      position = start + heading.length + part!.length;
    }
    return code;
  },
};

function reachable(file: string, infoOf: GetModuleInfo, found = new Set<string>()): Set<string> {
  if (!found.has(file)) for (const next of (found.add(file), infoOf(file)!.importedIds)) reachable(next, infoOf, found);
  return found;
}

async function bundle(names: string[], options: OutputOptions = {}): Promise<[string, string][]> {
  const build = await rollup({
    input: names.map(entry),
    external: /^node:/,
    plugins: [typescript],
    preserveEntrySignatures: 'allow-extension',
    // Otherwise Rollup simplifies the code within functions, and it no longer reads like its source.
    treeshake: names.length === 1 && {moduleSideEffects: false},
    onwarn: ({message}) => {
      throw new Error(message);
    },
  });
  const {output} = await build.generate({
    format: 'cjs',
    entryFileNames: '[name].cjs',
    generatedCode: {preset: 'es2015', symbols: false},
    hoistTransitiveImports: false,
    ...options,
  });
  const style = {...(await prettier.resolveConfig(entry('runtime'))), parser: 'babel'};
  const chunks = output.filter((file) => file.type === 'chunk');
  return Promise.all(
    chunks.map(async ({fileName, facadeModuleId, code}): Promise<[string, string]> => {
      const text = `${LINT_OFF}\n// ${NOTICE}\n// ${SOURCE}\n\n${headerOf(facadeModuleId!)}${code}`;
      return [fileName, IS_QUICK ? text : await cached(fileName, text, () => prettier.format(text, style))];
    }),
  );
}

function shellLibrary(): string {
  const names = fs
    .readdirSync('runtime/shell', {recursive: true, encoding: 'utf8'})
    .filter((name) => name.endsWith('.sh'));
  const parts = names.sort().map((name) => {
    const text = fs.readFileSync(path.join('runtime/shell', name), 'utf8').replace(/^#!.*\n/, '');
    return `# ==== runtime/shell/${name.replaceAll(path.sep, '/')} ====\n${text}`;
  });
  return `#!/bin/sh\n# ${NOTICE}\n# ${SOURCE}\n\n${parts.join('\n')}`;
}

/** Each file's name and text. */
export async function libraryFiles(): Promise<[string, string][]> {
  let ofHooks: Set<string> | undefined;
  // The installer takes what it shares with hooks from their file, and never the other way round.
  const manualChunks: OutputOptions['manualChunks'] = (file, {getModuleInfo}) =>
    (ofHooks ??= reachable(entry('runtime'), getModuleInfo)).has(file) ? 'runtime' : undefined;
  return [
    ...(await bundle(['runtime', 'installer', 'postinstall'], {manualChunks})),
    // Every run of Grunt loads this one, so it is small and stands alone.
    ...(await bundle(['githooks'])),
    ['hook.sh', shellLibrary()],
    ['update.schema.json', fs.readFileSync('runtime/model/config/update.schema.json', 'utf8')],
    ['.gitattributes', `# ${NOTICE}\n* linguist-generated text eol=lf\n`],
  ];
}
