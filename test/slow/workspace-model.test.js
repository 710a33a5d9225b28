// Random histories of a workspace: graphs that change, builds that fail or are killed, and stale output in the user's tree.
// The oracle builds everything afresh. HISTORIES and HISTORY_SEED give the number of histories and the first seed.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import {BUILD, linkWorkspace, manifestFiles, packageFiles, TEST, workspace} from '../support/workspace.js';

const COUNT = Number(process.env.HISTORIES ?? 6);
const FIRST_SEED = Number(process.env.HISTORY_SEED ?? 1);
const STEPS = 8;
/** A package depends only on those before it here, which is not the order of their names. */
const NAMES = ['d', 'b', 'e', 'a', 'f', 'c'];
const OFF = {GITHOOKS: '0'};

class History {
  story = [];
  #ids = 0;

  constructor(seed, tally) {
    const numbers = fc.sample(fc.noBias(fc.nat()), {seed, numRuns: 600});
    this.pick = (choices) => choices[numbers.pop() % choices.length];
    const first = NAMES.slice(0, 4);
    const graph = Object.fromEntries(first.map((name) => [name, this.dependenciesFor(name, first)]));
    const tasks = [seed % 3 === 0 ? {...BUILD, inputs: ['**', '!**/*.md', '!**/spec']} : BUILD, TEST];
    this.repo = workspace(graph, {'pre-commit': tasks, 'pre-push': tasks}, {options: {parallel: seed % 2 === 0}});
    this.story.push(JSON.stringify(graph));
    this.tally = tally;
  }

  dependenciesFor(name, present) {
    return present.filter((other) => NAMES.indexOf(other) < NAMES.indexOf(name) && this.pick([true, false]));
  }

  edit() {
    const {repo, pick} = this;
    const present = NAMES.filter((name) => repo.has(`packages/${name}/src`));
    const kind = pick(
      'source source source fault fault unbuildable readme spec root rewire rewire add delete'.split(' '),
    );
    const [name, id] = [pick(present), `n${this.#ids++}\n`];
    const append = (file, text) =>
      repo.write({[`packages/${name}/${file}`]: repo.read(`packages/${name}/${file}`) + text});
    const absent = NAMES.find((each) => !present.includes(each));
    if (kind === 'fault') append('src', `anti-${pick(present.filter((other) => other !== name).concat(name))}\n`);
    else if (kind === 'unbuildable') append('src', 'UNBUILDABLE\n');
    else if (kind === 'readme') append('README.md', id);
    else if (kind === 'spec') append('spec', `rejects ${pick(present)}\n`);
    else if (kind === 'root') repo.write({'root.txt': id});
    else if (kind === 'rewire') repo.write(manifestFiles(name, this.dependenciesFor(name, present)));
    else if (kind === 'add' && absent)
      linkWorkspace(repo.write(packageFiles(absent, this.dependenciesFor(absent, present))));
    else if (kind === 'delete' && present.length > 2) fs.rmSync(repo.path(`packages/${name}`), {recursive: true});
    else append('src', id);
    repo.write({
      [`packages/${pick(present)}/dist/out`]: pick(['fine\n', NAMES.map((each) => `anti-${each}\n`).join('')]),
    });
    this.story.push(
      `${kind} ${name}: ${repo.sh('git add -A && git diff --cached -U0 | grep "^[+-]" | tr "\\n" " "', OFF)}`,
    );
  }

  /** The verdict of a fresh checkout of the index that installs, builds and tests every package. */
  isSound() {
    const fresh = this.repo.at('../fresh');
    this.repo.sh('rm -rf ../fresh && git checkout-index -a --prefix=../fresh/', OFF);
    const each = (tool) =>
      `for name in ${NAMES.join(' ')}; do [ ! -d packages/$name ] || (cd packages/$name && ../../tools/${tool}) || exit; done`;
    return linkWorkspace(fresh).try(`${each('build')}; ${each('test')}`, {LOG: '/dev/null'}).status === 0;
  }

  /** What has landed is always sound, so the hook's verdict must be the oracle's. */
  step() {
    const {repo, pick, tally} = this;
    for (let edits = pick([1, 1, 2]); edits > 0; edits--) this.edit();
    const isSound = this.isSound();
    const isPush = pick([true, true, false]);
    if (isPush) repo.sh('git commit -q --allow-empty -m x', OFF);
    const line = isPush ? 'git push -q' : 'git commit -q --allow-empty -m x';
    const accident = pick([undefined, undefined, undefined, 'exit 1', 'kill -KILL 0', 'kill -INT 0']);
    // A dry run of the hook, in which each build writes the wrong output and ends badly.
    if (accident)
      repo.try(`setsid -w ${isPush ? 'git push -q --dry-run' : 'sh .git/hooks/pre-commit'}`, {
        GITHOOKS_BUILD: `echo ${isSound ? 'anti-${PWD##*/}' : 'fine'} >dist/out; ${accident}`,
      });
    const {status, output} = repo.try(line);
    this.story.push(`${accident ? `after "${accident}", ` : ''}${line}: ${status}`);
    assert.equal(status === 0, isSound, `${this.story.join('\n')}\n${output}`);
    if (!isSound) assert.match(output, /task "(build|test)" failed/);
    for (const kind of [isSound ? 'passed' : 'refused', ...new Set(output.match(/(build|test)(?= in \S+ cached)/g))])
      tally[kind] = (tally[kind] ?? 0) + 1;
    repo.sh(isSound ? 'git push -q' : 'git reset -q --hard origin/main', OFF);
  }
}

describe("a workspace's history", () => {
  const tally = {};

  for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
    it(`gets the verdicts of a fresh clone, with seed ${seed}`, () => {
      const history = new History(seed, tally);
      try {
        for (let step = 0; step < STEPS; step++) history.step();
      } finally {
        fs.rmSync(history.repo.path('..'), {recursive: true, force: true});
      }
    });
  }

  // Running everything afresh would satisfy the oracle too.
  it('has met each kind of verdict, and kept output', function () {
    console.log(`      ${JSON.stringify(tally)}`);
    if (COUNT < 6) this.skip();
    for (const kind of ['passed', 'refused', 'build']) assert.ok(tally[kind] > 0, kind);
  });
});
