// Preloaded into a hook's process. It counts the files that the hook writes and the processes that it starts,
// and after the one that DISTURB_AT names, runs the line of sh in DISTURB_WITH. So a race is the same on every run.
// DISTURB_AT is a number, or a number and the name of a function, to count only that one.
// After such a pair, a second counts on from there.
const childProcess = require('node:child_process');
const fs = require('node:fs');

const {DISTURB_AT = '', DISTURB_WITH, PATH, HOME, GIT_CONFIG_GLOBAL, GIT_CONFIG_NOSYSTEM} = process.env;
const steps = DISTURB_AT.split(' ');
const {spawnSync} = childProcess;
const cwd = process.cwd();
let count = 0;

function countCalls(module, name) {
  const original = module[name];
  module[name] = function (...args) {
    const result = original.apply(this, args);
    const [position, only = name] = steps;
    if (only !== name || ++count !== Number(position)) return result;
    count = 0;
    steps.splice(0, 2);
    if (steps.length === 0) {
      const env = {PATH, HOME, GIT_CONFIG_GLOBAL, GIT_CONFIG_NOSYSTEM, HOOK_PID: process.pid};
      spawnSync('/bin/sh', ['-c', DISTURB_WITH], {cwd, env, stdio: 'ignore'});
    }
    return result;
  };
}

if (process.argv[1]?.endsWith('runtime.cjs') && process.argv[2].startsWith('hook')) {
  delete process.env.NODE_OPTIONS;
  for (const name of ['renameSync', 'copyFileSync', 'fsyncSync', 'chmodSync']) countCalls(fs, name);
  for (const name of ['spawn', 'spawnSync', 'execFile']) countCalls(childProcess, name);
}
