// Makes packages load faster in the Grunt process, which is most of a hook's time.
// It keeps compiled code and where each `require` led. It never keeps a task's result.
import fs = require('node:fs');
import Module = require('node:module');
import path = require('node:path');
import v8 = require('node:v8');
import vm = require('node:vm');
import zlib = require('node:zlib');
import files = require('./files.cjs');

interface Cached {
  checksum: number;
  code?: Buffer;
  requires: Map<string, string>;
}

interface Loader {
  enableCompileCache?(folder: string): void;
  _resolveFilename(request: string, parent: Module | undefined, ...rest: unknown[]): string;
  prototype: {_compile(this: Module, source: string, filename: string, format?: string): unknown};
}

/** Package managers write one of these on every install. */
const INSTALL_MARKS = ['.', '.package-lock.json', '.modules.yaml', '.yarn-integrity', '.yarn-state.yml'];
const MOST_FILES = 3000;

const loader = Module as unknown as Loader;
const isInPackage = (file: string): boolean => file.includes(`${path.sep}node_modules${path.sep}`);

function read(file: string, stamp: string): Map<string, Cached> {
  try {
    const [savedStamp, cache] = v8.deserialize(fs.readFileSync(file)) as [string, Map<string, Cached>];
    return savedStamp === stamp && cache.size < MOST_FILES ? cache : new Map();
  } catch {
    return new Map();
  }
}

/** For Node 20, which has no compile cache of its own. */
function emulate(file: string, stamp: string): void {
  const cache = read(file, stamp);
  const loaded = new Map<string, Cached>();
  const compiled = new Map<Cached, vm.Script>();
  const {_resolveFilename} = loader;
  const {_compile} = loader.prototype;

  loader._resolveFilename = function (request, parent, ...rest) {
    const requires = rest[1] ? undefined : loaded.get(parent?.filename ?? '')?.requires;
    const known = requires?.get(request);
    if (known !== undefined && fs.existsSync(known)) return known;
    const found = _resolveFilename.call(this, request, parent, ...rest);
    if (isInPackage(found)) requires?.set(request, found);
    return found;
  };

  loader.prototype._compile = function (source, filename, format) {
    // A script made here could not use import().
    if (!isInPackage(filename) || format === 'module' || source.includes('import('))
      return _compile.call(this, source, filename, format);
    const checksum = zlib.crc32(source);
    const entry: Cached =
      cache.get(filename)?.checksum === checksum ? cache.get(filename)! : {checksum, requires: new Map()};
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
      if (compiled.size > 0) files.write(file, v8.serialize([stamp, cache]));
    } catch {
      // Without the cache, the next run is only slower.
    }
  });
}

function enable(folder: string, gruntFolder: string): void {
  if (process.env.NODE_DISABLE_COMPILE_CACHE || process.env.NODE_V8_COVERAGE) return;
  if (loader.enableCompileCache) return void loader.enableCompileCache(folder);
  if (!zlib.crc32) return;
  const marks = INSTALL_MARKS.map((name) => files.signature(path.join(gruntFolder, '..', name)));
  emulate(path.join(folder, 'packages'), [process.version, process.arch, gruntFolder, ...marks].join(' '));
}

export = {enable};
