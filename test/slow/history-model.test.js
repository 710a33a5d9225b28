// A team's week, at random. A hook may refuse more than the oracle, if it says why. It may never pass more.
// HISTORIES and HISTORY_SEED give the number of histories and the first seed. support/history.js has HISTORY_BUILD.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import {addWorktree, install, manifestOf, Oracle, SOURCES, TEAMS} from '../support/history.js';

const COUNT = Number(process.env.HISTORIES ?? 8);
const FIRST_SEED = Number(process.env.HISTORY_SEED ?? 1);
const STEPS = 8;
const OFF = {GITHOOKS: '0'};
const SAYS_WHY = /onlyNew cannot excuse this failure: on the base, the dependencies|base was checked without/;

class Week {
  story = [];
  env = {};
  #ids = 0;

  constructor(seed, tally) {
    const numbers = fc.sample(fc.noBias(fc.nat()), {seed, numRuns: 500});
    this.pick = (choices) => choices[numbers.pop() % choices.length];
    this.team = TEAMS[seed % TEAMS.length];
    this.trees = [(this.repo = this.team.start())];
    this.oracle = new Oracle(this.repo);
    this.tally = tally;
  }

  git(line) {
    return this.repo.sh(`git ${line}`, OFF).match(/\S+/g) ?? [];
  }

  /** Makes one change in someone's checkout, and installs. */
  edit(folder, kinds) {
    const [kind, file, id] = [this.pick(kinds), this.pick(SOURCES), `n${this.#ids++}`];
    const append = (name, line) => folder.write({[name]: `${folder.read(name)}${line} ${id}\n`});
    const exported = /^export (\w+)/m.exec(folder.read('src/a.ts'))[1];
    if (kind === 'use') append(file, `use ${this.pick([exported, exported, 'two', 'three'])}`);
    else if (kind === 'notes') append('notes.txt', 'note');
    else if (kind === 'mend') folder.write({[file]: folder.read(file).replace(/^bad /m, 'fine ')});
    else if (kind === 'depend') folder.write({'package.json': manifestOf(this.pick([undefined, '1', '2', '3']))});
    else if (kind === 'schema') folder.write({'schema.json': {name: this.pick(['user', 'account'])}});
    else if (kind !== 'rename') append(file, kind);
    else
      for (const name of SOURCES) folder.write({[name]: folder.read(name).replaceAll(` ${exported}`, ` name${id}x`)});
    install(folder);
    return `${kind} (${file}, ${id})`;
  }

  /** Runs a line with the hooks on, and holds its verdict against the oracle's. */
  judge(line, faults) {
    const {status, output} = this.repo.try(line, this.env);
    this.story.push(`${line}: ${status === 0 ? 'passed' : 'refused'}`);
    const fail = (what) => assert.fail(`${what}\n${this.story.join('\n')}\n${output}`);
    if (status === 0 && faults.length > 0) fail(`PASSED despite ${faults}`);
    if (status !== 0 && !/githooks: pre-\w+ refused/.test(output)) fail('failed, but not in a hook');
    if (status !== 0 && faults.length === 0 && !SAYS_WHY.test(output)) fail('REFUSED without a reason');
    const kinds =
      status === 0
        ? ['passed', ...new Set(output.match(/cached|old problem/g))]
        : [faults.length > 0 ? 'refused' : 'could not tell'];
    for (const kind of kinds) this.tally[kind] = (this.tally[kind] ?? 0) + 1;
    return status === 0;
  }

  /** Commits all changes. After a refusal, the developer gives up the change or overrides the hook. */
  commitAll({amends = false, incoming = []} = {}) {
    const [tree, head, ...before] = this.git('add -A && git write-tree && git rev-parse HEAD HEAD^@');
    const heads = [head, ...incoming];
    const faults = this.oracle.faultsOfCommit(this.team, {tree, heads, parents: amends ? before : heads}, this.env);
    const line = `commit -q --allow-empty -m n${this.#ids++}${amends ? ' --amend' : ''}`;
    if (this.judge(`git ${line}`, faults)) return;
    const next = this.pick([line, line, 'reset -q --hard']);
    this.story.push(`without hooks: git ${next}`);
    this.git(next);
    install(this.repo);
  }

  commit() {
    const kinds = ['fine', 'bad', 'use', 'debug', 'mend', 'notes', 'depend', 'depend', 'schema', 'rename'];
    this.story.push(`edit: ${this.edit(this.repo, kinds)}`);
    this.commitAll();
  }

  amend() {
    this.story.push(`commit without hooks: ${this.edit(this.repo, ['fine', 'bad'])}`);
    this.git('commit -qam unchecked');
    this.story.push(`edit: ${this.edit(this.repo, ['fine', 'mend', 'notes'])}`);
    this.commitAll({amends: true});
  }

  /** The same content is committed twice, with another environment the second time. */
  changeEnvironment() {
    this.story.push(`edit: ${this.edit(this.repo, ['debug', 'fine'])}`);
    const [head] = this.git('rev-parse HEAD');
    this.commitAll();
    this.git(`reset -q --soft ${head}`);
    this.env = this.env.NODE_ENV ? {} : {NODE_ENV: 'production'};
    this.story.push(`undo that commit, and set NODE_ENV=${this.env.NODE_ENV ?? ''}`);
    this.commitAll();
  }

  #fetchTeammatesWork() {
    const mate = this.repo.at('../mate');
    this.story.push(`main gets: ${this.edit(mate, ['rename', 'rename', 'fine', 'bad', 'notes', 'depend', 'schema'])}`);
    mate.sh('git commit -qam theirs --allow-empty && git push -q');
    this.git('fetch -q origin');
  }

  merge() {
    this.#fetchTeammatesWork();
    const isClean = this.repo.try('git merge -q --no-edit origin/main', OFF).status === 0;
    this.story.push(`merge main: ${isClean ? 'clean' : 'conflict'}`);
    for (const name of this.git('diff --name-only --diff-filter=U')) {
      const text = this.repo.read(name).replace(/^[<=>]{7}.*\n/gm, '');
      // Both sides' lines are kept, each once.
      const lines = new Map(text.match(/.+\n/g).map((line) => [/\w+\n/.exec(line)?.[0], line]));
      if (name.endsWith('.json')) this.git(`checkout -q --theirs ${name}`);
      else this.repo.write({[name]: [...lines.values()].join('')});
    }
    install(this.repo);
    if (!isClean) this.commitAll({incoming: this.git('rev-parse MERGE_HEAD')});
    if (this.pick([true, false])) this.push();
  }

  rebase() {
    this.#fetchTeammatesWork();
    this.story.push('rebase on main');
    this.git('rebase -q -X theirs origin/main');
    install(this.repo);
  }

  push() {
    const [tip, own] = this.git('rev-parse HEAD --abbrev-ref HEAD');
    const [remote, branch] = [
      this.pick(['origin', 'origin', 'fork']),
      this.pick([own, own, own, `new${this.#ids++}`, 'prod']),
    ];
    const faults = this.oracle.faultsOfPush(this.team, {tip, remote, branch}, this.env);
    const line = `push -qf ${remote} HEAD:refs/heads/${branch}`;
    if (this.judge(`git ${line}`, faults) || branch === 'prod' || this.pick([true, false])) return;
    this.story.push(`without hooks: git ${line}`);
    this.git(line);
  }

  switchWorktree() {
    this.trees[1] ??= addWorktree(this.repo);
    this.repo = this.trees.find((tree) => tree !== this.repo);
    this.story.push(`go to ${this.repo === this.trees[0] ? 'the first' : 'the second'} worktree`);
  }
}

const ACTIONS = 'commit commit commit amend changeEnvironment merge merge rebase push push push switchWorktree'.split(
  ' ',
);

describe("a team's week", () => {
  const tally = {};

  for (let seed = FIRST_SEED; seed < FIRST_SEED + COUNT; seed++) {
    it(`never passes more than a fresh checkout would, with seed ${seed}`, () => {
      const week = new Week(seed, tally);
      try {
        for (let step = 1; step < STEPS; step++) week[week.pick(ACTIONS)]();
        week.push();
      } finally {
        fs.rmSync(week.repo.path('..'), {recursive: true, force: true});
      }
    });
  }

  // Refusing everything, or running everything afresh, would satisfy the oracle too.
  it('has met each kind of verdict', function () {
    console.log(`      ${JSON.stringify(tally)}`);
    if (COUNT < 8) this.skip();
    for (const kind of ['passed', 'old problem', 'cached', 'refused']) assert.ok(tally[kind] > 0, kind);
  });
});
