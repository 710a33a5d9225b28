// The pure rules about tasks: reading them, their lines, their order and their keys.
import assert from 'node:assert/strict';
import {runFlagsAmong} from '../../dist/runtime/adapters/cli/arguments.js';
import {defaultNameOf, linesWithFiles, placeholdersIn} from '../../dist/runtime/model/tasks/command-line.js';
import {readBindings, validateBinding} from '../../dist/runtime/model/config/bindings.js';
import {dueRuns} from '../../dist/runtime/model/tasks/due.js';
import {PackageGraph} from '../../dist/runtime/model/tasks/package-graph.js';
import {keyOf, knownToolsIn} from '../../dist/runtime/cache/key.js';
import {runRequestOf} from '../../dist/runtime/model/config/run-request.js';
import {firstBatch, firstWave, mustTakeTurns, shareOut} from '../../dist/runtime/model/tasks/schedule.js';

function bindingOf(value, hook = 'pre-commit') {
  const [binding] = readBindings({all: {[hook]: value}});
  validateBinding(binding, '');
  return binding;
}
const taskOf = (entry) => bindingOf([entry]).tasks[0];
const runOf = (entry, files = []) => ({task: taskOf(entry), folder: '.', files});

describe('a list of tasks', () => {
  it('gives templates its names and flags, and numbers a default name that repeats', () => {
    const {words} = bindingOf(['a --force', {run: 'npx a'}, {run: 'a'}, {task: 'npm:b c'}, {run: 'c', name: 'a-2'}]);
    assert.deepEqual(words, ['a', '--force', 'a-3', 'a-4', 'npm:b', 'a-2']);
  });

  it("gives flags to the script before them, and any others to Grunt's tasks", () => {
    const {tasks} = bindingOf('a npm:b -- --fix c --force');
    assert.deepEqual(
      tasks.map(({flags, words}) => flags ?? words),
      [['--force'], ['--fix'], ['--force']],
    );
  });

  it('is `taskNames` where `tasks` is set too, and gives each task the defaults of its hook', () => {
    assert.deepEqual(bindingOf({taskNames: 'a', tasks: 'b'}).words, ['a']);
    const {tasks} = bindingOf({tasks: ['a', {run: 'b', fix: false}], fix: true, quiet: true});
    assert.deepEqual(
      tasks.map(({fix, quiet}) => [fix, quiet]),
      [
        [true, true],
        [false, true],
      ],
    );
  });

  const faults = [
    [[{run: 'a', task: 'b'}], /task 1: it has both "run" and "task"/],
    [[{name: 'a'}], /neither "run" nor "task"/],
    [[{run: 'a', glob: '*'}], /unknown field "glob"\.\n {2}Did you mean "files"/],
    [[{run: 'a', timeout: '5'}], /"timeout" must be a number of seconds/],
    [[{run: 'a', only: 'merg'}], /Did you mean "merge"/],
    [[{run: 'a', env: {A: {}}}], /"env" must be an object/],
    [[{run: 'a', cwd: '../b'}], /"\.\.\/b" is not inside the repository/],
    [[{run: 'a', files: /a/}], /"files" must be a string or an array of strings, not \/a\//],
    [[{run: 'a', files: '{a,b}'.repeat(25)}], /in "files" or "cwd".*limit of 1000 choices/],
    [[{task: 'a b'}], /names one Grunt task/],
    [[{run: 'sh -c "a {files}"'}], /stands within quotes/],
    [[{run: 'a {staged_files}'}], /Did you mean \{files\}/],
    [[{run: 'a', name: 'x'}, 'x'], /another task is named "x"/],
    [[1], /array of strings and task objects/],
    [{run: 'a'}, /Put it in a list/],
  ];
  for (const [value, message] of faults)
    it(`is refused: ${message.source}`, () => assert.throws(() => bindingOf(value), message));

  it('cannot take {files} on a hook that has none', () => {
    assert.throws(() => bindingOf([{run: 'a {files}'}], 'pre-rebase'), /needs changed files/);
  });
});

describe("a command's line", () => {
  const names = {
    'eslint {files}': 'eslint',
    'CI=1 A="b c" npx --no -- commitlint --edit': 'commitlint',
    'pnpm exec biome check': 'biome',
    'cd web && ./node_modules/.bin/tsc': 'tsc',
    'npx @biomejs/biome@2 ci': 'biome',
    'yarn lint': 'lint',
    'npm run -s check': 'check',
  };
  for (const [line, name] of Object.entries(names))
    it(`${line} is called ${name}`, () => assert.equal(defaultNameOf(line), name));

  const placeholders = {
    'a {files}': [false],
    'a "{files}"; b \'{files}\'': [false, false],
    'test -z "$(a {files})"': [false],
    "a 'b' \"it's\" {files}": [false],
    'a ${files} # {files}': [],
    "sh -c 'a {files}'": [true],
    'a "b {files}"': [true],
    'a `b {files}`': [true],
    'cat <<END\n{files}\nEND': [true],
  };
  for (const [line, enclosed] of Object.entries(placeholders)) {
    it(`${JSON.stringify(line)} has these {files} enclosed: [${enclosed}]`, () => {
      assert.deepEqual(
        placeholdersIn(line).map(({isEnclosed}) => isEnclosed),
        enclosed,
      );
    });
  }

  it('is repeated for each batch that fits', () => {
    assert.deepEqual(linesWithFiles('a {files}', ['-b', "c'", 'd'], 25), ["a './-b' 'c'\\'''", "a 'd'"]);
  });
});

describe('in a project in a subfolder, a task', () => {
  const changes = ['web/a.js', 'web/lib/b.js', 'shared/c.js'].map((path) => ({path, result: 'file'}));
  const due = (entry) =>
    dueRuns([readBindings({all: {'pre-commit': [entry]}})[0].tasks[0]], {
      prefix: 'web/',
      changes,
      listed: [],
      layout: () => ({graph: new PackageGraph(new Map(), 'web')}),
      skips: [],
      only: [],
    }).map(({folder, files, reason}) => reason ?? `${folder}: ${files}`);

  it('gets files from outside it only where it names them', () => {
    assert.deepEqual(due({run: 'a {files}'}), ['.: web/a.js,web/lib/b.js']);
    assert.deepEqual(due({run: 'a {files}', files: '../shared/**'}), ['.: shared/c.js']);
    assert.deepEqual(due({run: 'a', cwd: '..'}), ['..: web/a.js,web/lib/b.js,shared/c.js']);
    assert.deepEqual(due({run: 'a', cwd: '{.,lib}'}), ['.: web/a.js', 'lib: web/lib/b.js']);
    assert.deepEqual(due({run: 'a', cwd: 'none'}), ['no changed file matches']);
  });
});

describe('the order of tasks', () => {
  const fixer = runOf({run: 'a {files}', fix: true}, ['x']);

  it('binds a fixer to any task that may touch its files', () => {
    const others = [
      runOf({run: 'b {files}'}, ['x']),
      runOf({run: 'b {files}'}, ['y']),
      runOf({run: 'b'}),
      runOf({run: 'b {files}', interactive: true}, ['y']),
    ];
    assert.deepEqual(
      others.map((other) => mustTakeTurns(fixer, other)),
      [true, false, true, true],
    );
    assert.equal(mustTakeTurns(others[0], others[2]), false);
  });

  it('starts together the runs that wait for no earlier one', () => {
    const [css, all] = [runOf({run: 'b {files}'}, ['other.css']), runOf({run: 'c'})];
    assert.deepEqual(firstWave([fixer, all, css]), [fixer, css]);
    assert.deepEqual(firstWave([all, fixer, css]), [all, css]);
  });

  it('takes a change for that of the fixers that ran, and never for that of a checker beside them', () => {
    const [one, two, lint] = ['a', 'b', 'c'].map((name) => runOf({run: 'x {files}', fix: name !== 'c'}, [name]));
    assert.deepEqual([...shareOut(['a', 'c'], [one, two, lint]).values()], [['a', 'c'], ['c'], []]);
    assert.deepEqual([...shareOut(['a'], [lint]).values()], [['a']]);
  });

  it('puts Grunt tasks with the same settings into one process', () => {
    const sizeOf = (...entries) => firstBatch(entries.map((entry) => runOf(entry))).length;
    assert.deepEqual(
      [sizeOf('a', 'b', 'npm:c', 'd'), sizeOf('a', {task: 'b', fix: true}), sizeOf({task: 'a', timeout: 1}, 'b')],
      [2, 1, 1],
    );
  });
});

describe('a cached result', () => {
  const facts = {
    ...{run: runOf({run: 'a {files}'}, ['x']), prefix: '', gruntCall: [], tree: 't', untracked: 's'},
    ...{nodeVersion: 'v20', offeredFiles: ['x'], input: ['pre-push', 'refs'], describeRefs: () => 'r'},
  };
  const holds = (before, after, readContext = true) => keyOf(before, readContext) === keyOf(after, readContext);
  const changes = {
    line: {run: runOf({run: 'b {files}'}, ['x'])},
    env: {run: runOf({run: 'a {files}', env: {A: '1'}}, ['x'])},
    folder: {run: {...facts.run, folder: 'lib'}},
    files: {run: {...facts.run, files: ['y']}},
    project: {prefix: 'web/'},
    tree: {tree: 'u'},
    untracked: {untracked: 'u'},
    Node: {nodeVersion: 'v24'},
    context: {offeredFiles: ['y']},
    environment: {environment: {variables: ['A=1'], programs: []}},
    history: {describeRefs: () => 's'},
    input: {input: ['pre-push', 'other refs']},
  };
  for (const [part, change] of Object.entries(changes)) {
    it(`does not hold for another ${part}`, () =>
      assert.ok(holds(facts, facts) && !holds(facts, {...facts, ...change})));
  }

  it('holds under another name, and for other files that it never looked at', () => {
    assert.ok(holds(facts, {...facts, run: runOf({run: 'a {files}', name: 'b', quiet: true}, ['x'])}));
    assert.ok(holds(facts, {...facts, offeredFiles: ['y']}, false));
  });

  it("is shared between hooks only by tools that are known not to read a hook's input", () => {
    const scripts = {check: 'svelte-kit sync && svelte-check', precheck: 'rm -rf out', own: 'tsc && node guard.js'};
    const isKnown = (line) => knownToolsIn({line, scripts}) !== undefined;
    for (const line of ['tsc', 'A=1 npx eslint@9 {files}', 'node_modules/.bin/tsc', 'npm run -- check'])
      assert.ok(isKnown(line), line);
    for (const line of [
      ...['./guard', 'scripts/eslint', 'npm run own', 'vitest run', 'guard sync && tsc', 'cat | tsc'],
      ...['tsc "$1"', 'eslint --stdin', 'eslint "$(cat)"', 'echo "`cat`"', 'while read a; do tsc; done'],
    ])
      assert.ok(!isKnown(line), line);
  });
});

describe("githooks-run's command line", () => {
  const bindings = readBindings({all: {'pre-commit': 'staged:lint', 'pre-rebase': 'a', 'commit-msg': 'a'}});
  const requestOf = (line) => runRequestOf(line.split(' ')[0].split(':'), runFlagsAmong(line.split(' ')), bindings);

  it("takes our flags and Grunt's own", () => {
    const {from, only} = requestOf('pre-commit --from=a=b --only=lint --only=staged:lint --no-color -v');
    assert.deepEqual([from, only], ['a=b', ['lint', 'staged:lint']]);
  });

  const faults = {
    'pre-commit --all-files': /no flag --all-files\.\n {2}Did you mean "--all"/,
    'pre-commit --from': /--from needs a value/,
    'pre-commit --plan=no': /takes no value/,
    'pre-commit --to=a': /--to needs --from/,
    'pre-commit --all --from=a': /each say what to check/,
    'pre-commit --plan --report=a': /nothing to report/,
    'pre-commit --file=a --changed': /--changed and --file each say/,
    'commit-msg --file=a': /--file means nothing/,
    'pre-commit --all --fix': /--fix needs --from/,
    'pre-commit --from=a --to=b --fix': /takes no --to/,
    'pre-commit --format=sarrif': /Did you mean "sarif"/,
    'pre-commit --format=sarif': /Name that with --report/,
    'pre-commit --only=lnt': /no task or check "lnt"/,
    'pre-commit:all': /"all" is one argument too many/,
    'commit-msg:file --from=a': /makes up the hook's arguments/,
    'pre-rebase --from=a': /--from means nothing/,
  };
  for (const [line, message] of Object.entries(faults))
    it(`refuses ${line}`, () => assert.throws(() => requestOf(line), message));
});
