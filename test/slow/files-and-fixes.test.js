// `run HOOK --file` and `run HOOK --from --fix`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {GITHOOKS} from '../support/cached.js';
import {reusable} from '../support/project.js';
import {reportingProject} from '../support/reporting.js';

const RUN = `${GITHOOKS} run pre-commit`;
const indexOf = (repo) => fs.readFileSync(repo.path('.git/index'));
const fresh = reusable(() => reportingProject());

describe('--file', () => {
  it('judges only the named files, as they are on disk, and takes no path for a glob', () => {
    const repo = fresh().stage({'src/a.js': 'staged FAULT \n'});
    repo.write({'src/[a].js': 'fine\n', 'src/old.js': 'old FAULT\nnew FAULT\n'});
    assert.match(repo.sh(`${RUN} --file 'src/[a].js' --plan`), /lint: would run, for 1 file\n {2}src\/\[a\]\.js/);
    repo.sh(`cd src && node ../hooks/lib/installer.cjs run pre-commit --file '[a].js'`);
    const output = repo.fails(`${RUN} --file 'src/[a].js' --file=src/old.js`);
    assert.match(output, /src\/old.js:2:2: new FAULT.*1 old problem/s);
    assert.match(repo.fails(`${RUN} --file src/a.js`), /src\/a.js:1: trailing whitespace/);
  });

  it('fixes a file that has not changed, with a restore point, and leaves the index alone', () => {
    const repo = fresh();
    const index = indexOf(repo);
    assert.doesNotMatch(repo.grunt('githooks-run:pre-commit --file=src/ugly.js'), /nothing to check/);
    assert.deepEqual([repo.read('src/ugly.js'), indexOf(repo)], ['tidy\n', index]);
    repo.sh(`${GITHOOKS} restore`);
    assert.equal(repo.read('src/ugly.js'), 'ugly\n');
  });

  it('refuses what is no file of the project, and runs nothing', () => {
    const repo = fresh().write({'../out': '', 'node_modules/x': ''});
    const faults = {"'src/*'": /there is no/, src: /is a folder/, '../out': /outside/, 'node_modules/x': /ignored/};
    for (const [name, message] of Object.entries(faults)) assert.match(repo.fails(`${RUN} --file ${name}`), message);
    assert.deepEqual(repo.logged(), []);
  });
});

describe('--from --fix', () => {
  const onBranch = (files) => {
    const repo = fresh();
    repo.sh('git switch -qc topic');
    return repo.seed(files);
  };

  it("brings the fixes to the branch's files alone, keeps edits and the index, and can be undone", () => {
    const repo = onBranch({'src/a.js': 'ugly\n', 'src/old.js': 'old FAULT\n2\n'});
    repo.write({'src/a.js': 'ugly\nunstaged\n', 'src/scratch.js': 'ugly FAULT \n'});
    const index = indexOf(repo);
    repo.sh(`${RUN} --from=main --fix`);
    const texts = ['a', 'scratch', 'ugly'].map((name) => repo.read(`src/${name}.js`));
    assert.deepEqual([texts, indexOf(repo)], [['tidy\nunstaged\n', 'ugly FAULT \n', 'ugly\n'], index]);
    repo.sh(`${GITHOOKS} restore`);
    assert.equal(repo.read('src/a.js'), 'ugly\nunstaged\n');
  });

  it('writes the fixes although a problem remains, which is new if the branch has brought it', () => {
    const repo = onBranch({'src/a.js': 'ugly\nFAULT\n'});
    assert.match(repo.fails(`${RUN} --from=main --fix`), /src\/a.js:2:2: FAULT/);
    assert.equal(repo.read('src/a.js'), 'tidy\nFAULT\n');
  });
});
