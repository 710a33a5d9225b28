// What projects commit as hooks/lib.
import assert from 'node:assert/strict';
import {readAssets} from '../../dist/src/project/assets.js';

const {runtime} = readAssets();
const sourcesIn = (name) =>
  [...runtime.get(`hooks/lib/${name}`).matchAll(/^\/\/ ==== runtime\/(.*) ====$/gm)].map(([, file]) => file);

describe('hooks/lib', () => {
  it('is at most 8 files, marked as generated and kept with LF', () => {
    assert.ok(runtime.size <= 8, [...runtime.keys()].join());
    assert.match(runtime.get('hooks/lib/.gitattributes'), /^\* linguist-generated .*eol=lf$/m);
  });

  it("keeps the installer's code out of the files that a hook loads", () => {
    assert.ok(sourcesIn('installer.cjs').includes('install/scripts/render.ts'));
    const loaded = ['runtime.cjs', 'githooks.cjs'].flatMap(sourcesIn);
    assert.deepEqual(
      loaded.filter((file) => /^(install|commands)\//.test(file)),
      [],
    );
  });

  it('has no name that the bundler had to number, since two modules declare it', () => {
    assert.deepEqual(
      [...runtime.values()].flatMap(
        (text) => text.match(/(?<=^(const|let|class|function\*?|async function) )\w+\$\d/gm) ?? [],
      ),
      [],
    );
  });
});
