// A base excuses a problem only if it really had it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {project, reusable, target, withOrigin} from '../support/project.js';

const COMMIT = 'git commit -qm x';
/** Reports each "bad", and each "use FILE" whose file is missing or says "changed". */
const CHECK = `#!/bin/sh
! awk '/bad/ {print FILENAME ":" FNR ":" index($0, "bad") ": bad word"}
  /^use / {text = "missing"; getline text <$2; close($2); if (text != "fine") print FILENAME ":" FNR ":1: " $2 " is " text}' src/* | grep .
`;
const manifest = (dependencies, more) => ({name: 'app', version: '1.0.0', dependencies, ...more});
const lockfile = (version, dep) => ({version, packages: {'': {version}, 'node_modules/dep': {version: dep}}});

function hooked(tasks, files = {}) {
  const options = {onlyNew: true, cache: true, generated: true};
  return project(
    {options, ...target('stage', {'pre-commit': tasks}), ...target('run', {'pre-push': tasks})},
    {files: {check: CHECK, ...files}},
  );
}

const fresh = reusable(() =>
  withOrigin(
    hooked([{run: './check'}], {
      '.gitignore': 'node_modules/\ngen/\n',
      'package.json': manifest({dep: '1'}),
      'package-lock.json': lockfile('1.0.0', '1'),
      'node_modules/dep/index': 'fine',
      'node_modules/dep/package.json': {version: '1'},
      'gen/types': 'fine',
      'gen/old': 'changed',
      'src/a': 'bad\nuse node_modules/dep/index\nuse gen/types\nuse gen/old\n',
    }),
  ),
);

/** Its ignored files are older than its one commit. */
function installed() {
  const repo = fresh();
  for (const name of ['gen/types', 'gen/old']) fs.utimesSync(repo.path(name), 1, 1);
  return repo;
}

describe("onlyNew's base", () => {
  const changes = {
    uninstalled: (repo) => repo.stage({'package.json': manifest({})}).sh('rm -r node_modules/dep'),
    upgraded: (repo) =>
      repo.stage({'package-lock.json': lockfile('1.0.0', '2')}).write({'node_modules/dep/index': 'changed'}),
  };
  for (const [name, change] of Object.entries(changes)) {
    it(`does not excuse what a package breaks by being ${name}`, () => {
      const repo = installed();
      change(repo);
      for (const line of [COMMIT, `${COMMIT} --no-verify && git push`]) {
        assert.match(repo.fails(line), /cannot excuse.*the dependencies in package(-lock)?\.json were different/);
      }
    });

    it(`with a cached report, shows only what is new once a package is ${name}`, () => {
      const repo = installed();
      repo.stage({note: ''}).sh(COMMIT);
      change(repo);
      assert.match(repo.fails(COMMIT), /^src\/a:2:1: .*\n.*1 new problem, and 2 old problems not shown\.\n/);
    });
  }

  it('with a cached report, keeps its excuses through a harmless change of dependencies', () => {
    const repo = installed();
    repo.stage({note: ''}).sh(COMMIT);
    repo.stage({'package.json': manifest({dep: '1', more: '1'})}).write({'node_modules/more/index': ''});
    assert.match(repo.sh(`${COMMIT} && git push`), /2 old problems[^]*2 old problems/);
  });

  it('keeps its excuses through a new version or script, and through our own set-up', () => {
    const repo = installed();
    repo.stage({
      'package.json': manifest({dep: '1'}, {version: '2.0.0', scripts: {a: 'b'}}),
      'package-lock.json': lockfile('2.0.0', '1'),
    });
    assert.match(repo.sh(COMMIT, {GITHOOKS_CACHE: '0'}), /2 old problems/);
    const lock = lockfile('2.0.0', '1');
    lock.packages['node_modules/nopt'] = {version: '3'};
    repo.stage({'package.json': manifest({dep: '1'}, {devDependencies: {grunt: '1'}}), 'package-lock.json': lock});
    assert.match(repo.sh(COMMIT, {GITHOOKS_CACHE: '0'}), /2 old problems/);
  });

  it('is not run with packages of an unstaged manifest, nor before an install', () => {
    const repo = installed().stage({note: ''});
    repo.write({'package.json': manifest({})}).sh('rm -r node_modules/dep');
    assert.match(repo.fails(COMMIT), /dependencies in package\.json were different/);
    repo.write({'node_modules/.package-lock.json': {}}).sh('git checkout package.json');
    assert.match(repo.fails(COMMIT), /"dep", which is missing or out of date/);
  });

  it('lacks what was generated after it, and says so', () => {
    const repo = installed().stage({schema: '2'}).write({'gen/types': 'changed'});
    assert.match(
      repo.fails(COMMIT),
      /^src\/a:3:1: .*\n.*1 new problem, and 2 old.*without what is newer than it in gen,/,
    );
    assert.equal(repo.read('gen/types'), 'changed');
    assert.match(repo.write({'gen/types': 'fine'}).sh(COMMIT), /2 old problems/);
  });

  it('is the parent, for an amend', () => {
    const repo = installed().seed({'src/b': 'bad\n'}).stage({note: ''});
    for (const amend of ['commit --amend', 'commit --reset-author --amen', '-c alias.fix="commit --amend" fix']) {
      assert.match(repo.fails(`git ${amend} -qm x`), /^src\/b:1:1: bad word\n.*1 new problem, and 2 old/, amend);
    }
    assert.match(repo.sh(COMMIT), /3 old problems/);
  });
});

describe("a problem's place", () => {
  const SPREAD = {run: "sed -i 's/; /;\\n  /g' {files}", files: 'src/**', fix: true, onlyNew: false};
  const placesIn = (repo) =>
    JSON.parse(repo.read('../report.json')).tasks.flatMap(({problems = []}) =>
      problems.map(({line, column}) => `${line}:${column}`),
    );

  it("is in the user's file, though a fix was dropped or an edit is not staged", () => {
    const repo = hooked([SPREAD, {run: './check'}]).stage({'src/n': 'a; b; c\nd; bad; e\nf\nbad\n'});
    assert.match(repo.fails(COMMIT), /^src\/n:2:4: bad word\nsrc\/n:4:1: bad word\n/);
    repo.fails('node_modules/.bin/grunt githooks-run:pre-commit --report=../report.json');
    assert.deepEqual(placesIn(repo), ['2:4', '4:1']);
    const output = repo.write({'src/n': `unstaged\n${repo.read('src/n')}`.replaceAll('\n', '\r\n')}).fails(COMMIT);
    assert.match(output, /^src\/n:3:4: bad word\nsrc\/n:5:1: bad word\n/);
    assert.doesNotMatch(output, /line numbers/);
  });

  it('is in the fixed file where the fix is kept', () => {
    const repo = hooked([SPREAD, {run: './check'}], {'src/n': 'bad\n'}).write({'src/n': 'a; b\nbad\n'});
    repo.sh('node_modules/.bin/grunt githooks-run:pre-commit --changed --report=../report.json');
    assert.deepEqual([placesIn(repo), repo.read('src/n')], [['3:1'], 'a;\n  b\nbad\n']);
  });

  it("is explained where the tool's own output is shown", () => {
    const repo = hooked([SPREAD, {run: './check', onlyNew: false}]).stage({'src/n': 'a; bad\n'});
    assert.match(repo.fails(COMMIT), /src\/n:2:3[^]*line numbers above are those of src\/n as the tasks rewrote it/);
  });
});
