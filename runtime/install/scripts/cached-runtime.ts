// The file of a set that sh starts Node with.

/** Compiling the runtime takes as long as a few Git calls, so V8's compiled code is kept beside it. */
export const CACHED_RUNTIME = `// Runs lib/runtime.cjs as the main module, from compiled code where an earlier run has left some.
const fs = require('node:fs');
const {join} = require('node:path');
const {Script} = require('node:vm');

const filename = join(__dirname, 'lib', 'runtime.cjs');
const cache = join(__dirname, 'compiled-' + process.version);
const isWanted = !process.env.NODE_DISABLE_COMPILE_CACHE;
const cachedData = isWanted && fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
const source = '(function (exports, require, module, __filename, __dirname) {' + fs.readFileSync(filename, 'utf8') + '\\n})';
const script = new Script(source, {filename, cachedData});

// By the exit, the functions that ran are compiled too.
process.on('exit', () => {
  try {
    if (!isWanted || (cachedData && !script.cachedDataRejected)) return;
    fs.writeFileSync(cache + '.' + process.pid, script.createCachedData());
    fs.renameSync(cache + '.' + process.pid, cache);
  } catch {
    // Without it, the next run is only slower.
  }
});

// A template that requires the runtime must get this very module.
module.filename = filename;
require.cache[filename] = module;
script.runInThisContext()(exports, require, module, filename, join(__dirname, 'lib'));
`;
