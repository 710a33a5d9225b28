// Settings and exemptions, through real commits.
import assert from 'node:assert/strict';
import {project, withOrigin} from '../support/project.js';

describe('a setting', () => {
  it('on a hook is the default for its tasks', () => {
    const tasks = [{run: 'echo "$WHO ${PWD##*/}" >>"$LOG"; sleep ${WAIT-0}'}];
    const hook = {env: {WHO: 'me'}, cwd: 'web', timeout: 3, skip: 'branch:wip', tasks};
    const repo = project({all: {'pre-commit': hook}}, {files: {'web/a': ''}});
    repo.stage({'web/a': '1'}).sh('git commit -qm x');
    assert.deepEqual(repo.logged(), ['me web']);
    repo.stage({'web/a': '2'}).sh('git switch -qc wip && git commit -qm x && git switch -q main');
    assert.deepEqual(repo.logged(), []);
    repo.stage({'web/a': '3'}).fails('git commit -qm x', {WAIT: '30'});
  });

  it('in .gitattributes exempts a file from any check about files', () => {
    const checks = ['large-files', 'conflict-markers', 'ascii-names', 'case-conflicts'];
    const files = {'.gitattributes': `ok/* ${checks.map((name) => `-${name}`).join(' ')}\n`};
    const all = {options: {maxFileSize: 100}, 'pre-commit': {checks}, 'pre-push': {checks: 'large-files'}};
    const repo = withOrigin(project({all}, {files}));
    const faults = (folder) => ({[`${folder}/é b`]: `<<<<<<< a\n${'x'.repeat(200)}\n`, [`${folder}/É b`]: ''});
    repo.stage(faults('ok')).sh('git commit -qm x && git push -q');
    const output = repo.stage(faults('other')).fails('git commit -qm x');
    for (const finding of [/é b: 211 bytes/, /é b:1: <<<<<<< a/, /Rename them/, /differ only in case/])
      assert.match(output, finding);
  });

  it('of message passes a version, a type with digits, and a subject after a BOM', () => {
    const repo = project({all: {'commit-msg': {checks: 'message'}}});
    const line = 'git commit -q --allow-empty -m "$1"';
    for (const subject of ['1.0.1', 'v2.0.0-rc.1', 'i18n: add French', '\uFEFFfix: a']) repo.sh(line, {}, [subject]);
    for (const subject of ['1.0.1 and more', '12: a', '\uFEFFa'])
      assert.match(repo.fails(line, {}, [subject]), /Conventional Commit/);
  });
});
