import assert from 'node:assert/strict';
import fs from 'node:fs';
import {project, reusable, target, updateTarget, withOrigin} from '../support/project.js';

const GRUNT = 'node_modules/.bin/grunt';
const HOME = '.git/githooks/installed/root';
const STATE = '.git/githooks/state/root';

const fresh = reusable(() =>
  withOrigin(
    project(
      {
        ...target('stage', {'pre-commit': {taskNames: 'check', checks: ['whitespace']}}),
        ...target('run', {'commit-msg': {checks: ['message']}}),
        ...updateTarget(),
      },
      {files: {deps: '1', 'hooks/data/update.json': [{file: 'deps', command: 'echo install >>"$LOG"'}]}},
    ),
  ),
);
const COMMIT = "git commit -qm 'fix: a'";

const HARMS = {
  emptied: () => '',
  'cut at a line': (text) => text.slice(0, text.lastIndexOf('\n', text.length / 2) + 1),
  'cut within a line': (text) => text.slice(0, -12),
  'filled with zeros': (text) => '\0'.repeat(text.length),
};
const find = (repo, pattern) => repo.sh(`echo ${pattern}`).trim();
const harm = (repo, file, how) => repo.write({[file]: HARMS[how](repo.read(file))});

describe('a damaged file of the installation', () => {
  const files = ['current', '*/pre-commit.sh', '*/pre-commit.*.cjs', '*/pre-commit.*.whitespace.sh', '*/manifest.json'];
  for (const pattern of [...files, '*/lib/hook.sh', '*/lib/script.sh', '*/lib/runtime.cjs']) {
    it(`is repaired, and lets nothing through: ${pattern}`, () => {
      const repo = fresh().stage({'src/a': 'FAULT\n'});
      const file = find(repo, `${HOME}/${pattern}`);
      const whole = repo.read(file);
      for (const how of Object.keys(HARMS)) {
        assert.match(harm(repo, file, how).fails(COMMIT), /have been repaired.*task "check" failed/s, how);
        assert.equal(repo.read(file), whole, how);
      }
      assert.match(repo.fails(`rm ${file} && ${COMMIT}`), /have been repaired.*task "check" failed/s);
    });
  }

  for (const pattern of ['current', '*/pre-commit.sh', '*/lib/hook.sh', '*/lib/runtime.cjs']) {
    it(`refuses with the fix when it cannot be repaired, and the doctor finds it: ${pattern}`, () => {
      const repo = fresh().stage({'src/a': 'sound\n'});
      harm(harm(repo, find(repo, `${HOME}/${pattern}`), 'emptied'), `${HOME}/repair`, 'cut at a line');
      assert.match(repo.fails(COMMIT), /pre-commit cannot run: .* are damaged\.\n {2}.*npx grunt githooks/);
      assert.match(repo.fails(`${GRUNT} githooks-doctor`), /damaged/);
      assert.doesNotMatch(repo.sh(`${GRUNT} githooks githooks-doctor && ${COMMIT}`), /damaged/);
      assert.deepEqual(repo.logged(), ['check']);
    });
  }

  it('is reported by a hook that cannot refuse, and Git succeeds', () => {
    const repo = fresh().write({[`${HOME}/current`]: '', [`${HOME}/repair`]: ''});
    assert.match(repo.sh('git switch -qc next'), /post-checkout cannot run/);
  });

  it('in hooks/lib is never installed', () => {
    const repo = harm(fresh(), 'hooks/lib/hook.sh', 'cut at a line').stage({'src/a': 'FAULT\n'});
    assert.match(repo.fails(`${GRUNT} githooks`), /hooks\/lib\/hook\.sh is missing or damaged/);
    assert.match(repo.fails(COMMIT), /task "check" failed/);
  });

  it('refuses when the whole store is gone', () => {
    assert.match(fresh().stage({a: ''}).fails(`rm -r .git/githooks && ${COMMIT}`), /cannot run.*grunt githooks/s);
  });
});

describe('a damaged launcher', () => {
  it('that is empty is noticed and repaired by the next hook, which refuses', () => {
    const repo = fresh().stage({'src/a': 'FAULT\n'}).write({'.git/hooks/pre-commit': ''});
    assert.match(repo.fails(`${GRUNT} githooks-doctor`), /pre-commit is damaged/);
    assert.match(repo.fails(COMMIT), /pre-commit was empty, so it checked nothing.\n {2}It has been repaired/);
    assert.match(repo.fails(COMMIT), /task "check" failed/);
  });

  it("that is cut short fails, and is never taken for the user's hook", () => {
    const repo = fresh().write({'.git/hooks/pre-commit': '#!/bin/sh\necho earlier >>"$LOG"\n'}).stage({a: ''});
    repo.grunt();
    const before = repo.at('.git/hooks').files();
    const whole = repo.read('.git/hooks/pre-commit');
    for (const length of [0, 20, 300, whole.length - 40]) {
      repo.write({'.git/hooks/pre-commit': whole.slice(0, length)});
      if (length >= 300) repo.fails(COMMIT);
      repo.grunt();
      assert.deepEqual(repo.at('.git/hooks').files(), before);
    }
  });
});

describe('damaged state', () => {
  for (const how of ['emptied', 'cut at a line']) {
    it(`does not stop dependency sync: settled.sh ${how}`, () => {
      const repo = harm(fresh(), `${STATE}/settled.sh`, how);
      assert.match(repo.fails(`${GRUNT} githooks-doctor`), /settled\.sh is damaged/);
      repo.seed({deps: '2'}).sh('git switch -qc next');
      assert.deepEqual(repo.logged(), ['install']);
      repo.grunt('githooks-doctor');
    });
  }

  const shapes = {
    'dependencies.json': [
      '',
      '{"commands": 5}',
      '{"commands": {"a": null}}',
      '{"commands": {"a": {"installed": [1]}}}',
    ],
    'hooks.json': ['', '[]', '{"pathspecs": 5, "digest": "a"}'],
  };
  for (const [name, texts] of Object.entries(shapes)) {
    it(`of the wrong shape is rebuilt: ${name}`, () => {
      const repo = fresh();
      for (const [round, text] of texts.entries()) {
        repo.write({[`${STATE}/${name}`]: text});
        if (round === 0) assert.match(repo.fails(`${GRUNT} githooks-doctor`), new RegExp(`${name} is damaged`));
        assert.doesNotMatch(repo.seed({deps: `new ${round}`}).sh(`git switch -qc b${round}`), /template|TypeError/);
        assert.deepEqual(repo.logged(), ['install']);
      }
      repo.grunt('githooks-doctor');
    });
  }

  it("is not rebuilt from a stranger's commit", () => {
    const repo = fresh().write({[`${STATE}/hooks.json`]: '[]'});
    const output = repo.sh(`rm ${STATE}/settled.sh && git switch -qd "$(git commit-tree -p HEAD -m x HEAD^{tree})"`);
    assert.match(output, /were not refreshed: commit \w+ was not made here.*\n {2}To refresh them, run: npx grunt/);
  });
});

describe('an installer that is killed', () => {
  /** Kills the process just before its Nth change to the hooks folder or to `current`. */
  const KILLER = `const fs = require('fs');
    let left = Number(process.env.KILL_AT);
    for (const name of ['renameSync', 'linkSync', 'chmodSync', 'unlinkSync', 'writeFileSync']) {
      const original = fs[name];
      fs[name] = (...args) => {
        if (/\\.git\\/hooks\\/|\\/current/.test(args[0]) && left-- === 0) process.kill(process.pid, 'SIGKILL');
        return original(...args);
      };
    }`;
  const uninstalled = reusable(() =>
    project(target('stage', {'pre-commit': 'say:ours'}), {install: false}).write({
      '.git/hooks/pre-commit': '#!/bin/sh\necho earlier >>"$LOG"\n',
      '../killer.cjs': KILLER,
    }),
  );

  it('leaves the earlier hook running at every step, and the next one cleans up', () => {
    let step = 0;
    for (; ; step++) {
      const repo = uninstalled();
      if (repo.try(`node -r ../killer.cjs ${GRUNT} githooks`, {KILL_AT: step}).status === 0) break;
      repo.sh('git commit -q --allow-empty -m x');
      assert.deepEqual(repo.logged(), ['earlier'], `step ${step}`);
      repo.stage({a: ''}).sh(`${GRUNT} githooks && git commit -qm x`);
      assert.deepEqual(repo.logged(), ['earlier', 'ours']);
      assert.equal(repo.sh("find .git -name '*.tmp' -o -name '*githooks-1'"), '');
    }
    assert.ok(step >= 5);
  });
});

it('a launcher that is unchanged is not written again', () => {
  const repo = fresh();
  const identity = () => ['ino', 'ctimeMs'].map((key) => fs.statSync(repo.path('.git/hooks/pre-commit'))[key]);
  const before = identity();
  repo.edit('Gruntfile.js', '"check"', '"check format"').grunt();
  assert.deepEqual(identity(), before);
});
