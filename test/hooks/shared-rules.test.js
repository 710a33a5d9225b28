// Rules that exist in both sh and TypeScript. Each table is put to both.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import {isRebasing} from '../../dist/runtime/event/operation.js';
import {describeHook, HOOKS, isZeroId} from '../../dist/runtime/model/git-hooks.js';
import {skipsOf} from '../../dist/runtime/model/tasks/skip.js';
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

  it('what a list of skips names', () =>
    agree(
      lists,
      (folder, list) => inSh(folder, 'githooks_lists "$1" lint', {}, [list]),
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
});
