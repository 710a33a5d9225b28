// Which folder hooks go into, and which repository they serve.
import fs = require('node:fs');
import path = require('node:path');
import files = require('./files.cjs');
import git = require('./git.cjs');
import messages = require('./messages.cjs');
import quote = require('./quote.cjs');
import store = require('./store.cjs');
import type {Destination, Project, Repository} from './types.cjs';

/** The folder that Git will run hooks from. */
function activeFolder({top}: Repository): string {
  return files.real(
    path.resolve(
      top,
      git.run(['rev-parse', '--git-path', 'hooks'], {cwd: top, env: git.cleanEnv()}).replace(/\n$/, ''),
    ),
  );
}

function plainFolder({commonDir}: Repository): string {
  return files.real(path.join(commonDir, 'hooks'));
}

/** A folder outside the repository may serve others too, so we never write there. */
function usualFolder(repository: Repository): string {
  const {top, commonDir} = repository;
  const active = activeFolder(repository);
  const own = [top, path.basename(commonDir) === '.git' ? path.dirname(commonDir) : commonDir];
  return own.some((folder) => files.isInside(folder, active)) ? active : plainFolder(repository);
}

/** Says so if core.hooksPath keeps Git from running the hooks in `folder`. */
function whyInactive({folder, slot, foreign, repository}: Destination): string | undefined {
  const active = slot === store.DEFAULT_SLOT ? activeFolder(repository) : folder;
  if (active === folder) return undefined;
  const inServer = foreign ? ` -C ${quote.forPeople(repository.top)}` : '';
  return (
    `Git will not run these hooks: core.hooksPath points to ${active}, outside this repository.\n` +
    `  To use them here: git${inServer} config --local core.hooksPath ${quote.forPeople(folder)}`
  );
}

function isGitDir(folder: string): boolean {
  return ['HEAD', 'objects', 'refs'].every((name) => fs.existsSync(path.join(folder, name)));
}

function resolve(project: Project, inRepository: boolean, dest: string | undefined, fromFlag: boolean): Destination {
  const {repository} = project;
  const usual = (): Destination => ({
    folder: usualFolder(repository),
    slot: store.DEFAULT_SLOT,
    repository,
    foreign: false,
    bare: false,
    fromFlag: false,
  });
  if (dest === undefined) return usual();

  const given = path.resolve(project.dir, dest);
  const folder = files.real(given);
  const parent = files.real(path.dirname(given));
  if (inRepository) {
    // In a linked worktree or a submodule, .git is a file, and `.git/hooks` is a way of speaking.
    const names = [path.join(repository.top, '.git', 'hooks'), plainFolder(repository), usualFolder(repository)];
    if (names.includes(given) || names.includes(folder) || (dest === '.git/hooks' && !isGitDir(parent))) return usual();
  }
  if (isGitDir(parent) && parent !== repository.commonDir) {
    const other = {top: parent, gitDir: parent, commonDir: parent};
    return {
      folder,
      slot: store.DEFAULT_SLOT,
      repository: other,
      foreign: true,
      bare: path.basename(parent) !== '.git',
      fromFlag,
    };
  }
  if (!inRepository || /\.git[\\/]hooks$/.test(given)) {
    throw new messages.Problem(
      `${dest} is not the hooks folder of a Git repository.`,
      'Check the path. For a server, create the repository first: git init --bare',
    );
  }
  const slot = `${store.DEFAULT_SLOT}-${files.digest(files.relative(repository.top, folder)).slice(0, 8)}`;
  return {folder, slot, repository, foreign: false, bare: false, fromFlag};
}

export = {plainFolder, whyInactive, resolve};
