// Makes packages load faster in the Grunt process, which is most of a hook's time.
// It keeps compiled code and where each `require` led. It never keeps a task's result.
import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import v8 from 'node:v8';
import vm from 'node:vm';
import {signatureOf, writeAtomically} from '../../system/files.js';

interface Cached {
  source: string;
  /** The file as it was when it held `source`. */
  signature?: string;
  code?: Buffer;
  requires: Map<string, string>;
}

interface Loader {
  enableCompileCache?(folder: string): void;
  _resolveFilename(request: string, parent: Module | undefined, ...rest: unknown[]): string;
  _extensions: {'.js'(module: Module, filename: string): unknown};
  prototype: {_compile(this: Module, source: string, filename: string, format?: string): unknown};
}

/** Package managers write one of these on every install. */
const INSTALL_MARKS = ['.', '.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];
const MOST_FILES = 3000;

const loader = Module as unknown as Loader;
const isInPackage = (file: string): boolean => file.includes(`${path.sep}node_modules${path.sep}`);

function readLoadCache(file: string, stamp: string): Map<string, Cached> {
  try {
    const [savedStamp, cache] = v8.deserialize(fs.readFileSync(file)) as [string, Map<string, Cached>];
    return savedStamp === stamp && cache.size < MOST_FILES ? cache : new Map();
  } catch {
    return new Map();
  }
}

/** For Node 20, which has no compile cache of its own. */
function emulateCompileCache(file: string, stamp: string): void {
  const cache = readLoadCache(file, stamp);
  const loaded = new Map<string, Cached>();
  const compiled = new Map<Cached, vm.Script>();
  const {_resolveFilename} = loader;
  const readAndCompile = loader._extensions['.js'];
  const {_compile} = loader.prototype;

  loader._resolveFilename = function (request, parent, ...rest) {
    const requires = rest[1] ? undefined : loaded.get(parent?.filename ?? '')?.requires;
    const known = requires?.get(request);
    if (known !== undefined && fs.existsSync(known)) return known;
    const found = _resolveFilename.call(this, request, parent, ...rest);
    if (isInPackage(found)) requires?.set(request, found);
    return found;
  };

  loader._extensions['.js'] = function (module, filename) {
    // A transpiler gives the module a _compile of its own.
    if (!isInPackage(filename) || Object.hasOwn(module, '_compile')) return readAndCompile.call(this, module, filename);
    const signature = signatureOf(filename);
    const known = cache.get(filename);
    if (known?.signature === signature) return loader.prototype._compile.call(module, known.source, filename);
    readAndCompile.call(this, module, filename);
    if (loaded.has(filename)) loaded.get(filename)!.signature = signature;
  };

  loader.prototype._compile = function (source, filename, format) {
    // A script made here could not use import().
    if (!isInPackage(filename) || format === 'module' || source.includes('import('))
      return _compile.call(this, source, filename, format);
    const entry: Cached = cache.get(filename)?.source === source ? cache.get(filename)! : {source, requires: new Map()};
    let script: vm.Script;
    try {
      const wrapped = `(function (exports, require, module, __filename, __dirname) {${source.replace(/^#!/, '//')}\n})`;
      script = new vm.Script(wrapped, {filename, cachedData: entry.code});
    } catch {
      return _compile.call(this, source, filename, format);
    }
    if (!entry.code || script.cachedDataRejected) compiled.set(entry, script);
    cache.set(filename, entry);
    loaded.set(filename, entry);
    // Node's own `require` and the other four, for this module.
    const moduleArguments = _compile.call(this, 'return arguments', filename, format) as unknown[];
    return (script.runInThisContext() as (...args: unknown[]) => unknown).apply(this.exports, moduleArguments);
  };

  // By now the functions that ran are compiled too.
  process.on('exit', () => {
    try {
      for (const [entry, script] of compiled) entry.code = script.createCachedData();
      if (compiled.size > 0) writeAtomically(file, v8.serialize([stamp, cache]));
    } catch {
      // Without the cache, the next run is only slower.
    }
  });
}

export function enableLoadCache(folder: string, gruntFolder: string): void {
  if (process.env.NODE_DISABLE_COMPILE_CACHE || process.env.NODE_V8_COVERAGE) return;
  if (loader.enableCompileCache) return void loader.enableCompileCache(folder);
  const marks = INSTALL_MARKS.map((name) => signatureOf(path.join(gruntFolder, '..', name)));
  emulateCompileCache(path.join(folder, 'modules'), [process.version, process.arch, gruntFolder, ...marks].join(' '));
}
