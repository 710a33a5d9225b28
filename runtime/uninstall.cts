// `node uninstall.cjs PROJECT`: githooks-uninstall for a clone whose hooks/ is gone.
// It is run from the copy of the runtime in the Git directory.
import git = require('./git.cjs');
import install = require('./install.cjs');
import messages = require('./messages.cjs');

async function run(folder: string): Promise<void> {
  const project = git.locate(folder);
  if (!project) throw new messages.Problem(`${folder} is not in a Git repository.`, "Give the project's folder.");
  await install.uninstall({project, inRepository: true});
  messages.say('hooks removed.');
}

run(process.argv[2] ?? '.').catch((error: unknown) => {
  messages.say(messages.explain(error));
  process.exitCode = 1;
});
