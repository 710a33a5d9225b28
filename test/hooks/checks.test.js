import assert from 'node:assert/strict';
import fs from 'node:fs';
import {CHECKS} from '../../dist/runtime/model/config/checks.js';
import {project, target, updateTarget, withOrigin} from '../support/project.js';
import {GITS, needs} from '../support/repo.js';
import {shellTraps} from '../support/shell-traps.js';

/** A Node that leaves a trace comes first on PATH: checks must start none. */
function checked(hooks, options) {
  const repo = withOrigin(project(typeof hooks === 'string' ? `{all: ${hooks}}` : {all: hooks}, options));
  repo.write({'../bin/node': '#!/bin/sh\necho node >>"$LOG"; exit 1\n'});
  return repo;
}
const withoutNode = (repo) => ({PATH: `${repo.path('../bin')}:${repo.env.PATH}`});
const accepts = (repo, line, env, args) => repo.sh(line, {...withoutNode(repo), ...env}, args);
const refuses = (repo, line, message, env, args) =>
  assert.match(repo.fails(line, {...withoutNode(repo), ...env}, args), message);
const COMMIT = 'git commit -m x';
/** An editor that runs this sed script. BSD's sed has no plain -i. */
const editor = (script) => ({GIT_EDITOR: `edit() { sed '${script}' "$1" >"$1.new" && mv "$1.new" "$1"; }; edit`});
const commitAs = (repo, subject) => repo.seed({}, subject);

describe('the check', () => {
  it('whitespace names the line, looks only at what is staged, and honours .gitattributes', () => {
    const repo = checked({'pre-commit': {checks: ['whitespace']}}, {files: {'.gitattributes': '*.md -whitespace\n'}});
    repo.stage({'a b.js': 'one\ntwo \n'}).write({'a b.js': 'one\n'});
    refuses(repo, COMMIT, /a b\.js:2: trailing whitespace\.\n {2}Remove that/);
    assert.match(accepts(repo, COMMIT, {GITHOOKS_SKIP: 'whitespace'}), /skipped "whitespace"/);
    accepts(repo.stage({'a.md': 'break  \n', b: '<<<<<<< a\n'}).write({b: 'c \n'}), COMMIT);
  });

  it('ascii-names refuses only new names, unless hooks.allownonascii is set', () => {
    const repo = checked({'pre-commit': {checks: ['ascii-names']}}, {files: {é: '1'}});
    accepts(repo.stage({é: '2', 'a "b"': ''}), COMMIT);
    refuses(repo, `git mv é ü && ${COMMIT}`, / ü\n/);
    accepts(repo, 'git -c hooks.allownonascii=true commit -m x');
  });

  it('conflict-markers refuses added markers, but not an underline or an old marker', () => {
    const repo = checked({'pre-commit': {checks: ['conflict-markers']}}, {files: {old: '<<<<<<< a\n'}});
    accepts(repo.stage({'a.md': 'Heading\n=======\n', old: '<<<<<<< a\nb\n'}), COMMIT);
    repo.stage({'b c.md': 'a\r\n<<<<<<< HEAD\r\n=======\r\n>>>>>>> topic\r\n'});
    refuses(repo, COMMIT, /b c\.md:2: <<<<<<< HEAD\n +b c\.md:4: >>>>>>> topic\n/);
  });

  it('large-files refuses a new blob over the limit, but not a renamed one', () => {
    const repo = checked(
      {'pre-commit': {checks: ['large-files'], maxFileSize: '1 kB'}},
      {files: {old: 'x'.repeat(2000)}},
    );
    accepts(repo.stage({edge: 'y'.repeat(1024)}), `git mv old moved && ${COMMIT}`);
    refuses(repo.stage({'a b': 'z'.repeat(1025)}).write({'a b': ''}), COMMIT, /a b: 1025 bytes, and the limit is 1024/);
  });

  it('large-files allows 5 MB by default, and more in Git LFS', function () {
    needs(this, 'git-lfs');
    const repo = checked({'pre-commit': {checks: ['large-files']}});
    refuses(repo.stage({big: Buffer.alloc(5 * 2 ** 20 + 1)}), COMMIT, /big: 5242881 bytes/);
    accepts(repo, `git lfs install --skip-repo && git lfs track big && git add --renormalize big && ${COMMIT}`);
  });

  it("message takes Conventional Commits and Git's own subjects", () => {
    const repo = checked({'commit-msg': {checks: ['message']}});
    const line = 'git commit --allow-empty -m "$1"';
    const good = ['fix: a', 'feat(a b)!: $(touch x)', "Merge branch 'a'", 'Revert "a"', 'fixup! a', 'squash! a'];
    for (const subject of good) accepts(repo, line, {}, [subject]);
    for (const subject of ['a', 'fix:a', 'fix: ', 'Merge the two lists', '#12 a', 'a\n\nfix: b', '-e']) {
      refuses(repo, line, /Conventional Commit/, {}, [subject]);
    }
    assert.ok(!repo.has('x'));
  });

  it('message ignores comments and the diff of commit -v, and honours core.commentChar and messagePattern', () => {
    const repo = checked(`{'commit-msg': {checks: 'message', messagePattern: /^#\\d+ \\w/}}`);
    const line = 'git -c core.commentChar=";" commit -v';
    repo.stage({a: '#1 in the diff\n'});
    refuses(repo, line, /Reword it to match/, editor('1i\\\n; #1 a\\\nwrong\n'));
    accepts(repo, line, editor('1i\\\n; note\\\n\\\n#12 right\n'));
  });

  it("issue-number adds the branch's issue once", () => {
    const repo = checked({'prepare-commit-msg': {checks: ['issue-number']}});
    const messageOn = (branch, flags, env) =>
      accepts(repo, `git switch -qC "$1" && git commit -q --allow-empty ${flags} && git log -1 --format=%B`, env, [
        branch,
      ]).trim();
    assert.equal(messageOn('feature/ABC-12-$(x)', '-m a'), 'a\n\nRefs: ABC-12');
    assert.equal(messageOn('feature/ABC-12-$(x)', '--amend --no-edit'), 'a\n\nRefs: ABC-12');
    assert.equal(messageOn('ABC-12', '-m "ABC-12 a"'), 'ABC-12 a');
    assert.equal(messageOn('ABC-12', '-m "see ABC-123"'), 'see ABC-123\n\nRefs: ABC-12');
    assert.equal(messageOn('fix/#12', '-v', editor('1s/^/typed/')), 'typed\n\nRefs: #12');
    assert.equal(messageOn('plain', '-m a'), 'a');
  });

  it('message follows the comment setting that Git does', () => {
    const repo = checked({'commit-msg': {checks: ['message']}});
    for (const {PATH} of GITS) {
      for (const order of ['String=%,Char=@', 'Char=@,String=%']) {
        const flags = order.replace(/^|,/g, ' -c core.comment');
        repo.sh(`git ${flags} commit --allow-empty`, {PATH, ...editor('$s/$/\\\nfix: a/')});
        assert.equal(repo.sh('git log -1 --format=%s'), 'fix: a\n');
      }
    }
  });

  it('no-wip on pre-commit refuses a commit on top of a WIP commit, and lets that be amended', () => {
    const repo = checked({'pre-commit': {checks: ['no-wip']}});
    accepts(commitAs(repo, 'fixup! a').stage({a: '1'}), 'git commit -m "WIP: a"');
    refuses(repo.stage({a: '2'}), COMMIT, /\w+ WIP: a\n.*git commit --amend/);
    accepts(repo, 'git commit --amend --no-edit --date=2001-01-01T00:00');
    repo.write({'../bin/ps': '#!/bin/sh\nexit 1\n'});
    refuses(repo.stage({a: '3'}), COMMIT, /WIP: a/);
    accepts(repo, 'git commit --amend -m done && git commit --allow-empty -m next');
  });

  it('no-wip names the unfinished commits that the push brings, and no older ones', () => {
    const repo = checked({'pre-push': {checks: ['no-wip']}});
    commitAs(repo, 'WIP old').sh('git push -q', {GITHOOKS: '0'});
    accepts(commitAs(repo, 'Wipe the cache'), 'git push origin HEAD:new && git push origin :new');
    ['WIP: a', 'fixup! b', 'fine', 'squash! c'].forEach((subject) => commitAs(repo, subject));
    refuses(repo, 'git push origin HEAD:new', /:\n +\w+ squash! c\n +\w+ fixup! b\n +\w+ WIP: a\n {2}Reword/);
    refuses(repo, 'git push origin HEAD:team/new', /\n {2}The push was to team\/new\.\n/);
    refuses(repo, 'git push origin HEAD:a HEAD:b HEAD:c HEAD:d HEAD:e', /The push was to a, b, c and 2 more\./);
  });

  it('protected-branch refuses an update, a deletion and a commit', () => {
    const repo = checked({
      'pre-push': {checks: ['protected-branch']},
      'pre-commit': {checks: ['protected-branch'], branches: ['release/*']},
    });
    accepts(repo.stage({a: ''}), `${COMMIT} && git push origin HEAD:main-2 HEAD:refs/tags/master`);
    refuses(repo, 'git push', /main is protected/);
    refuses(repo, 'git push origin :main', /main is protected/);
    refuses(repo.stage({b: ''}), `git switch -c release/1 && ${COMMIT}`, /release\/1 is protected/);
  });

  it('published-rebase refuses only to rewrite what is on a remote', () => {
    const repo = checked({'pre-rebase': {checks: ['published-rebase']}});
    commitAs(repo, 'public').sh('git push -q');
    accepts(commitAs(repo, 'private'), 'git rebase -f HEAD^');
    refuses(repo, 'git rebase -f HEAD~2', /:\n +\w+ public\n {2}These are on a remote/);
    refuses(repo, 'git switch -qd && git rebase -f --root main', /\w+ public\n +\w+ seed/);
  });

  it('private-keys refuses a key in any file without printing it, unless it is exempt, public or being removed', () => {
    const key = (kind) => `-----BEGIN ${kind}-----\nSECRET\n-----END ${kind}-----\n`;
    const repo = checked(
      {'pre-commit': {checks: ['private-keys']}, 'pre-push': {checks: ['private-keys']}},
      {files: {old: key('PRIVATE KEY'), '.gitattributes': 'test/* -private-keys\n*.pem binary\n'}},
    );
    repo.stage({public: key('PUBLIC KEY') + key('CERTIFICATE'), 'test/a "b"': key('EC PRIVATE KEY'), old: ''});
    accepts(repo, `${COMMIT} && git push`);
    repo.stage({
      'a b.pem': `\n${key('OPENSSH PRIVATE KEY')}`,
      'b.json': {key: key('PRIVATE KEY')},
      c: key('PGP PRIVATE KEY BLOCK').replaceAll('\n', '\r\n'),
      d: `PuTTY-User-Key-File-${3}: ssh-rsa\n`,
    });
    refuses(repo, COMMIT, /^(?!.*SECRET).*a b\.pem:2: a private key\n +b\.json:2: .*\n +c:1: .*\n +d:1: /s);
    repo.seed().sh('git rm -q "a b.pem" b.json c d && git commit -qm gone');
    refuses(repo, 'git push', /a b\.pem:2: a private key/);
    accepts(repo, 'git rm -qr --cached hooks && git commit -qm a && git add hooks && git commit -qm b');
  });

  it('case-conflicts refuses a new file or folder that has a twin, but not a rename or an old pair', function () {
    const repo = checked(
      {'pre-commit': {checks: ['case-conflicts']}},
      {files: {'src/a': '', Old: '', old: '', école: ''}},
    );
    if (repo.has('SRC')) this.skip();
    accepts(repo.stage({old: '1', 'src/b': '', 'lib/A': ''}), `git mv src/a src/A && ${COMMIT}`);
    repo.stage({'src/B': '', 'Lib/c': '', École: '', 'x "y': '', 'X "y': ''});
    const found = repo.fails(COMMIT).match(/\S.* and .*(?= differ only in case)/g);
    assert.deepEqual(found.sort(), ['Lib and lib', 'X \\"y and x \\"y', 'src/B and src/b', 'École and école']);
  });

  it('final-newline refuses text, but not an empty file, a binary, a link or an exempt file', () => {
    const repo = checked(
      {'pre-commit': {checks: ['final-newline']}},
      {files: {'.gitattributes': '*.snap -final-newline\n', mended: 'a', moved: 'some text'}},
    );
    repo.stage({empty: '', binary: 'a\0b', 'a.snap': 'a', crlf: 'a\r\n', mended: 'a\n'});
    accepts(repo, `ln -s empty link && git add link && git mv moved here && ${COMMIT}`);
    repo.stage({'a b': 'one\ntwo', mended: 'a'}).write({'a b': 'one\n'});
    refuses(repo, COMMIT, /:\n +a b: no newline at the end\n +mended: no newline at the end\n {2}End/);
  });

  it("of files, at the end of a merge, judges the user's resolution and not what the other side brings", () => {
    const all = Object.keys(CHECKS).filter((name) => CHECKS[name].hooks[0] === 'pre-commit');
    const repo = checked({'pre-commit': {checks: all, maxFileSize: 200}}, {files: {both: 'base\n1\n2\n3\n'}});
    repo.sh('git switch -qc theirs');
    const faults = `<<<<<<< a\n-----BEGIN ${'PRIVATE'} KEY-----\n${'x'.repeat(200)} `;
    repo.seed({both: 'theirs\n1\n2\n3\ntheir space \n', é: faults, twin: '', TWIN: ''});
    repo.sh('git switch -q main');
    repo.seed({both: 'ours\n1\n2\n3\n'}).fails('git merge theirs');
    repo.stage({both: 'my space \n1\n2\n3\ntheir space \n'});
    refuses(repo, COMMIT, /^githooks: .*"whitespace":\n +both:1: trailing whitespace\.\n {2}Remove.*\n.*\n$/);
    accepts(repo.stage({both: 'mine\n1\n2\n3\ntheir space \n'}), COMMIT);
  });

  for (const hook of ['prepare-commit-msg', 'commit-msg']) {
    it(`issue-number on ${hook} lets Git abort where it would, and changes no other line`, () => {
      const repo = checked({[hook]: {checks: ['issue-number']}}).write({'../template': 'Why:\n# A comment\n'});
      repo.sh('git switch -qc ABC-12');
      const commit = 'git commit -q --allow-empty';
      for (const flags of ['', '-v', '-s', '-m ""'])
        refuses(repo, `${commit} ${flags}`, /empty commit message/, editor(''));
      refuses(repo, `${commit} -e -m a`, /empty commit message/, editor('/^a$/d'));
      refuses(repo, 'git -c commit.template=../template commit --allow-empty', /did not edit/, editor(''));
      if (hook !== 'commit-msg') refuses(repo, `${commit} -t ../template`, /did not edit/, editor(''));

      const messageOf = (flags, env) => accepts(repo, `${commit} ${flags} && git log -1 --format=%B`, env).trim();
      assert.equal(messageOf('-t ../template', editor('1s/$/ so/')), 'Why: so\n\nRefs: ABC-12');
      assert.equal(messageOf('-m "fix: a" -m https://example.com'), 'fix: a\n\nhttps://example.com\n\nRefs: ABC-12');
      assert.equal(messageOf('-s -m a'), 'a\n\nSigned-off-by: Test <test@example.com>\nRefs: ABC-12');
      assert.equal(messageOf('--allow-empty-message -m ""'), '');
      repo.sh('git switch -qc side HEAD^ && git commit -q --allow-empty -m b && git switch -q ABC-12');
      assert.equal(repo.sh('git merge -m merged side >/dev/null && git log -1 --format=%B').trim(), 'merged');
    });
  }

  it("message leaves an empty message to Git, and lets Git's notes be pushed", () => {
    const repo = checked({'commit-msg': {checks: ['message']}, 'pre-push': {checks: ['message']}});
    refuses(repo, 'git commit --allow-empty', /^Aborting commit due to empty/, editor(''));
    refuses(repo, 'git commit --allow-empty -m "#12 a" -m "fix: b"', /#12 a\n/);
    accepts(repo, 'git notes add -m a && git push origin refs/notes/commits');
  });

  it("runs before the tasks, beside the user's own, and reports with the others", () => {
    const repo = project(target('stage', {'pre-commit': {taskNames: 'say:task', checks: ['whitespace', 'mine']}}), {
      files: {'hooks/checks/mine.sh.hbs': 'refuse "$(staged_diff --name-only | grep secret)" "Unstage it."\n'},
    });
    assert.match(repo.stage({secret: 'a \n'}).fails(COMMIT), /"whitespace".*"mine":\n +secret/s);
    assert.deepEqual(repo.logged(), []);
    repo.sh(`git mv secret fine && echo a >fine && git commit -am x`);
    assert.deepEqual(repo.logged(), ['task']);
  });

  it('is an error at install on a hook where it cannot work, or with a bad setting', () => {
    const failure = (hooks) => project({all: hooks}, {install: false}).fails('node_modules/.bin/grunt githooks');
    assert.match(
      failure({'post-merge': {checks: ['message']}}),
      /cannot work on post-merge.\n {2}Put it on commit-msg/,
    );
    assert.match(failure({'pre-commit': {checks: ['large-files'], maxFileSize: 'big'}}), /not a size/);
    assert.match(failure({'commit-msg': {checks: ['message'], messagePattern: '('}}), /messagePattern is not valid/);
  });
});

for (const hook of ['pre-receive', 'update']) {
  describe(`a bare repository's ${hook}`, () => {
    /** Installs into origin, deletes the project, and gives a clone to push from. */
    function served(options) {
      const repo = checked({[hook]: options, 'pre-commit': 'check'});
      repo.grunt('githooks --dest=../origin.git/hooks');
      assert.ok(!repo.has('../origin.git/hooks/pre-commit'));
      repo.sh('git clone -q "$HOME/origin.git" ../clone');
      fs.rmSync(repo.dir, {recursive: true});
      return repo.at('../clone');
    }
    const branches = (repo) =>
      repo.sh('git -C ../origin.git branch --format="%(refname:short)"').split('\n').slice(0, -1);

    it('runs message, no-wip, large-files and protected-branch on several refs at once', () => {
      const repo = served({checks: ['message', 'no-wip', 'large-files', 'protected-branch'], maxFileSize: 100});
      commitAs(repo, 'fix: a');
      accepts(repo, 'git push origin HEAD:one HEAD:two');
      refuses(repo, 'git push', /main is protected/);
      repo.seed({big: 'x'.repeat(101)}, 'WIP big').sh('git rm -q big && git commit -qm "fix: b"');
      refuses(
        repo,
        'git push origin HEAD~2:refs/heads/good HEAD:bad',
        /"message":\s+remote: +\w+ WIP big.*"no-wip".*big: 101 bytes/s,
      );
      assert.deepEqual(branches(repo), [...(hook === 'update' ? ['good'] : []), 'main', 'one', 'two']);
    });

    it('runs fast-forward', () => {
      const repo = served({checks: ['fast-forward']});
      accepts(
        commitAs(repo, 'a'),
        'git push origin HEAD HEAD:one HEAD:refs/tags/v && git push -f origin HEAD^:refs/tags/v',
      );
      refuses(
        repo,
        'git push -f origin HEAD^:main :one',
        // Versions of Git take the two refs in different orders.
        /^(?=.*main would lose commit \w+: not a fast-forward)(?=.*one would be deleted)/s,
      );
    });

    it("runs permissions from the server's list, never the push's", () => {
      const repo = served({checks: ['permissions']});
      repo.seed({'docs/a b.md': ''});
      refuses(repo, 'git push', /access list githooks-permissions is missing/);
      repo.write({
        '../origin.git/githooks-permissions': '\uFEFF# Who\r\nadmin *\r\nwriter\tmain docs/ *.md # prose\r\n',
      });
      const writer = {USER: 'writer'};
      accepts(repo, 'git push', writer);
      refuses(repo, 'git push origin HEAD:other', /writer may not push to refs\/heads\/other/, writer);
      repo.seed({'githooks-permissions': 'writer *\n'});
      refuses(repo, 'git push', /writer may not change githooks-permissions on refs\/heads\/main/, writer);
      repo.sh('git revert --no-edit HEAD');
      refuses(repo, 'git push', /may not change githooks-permissions/, writer);
      accepts(repo, 'git push origin HEAD HEAD:other', {USER: 'admin'});
      // A rewind brings no new commit, yet it changes paths.
      refuses(repo, 'git push -f origin HEAD^:main', /may not change githooks-permissions/, writer);
      repo.write({'../origin.git/githooks-permissions': '* * docs/\n'}).seed({'docs/c': ''}).seed({'"é"': ''});
      const refusal = repo.fails('git tag -am v v && git push origin HEAD^:refs/heads/good v :other', writer);
      assert.match(refusal, /may not change \\"é\\" on refs\/tags\/v/);
      assert.match(refusal, /may not delete refs\/heads\/other/);
      assert.doesNotMatch(refusal, /on refs\/heads\/good/);
    });
  });
}

it('checks start as many programs for a push of 30 commits on 30 branches as for two', () => {
  const names = ['message', 'no-wip', 'large-files', 'private-keys', 'fast-forward', 'protected-branch'];
  const repo = checked({'pre-push': {checks: names}, 'pre-receive': {checks: [...names, 'permissions']}});
  repo.grunt('githooks --dest=../origin.git/hooks');
  repo.write({'../origin.git/githooks-permissions': '* b* docs/\n'});
  // Git puts its own folder first on a hook's PATH, so its calls are counted from its trace.
  for (const name of ['awk', 'grep', 'sed', 'tr', 'cut', 'sort']) {
    repo.write({
      [`../bin/${name}`]: `#!/bin/sh\necho ${name} >>"$LOG"; exec ${repo.sh(`command -v ${name}`).trim()} "$@"\n`,
    });
  }
  const programsFor = (count) => {
    const branches = Array.from({length: count}, (_, at) => `b${count}-${at}`);
    repo.sh(`git push -q origin ${branches.map((name) => `HEAD:refs/heads/${name}`).join(' ')}`, {GITHOOKS: '0'});
    const line = `for b; do echo $b >docs/$b && git add docs && git commit -qm "fix: $b" && git branch $b || exit; done`;
    repo.sh(`mkdir -p docs; ${line}`, {}, branches);
    accepts(repo, 'git push -q origin "$@"', {GIT_TRACE: repo.env.LOG}, branches);
    return repo.logged().filter((entry) => !entry.includes('trace:') || entry.includes('built-in:')).length;
  };
  const few = programsFor(2);
  assert.ok(few > 30);
  assert.equal(programsFor(30), few);
});

it("a server's tasks run in the project that installed them, never in pushed code", () => {
  const repo = withOrigin(project(target('run', {'post-receive': 'shell context'})));
  repo.grunt('githooks --dest=../origin.git/hooks');
  repo.sh('git clone -q ../origin.git ../clone');
  repo
    .at('../clone')
    .seed({'Gruntfile.js': 'throw 1'})
    .sh('git push origin HEAD HEAD:two', {TASK: 'pwd >>"$LOG"; git rev-parse --show-toplevel >>"$LOG"'});
  const [folder, top, context] = repo.logged();
  assert.deepEqual([folder, top], [repo.dir, repo.dir]);
  assert.equal(JSON.parse(context).stdin.split('\n').length, 3);
  assert.deepEqual(JSON.parse(context).files, ['Gruntfile.js']);
});

it('all installed sh passes shellcheck as POSIX sh, parses in sh, and avoids what macOS lacks', function () {
  needs(this, 'shellcheck');
  const hooks = {};
  for (const [name, check] of Object.entries(CHECKS)) {
    (hooks[check.hooks[0]] ??= {taskNames: "a it's", files: ['a'], checks: []}).checks.push(name);
  }
  const repo = project(
    {...target('stage', {'pre-commit': 'a'}, 'sh'), ...updateTarget('sh'), ...target('run', hooks, 'sh')},
    {install: false},
  );
  repo.write({'.git/hooks/pre-push': '#!/bin/sh\n'}).grunt();
  const scripts = "$(find .git/githooks -name '*.sh') $(ls .git/hooks/* | grep -v sample)";
  repo.sh(`shellcheck --shell=sh ${scripts} && for script in ${scripts}; do sh -n "$script" || exit; done`);
  const names = repo.sh(`ls ${scripts}`).trim().split('\n');
  assert.ok(names.length > 40);
  assert.deepEqual(
    names.flatMap((name) => shellTraps(repo.read(name)).map((trap) => `${name}:${trap}`)),
    [],
  );
});
