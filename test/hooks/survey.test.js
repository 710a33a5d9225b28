// Git's answers that are gathered while Node starts: they spare calls, and are never used once out of date.
import assert from 'node:assert/strict';
import {quoteSh} from '../../dist/runtime/model/quote.js';
import {project, reusable, target, template} from '../support/project.js';
import {disturbing} from '../support/promise.js';
import {GITS, LANGUAGES} from '../support/repo.js';

const SCRIPT = '.git/githooks/survey.sh';
const COMMIT = 'git commit -qm x';
const SHOW = {run: 'echo given {files} >>"$LOG"; grep -r "" src >>"$LOG"; eval "${TASK-}"', name: 'show'};

/** Stands on PATH for Node. It waits for all the answers, runs MEANWHILE, and then hands them on. */
const LATE_NODE = `#!/bin/sh
cat >"$HOME/answers"
env -i PATH="$REAL_PATH" HOME="$HOME" XDG_CACHE_HOME="$XDG_CACHE_HOME" GIT_CONFIG_NOSYSTEM=1 LOG=/dev/null \\
  sh -c "$MEANWHILE" >/dev/null 2>&1
cat "$HOME/answers" | GIT_TRACE=$HOME/trace '${process.execPath}' "$@"
`;

/** A project whose copy is filled. */
function surveyed(language) {
  const files = {'src/kept': 'kept\n', 'src/old': 'old\n', '.gitignore': 'node_modules/\n.env\n'};
  const repo = project(target('stage', {'pre-commit': [SHOW]}, language), {name: "it's $an app", files});
  return warmed(repo.write({'../bin/node': LATE_NODE}));
}

function warmed(repo, env = {}) {
  repo.stage({first: repo.dir}).sh(COMMIT, env);
  repo.logged();
  return repo;
}

/** Gives what the task saw, and the Git commands that the runner started. */
function commitLate(repo, meanwhile = ':', {PATH = repo.env.PATH, ...env} = {}) {
  repo.write({'../trace': ''});
  repo.sh(COMMIT, {...env, PATH: `${repo.path('../bin')}:${PATH}`, REAL_PATH: PATH, MEANWHILE: meanwhile});
  const calls = [...repo.read('../trace').matchAll(/built-in: git (\S+)/g)].map(([, command]) => command);
  return {saw: repo.logged().sort(), calls};
}

describe('the survey', () => {
  const copied = reusable(() => surveyed('node'));
  const fresh = (env) => warmed(copied(), env);
  const WITH_NEW = ['given src/new', 'src/kept:kept', 'src/new:new', 'src/old:old'];

  for (const language of LANGUAGES) {
    it(`leaves the runner one Git call, and the copy is exact: ${language}`, () => {
      const repo = surveyed(language).stage({second: ''});
      repo.sh(COMMIT, {TASK: 'echo spoiled >src/kept; echo left >"src/$(printf "\\351")"'});
      repo.logged();
      repo.write({'src/.env': 'ignored\n'}).stage({'src/é "a"': 'new\n'}).sh('git rm -q src/old && git tag fresh');
      assert.deepEqual(commitLate(repo, ':', {TASK: 'GIT_TRACE= git tag >>"$LOG"'}), {
        saw: ['fresh', 'given src/é "a"', 'src/.env:ignored', 'src/kept:kept', 'src/é "a":new'],
        // A file that comes or goes beside a leftover makes it list those again.
        calls: ['restore', 'ls-files'],
      });
      assert.deepEqual(commitLate(repo.stage({'src/kept': 'edited\n'})).calls, ['restore']);
    });

    it(`is left out where the template does something first: ${language}`, () => {
      const [from, to] =
        language === 'sh'
          ? [/^githooks run/m, 'sleep 0.3; echo made >src/.env\n$&']
          : [/^const passed/m, "require('child_process').execSync('sleep 0.3; echo made >src/.env');\n$&"];
      const repo = surveyed(language).edit(template('stage', language), from, to);
      repo.grunt();
      assert.ok(commitLate(repo.stage({'src/new': 'new\n'})).saw.includes('src/.env:made'));
    });
  }

  for (const {PATH, version} of GITS) {
    for (const skipHash of [false, true]) {
      it(`is not trusted on an index that has changed since: index.skipHash=${skipHash}, ${version}`, () => {
        const repo = fresh({PATH}).write({'src/new': 'new\n'});
        repo.sh(`git config index.skipHash ${skipHash} && echo 2 >first && git add first`, {PATH});
        const {saw} = commitLate(repo, 'git add src/new && git write-tree', {PATH});
        assert.deepEqual(saw, ['given first src/new', ...WITH_NEW.slice(1)]);
      });
    }
  }

  const others = {ended: 'false', 'was killed': 'kill -KILL $PPID'};
  for (const [end, line] of Object.entries(others)) {
    it(`is not trusted once another run has had the copy, and ${end}`, () => {
      const task = `echo spoiled >src/kept; echo left >src/left; touch "$HOME/ran"; ${line}`;
      const repo = fresh().stage({'src/new': 'new\n'});
      const {saw} = commitLate(repo, `TASK='${task}' .git/hooks/pre-commit`);
      assert.ok(repo.has('../ran'));
      assert.deepEqual(saw, WITH_NEW);
    });
  }

  it('is not trusted once another run was killed while it filled the copy', () => {
    const kill = disturbing('1 copyFileSync', 'touch "$HOME/ran"; kill -KILL "$HOOK_PID"');
    const variables = quoteSh(Object.entries(kill).map((pair) => pair.join('=')));
    const other = `env ${variables} node_modules/.bin/grunt githooks-run:pre-commit --from=HEAD~1`;
    const repo = fresh().stage({'src/kept': 'edited\n'});
    const {saw} = commitLate(repo, `echo gone >src/.env; ${other}; rm src/.env`);
    assert.ok(repo.has('../ran'));
    assert.deepEqual(saw, ['given src/kept', 'src/kept:edited', 'src/old:old']);
  });

  it('only costs time when it is damaged, or its answers are cut short', () => {
    const harms = [
      [`: >${SCRIPT}`, ':'],
      [`head -n 5 ${SCRIPT} >../cut && mv ../cut ${SCRIPT}`, ':'],
      [`sed s/--cached/--quiet/ ${SCRIPT} >../cut && mv ../cut ${SCRIPT}`, ':'],
      ['rm -r "$XDG_CACHE_HOME"', ':'],
      [':', 'head -c 60 ../answers >../cut && mv ../cut ../answers'],
    ];
    for (const [before, meanwhile] of harms) {
      const repo = fresh().stage({'src/new': 'new\n'});
      repo.sh(before);
      assert.deepEqual(commitLate(repo, meanwhile).saw, WITH_NEW, before + meanwhile);
    }
  });

  it('is not taken from the original of a copied repository', () => {
    assert.deepEqual(commitLate(copied().stage({'src/new': 'new\n'})).saw, WITH_NEW);
  });

  it('goes when the hooks are removed, and a run by hand does not bring it back', () => {
    const repo = fresh();
    assert.ok(repo.has(SCRIPT));
    repo.stage({'src/new': 'new\n'}).grunt('githooks-uninstall githooks-run:pre-commit');
    assert.deepEqual(repo.logged().sort(), WITH_NEW);
    assert.ok(!repo.has('.git/githooks'));
  });
});
