// Random work trees, random tasks, and a kill, a concurrent edit or a `git gc` at a random step of the hook.
// Three things must hold: every version of a file that the user had can still be found, every committed tree is whole
// and one that the tasks passed, and remembered passes change neither the verdict nor that tree, whoever left them.
// MODEL_CASES and MODEL_SEED choose a longer or another run.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import {listRestorePoints, readRestorePoint} from '../../dist/runtime/hand-back/restore-points.js';
import {cachedProject, GITHOOKS} from '../support/cached.js';
import {project, target, withOrigin} from '../support/project.js';
import {disturbing} from '../support/promise.js';
import {until} from '../support/repo.js';

const CASES = Number(process.env.MODEL_CASES ?? 25);
const SEED = Number(process.env.MODEL_SEED ?? 2026);
const NAMES = ['src/a', 'src/sub/b c', 'src/[d]', 'src/e'];
const BUILT = 'src/built';

/** What a task does to the commit's files, which are its arguments. */
const ACTIONS = {
  nothing: ':',
  rewrite: 'for f do if grep -q ugly "$f"; then text=$(sed s/ugly/tidy/ "$f"); echo "$text" >"$f"; fi; done',
  truncate: 'for f do : >"$f"; done',
  truncateAndFail: 'for f do : >"$f"; done; exit 1',
  delete: 'rm -f "$@"',
  gitRemove: '[ $# = 0 ] || git --literal-pathspecs rm -qf "$1"',
  // Without `fix`, what it adds is meant to stay out of the commit, so that goes where the judge does not look.
  gitAdd: `[ $role = fixer ] && out=${BUILT} || out=dropped; cat src/plan "$@" | cksum >$out && git add $out`,
  fail: 'exit 1',
  // The judge refuses each of these, so a remembered pass that does not repeat it lets the commit through.
  spoilTracked: 'echo FAULT >notes',
  spoilIgnored: 'echo FAULT >.env',
  spoilOutput: 'mkdir -p out && echo FAULT >out/made',
  spoilPackages: 'echo FAULT >node_modules/.made',
  writeThroughLink: 'for f do echo linked >"shared/${f#src/}"; done',
  // It writes when it is told to stop, or else once the next case has begun.
  linger: `env -i HOME="$HOME" sh -c 'spoil() { for f in src/*; do echo late >"$f"; done; exit; }; trap "$1" TERM
    round=$(cat "$HOME/round"); while [ "$(cat "$HOME/round")" = "$round" ]; do sleep 0.05; done; spoil' \\
    sh "$([ $# = 1 ] && echo spoil)" >/dev/null 2>&1 </dev/null &`,
};
const HARMLESS = ['nothing', 'rewrite', 'gitAdd'];

/** The plan is a file of the commit, so that a task's result depends on the tree alone, as `cache` requires. */
const TASKS = `role=$1; shift
for f do shift; [ "$f" = src/plan ] || set -- "$@" "$f"; done
case $(sed -n "s/^$role //p" src/plan) in
${Object.entries(ACTIONS)
  .map(([name, line]) => `${name}) ${line}\n;;`)
  .join('\n')}
judge)
  ! grep -rqs FAULT src shared/ notes .env out node_modules/.made || exit 1
  export GIT_INDEX_FILE="$HOME/judged.$$"
  git add src && git write-tree --prefix=src/ >>"$HOME/passed" && rm "$GIT_INDEX_FILE" ;;
esac
`;

const DISTURBANCES = {
  none: () => ':',
  interrupt: () => 'kill -INT 0',
  kill: () => 'kill -KILL 0',
  killHook: () => 'kill -KILL "$HOOK_PID"',
  save: (name) => `mkdir -p src/sub && cp "$HOME/saved" '${name}'`,
  add: () => 'echo FAULT >src/sneaked && git add src/sneaked',
  gc: () => 'git gc -q --prune=now',
};

const often = (common, ...rare) =>
  fc.oneof({arbitrary: fc.constantFrom(...common), weight: 3}, {arbitrary: fc.constantFrom(...rare), weight: 1});
const cases = fc.record({
  // Checking ahead and watching imply `cache`.
  mode: fc.constantFrom('plain', 'cache', 'ahead', 'watch'),
  parallel: often([false], true),
  waitsForAhead: fc.boolean(),
  // Under `watch`: how long a passing fault stays on disk, and how long after its removal the commit comes.
  pauses: fc.tuple(fc.nat(500), fc.nat(900)),
  files: fc.tuple(
    ...NAMES.map(() => fc.constantFrom('clean', 'staged', 'partly', 'overlapping', 'unstaged', 'untracked', 'removed')),
  ),
  word: often(['ugly'], 'ugly', 'fine', 'FAULT'),
  hasOwnBuilt: often([false], true),
  command: often(['', '', '-a'], 'PATH'),
  fixer: often(['rewrite', 'rewrite', 'rewrite', 'gitAdd'], ...Object.keys(ACTIONS)),
  other: often(['nothing'], ...Object.keys(ACTIONS)),
  disturbance: fc.constantFrom('none', ...Object.keys(DISTURBANCES)),
  step: fc.integer({min: 1, max: 50}),
  victim: fc.constantFrom(...NAMES),
});

const textOf = (top, bottom) => `${top}\n1\n2\n3\n4\n${bottom}\n`;

function createProject(mode, parallel) {
  // On files of their own, the first two run side by side.
  const [first, second] = parallel ? [['src/**', '!src/sub/**'], 'src/sub/**'] : [];
  const tasks = [
    {name: 'fixer', run: 'sh tasks.sh fixer {files}', files: first, fix: true},
    {name: 'other', run: 'sh tasks.sh other {files}', files: second},
    {name: 'judge', run: 'sh tasks.sh judge'},
  ];
  const files = {
    '.gitignore': 'node_modules/\n.env\nout/\nshared\n',
    '.env': '',
    notes: '',
    'tasks.sh': TASKS,
    'src/plan': '',
    ...Object.fromEntries(NAMES.map((name) => [name, textOf(1, 2)])),
  };
  const repo = project(target('stage', {'pre-commit': {tasks, parallel, cache: mode !== 'plain'}}), {files});
  repo.sh(`ln -s src shared && git tag start && : >"$HOME/passed" && git config githooks.ahead ${mode === 'ahead'}`);
  repo.grunt();
  if (mode === 'watch') startWatch(repo);
  return repo;
}

const watches = [];
const startWatch = (repo) => watches.push(repo.start(`exec ${GITHOOKS} watch`));
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Each must have lived through the whole test. Gives what they printed. */
async function stopWatches() {
  const all = watches.splice(0);
  for (const running of all) running.signal('SIGINT');
  for (const running of all) assert.equal(await running.done, 0, running.output);
  return all.map(({output}) => output).join('');
}

/** Waits until no background run is left. The `git add` that starts one has returned by now. */
function aheadEnded(repo) {
  return until(() => !/post-index-change|runtime.cjs ahead/.test(repo.try('ps -Ao args= | grep -F "$HOME/"').output));
}

async function pauseBeforeCommit(repo, {mode, waitsForAhead, pauses}) {
  if (mode === 'ahead' && waitsForAhead) await aheadEnded(repo);
  if (mode !== 'watch') return;
  repo.write({'src/passing': 'FAULT'});
  await sleep(pauses[0]);
  repo.sh('rm src/passing');
  await sleep(pauses[1]);
}

/** Makes the work tree, and gives each version of a file that the user then has. Every one is unique. */
function arrange(repo, {files, word, hasOwnBuilt, fixer, other}, round) {
  const plan = `fixer ${fixer}\nother ${other}\njudge judge\nround ${round}\n`;
  const [staged, working] = [{'src/plan': plan}, hasOwnBuilt ? {[BUILT]: `mine ${round}\n`} : {}];
  for (const [position, state] of files.entries()) {
    const [name, id] = [NAMES[position], `${round}.${position}`];
    if (['staged', 'partly', 'overlapping'].includes(state)) staged[name] = textOf(`${word} ${id}`, 2);
    if (state === 'partly') working[name] = textOf(`${word} ${id}`, `unstaged ${id}`);
    if (state === 'overlapping') working[name] = textOf(`${word} and more ${id}`, 2);
    if (state === 'unstaged' || state === 'untracked') working[name] = textOf(1, `${word} unstaged ${id}`);
  }
  const gone = NAMES.filter((_, position) => ['untracked', 'removed'].includes(files[position]));
  repo.write({'../round': String(round), '../saved': textOf(`${word} ${round}.0`, `saved ${round}`)});
  repo.sh('rm -rf src "$HOME/fired" && git reset -q --hard start', {GITHOOKS: '0'});
  repo.write(staged).sh('for f do rm "$f"; done; git add src', {}, gone);
  repo.write(working);
  return {staged, working: {...staged, ...working}};
}

function everythingKept(repo) {
  const inPoints = listRestorePoints({gitDir: repo.path('.git')}).flatMap((file) => readRestorePoint(file).files);
  const inGit = repo.sh(
    '{ git ls-files -s src | cut -d" " -f2; git ls-tree -r HEAD src | cut -f1 | cut -d" " -f3; } | git cat-file --batch',
  );
  const texts = [
    ...Object.values(repo.has('src') ? repo.files({}, 'src') : {}).map(({content}) => content),
    ...inPoints.map(({content}) => String(content.bytes)),
    ...inGit.split(/\n?^\w+ blob \d+\n/m).map((text) => text.replace(/\n\n$/, '\n')),
  ];
  return new Set(texts);
}

async function commit(repo, {command, victim}, env) {
  const words = command === 'PATH' ? `src/plan $(git ls-tree --name-only HEAD src/a) ':(literal)${victim}'` : command;
  const running = repo.start(`git commit -qm x ${words}`, env);
  const status = await running.done;
  // After a kill, Git itself asks for this.
  if (status === null || status > 128) repo.sh('rm -f .git/index.lock .git/next-index-*');
  return {accepted: status === 0, output: running.output};
}

/** Gives the verdicts of a commit, and of a second try if it is refused, and the tree that HEAD then has. */
async function resultOf(repo, chosen, round) {
  arrange(repo, chosen, round);
  await pauseBeforeCommit(repo, chosen);
  const first = await commit(repo, chosen);
  const last = first.accepted ? first : await commit(repo, chosen);
  return {first: first.accepted, last: last.accepted, tree: treeOf(repo)};
}

const treeOf = (repo) => repo.sh('git ls-tree HEAD src notes dropped');

/** Only where no two things race: a process that lingers, or a second task that writes beside the first. */
function isRepeatable({parallel, fixer, other}) {
  return ![fixer, other].includes('linger') && (!parallel || ['nothing', 'rewrite', 'fail'].includes(other));
}

describe('the model', () => {
  afterEach(stopWatches);

  it(`keeps the user's work and commits only what passed, in ${CASES} random cases`, async function () {
    this.timeout(120_000 + CASES * 10_000);
    const repos = {};
    const tally = {};
    const count = (what) => (tally[what] = (tally[what] ?? 0) + 1);
    let round = 0;

    const property = fc.asyncProperty(cases, async (chosen) => {
      const {mode, parallel, command, fixer, other, word, disturbance, step, victim} = chosen;
      const repoFor = (kind) => (repos[`${kind} ${parallel}`] ??= createProject(kind, parallel));
      const repo = repoFor(mode);
      const {staged, working} = arrange(repo, chosen, ++round);
      const before = repo.files({}, 'src');
      await pauseBeforeCommit(repo, chosen);

      const line = `: >"$HOME/fired"; ${DISTURBANCES[disturbance](victim)}`;
      const first = await commit(repo, chosen, disturbance === 'none' ? {} : disturbing(step, line));
      const wasDisturbed = repo.has('../fired');
      const afterFirst = repo.files({}, 'src');
      // The user tries again, and so meets what the first run left in the copy and among the remembered passes.
      const last = first.accepted ? first : await commit(repo, chosen);
      const output = `${first.output}\n${last.output}`;

      if (wasDisturbed && disturbance === 'save') working[victim] = repo.read('../saved');
      // With -a or a path, Git itself replaces what was staged.
      const versions = [...Object.values(working), ...(command === '' ? Object.values(staged) : [])];
      const kept = everythingKept(repo);
      for (const text of versions) assert.ok(kept.has(text), `lost: ${text}\n${output}`);

      const [head, start, tree] = repo
        .sh('git rev-parse HEAD start; git rev-parse -q --verify HEAD:src; :')
        .split('\n');
      assert.equal(head !== start, last.accepted, output);
      if (last.accepted) assert.ok(repo.read('../passed').includes(`${tree}\n`), `not judged: ${tree}\n${output}`);

      if (/task "\w+" failed/.test(first.output) && !wasDisturbed) assert.deepEqual(afterFirst, before, output);
      const isSound = HARMLESS.includes(fixer) && other === 'nothing' && word !== 'FAULT';
      if (isSound && !(wasDisturbed && disturbance === 'add')) assert.ok(last.accepted, output);
      repo.sh('git rev-list --objects --quiet HEAD ^start');
      assert.doesNotMatch(output, /It came from the template/);
      // Under -a or with a path, gc does not know the index that is being committed, and removes its files.
      if (disturbance !== 'gc' || command === '') assert.doesNotMatch(output, /could not make|git [\w-]+ failed/);
      assert.deepEqual(
        [repo.read('notes'), repo.read('.env'), repo.has('out'), repo.has('node_modules/.made')],
        ['', '', false, false],
      );
      assert.deepEqual(
        fs.readdirSync(repo.dir).filter((name) => name.includes('draft')),
        [],
      );

      if (mode !== 'plain' && !wasDisturbed && isRepeatable(chosen)) {
        const cold = {first: first.accepted, last: last.accepted, tree: treeOf(repo)};
        const expected = await resultOf(repoFor('plain'), {...chosen, mode: 'plain'}, round);
        assert.deepEqual(cold, expected, output);
        assert.deepEqual(await resultOf(repo, chosen, round), expected, `with passes remembered\n${output}`);
        count('compared');
      }

      count(mode);
      if (parallel) count('parallel');
      count(last.accepted ? 'committed' : 'refused');
      if (wasDisturbed) count(disturbance);
      if (/staged what the tasks/.test(output)) count('fixed');
      if (/\bcached\b/.test(output)) count('cached');
    });
    await fc.assert(property, {
      seed: SEED,
      numRuns: CASES,
      endOnFailure: true,
      unbiased: true,
      includeErrorInReport: true,
    });
    for (const repo of Object.values(repos)) await aheadEnded(repo);
    if (process.env.MODEL_CASES) console.log(tally);
    assert.ok(tally.committed && tally.refused && tally.fixed && tally.compared, JSON.stringify(tally));
  });

  const step = fc.record({
    action: fc.constantFrom('save', 'save', 'save', 'add', 'changed', 'commit', 'commit -a', 'commit -a', 'push'),
    name: fc.constantFrom('src/a', 'src/deep/b'),
    // So few that the same content comes back, and with it the passes.
    text: fc.constantFrom('1', '2', 'FAULT', 'BROKEN'),
    pause: fc.oneof(fc.constant(0), fc.nat(900)),
  });

  it(`gives the verdicts of the content alone, under watch and githooks.ahead, in ${3 * CASES} random steps`, async function () {
    this.timeout(120_000 + CASES * 10_000);
    const refusing = (word) => [{name: word.toLowerCase(), run: `sleep 0.2; ! grep -r ${word} src`}];
    const repo = withOrigin(cachedProject(refusing('FAULT'), target('run', {'pre-push': refusing('BROKEN')})));
    repo.sh('git config githooks.ahead true && node_modules/.bin/grunt githooks');
    startWatch(repo);

    const start = {'src/a': '1\n', 'src/deep/b': '1\n'};
    let [working, staged, head] = [start, start, start];
    const lacks = (files, word) => !Object.values(files).join().includes(word);
    const differs = (files) => JSON.stringify(files) !== JSON.stringify(head);
    let hasNews = false;
    const seen = new Set();
    const expect = (line, passes) => {
      const {status, output} = repo.try(line);
      assert.equal(status === 0, passes, `${line} on ${JSON.stringify({working, staged, head})}\n${output}`);
      seen.add(/cached/.test(output) ? 'cached' : passes);
      return passes;
    };

    for (const {action, name, text, pause} of fc.sample(step, {seed: SEED, numRuns: 3 * CASES, unbiased: true})) {
      if (action === 'save') repo.write({[name]: (working = {...working, [name]: `${text}\n`})[name]});
      if (action === 'add' && expect('git add src', true)) staged = working;
      if (action === 'changed') expect(`${GITHOOKS} run pre-commit --changed`, lacks(working, 'FAULT'));
      if (action === 'push' && expect('git push -q', !hasNews || lacks(head, 'BROKEN'))) hasNews = false;
      const content = action === 'commit' ? staged : working;
      if (action.startsWith('commit') && expect(`git ${action} -qm x`, differs(content) && lacks(content, 'FAULT')))
        [head, staged, hasNews] = [content, content, true];
      const found = repo.sh('cat src/a src/deep/b && git show :src/a :src/deep/b HEAD:src/a HEAD:src/deep/b');
      assert.equal(found, [working, staged, head].flatMap(Object.values).join(''));
      await sleep(pause);
    }
    await aheadEnded(repo);
    assert.match(await stopWatches(), /pre-commit passed/);
    assert.equal(seen.size, 3);
  });
});
