import assert from 'node:assert/strict';
import {declaredManager, scriptWords} from '../../dist/runtime/model/package-managers.js';
import {asGitConfig} from '../../dist/runtime/system/git/git.js';
import {needsGruntCli} from '../../dist/runtime/system/grunt-project.js';
import * as platform from '../../dist/runtime/system/platform.js';
import {parseLsof, parsePs} from '../../dist/runtime/system/processes/process-table.js';
import {sandbox} from '../support/repo.js';

describe('on Windows', () => {
  it("sh is Git's launcher, the one that Git names, or MinGit's", () => {
    const execPath = 'C:/Program Files/Git/mingw64/libexec/git-core';
    const [launcher, minGit] = ['C:\\Program Files\\Git\\bin\\sh.exe', 'C:\\Program Files\\Git\\usr\\bin\\sh.exe'];
    assert.deepEqual(platform.windowsShells('D:/tools/sh.exe', execPath), [launcher, 'D:\\tools\\sh.exe', minGit]);
    for (const named of ['', '/bin/sh']) assert.deepEqual(platform.windowsShells(named, execPath), [launcher, minGit]);
  });

  it('a path for sh has no colon or backslash', () => {
    assert.equal(platform.shellPath("C:\\it's [a]\\b", 'win32'), "/c/it's [a]/b");
    assert.equal(platform.shellPath('\\\\server\\share', 'win32'), '//server/share');
    assert.equal(platform.shellPath('/a\\b', 'linux'), '/a\\b');
  });

  it("sh gets its words quoted by MSYS's rules, and other programs by Node's", () => {
    const [sh, args] = ['C:\\Git\\bin\\sh.exe', ['-c', 'echo "a\\\\b"', "C:/it's", '', '*']];
    assert.deepEqual(platform.spawnArguments(sh, args, {}, 'win32'), [
      sh,
      ['-c', '"echo \\"a\\\\\\\\b\\""', `"C:/it's"`, '""', '"*"'],
      {argv0: `"${sh}"`, windowsVerbatimArguments: true},
    ]);
    assert.deepEqual(platform.spawnArguments('node.exe', args, {}, 'win32'), ['node.exe', args, {}]);
  });

  it('a line finds our Git first, and starts npm without bash', () => {
    const say = (word) => `#!/bin/sh\necho ${word} "$@"\n`;
    const folder = sandbox().write({'bin/npm': say('needs bash'), 'bin/npm.cmd': say('cmd'), 'bin/git': say('theirs')});
    const env = {PATH: folder.path('bin'), GITHOOKS_FIRST: folder.write({'first/git': say('ours')}).path('first')};
    const run = () => folder.sh(platform.shellLine('npm run "a b"; git', 'win32'), env);
    assert.equal(run(), 'cmd run a b\nours\n');
    folder.write({'bin/bash': say('bash')});
    assert.equal(run(), 'needs bash run a b\nours\n');
  });

  it('only a local folder is linked by a junction', () => {
    const folders = ['C:\\a', '\\\\?\\C:\\a', '\\\\server\\share', '\\\\wsl.localhost\\Ubuntu', '\\\\?\\UNC\\a\\b'];
    assert.deepEqual(folders.map(platform.linkType), ['junction', 'junction', 'dir', 'dir', 'dir']);
  });

  it('a .cmd program is one line for cmd.exe, with no separate arguments', () => {
    const args = ['install', '--include=dev', 'a b'];
    const line = 'npm install "--include=dev" "a b"';
    assert.deepEqual(platform.programCall('npm', args, 'win32'), {file: line, args: [], shell: true});
    assert.deepEqual(platform.programCall('npm', args, 'darwin'), {file: 'npm', args, shell: false});
  });

  it('a line leaves room below the limit of cmd.exe', () => {
    assert.ok(platform.lineLimit('win32') < 8191 && platform.lineLimit('linux') < 128 * 1024);
  });

  it('the console and sockets have names of their own', () => {
    assert.equal(platform.consoleName('r', 'win32'), '\\\\.\\CONIN$');
    assert.equal(platform.consoleName('w', 'win32'), '\\\\.\\CONOUT$');
    assert.equal(platform.consoleName('w', 'darwin'), '/dev/tty');
    assert.equal(platform.socketName('a', 'C:\\Temp', 'win32'), '\\\\.\\pipe\\a');
    assert.equal(platform.socketName('a', '/tmp', 'darwin'), '/tmp/a');
    assert.equal(platform.socketName('a', `/${'long'.repeat(30)}`, 'darwin'), undefined);
  });

  it('every file is executable, and EPERM may mean that it is in use', () => {
    const answers = (system) => [
      platform.isExecutable({mode: 0o644}, system),
      platform.mayBeBusy({code: 'EPERM'}, system),
    ];
    assert.deepEqual(answers('win32'), [true, true]);
    assert.deepEqual(answers('linux'), [false, false]);
    assert.equal(platform.mayBeBusy({code: 'ENOENT'}, 'win32'), false);
  });
});

describe('on macOS', () => {
  it('a name is composed, as Git gives it', () => {
    assert.equal(platform.gitName('e\u0301', 'darwin'), '\u00e9');
    assert.equal(platform.gitName('e\u0301', 'linux'), 'e\u0301');
  });

  it('ps gives each live process with its age and group', () => {
    const output = [
      '  501     1 Ss   501     02-01:00:05 /sbin/a',
      '  502   501 Z+   502           00:01 (b)',
      '12345   501 S+   12340         01:02 node c A=<1-2>',
    ].join('\n');
    assert.deepEqual(
      parsePs(output, 200_000).map((entry) => ({...entry, environment: entry.environment()})),
      [
        {pid: 501, parent: 1, start: 200_000 - 176_405, group: 501, environment: '/sbin/a'},
        {pid: 12345, parent: 501, start: 200_000 - 62, group: 12340, environment: 'node c A=<1-2>'},
      ],
    );
  });

  it('lsof gives working folders', () => {
    const folders = parseLsof('p1\nfcwd\nn/a b\np22\nn/caf\\xc3\\xa9\n');
    assert.deepEqual(Object.fromEntries(folders), {1: '/a b', 22: '/café'});
  });
});

it('package.json names its manager in packageManager or devEngines', () => {
  assert.equal(declaredManager({packageManager: 'yarn@4.1.0+sha512.a'}), 'yarn');
  assert.equal(declaredManager({devEngines: {packageManager: {name: 'pnpm'}}}), 'pnpm');
  assert.equal(declaredManager({devEngines: {packageManager: [null, {name: 'other'}, {name: 'bun'}]}}), 'bun');
  assert.equal(declaredManager({packageManager: 'constructor@1', devEngines: 1}), undefined);
});

it("a script's flags reach the script", () => {
  assert.deepEqual(scriptWords('npm', 'lint', ['--fix']), ['npm', 'run', '--', 'lint', '--fix']);
  assert.deepEqual(scriptWords('pnpm', 'lint', ['--fix']), ['pnpm', 'run', 'lint', '--fix']);
});

it("only Grunt's command line loads a Gruntfile that needs a compiler", () => {
  const names = ['Gruntfile.js', 'Gruntfile.coffee', 'Gruntfile.babel.js', 'gruntfile.TS'];
  assert.deepEqual(names.filter(needsGruntCli), names.slice(2));
});

it('a config file keeps subsections and backslashes', () => {
  assert.equal(asGitConfig({'a.b': 'C:\\d', 'e.f.g.h': false}), '[a]\n\tb = "C:\\\\d"\n[e "f.g"]\n\th = false\n');
});
