// Runs the `grunt githooks` of the postinstall or prepare script, but only in a developer's clone,
// and never fails the install.
import childProcess from 'node:child_process';
import fs from 'node:fs';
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
  const wanted = Object.keys(manifestIn(projectDir).devDependencies ?? {});
  const missing = wanted.filter((name) => !findPackage(projectDir, name));
  return missing.includes('grunt') || (missing.length > 0 && missing.length === wanted.length);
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
  // `prepare` also runs for these, whose output may be read by a program.
  if (!hasScaffold(projectDir) || /^(pack|publish)$/.test(variables.npm_command ?? '')) return;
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

/** Yarn 2 and later need a `postinstall`, which must not be published. It has another name while the package is packed. */
function renameScript(from: string, to: string): void {
  const file = path.join(projectDir, 'package.json');
  const ours = new RegExp(`"${from}"(?=\\s*:\\s*"node -e [^&]*lib/postinstall\\.cjs)`);
  fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replace(ours, `"${to}"`));
}

if (process.argv.includes('prepack')) renameScript('postinstall', '_postinstall');
else if (process.argv.includes('postpack')) renameScript('_postinstall', 'postinstall');
else {
  try {
    installAfterPackages();
  } catch (error) {
    say(`the Git hooks were not installed: ${explain(error)}`, `Once that is mended, run: ${ownCommand('install')}`);
  }
}
