import assert from 'node:assert/strict';
import {describesOutput} from '../../dist/runtime/workspace/ignored/caches.js';
import {fixRuleOf, planLanding, sortEdits} from '../../dist/runtime/hand-back/plan.js';
import {sortIgnored} from '../../dist/runtime/workspace/ignored/ignored-files.js';

const entry = (id, mode = '100644') => ({mode, id});
const file = (text, permissions = 0o640) => ({isLink: false, permissions, bytes: Buffer.from(text)});
const link = (target) => ({...file(target), isLink: true});

describe('the rules of handing back', () => {
  it('call a file a fix only if every task that edited it has fix, and else ask the hook', () => {
    const passed = (fix, ...rewrote) => ({status: 'passed', task: {fix}, rewrote});
    const outcomes = [passed(false, 'a'), passed(true, 'a', 'b', 'c'), passed(false, 'c'), {status: 'skipped'}];
    assert.deepEqual(['a', 'b', 'c', 'd'].map(fixRuleOf(outcomes, true)), [false, true, false, true]);
    assert.equal(fixRuleOf(outcomes, false)('d'), false);
  });

  it("refuse for an unasked rewrite of the commit's files, and drop any other unasked edit", () => {
    const edits = [
      {name: 'fixed', isInCommit: false, now: entry(1)},
      {name: 'rewritten', isInCommit: true, old: entry(1), now: entry(2)},
      {name: 'mode', isInCommit: true, old: entry(1), now: entry(1, '100755')},
      {name: 'added', isInCommit: false, now: entry(1)},
    ];
    const sorted = sortEdits(edits, (name) => name === 'fixed');
    assert.deepEqual(sorted, {fixes: [edits[0]], findings: [edits[1]], dropped: edits.slice(2)});
  });

  it('replace a working file only where nothing of the user is lost', () => {
    const kindOf = (before, after, working) => planLanding({name: 'x', before, after}, working, () => undefined).kind;
    for (const [before, after, working, kind] of [
      ['absent', file('new'), 'absent', 'replace'],
      ['absent', file('new'), file('new'), 'none'],
      ['absent', file('new'), file('mine'), 'untracked'],
      ['absent', file('new'), 'other', 'untracked'],
      [file('old'), 'absent', file('old'), 'replace'],
      [file('old'), 'absent', file('mine'), 'overlap'],
      [file('old'), file('new'), 'absent', 'overlap'],
      [file('old'), file('new'), link('old'), 'overlap'],
      [file('old'), file('new'), file('mine'), 'overlap'],
    ]) {
      assert.equal(kindOf(before, after, working), kind, JSON.stringify([before, after, working]));
    }
  });

  it("keep the user's permissions, but for an executable bit that a task staged", () => {
    const permissionsFor = (now) => {
      const rewrite = {name: 'x', old: entry(1), now, before: file('old'), after: file('new', 0o777)};
      return planLanding(rewrite, file('old'), (working, before, after) => after).to.permissions;
    };
    assert.deepEqual([entry(2), entry(2, '100755')].map(permissionsFor), [0o640, 0o750]);
  });
});

describe('the rules of what the copy holds', () => {
  const never = () => false;

  it('mirror dependencies, copy other ignored files, and leave out what is built or cached', () => {
    const ignored = ['.env', '.eslintcache', '.turbo/', 'a/', 'a/key.pem', 'a/x.log', 'dist/', 'web/node_modules/'];
    const {wanted, leftOut} = sortIgnored(ignored, never, never);
    assert.deepEqual(Object.fromEntries(wanted), {'.env': 'copy', 'a/key.pem': 'copy', 'web/node_modules': 'packages'});
    assert.deepEqual(leftOut, ['a/x.log', 'dist/']);
  });

  it('tell a .tsbuildinfo that stands for output from one of a type check', () => {
    const emitted = {fileNames: ['a.ts']};
    const checked = {...emitted, affectedFilesPendingEmit: [1]};
    const infos = [emitted, {program: emitted}, checked, {program: checked}, {root: ['a.ts']}, null, undefined];
    assert.deepEqual(infos.map(describesOutput), [true, true, false, false, false, false, false]);
  });
});
