// Runs the `grunt githooks` of the postinstall script, but only in a developer's clone,
// and never fails the install.
import childProcess from 'node:child_process';
import path from 'node:path';
import {isInside} from '../../model/paths.js';
import {explain} from '../../model/problem.js';
import {useWording, ownCommand} from '../../model/wording.js';
import {say} from '../../system/console.js';
import {readJson, realPath} from '../../system/files.js';
import {askGit, cleanEnv, locateProject} from '../../system/git/git.js';
import {commandArguments, findPackage, hasScaffold} from '../../system/grunt-project.js';
import {vendoringProject} from '../../system/modules.js';
import {wordingOf} from '../../system/packages.js';

interface PackageJson {
  workspaces?: unknown;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

const projectDir = realPath(vendoringProject() ?? process.cwd());
const variables = process.env;
const manifestIn = (folder: string): PackageJson => readJson(path.join(folder, 'package.json')) ?? {};

/** npm runs the scripts of a `file:` dependency in its own folder, outside node_modules. */
function isDependency(): boolean {
  if (projectDir.split(path.sep).includes('node_modules') || variables.npm_config_global === 'true') return true;
  const root = variables.npm_config_user_agent?.startsWith('npm/') && variables.npm_config_local_prefix;
  if (!root || realPath(root) === projectDir) return false;
  const {workspaces, dependencies, devDependencies} = manifestIn(root);
  const isLinked = Object.values({...dependencies, ...devDependencies}).some(
    (spec) => realPath(path.resolve(root, spec.replace(/^file:/, ''))) === projectDir,
  );
  return !workspaces || isLinked || !isInside(realPath(root), projectDir);
}

function isProductionInstall(): boolean {
  const listed = (name: string): boolean => /\bdev\b/.test(variables[`npm_config_${name}`] ?? '');
  if (listed('omit') && !listed('include')) return true;
  const {devDependencies = {}} = manifestIn(projectDir);
  return ['grunt', 'handlebars'].some((name) => name in devDependencies && !findPackage(projectDir, name));
}

function isClone(): boolean {
  const at = {cwd: projectDir, env: cleanEnv()};
  // A project that the repository around it ignores is no part of that repository.
  return (
    locateProject(projectDir) !== undefined && askGit(['check-ignore', '--quiet', 'package.json'], at) === undefined
  );
}

function installAfterPackages(): void {
  if (variables.GITHOOKS === '0' || isDependency() || isProductionInstall() || !isClone()) return;
  if (!hasScaffold(projectDir)) return;
  useWording(wordingOf(projectDir, locateProject(projectDir)!.repository.top));
  // The script's own words follow `node -e`, and may name a target.
  const target = process.argv
    .find((word) => word.startsWith('githooks:'))
    ?.split(':')
    .slice(1);
  const install = commandArguments(projectDir, 'install', target);
  if (!install) throw new Error('Grunt is not in node_modules. Add it with `npm install --save-dev grunt`.');
  const others = process.argv.includes('grunt') ? process.argv.slice(process.argv.indexOf('grunt') + 2) : [];
  const result = childProcess.spawnSync(process.execPath, [...install, ...others], {
    cwd: projectDir,
    env: cleanEnv(),
    stdio: 'inherit',
  });
  if (result.status !== 0) throw new Error(`\`${ownCommand('install')}\` failed, as shown above.`);
}

try {
  installAfterPackages();
} catch (error) {
  say(`the Git hooks were not installed: ${explain(error)}`, `Once that is mended, run: ${ownCommand('install')}`);
}
