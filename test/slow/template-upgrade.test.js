import assert from 'node:assert/strict';
import fs from 'node:fs';
import {generate, plainProject} from '../support/generator.js';
import {ROOT, sandbox} from '../support/repo.js';

const STAGE = 'hooks/stage.js.hbs';

async function scaffolded() {
  const repo = plainProject();
  await generate(repo, "--tasks 'lint test'");
  return repo;
}

describe('a second version of the templates', () => {
  const NEW_LINE = "console.error('version two');";
  let upgrade;

  before(() => {
    const release = sandbox().at('release');
    for (const name of ['dist', 'templates', 'package.json']) {
      fs.cpSync(`${ROOT}/${name}`, release.path(name), {recursive: true});
    }
    fs.symlinkSync(`${ROOT}/node_modules`, release.path('node_modules'));
    release.edit('templates/stage.js.hbs', 'await githooks', `${NEW_LINE}\nawait githooks`);
    release.edit('templates/update.js.hbs', /^/, '// Version two.\n');
    upgrade = `node '${release.path('dist/src/cli.js')}' --yes --skip-install`;
  });

  it('replaces an untouched template, and merges an edited one that was saved with CRLF', async () => {
    const repo = await scaffolded();
    repo.edit(STAGE, /^/, "console.error('mine');\n").edit(STAGE, /\n/g, '\r\n');
    assert.match(repo.sh(upgrade), /Merged the new version of hooks\/stage\.js\.hbs/);
    assert.match(repo.read('hooks/update.js.hbs'), /^\/\/ Version two/);
    assert.doesNotMatch(repo.read(STAGE), /[^\r]\n/);
    repo.grunt();
    assert.match(repo.sh('git add -A && git commit -qm x'), /mine\n.*version two/s);
  });

  it('on a conflict, leaves the live template as it is until the merge beside it is dealt with', async () => {
    const repo = await scaffolded();
    const edited = repo.edit(STAGE, 'await githooks', "console.error('mine');\nawait githooks").read(STAGE);
    for (let run = 0; run < 2; run++) {
      assert.match(repo.fails(upgrade), /conflict with the new version.*stage\.js\.hbs\.merge/s);
      assert.equal(repo.read(STAGE), edited);
    }
    assert.match(repo.read(`${STAGE}.merge`), /<<<<<<< yours\n.*mine.*\n=======\n.*version two.*\n>>>>>>>/);

    const resolved = repo.edit(`${STAGE}.merge`, /^[<=>]{7}.*\n/gm, '').read(`${STAGE}.merge`);
    repo.sh(`mv ${STAGE}.merge ${STAGE} && ${upgrade}`);
    assert.equal(repo.read(STAGE), resolved);
  });

  it('takes our side of a conflict with --force, and keeps the other edits', async () => {
    const repo = await scaffolded();
    repo.edit(STAGE, 'await githooks', '// clash\nawait githooks').edit(STAGE, /^/, '// far away\n');
    repo.sh(`${upgrade} --force`);
    assert.match(repo.read(STAGE), /^\/\/ far away\n.*version two/s);
    assert.doesNotMatch(repo.read(STAGE), /clash/);
  });
});
