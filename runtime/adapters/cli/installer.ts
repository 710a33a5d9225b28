// hooks/lib/installer.cjs: our commands. As a program, it is the command line.
// For its copy in the Git directory, which outlives a project's hooks/, `node installer.cjs PROJECT` uninstalls.
import fs from 'node:fs';
import path from 'node:path';
import {uninstallHooks} from '../../install/install.js';
import {Problem} from '../../model/problem.js';
import {say} from '../../system/console.js';
import {locateProject} from '../../system/git/git.js';
import {isProgram, LIB_FOLDER} from '../../system/modules.js';
import {runCommandLine, statusOf} from './commands.js';

export {runCommandLine};
export {GRUNT_COMMANDS} from '../grunt/commands.js';

async function uninstallFolder(folder = '.'): Promise<true> {
  const project = locateProject(folder);
  if (!project) throw new Problem(`${folder} is not in a Git repository.`, "Give the project's folder.");
  await uninstallHooks({project, inRepository: true});
  say('hooks removed.');
  return true;
}

async function main(): Promise<void> {
  if (!fs.existsSync(path.join(LIB_FOLDER, '..', 'manifest.json'))) return runCommandLine();
  process.exitCode = await statusOf(uninstallFolder(process.argv[2]));
}

if (isProgram(import.meta.filename)) void main();
