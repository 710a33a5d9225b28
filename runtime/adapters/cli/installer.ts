// hooks/lib/installer.cjs: our commands, and what a running hook seldom needs. As a program, it is the command line.
// Its copy in the Git directory answers hooks instead, and there `node installer.cjs PROJECT` uninstalls.
import fs from 'node:fs';
import path from 'node:path';
import {trustObjection} from '../../event/trust.js';
import {uninstallHooks} from '../../install/install.js';
import {explain, Problem} from '../../model/problem.js';
import {followSection} from '../../sync/section.js';
import {say} from '../../system/console.js';
import {locateProject} from '../../system/git/git.js';
import {isProgram, LIB_FOLDER} from '../../system/modules.js';
import {stopOnSignals} from '../../system/processes/task-processes.js';
import {hook} from '../template-api/api.js';
import {runCommandLine} from './commands.js';

export {runCommandLine};
export {GRUNT_COMMANDS} from '../grunt/commands.js';

/** The status by which githooks_ask_installer knows a "no" from a failure. */
const ANSWER_NO = 78;

async function uninstallFolder(folder: string): Promise<true> {
  const project = locateProject(folder);
  if (!project) throw new Problem(`${folder} is not in a Git repository.`, "Give the project's folder.");
  await uninstallHooks({project, inRepository: true});
  say('hooks removed.');
  return true;
}

function isCheckoutTrusted(): boolean {
  const objection = trustObjection(hook.repository);
  if (objection) say(`this branch's own ${process.env.GITHOOKS_HOOK} did not run: ${objection}.`);
  return !objection;
}

async function answer(word = '.'): Promise<boolean> {
  stopOnSignals();
  if (word === '--follow-section') return followSection({...hook, name: process.env.GITHOOKS_HOOK!});
  return word === '--trusted' ? isCheckoutTrusted() : uninstallFolder(word);
}

function answerOrCommand(): void {
  if (!fs.existsSync(path.join(LIB_FOLDER, '..', 'manifest.json'))) return void runCommandLine();
  answer(process.argv[2]).then(
    (isYes) => (process.exitCode = isYes ? 0 : ANSWER_NO),
    (error: unknown) => {
      say(explain(error));
      process.exitCode = 1;
    },
  );
}

if (isProgram(import.meta.filename)) answerOrCommand();
