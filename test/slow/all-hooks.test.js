import assert from 'node:assert/strict';
import {describeHook, HOOKS} from '../../dist/runtime/model/git-hooks.js';
import {project, reusable, target, withOrigin} from '../support/project.js';
import {GITS, LANGUAGE} from '../support/repo.js';

const {PATH} = GITS.at(-1);
const COMMIT = 'echo x >>a && git add a && git commit -m change';
const AM = 'git format-patch -1 --stdout topic | git am';
const PUSH = 'git push origin topic';
const ID = '[0-9a-f]{40}';
const MESSAGE = '/\\S+/\\.git/\\S+';

/** The command that fires each hook, and the arguments and input that its tasks must get. */
const FIRED_BY = {
  'pre-commit': [COMMIT, ''],
  'prepare-commit-msg': [COMMIT, `${MESSAGE} message`],
  'commit-msg': [COMMIT, MESSAGE],
  'post-commit': [COMMIT, ''],
  'post-rewrite': ['git commit --amend -m other', 'amend', `${ID} ${ID}\n`],
  'pre-merge-commit': ['git merge --no-ff --no-edit topic', ''],
  'post-merge': ['git merge topic', '0'],
  'post-checkout': ['git switch topic', `${ID} ${ID} 1`],
  'pre-rebase': ['git rebase topic main', 'topic main'],
  'applypatch-msg': [AM, MESSAGE],
  'pre-applypatch': [AM, ''],
  'post-applypatch': [AM, ''],
  'pre-push': [PUSH, 'origin \\.\\./origin\\.git', `refs/heads/topic ${ID} refs/heads/topic 0{40}\n`],
  'post-index-change': ['echo x >>a && git add a', '0 0'],
  'pre-auto-gc': [
    'git repack -qd && GITHOOKS=0 git commit -q --allow-empty -m x && git repack -qd && git -c gc.auto=1 -c gc.autoPackLimit=1 -c gc.autoDetach=false gc --auto && [ "$(ls .git/objects/pack/*.idx | wc -l)" = 1 ]',
    '',
  ],
  'reference-transaction': ['git branch new', 'prepar(ing|ed)', `0{40} ${ID} refs/heads/new\n`],
  // Debian has git send-email in a package of its own, and Perforce in none.
  'sendemail-validate': ['git hook run sendemail-validate -- a Gruntfile.js', '/\\S+/a /\\S+/Gruntfile\\.js'],
  'p4-pre-submit': ['git hook run p4-pre-submit', ''],
  'p4-prepare-changelist': ['git hook run p4-prepare-changelist -- a', '/\\S+/a'],
  'p4-changelist': ['git hook run p4-changelist -- a', '/\\S+/a'],
  'p4-post-changelist': ['git hook run p4-post-changelist', ''],
  'pre-receive': [PUSH, '', `0{40} ${ID} refs/heads/topic\n`],
  update: [PUSH, `refs/heads/topic 0{40} ${ID}`],
  'post-receive': [PUSH, '', `0{40} ${ID} refs/heads/topic\n`],
  'post-update': [PUSH, 'refs/heads/topic'],
};

function withTopic(section, options) {
  const repo = withOrigin(project(section, {install: false, ...options}), options?.init);
  repo.sh('git switch -qc topic');
  repo.seed({'src/topic': '1'}, 'topic').sh('git switch -q main');
  repo.grunt();
  return repo;
}

const contexts = (repo) => repo.logged().map((line) => JSON.parse(line));

it('the table of hooks and these tests name the same 25', () => {
  assert.deepEqual(Object.keys(FIRED_BY).sort(), Object.keys(HOOKS).sort());
  assert.equal(Object.keys(FIRED_BY).length, 25);
});

describe(`in ${LANGUAGE}`, () => {
  const hooks = Object.keys(FIRED_BY);
  const fresh = reusable(() =>
    withTopic(target('run', Object.fromEntries(hooks.map((hook) => [hook, 'context'])), LANGUAGE), {files: {a: ''}}),
  );

  for (const [hook, [line, args, stdin = '']] of Object.entries(FIRED_BY)) {
    const {refuses, side} = describeHook(hook);
    it(`${hook} gives tasks its arguments and input, and ${refuses ? 'can refuse' : "never changes Git's result"}`, () => {
      const env = {PATH, GITHOOKS_SKIP: hooks.filter((other) => other !== hook).join()};
      for (const FAIL of refuses ? ['', '1'] : ['1']) {
        const repo = fresh();
        if (side === 'server') repo.grunt('githooks --dest=../origin.git/hooks');
        const {status, output} = repo.try(line, {...env, FAIL});
        assert.equal(status !== 0, refuses && FAIL === '1', output);
        assert.equal(output.includes('task "context" failed'), FAIL === '1', output);
        const [context] = contexts(repo);
        assert.equal(context.hook, hook);
        assert.match(context.args.join(' '), new RegExp(`^${args}$`));
        assert.match(context.stdin, new RegExp(`^${stdin}$`));
      }
    });
  }

  it('a task that calls Git does not set its own hook off for ever', () => {
    const cases = {
      'post-commit': ['git commit -q --allow-empty -m inner', 'git commit --allow-empty -m x'],
      'post-index-change': ['date +%N >b && git add b', 'touch a && git add a'],
      'reference-transaction': ['git tag "t$(date +%N)"', 'git branch new'],
    };
    const section = Object.fromEntries(Object.keys(cases).map((hook) => [hook, 'say:ran shell']));
    const repo = project(target('run', section, LANGUAGE));
    for (const [hook, [TASK, line]] of Object.entries(cases)) {
      repo.sh(line, {
        TASK,
        GITHOOKS_SKIP: Object.keys(cases)
          .filter((other) => other !== hook)
          .join(),
      });
      const states = hook === 'reference-transaction' ? [2, 3] : [1];
      assert.ok(states.includes(repo.logged().length), hook);
    }
  });

  describe('pre-push', () => {
    const section = target('run', {'pre-push': {taskNames: 'context check', files: ['src/**']}}, LANGUAGE);
    const pushing = reusable(() => withTopic(section, {init: '--object-format=sha256', files: {'src/old': ''}}));
    const pushedFiles = (repo) => repo.logged().flatMap((line) => (line === 'check' ? [] : [JSON.parse(line).files]));

    it('passes the files that a push changes, under SHA-256, and runs nothing for a deletion', () => {
      const repo = pushing();
      repo.sh(PUSH);
      assert.deepEqual(pushedFiles(repo), [['src/topic']]);
      repo.seed({README: ''}).sh('git push');
      repo.sh('git push origin :topic');
      assert.deepEqual(pushedFiles(repo), []);
      repo.seed({'src/a': ''}).seed({'src/b': ''}).sh('git push');
      assert.deepEqual(pushedFiles(repo), [['src/a', 'src/b']]);
    });

    it('judges each pushed commit, not the work tree', () => {
      const repo = pushing();
      repo.seed({'src/bad': 'FAULT'}).write({'src/bad': 'mended'});
      assert.match(repo.fails('git push origin topic main'), /pre-push refused: task "check" failed/);
      repo.stage({'src/bad': 'FAULT'}).sh(PUSH);
    });
  });

  it('pre-merge-commit and pre-applypatch judge what will be committed', () => {
    const section = target('run', {'pre-merge-commit': 'check', 'pre-applypatch': 'check'}, LANGUAGE);
    const repo = withTopic(section, {files: {'src/old': ''}});
    repo.write({'src/old': 'FAULT', 'src/untracked': 'FAULT'});
    repo.sh(`git merge --no-ff --no-edit topic && git reset -q --keep HEAD^ && ${AM} && git reset -q --hard HEAD^`);
    repo.sh(
      'git switch -q topic && git add src && git commit -qm bad && git push -q origin topic && git switch -q main',
    );
    repo.fails('git merge --no-ff --no-edit topic');
    repo.fails(`git merge --abort; ${AM}`);
    assert.deepEqual(repo.logged(), ['check', 'check', 'check', 'check']);
  });

  it('post-merge and post-checkout pass the files that changed, and skip where none matches', () => {
    const hook = {taskNames: 'context', files: ['src/**']};
    const repo = withTopic(target('run', {'post-merge': hook, 'post-checkout': hook}, LANGUAGE));
    repo.sh('git switch -c same && git switch topic && git switch -c other && git switch main && git merge topic');
    assert.deepEqual(
      contexts(repo).map(({hook, files}) => [hook, ...files].join(' ')),
      ['post-checkout src/topic', 'post-checkout', 'post-merge src/topic'],
    );
  });

  it('tasks get the whole of a long input', () => {
    const repo = project(target('run', {'reference-transaction': 'context'}, LANGUAGE));
    repo.sh('seq 3000 | sed "s|.*|create refs/tags/t& HEAD|" | git update-ref --stdin');
    const seen = contexts(repo);
    assert.deepEqual(
      seen.slice(-2).map(({args, stdin}) => [args[0], stdin.split('\n').length - 1]),
      [
        ['prepared', 3000],
        ['committed', 3000],
      ],
    );
  });
});
