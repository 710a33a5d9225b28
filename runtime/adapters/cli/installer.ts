// hooks/lib/installer.cjs: what our Grunt tasks do. A running hook never loads it.
// `node installer.cjs PROJECT` uninstalls, from the copy in the Git directory, once hooks/ is gone.
import {uninstallHooks} from '../../install/install.js';
import {explain, Problem} from '../../model/problem.js';
import {say} from '../../system/console.js';
import {locateProject} from '../../system/git/git.js';
import {isProgram} from '../../system/modules.js';

export {GRUNT_COMMANDS} from '../grunt/commands.js';

async function uninstallFolder(folder: string): Promise<void> {
  const project = locateProject(folder);
  if (!project) throw new Problem(`${folder} is not in a Git repository.`, "Give the project's folder.");
  await uninstallHooks({project, inRepository: true});
  say('hooks removed.');
}

if (isProgram(import.meta.filename)) {
  uninstallFolder(process.argv[2] ?? '.').catch((error: unknown) => {
    say(explain(error));
    process.exitCode = 1;
  });
}
