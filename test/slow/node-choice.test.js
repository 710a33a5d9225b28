import assert from 'node:assert/strict';
import {project, target} from '../support/project.js';
import {LANGUAGE} from '../support/repo.js';

const MAJOR = Number(process.versions.node.split('.')[0]);

/** A Node that logs its starts and claims a version. One with a header is laid out as Node's own builds are. */
function otherNode(repo, major, {header}) {
  const folder = repo.at(`../node-${major}-${header}`);
  folder.write({
    'bin/node': `#!/bin/sh\necho other >>"$LOG"\nexec '${process.execPath}' -r '${folder.path('claim.cjs')}' "$@"\n`,
    'claim.cjs': `process.execArgv.splice(0, 2); Object.defineProperty(process.versions, 'node', {value: '${major}.1.0'});`,
    ...(header && {
      'include/node/node_version.h': `/* Node */\n#define NODE_MAJOR_VERSION ${major}\n#define NODE_MINOR_VERSION 1\n#define NODE_PATCH_VERSION 0\n`,
    }),
  });
  return {PATH: `${folder.path('bin')}:${repo.env.PATH}`, TASK: 'command -v node | grep -c node- >>"$LOG" || true'};
}

/** The starts of the other Node, and whether a task finds it on its PATH. */
function useOf(repo, major, layout) {
  repo.sh('echo x >>a && git add a && git commit -qm a', otherNode(repo, major, layout));
  const lines = repo.logged();
  return {starts: lines.filter((line) => line === 'other').length, inTasks: lines.at(-1) === '1'};
}
const KEPT = {starts: 1, inTasks: true};

describe('the Node on PATH', () => {
  const sources = {
    '.nvmrc': {'.nvmrc': `\uFEFFv${MAJOR}\r\n`},
    '.node-version': {'.node-version': process.versions.node},
    engines: {'package.json': {name: 'app', engines: {node: `>=${MAJOR} <${MAJOR + 1}`}}},
  };
  for (const [name, files] of Object.entries(sources)) {
    it(`gives way, without being started, if it misses ${name}`, () => {
      const repo = project(target('stage', {'pre-commit': 'shell'}), {files});
      assert.deepEqual(useOf(repo, MAJOR + 2, {header: true}), {starts: 0, inTasks: false});
    });
  }

  it(`is kept if it fits, and behind a shim hands over if it does not, in ${LANGUAGE}`, () => {
    const files = {'package.json': {name: 'app', engines: {node: `${MAJOR} || ${MAJOR + 4}`}}};
    const repo = project(target('stage', {'pre-commit': 'say:a shell'}, LANGUAGE), {files, name: "it's"});
    assert.deepEqual(useOf(repo, MAJOR + 4, {header: true}), KEPT);
    assert.deepEqual(useOf(repo, MAJOR + 4, {header: false}), KEPT);
    assert.deepEqual(useOf(repo, MAJOR + 2, {header: false}), {starts: 1, inTasks: false});
    repo.fails('git commit -qam b', {...otherNode(repo.write({a: 'b'}), MAJOR + 2, {header: false}), FAIL: 'a'});
  });

  it('is kept if the installing Node misses the version too, unless it cannot run the hooks', () => {
    const repo = project(target('stage', {'pre-commit': 'shell'}), {files: {'.nvmrc': `${MAJOR + 4}`}});
    assert.deepEqual(useOf(repo, MAJOR + 2, {header: true}), KEPT);
    assert.deepEqual(useOf(repo, 14, {header: true}), {starts: 0, inTasks: false});
  });
});
