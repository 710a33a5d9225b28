// Rules that exist in both sh and TypeScript. Each table is put to both.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {isRebasing} from '../../dist/runtime/event/operation.js';
import {describeHook, HOOKS, isZeroId} from '../../dist/runtime/model/git-hooks.js';
import {skipsOf} from '../../dist/runtime/model/tasks/skip.js';
import {formatEvent, parseEvent} from '../../dist/runtime/model/variables.js';
import {ROOT, sandbox} from '../support/repo.js';

const inSh = (folder, line, env = {}, args = []) =>
  folder.try(`. "$LIBRARY"; ${line}`, {LIBRARY: `${ROOT}/dist/lib/hook.sh`, ...env}, args);

function agree(cases, ofSh, ofTypeScript) {
  const folder = sandbox();
  for (const [input, expected] of cases) {
    const answers = {sh: ofSh(folder, input).status === 0, typescript: ofTypeScript(input, folder)};
    assert.deepEqual(answers, {sh: expected, typescript: expected}, JSON.stringify(input));
  }
}

describe('sh and TypeScript agree on', () => {
  const lists = [
    ['lint', true],
    ['a,lint,b', true],
    ['a, lint', true],
    ['a\tlint\r\nb', true],
    [',,lint ', true],
    ['', false],
    ['linter,eslint', false],
    ['l*', false],
    ['LINT', false],
    ['a;lint', false],
  ];
  const skipsLint = (skips) => skips.some(({name}) => name === 'lint');

  it('what GITHOOKS_SKIP names', () =>
    agree(
      lists,
      (folder, list) => inSh(folder, 'githooks_skipped lint', {GITHOOKS_SKIP: list}),
      (list) => skipsLint(skipsOf(list, undefined)),
    ));

  it('what githooks.skip names', () =>
    agree(
      lists,
      (folder, list) => inSh(folder, 'githooks_skips=$1; githooks_skipped lint', {}, [list]),
      (list) => skipsLint(skipsOf(undefined, list)),
    ));

  it('whether a rebase is under way', () => {
    const gitDirWith = (folder, names) => {
      const gitDir = folder.at(`git-${names.join().replace(/\W/g, '_')}`);
      fs.mkdirSync(gitDir.dir, {recursive: true});
      return gitDir.write(Object.fromEntries(names.map((name) => [name, '']))).dir;
    };
    agree(
      [
        [[], false],
        [['rebase-merge/done'], true],
        [['rebase-apply/rebasing'], true],
        [['rebase-apply/applying'], false],
        [['rebase-merge/done', 'rebase-apply/applying'], true],
        [['REBASE_HEAD', 'MERGE_HEAD', 'sequencer/todo'], false],
      ],
      (folder, names) => inSh(folder, 'githooks_git_dir=$1; githooks_rebasing', {}, [gitDirWith(folder, names)]),
      (names, folder) => isRebasing(gitDirWith(folder, names)),
    );
  });

  it('which ids stand for no commit', () =>
    agree(
      [
        ['0'.repeat(40), true],
        ['0'.repeat(64), true],
        [`${'0'.repeat(39)}1`, false],
        [`a${'0'.repeat(63)}`, false],
        ['', false],
      ],
      (folder, id) => inSh(folder, 'is_zero "$1"', {}, [id]),
      isZeroId,
    ));

  it('which hooks run on a server', () =>
    agree(
      Object.keys(HOOKS).map((hook) => [hook, ['pre-receive', 'update', 'post-receive', 'post-update'].includes(hook)]),
      (folder, hook) => inSh(folder, 'on_server', {GITHOOKS_HOOK: hook}),
      (hook) => describeHook(hook).side === 'server',
    ));

  it('the fields of an event', () => {
    const folder = sandbox();
    for (const value of ["it's", "''", "' githooks_step='9", 'a\nb\n', '$(a) `b` \\ "c" *', "'\\''", 'é']) {
      const {output} = inSh(folder, 'githooks_tell step 1; githooks_tell a "$1"; printf %s "$GITHOOKS_EVENT"', {}, [
        value,
      ]);
      assert.deepEqual(parseEvent(output), {step: '1', a: value});
      assert.equal(folder.sh('eval "$1"; printf %s "$githooks_a"', {}, [formatEvent({a: value})]), value);
    }
  });
});

it("under Git for Windows' shell, the event has paths that Node understands", () => {
  const windows = 'pwd() { [ "$1" = -W ] && echo "C:/it\'s [a]"; }; OSTYPE=msys';
  const {output} = inSh(sandbox(), `${windows}; githooks_locate; githooks_resolve .git; echo "$githooks_path"`);
  assert.equal(output, "C:/it's [a]/.git\n");
});
