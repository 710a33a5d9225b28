// Bundles runtime/ and its libraries into a few scripts. The readable form keeps the comments, the blank lines
// and the name of each source file. The packed form is the same code, minified.
import {createRequire} from 'node:module';
import path from 'node:path';
import {transformSync} from 'esbuild';
import prettier from 'prettier';
import {rollup, type GetModuleInfo, type OutputOptions, type Plugin, type RollupBuild} from 'rollup';
import type TypeScript from 'typescript';
import {cached} from './build-cache.js';
import {libraries, libraryHeadingOf, readSource} from './libraries.js';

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
const headerOf = (file: string): string => /^(\/\/.*\n)*/.exec(readSource(file))![0];

function headingOf(file: string): string {
  const library = libraryHeadingOf(file);
  if (library !== undefined) return `// ==== ${library} ====`;
  return `// ==== ${path.relative('.', file).replaceAll(path.sep, '/')} ====\n${headerOf(file)}`;
}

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
    const source = readSource(file).slice(headerOf(file).length);
    return cached(path.relative('.', file), source, async () => transpile(source));
  },
  resolveImportMeta: (property) => `__${property}`,
  /** Puts each module's path and opening comment above its code. */
  renderChunk(code, {modules}) {
    let position = 0;
    for (const [file, {code: part}] of Object.entries(modules)) {
      const start = part ? code.indexOf(part, position) : -1;
      if (start === -1) continue;
      const heading = `\n${headingOf(file)}\n`;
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

/** Both forms are generated from one of these. */
const builds = new Map<string, RollupBuild>();

async function bundle(names: string[], options: OutputOptions = {}): Promise<[string, string][]> {
  const build =
    builds.get(names.join()) ??
    (await rollup({
      input: names.map(entry),
      external: /^node:/,
      plugins: [libraries, typescript],
      preserveEntrySignatures: 'allow-extension',
      // Otherwise Rollup simplifies the code within functions, and it no longer reads like its source.
      treeshake: names.length === 1 && {moduleSideEffects: false},
      onwarn: ({message}) => {
        throw new Error(message);
      },
    }));
  builds.set(names.join(), build);
  const {output} = await build.generate({
    format: 'cjs',
    entryFileNames: '[name].cjs',
    generatedCode: {preset: 'es2015', symbols: false},
    hoistTransitiveImports: false,
    ...options,
  });
  return output
    .filter((file) => file.type === 'chunk')
    .map(({fileName, facadeModuleId, code}) => [fileName, headerOf(facadeModuleId!) + code]);
}

/** Each script's name and code. */
export async function bundleScripts(isPacked: boolean): Promise<[string, string][]> {
  let ofHooks: Set<string> | undefined;
  // The installer takes what it shares with hooks from their file, and never the other way round.
  const manualChunks: OutputOptions['manualChunks'] = (file, {getModuleInfo}) =>
    (ofHooks ??= reachable(entry('runtime'), getModuleInfo)).has(file) ? 'runtime' : undefined;
  const scripts = [
    ...(await bundle(['runtime', 'installer', 'postinstall'], {manualChunks, minifyInternalExports: isPacked})),
    // Every run of Grunt loads this one, so it is small and stands alone.
    ...(await bundle(['githooks'])),
  ];
  return Promise.all(
    scripts.map(async ([name, code]) => [name, await finishScript(name, code, isPacked)] as [string, string]),
  );
}

async function finishScript(name: string, code: string, isPacked: boolean): Promise<string> {
  if (isPacked) {
    // The headings stay, to tell in which source file an error happened. Node prints its whole line, so lines are short.
    const marked = code.replace(/^\/\/ ==== (?:runtime\/)?(.*) ====$/gm, '//! $1');
    const options = {minify: true, format: 'cjs', target: 'node20', lineLimit: 500} as const;
    return transformSync(marked, {...options, legalComments: 'inline'}).code;
  }
  const style = {...(await prettier.resolveConfig(entry('runtime'))), parser: 'babel'};
  return IS_QUICK ? code.replace(/^ +$/gm, '') : cached(name, code, () => prettier.format(code, style));
}
