import assert from 'node:assert/strict';
import {howToInstall, programsOf} from '../../dist/runtime/model/tasks/programs.js';

describe('the programs of a line', () => {
  const cases = {
    'eslint --fix {files}': ['eslint'],
    'CI=1 A="b c" jest 2>&1 | tee log': ['jest', 'tee'],
    'cd client && bower install; ./build': ['bower'],
    './scripts/lint.sh "a; b" # and c; d': ['./scripts/lint.sh'],
    '"my tool" >out <in && echo $(date)': ['my tool'],
    'for f in {files}; do shellcheck "$f"; done': ['shellcheck'],
    'npx tsc \\\n  --noEmit\nnpx eslint': ['npx'],
    'exec env A=1 prettier .': ['prettier'],
    '$RUNNER test': [],
    'composer install || true': [],
    'if command -v composer; then composer install; fi': [],
    'PATH=tools:$PATH lint': [],
    '. venv/bin/activate && ruff check': [],
  };
  for (const [line, programs] of Object.entries(cases)) {
    it(JSON.stringify(line), () => assert.deepEqual(programsOf(line), programs));
  }

  it('come with a way to install them', () => {
    assert.match(howToInstall('tsc'), /--save-dev typescript$/);
    assert.match(howToInstall('composer'), /getcomposer/);
    assert.match(howToInstall('constructor'), /on PATH/);
  });
});
