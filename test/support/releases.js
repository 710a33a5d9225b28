// The generator of each earlier format, built once from Git's history.
import {ROOT, sandbox} from './repo.js';

const COMMITS = {1: '08fec21', 2: '3528c9c', 3: 'ad8d0e9'};
const built = new Map();

/** The command that runs it. Skips the test in a shallow clone, or a copy without Git, which lacks that commit. */
export function releasedGenerator(test, format) {
  if (built.has(format)) return built.get(format);
  const folder = sandbox();
  const archive = `git -c safe.directory='*' -C "$1" archive -o "$PWD/a.tar" ${COMMITS[format]}`;
  if (folder.try(archive, {}, [ROOT]).status !== 0) test.skip();
  folder.sh('tar xf a.tar && ln -s "$1/node_modules" . && node_modules/.bin/tsx scripts/build.ts', {}, [ROOT]);
  return built.set(format, `node '${folder.path('dist/src/cli.js')}'`).get(format);
}
