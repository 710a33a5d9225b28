// Runs the `grunt githooks` of the postinstall script, but only in a developer's clone,
// and never fails the install.
import childProcess = require('node:child_process');
import path = require('node:path');
import files = require('./files.cjs');
import git = require('./git.cjs');
import gruntProject = require('./grunt-project.cjs');
import messages = require('./messages.cjs');

interface PackageJson {
  workspaces?: unknown;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

const dir = files.real(path.resolve(__dirname, '..', '..'));
const env = process.env;
const manifestIn = (folder: string): PackageJson => files.readJson(path.join(folder, 'package.json')) ?? {};

/** npm runs the scripts of a `file:` dependency in its own folder, outside node_modules. */
function isDependency(): boolean {
  if (dir.split(path.sep).includes('node_modules') || env.npm_config_global === 'true') return true;
  const root = env.npm_config_user_agent?.startsWith('npm/') && env.npm_config_local_prefix;
  if (!root || files.real(root) === dir) return false;
  const {workspaces, dependencies, devDependencies} = manifestIn(root);
  const isLinked = Object.values({...dependencies, ...devDependencies}).some(
    (spec) => files.real(path.resolve(root, spec.replace(/^file:/, ''))) === dir,
  );
  return !workspaces || isLinked || !files.isInside(files.real(root), dir);
}

function isProductionInstall(): boolean {
  const listed = (name: string): boolean => /\bdev\b/.test(env[`npm_config_${name}`] ?? '');
  if (listed('omit') && !listed('include')) return true;
  const {devDependencies = {}} = manifestIn(dir);
  return ['grunt', 'handlebars'].some((name) => name in devDependencies && !gruntProject.findPackage(dir, name));
}

function isClone(): boolean {
  const at = {cwd: dir, env: git.cleanEnv()};
  // A project that the repository around it ignores is no part of that repository.
  return git.locate(dir) !== undefined && git.ask(['check-ignore', '--quiet', 'package.json'], at) === undefined;
}

function run(): void {
  if (env.GITHOOKS === '0' || isDependency() || isProductionInstall() || !isClone()) return;
  const grunt = gruntProject.findPackage(dir, 'grunt');
  if (!grunt) throw new Error('Grunt is not in node_modules. Add it with `npm install --save-dev grunt`.');
  // The script's own words follow `node -e`: "grunt", then the tasks.
  const tasks = process.argv.slice(process.argv.indexOf('grunt') + 1);
  const result = childProcess.spawnSync(
    process.execPath,
    [path.join(grunt, 'bin', 'grunt'), ...(process.argv.includes('grunt') ? tasks : ['githooks'])],
    {cwd: dir, env: git.cleanEnv(), stdio: 'inherit'},
  );
  if (result.status !== 0) throw new Error('`grunt githooks` failed, as shown above.');
}

try {
  run();
} catch (error) {
  messages.say(
    `the Git hooks were not installed: ${messages.explain(error)}`,
    'Once that is mended, run: npx grunt githooks',
  );
}
