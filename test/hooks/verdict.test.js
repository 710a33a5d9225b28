// What a hook prints last is what Git does, whatever an edited template makes of our calls.
import assert from 'node:assert/strict';
import {project, reusable, target} from '../support/project.js';

const TASK = {run: 'echo "$(cat a)" >>"$LOG"; ! grep -q FAULT a', name: 'lint'};
const REQUIRE = 'const githooks = require(process.env.GITHOOKS_RUNTIME);\n';
const lastMessage = (output) => output.match(/^githooks: .*/gm).at(-1);

describe('an edited template', () => {
  const TEMPLATES = {
    run: `${REQUIRE}await githooks.run();\nconsole.log('after');`,
    bare: 'await githooks.run();\nprocess.exit(0);',
    early: `${REQUIRE}githooks.run();\nprocess.exit(0);`,
    ignores: `${REQUIRE}await githooks.withPrivateCopy((copy) => githooks.runTasks('lint', copy));`,
    noCopy: `${REQUIRE}if (!(await githooks.withPrivateCopy(() => githooks.runTasks('lint')))) process.exit(1);`,
    noAnswer: `${REQUIRE}if (!(await githooks.withPrivateCopy((copy) => { githooks.runTasks('lint', copy); }))) process.exit(1);`,
    nests: `${REQUIRE}await githooks.withPrivateCopy(() => githooks.withPrivateCopy(() => true));`,
    vetoes: `${REQUIRE}await githooks.run();\nprocess.exit(3);`,
  };
  const SH = {
    shRun: 'githooks run\necho after',
    shIgnores: 'githooks run-tasks-in-private-copy lint || echo only a warning',
  };
  const sources = [
    ...Object.entries(TEMPLATES).map(([name, text]) => [name, `hooks/${name}.js.hbs`, text]),
    ...Object.entries(SH).map(([name, text]) => [name, `hooks/${name}.sh.hbs`, text]),
  ];
  const fresh = reusable(() =>
    project(Object.fromEntries(sources.map(([name, template]) => [name, {'pre-commit': {template, tasks: [TASK]}}])), {
      files: Object.fromEntries(sources.map(([, template, text]) => [template, text])),
    }),
  );

  /** Commits `staged` through one template, with other text on disk. */
  function commitWith(name, staged, onDisk = 'unstaged') {
    const repo = fresh().stage({a: staged}).write({a: onDisk});
    const GITHOOKS_SKIP = sources.flatMap(([other]) => (other === name ? [] : other)).join();
    const {status, output} = repo.try('git commit -qm x', {GITHOOKS_SKIP});
    assert.equal(/pre-commit refused/.test(output), status !== 0, output);
    return {isCommitted: status === 0, output, last: lastMessage(output), seen: repo.logged()};
  }

  for (const name of ['run', 'shRun']) {
    it(`gets from ${name} what an unedited one does, and the verdict comes after its own output`, () => {
      assert.match(commitWith(name, 'sound').output, /after\n(.*skipped.*\n)*githooks: pre-commit passed: lint .*\n$/);
      const {isCommitted, output, seen} = commitWith(name, 'FAULT');
      assert.deepEqual([isCommitted, seen], [false, ['FAULT']]);
      assert.match(output, /after\ngithooks: pre-commit refused: task "lint" failed\.\n.*skip it once/);
    });
  }

  it('cannot overrule a failed run, nor end before it has', () => {
    assert.match(commitWith('bare', 'FAULT').last, /refused: task "lint" failed/);
    assert.match(commitWith('early', 'sound').last, /refused: hooks\/early\.js\.hbs exited before its tasks had ended/);
  });

  for (const name of ['ignores', 'shIgnores']) {
    it(`that ${name} a result is not said to refuse, nor to pass`, () => {
      const {isCommitted, output} = commitWith(name, 'FAULT');
      assert.ok(isCommitted);
      assert.match(output, /pre-commit: task "lint" failed\.\n {2}hooks\/\w+\.\w+\.hbs has gone on all the same/);
      assert.doesNotMatch(output, /passed/);
    });
  }

  for (const name of ['noCopy', 'noAnswer']) {
    it(`whose callback has ${name} gets the tasks' verdict on the copy`, () => {
      const [sound, faulty] = [commitWith(name, 'sound', 'FAULT'), commitWith(name, 'FAULT', 'sound')];
      assert.deepEqual([sound.isCommitted, sound.seen], [true, ['sound']]);
      assert.deepEqual([faulty.isCommitted, faulty.seen], [false, ['FAULT']]);
    });
  }

  it('that nests a call gets an error', () =>
    assert.match(commitWith('nests', 'sound').last, /refused: hooks\/nests\.js\.hbs asks for the private copy while/));

  it('that fails after its tasks have passed is named, and nothing says "passed"', () => {
    const {output, last} = commitWith('vetoes', 'sound');
    assert.match(last, /refused: hooks\/vetoes\.js\.hbs exited with 3/);
    assert.doesNotMatch(output, /passed/);
  });
});

it('one verdict covers all the targets of a hook', () => {
  const second = {run: '! grep -q FAULT a', name: 'second'};
  const repo = project({...target('stage', {'pre-commit': [{run: 'true'}]}), more: {'pre-commit': [second]}});
  assert.match(repo.stage({a: ''}).sh('git commit -qm x'), /^githooks: pre-commit passed: true \S+ s, second \S+ s\n$/);
  assert.doesNotMatch(repo.stage({a: 'FAULT'}).fails('git commit -qm x'), /passed/);
});
