// These need only Node, so they also run on Windows.
import assert from 'node:assert/strict';
import {spawn, spawnSync} from 'node:child_process';
import {once} from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import {makeFolder, removePath, writeIfChanged} from '../../dist/runtime/system/files.js';
import {withLock} from '../../dist/runtime/system/processes/lock.js';
import {IS_WINDOWS, linkTo, programCall} from '../../dist/runtime/system/platform.js';
import {isAlive, RUN} from '../../dist/runtime/system/processes/runs.js';
import {startTask, stopTask} from '../../dist/runtime/system/processes/task-processes.js';

const LOCK_MODULE = new URL('../../dist/runtime/system/processes/lock.js', import.meta.url);
const STAY = 'setInterval(() => {}, 1000);';

describe('on any system', () => {
  let inside;
  beforeEach(() => {
    const folder = fs.mkdtempSync(path.join(process.env.TEST_FOLDER, 'p'));
    inside = (...names) => path.join(folder, ...names);
  });

  it('a file that is already right is not replaced', () => {
    const file = inside('a', 'b');
    writeIfChanged(file, 'one', 0o755);
    fs.utimesSync(file, 1e9, 1e9);
    writeIfChanged(file, 'one', 0o755);
    assert.equal(fs.statSync(file).mtimeMs, 1e12);
    writeIfChanged(file, 'two', 0o755);
    assert.equal(fs.readFileSync(file, 'utf8'), 'two');
  });

  it('a folder that cannot be made is an error', () => {
    fs.writeFileSync(inside('file'), '');
    assert.throws(() => makeFolder(inside('file', 'a', 'b')), /ENOTDIR|EEXIST/);
    if (fs.existsSync('/proc/self/stat')) assert.throws(() => makeFolder('/proc/a/b'), /ENOENT/);
  });

  it('a tree with a read-only folder is removed', () => {
    writeIfChanged(inside('a', 'b', 'c', 'file'), '');
    fs.chmodSync(inside('a', 'b'), 0o500);
    removePath(inside('a'));
    assert.deepEqual(fs.readdirSync(inside()), []);
  });

  it('a linked file can be read', () => {
    fs.writeFileSync(inside('file'), 'text');
    linkTo('file', inside('link'));
    assert.equal(fs.readFileSync(inside('link'), 'utf8'), 'text');
  });

  it('a linked folder can be read, and outlives its link', () => {
    writeIfChanged(inside('folder', 'file'), 'text');
    linkTo(inside('folder'), inside('link'));
    assert.deepEqual(fs.readdirSync(inside('link')), ['file']);
    removePath(inside('link'));
    assert.deepEqual(fs.readdirSync(inside('folder')), ['file']);
  });

  it("a package's command starts with its arguments", () => {
    const [name, text] = IS_WINDOWS ? ['say.cmd', '@echo %~2'] : ['say', '#!/bin/sh\necho "$2"'];
    fs.writeFileSync(inside(name), text, {mode: 0o755});
    const {file, args, shell} = programCall('say', ['one', 'two words']);
    const env = {...process.env, PATH: inside() + path.delimiter + process.env.PATH};
    assert.equal(spawnSync(file, args, {shell, env, encoding: 'utf8'}).stdout.trim(), 'two words');
  });

  it('a task is stopped with its child', async () => {
    const child = JSON.stringify(`console.log('up'); ${STAY}`);
    const parent = `require('child_process').spawn(process.execPath, ['-e', ${child}], {stdio: 'inherit'}); ${STAY}`;
    const task = startTask(process.execPath, ['-e', parent], {stdio: ['ignore', 'pipe', 'ignore']});
    await once(task.stdout, 'data');
    stopTask(task);
    // Its output closes only once the child has ended too.
    const [status] = await once(task, 'close');
    assert.notEqual(status, 0);
  });

  it('the lock is held by one at a time, and freed when its holder is killed', async () => {
    const hold = `import('${LOCK_MODULE}').then(({withLock}) =>
      withLock(process.argv[1], () => new Promise(() => { console.log('held'); ${STAY} })))`;
    const holder = spawn(process.execPath, ['-e', hold, inside('lock')]);
    await once(holder.stdout, 'data');
    const [owner] = fs.readdirSync(inside('lock'));
    assert.ok(isAlive(owner) && isAlive(RUN));

    setTimeout(() => holder.kill('SIGKILL'), 300);
    assert.equal(await withLock(inside('lock'), () => holder.killed), true);
    assert.deepEqual(fs.readdirSync(inside()), []);
  });
});
